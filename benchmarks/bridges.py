"""Seeded synthetic bridges in the image of the paper's."""

import random

from bridgecp import Bridge


def synthetic(elements: int, horizon: int, seed: int, treatments: int = 3) -> Bridge:
    """At 3% and the paper's user cost. Weaker treatments are up to 22% cheaper and shorter."""
    draw = random.Random(seed)

    def element(number: int) -> dict[str, object]:
        cost = draw.randint(60, 680) * 1000
        days = draw.randint(12, 90)
        weakness = [k / (treatments - 1) for k in range(treatments)]
        return {
            "name": f"element {number}",
            "condition": draw.randint(66, 99),
            "deterioration": round(draw.uniform(0.8, 2.4), 3),
            "treatments": [
                {
                    "name": f"level {k + 1}",
                    "effect": 95 - 20 * weak,
                    "cost": round(cost * (1 - 0.22 * weak) * draw.uniform(0.95, 1.05), -3),
                    "days": round(days * (1 - 0.22 * weak) * draw.uniform(0.95, 1.05)),
                }
                for k, weak in enumerate(weakness)
            ],
        }

    rules = {"horizon": horizon, "discount_rate": 0.03, "user_cost_per_day": 11_193}
    window = {"upper": 70, "lower": 60}
    return Bridge.from_dict(
        rules | {"window": window, "elements": [*map(element, range(elements))]}
    )
