"""Random bridges and rules, from a seed."""

import random

from .windows import replacement_years


def random_bridge(seed, elements=(1, 3), horizon=(5, 22), extras=True):
    """Round numbers on purpose: they give ties, empty windows and window edges on whole years."""
    r = random.Random(seed)
    upper, lower = r.choice([(70, 60), (66.6, 60.3), (61, 60), (60, 60), (100, 60)])
    data = {
        "horizon": r.randint(*horizon),
        "discount_rate": r.choice([0, 0, 0.03, 0.1, -0.02]),
        "window": {"upper": upper, "lower": lower},
        "user_cost_per_day": r.choice([0, 10, 1000, 5000, 40000]),
        "elements": [],
    }

    def sometimes(target, key, value):
        if extras and r.random() < 0.35:
            target[key] = value

    years = range(1, data["horizon"] + 1)
    sometimes(data, "blackout_years", r.sample(years, r.randint(1, 3)))
    sometimes(data, "grace_years", r.randint(1, 5))
    sometimes(data, "traffic_growth", r.choice([0.02, -0.01]))
    sometimes(data, "setup_cost", r.choice([5000, 80000]))
    sometimes(data, "residual_value", True)
    for n in range(r.randint(*elements)):
        element = {
            "name": f"element {n}",
            "condition": r.choice([55, 62.4, 71, 75, 82, 93]),
            "deterioration": r.choice([1.1, 2.1, 2.5, 3.3, 4.9]),
            "treatments": [
                {
                    "name": name,
                    "effect": effect,
                    "cost": r.randint(0, 8) * 50000,
                    "days": r.choice([0, 5, 20, 60]),
                }
                for name, effect in r.sample([("I", 95), ("II", 85), ("III", 75)], r.randint(1, 3))
            ],
        }
        sometimes(element, "window", {"upper": 72, "lower": 65})
        sometimes(
            element, "deterioration", {"ages": [2, 5, 9.5, 14], "conditions": [92, 86, 75, 62]}
        )
        open_years = [year for year in years if year not in data.get("blackout_years", [])]
        promised = [
            {"year": year, "treatment": r.choice(element["treatments"])["name"]}
            for year in r.sample(open_years, r.randint(1, 2))
        ]
        sometimes(element, "committed", promised)
        data["elements"].append(element)
    return data


def random_modern_bridge(seed, elements=(1, 3), horizon=(5, 12)):
    """With least conditions, overdue prices and, half of the time, a queue and working hours."""
    data, r = random_bridge(seed, elements, horizon), random.Random(-seed)
    queued = r.random() < 0.5
    if queued:
        del data["user_cost_per_day"]
        data["traffic_growth"] = r.choice([0, 0.06, 0.12])  # fast, so that closures change places
        data["traffic"] = {
            "vehicles_per_day": r.choice([9000, 16000, 30000]), "length_km": 0.4,
            "normal_speed_kmh": 90, "work_speed_kmh": 50, "time_value_per_hour": 3,
            "vehicle_cost_per_hour": 1, "normal_accidents_per_million_km": 1,
            "work_accidents_per_million_km": 2, "accident_cost": 9000,
            "detour": {"share": r.choice([0, 0.1]), "extra_km": 2, "speed_kmh": 40},
            "queue": {
                "capacity_per_hour": r.choice([700, 1400]), "normal_capacity_per_hour": 3800,
                "directions": r.choice([1, 2]), "max_wait_minutes": r.choice([0, 15, 90]),
                "profile": r.choice(["urban", "rural", [r.randint(0, 9) + 0.5 for _ in range(24)]]),
            },
        }  # fmt: skip
    for element in data["elements"]:
        if r.random() < 0.6:
            element["overdue_price"] = r.choice([0, 700, 9000, 1e6])
        for treatment in element["treatments"][1:]:
            if r.random() < 0.6:
                treatment["min_condition"] = r.choice([49, 58, 60, 63.3, 66])
        for treatment in element["treatments"] if queued else ():
            if r.random() < 0.5:
                treatment["from_hour"], treatment["to_hour"] = r.choice([(21, 5), (9, 15), (0, 24)])
    return data


def random_renewable_bridge(seed, elements=(1, 2), horizon=(5, 11)):
    """With wear factors and a replacement, beside every other key."""
    data, r = random_modern_bridge(seed, elements, horizon), random.Random(f"renew {seed}")
    for treatment in (t for element in data["elements"] for t in element["treatments"]):
        if r.random() < 0.6:
            treatment["wear_factor"] = r.choice([0.7, 1.1, 1.5, 2])
    data["replacement"] = {
        "cost": r.randint(0, 12) * 50_000, "days": r.choice([0, 5, 40]),
        "effect": r.choice([74, 80, 100]), "life_years": r.choice([3, 7.5, 75]),
    }  # fmt: skip
    if r.random() < 0.2 and (years := replacement_years(data)[1:]):
        data["replacement"]["year"] = r.choice(years)
    return data


def random_rules(data, seed):
    r, names = random.Random(f"rules {seed}"), [element["name"] for element in data["elements"]]
    rules = {"min_years_between": r.randint(2, 6), "max_yearly_cost": r.randint(3, 12) * 50_000}
    if len(names) > 1:
        one, other = r.sample(names, 2)
        rules |= {"apart": [r.sample(names, r.randint(2, len(names)))], "needs": {one: [other]}}
    return dict(r.sample(sorted(rules.items()), r.randint(1, 2)))
