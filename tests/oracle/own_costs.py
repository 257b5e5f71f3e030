"""Schedules priced under cost equations that are drawn at random."""

import random

from .costs import as_priced, closure
from .windows import now, points_below, wear_of, window

METHODS = ("discount", "agency_cost", "user_cost", "closure_cost", "condition_cost")


class Equations:
    """Those that are named depart from the paper's. Each also gets the usual amount."""

    def __init__(self, names, seed):
        self.names = names
        self.seed = seed

    def _drawn(self, name, key, options):
        return random.Random(f"{self.seed} {name} {key}").choice(options)

    def discount(self, year, usual):
        if "discount" not in self.names:
            return usual
        return self._drawn("discount", year, [0.8, 1, 1.1]) / (1 + 0.1 * year)

    def agency_cost(self, work, usual):
        if "agency_cost" not in self.names:
            return usual
        return usual * self._drawn("agency", work, [0, 0.5, 1, 3]) + 100 * work[1]

    def user_cost(self, work, usual):
        if "user_cost" not in self.names:
            return usual
        return usual * self._drawn("user", work, [0, 1, 2]) + 700

    def closure_cost(self, works, costs, usual):
        """Sub-additive, super-additive, or not even monotone."""
        if "closure_cost" not in self.names:
            return usual
        kinds = {
            0: max(max(costs), sum(costs) / 2),
            1: max(costs) + 1.5 * (sum(costs) - max(costs)) + 500 * (len(costs) - 1),
            2: self._drawn("closure", sorted(works), [0, 0.3, 1, 2]) * (sum(costs) + 1000),
        }
        return kinds[self.seed % 3]

    def condition_cost(self, element, year, condition):
        if "condition_cost" not in self.names:
            return 0
        return self._drawn("condition", (element, year), [0, 30, 900]) * abs(85 - condition)


def _treatment(data, work):
    name, year, treatment = work
    if name == "bridge":
        return data["replacement"]
    element = next(each for each in data["elements"] if each["name"] == name)
    return as_priced(
        element, year, next(t for t in element["treatments"] if t["name"] == treatment)
    )


def agency_cost(data, equations, work):
    return equations.agency_cost(work, _treatment(data, work)["cost"])


def _closure_cost(data, equations, works):
    setup = data.get("setup_cost", 0)
    usual = [closure(data, work[1], _treatment(data, work)) - setup for work in works]
    costs = [equations.user_cost(*pair) for pair in zip(works, usual, strict=True)]
    overlap = data.get("overlap", 1)
    return equations.closure_cost(works, costs, overlap * max(costs) + (1 - overlap) * sum(costs))


def _walk(data, equations, element, works, discount):
    """An element's overdue and condition cost, a year at a time, less its residual value."""
    horizon = data["horizon"]
    own = {work[1]: work for work in works if work[0] in (element["name"], "bridge")}
    lower = element.get("window", data["window"])["lower"]
    since, start, total = 0, now(element), 0
    for year in range(1, horizon + 2):
        wear = wear_of(element), start["effect"], start.get("wear_factor", 1)
        below = points_below(*wear, year - since, lower)
        if year > window(data, element, since, start)[1]:
            total += element["overdue_price"] * below * discount(year)
        if year <= horizon:
            total += equations.condition_cost(element["name"], year, lower - below) * discount(year)
        if year in own:
            since, start = year, _treatment(data, own[year])
    if since and own[since][0] != "bridge" and data.get("residual_value"):
        latest = window(data, element, since, start)[1]
        left = max(latest - horizon, 0) / (latest - since)
        total -= max(agency_cost(data, equations, own[since]), 0) * left * discount(horizon)
    return total


def lcc_under(data, equations, works, strategy):
    def discount(year):
        return equations.discount(year, 1 / (1 + data["discount_rate"]) ** year)

    total = sum(_walk(data, equations, each, works, discount) for each in data["elements"])
    for year in {work[1] for work in works}:
        own = [work for work in works if work[1] == year]
        for group in [own] if strategy == "concurrent" else [[work] for work in own]:
            cost = data.get("setup_cost", 0) + _closure_cost(data, equations, group)
            cost += sum(agency_cost(data, equations, work) for work in group)
            total += cost * discount(year)
    for work in works:
        if work[0] == "bridge" and data.get("residual_value"):
            life = data["replacement"]["life_years"]
            left = max(work[1] + life - data["horizon"], 0) / life
            total -= agency_cost(data, equations, work) * left * discount(data["horizon"])
    return total
