"""The oracle's day of traffic: event by event, and day after day until the queue repeats."""

import functools
import json

# FHWA-HOP-12-005, Table 34.
PROFILES = {
    "urban": (
        "1.2 .8 .7 .5 .7 1.7 5.1 7.8 6.3 5.2 4.7 5.3 "
        "5.6 5.7 5.9 6.5 7.9 8.5 5.9 3.9 3.3 2.8 2.3 1.7",
        "47 43 46 48 57 58 63 60 59 55 46 49 50 50 49 46 45 40 46 48 47 47 48 45",
    ),
    "rural": (
        "1.8 1.5 1.3 1.3 1.5 1.8 2.5 3.5 4.2 5 5.4 5.6 "
        "5.7 6.4 6.8 7.3 9.3 7 5.5 4.7 3.8 3.2 2.6 2.3",
        "48 48 45 53 53 53 57 56 56 54 51 51 50 52 51 53 49 43 47 47 46 48 48 47",
    ),
}


def lost_hours(demands, capacities, wait):
    queue, began = 0.0, None
    while began is None or abs(queue - began) > 1e-9:
        began, lost = queue, 0.0
        for demand, capacity in zip(demands, capacities, strict=True):
            limit, change = wait * capacity, demand - capacity
            if queue > limit:
                lost, queue = lost + (queue - limit) * wait, limit
            if queue + change < 0:
                lost, queue = lost + queue * (queue / -change) / 2, 0.0
            elif queue + change > limit:
                filling = (limit - queue) / change
                lost += (queue + limit) / 2 * filling + (limit + change * wait) * (1 - filling)
                queue = limit
            else:
                lost, queue = lost + queue + change / 2, queue + change
    return lost


@functools.cache
def day_cost(traffic, start, end, growth):
    t = json.loads(traffic)
    hourly, vehicles = (
        t["time_value_per_hour"] + t["vehicle_cost_per_hour"],
        t["vehicles_per_day"] * growth,
    )
    crashes = t["accident_cost"] / 1e6
    each = t["length_km"] * (
        hourly * (1 / t["work_speed_kmh"] - 1 / t["normal_speed_kmh"])
        + crashes * (t["work_accidents_per_million_km"] - t["normal_accidents_per_million_km"])
    )
    detour = t.get("detour", {"share": 0, "extra_km": 0, "speed_kmh": 1})
    around = hourly / detour["speed_kmh"] + crashes * t["normal_accidents_per_million_km"]
    each += detour["share"] * (detour["extra_km"] * around - each)
    if "queue" not in t:
        return vehicles * each
    q = t["queue"]
    counts, inbound = q["profile"], [50] * 24
    if isinstance(counts, str):
        counts, inbound = ([float(n) for n in row.split()] for row in PROFILES[counts])
    start, end = start % 24, end % 24
    closed = [start <= h < end if start < end else not end <= h < start for h in range(24)]
    total = sum(
        vehicles * n / sum(counts) * each for n, shut in zip(counts, closed, strict=True) if shut
    )
    ways = [[100] * 24] if q["directions"] == 1 else [inbound, [100 - n for n in inbound]]
    for way in ways:
        usual = [vehicles * n / sum(counts) * w / 100 for n, w in zip(counts, way, strict=True)]
        staying = [n * (1 - detour["share"] * shut) for n, shut in zip(usual, closed, strict=True)]
        normal, wait = q["normal_capacity_per_hour"], q["max_wait_minutes"] / 60
        narrowed = [q["capacity_per_hour"] if shut else normal for shut in closed]
        more = lost_hours(staying, narrowed, wait) - lost_hours(usual, [normal] * 24, wait)
        total += hourly * max(more, 0)
    return total
