"""What a schedule costs."""

import itertools
import json
import math

import numpy as np

from .traffic import day_cost
from .windows import now, points_below, wear_of, window


def overdue(data, element, year, start, until):
    """The present value of waiting from a work in one year to a work in another."""
    lower = element.get("window", data["window"])["lower"]
    wear = wear_of(element), start["effect"], start.get("wear_factor", 1)
    return sum(
        element["overdue_price"]
        * points_below(*wear, t - year, lower)
        / (1 + data["discount_rate"]) ** t
        for t in range(window(data, element, year, start)[1] + 1, until + 1)
    )


def residual(data, element, year, treatment):
    latest = window(data, element, year, treatment)[1]
    if not data.get("residual_value") or latest <= data["horizon"]:
        return 0
    return max(treatment["cost"], 0) * (latest - data["horizon"]) / (latest - year)


def closure(data, year, treatment):
    growth = (1 + data.get("traffic_growth", 0)) ** year
    if "user_cost_per_day" in data:
        day = data["user_cost_per_day"] * growth
    else:
        hours = treatment.get("from_hour", 0), treatment.get("to_hour", 0)
        day = day_cost(json.dumps(data["traffic"]), *hours, growth)
    return data.get("setup_cost", 0) + treatment["days"] * day


def as_priced(element, year, treatment):
    for work in element.get("committed", []):
        if (work["year"], work["treatment"]) == (year, treatment["name"]) and "cost" in work:
            return treatment | {"cost": work["cost"]}
    return treatment


def price(data, plans, strategy, replaced=0):
    """The LCC, and how late it is spent: the sum of year × present value."""
    flows, closures, waiting, new = [], {}, 0, data.get("replacement")
    if replaced:
        flows += [(replaced, new["cost"] + closure(data, replaced, new))]
        left = max(0, replaced + new["life_years"] - data["horizon"]) / new["life_years"]
        flows += [(data["horizon"], -new["cost"] * left * data.get("residual_value", False))]
    for element, given in zip(data["elements"], plans, strict=True):
        plan = [(y, t if y == replaced else as_priced(element, y, t)) for y, t in given]
        for year, treatment in (work for work in plan if work[0] != replaced):
            flows.append((year, treatment["cost"]))
            closures.setdefault(year, []).append(closure(data, year, treatment))
        if plan and plan[-1][0] > replaced and data.get("residual_value"):
            flows.append((data["horizon"], -residual(data, element, *plan[-1])))
        if "overdue_price" in element:
            starts = [(0, now(element)), *plan]
            ends = [*(year for year, _ in plan), data["horizon"] + 1]
            waiting += sum(overdue(data, element, *a, b) for a, b in zip(starts, ends, strict=True))
    for year, costs in closures.items():
        if strategy == "concurrent":
            *rest, dearest = sorted(costs)
            unhidden = 1 - data.get("overlap", 1)
            costs = [dearest, *(unhidden * (cost - data.get("setup_cost", 0)) for cost in rest)]
        flows += [(year, cost) for cost in costs]
    values = [(year, amount / (1 + data["discount_rate"]) ** year) for year, amount in flows]
    return math.fsum(v for _, v in values) + waiting, math.fsum(year * v for year, v in values)


def spending(data, works):
    """By year, from 1 to the horizon."""
    costs = {(e["name"], t["name"]): t["cost"] for e in data["elements"] for t in e["treatments"]}
    costs["bridge", "replacement"] = data.get("replacement", {}).get("cost")
    amounts = np.zeros(data["horizon"] + 1)
    amounts[[year for _, year, _ in works]] = data.get("setup_cost", 0)
    for element, year, treatment in works:
        own = next((e for e in data["elements"] if e["name"] == element), {})
        usual = {"name": treatment, "cost": costs[element, treatment]}
        amounts[year] += as_priced(own, year, usual)["cost"]
    return amounts[1:]


def paid(amounts, pay_years):
    """Each year's spending in equal parts; what would fall past the horizon is in its last year."""
    payments = np.zeros(len(amounts))
    for year, later in itertools.product(range(len(amounts)), range(pay_years)):
        payments[min(year + later, len(amounts) - 1)] += amounts[year] / pay_years
    return payments
