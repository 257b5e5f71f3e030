"""Optima from HiGHS."""

import itertools

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp

from .brute_force import all_schedules, is_below_after, keeps_rules
from .costs import closure, overdue, paid, residual, spending
from .windows import next_works, now


def integer_optimum(bridges, budget=None):
    """The least total concurrent LCC, with no replacement, by HiGHS; None if infeasible."""
    costs, rows, spending = {}, [], {}
    for b, data in enumerate(bridges):
        discount = 1 + data["discount_rate"]
        for year in range(1, data["horizon"] + 1):
            own = {
                (b, e, year, t["name"]): closure(data, year, t)
                for e, element in enumerate(data["elements"])
                for t in element["treatments"]
            }
            levels = sorted(set(own.values()))
            for level in levels:
                costs[b, year, level] = level / discount**year
                spending.setdefault(year, {})[b, year, level] = data.get("setup_cost", 0)
            for e, level in itertools.product(range(len(data["elements"])), levels):
                needs = {work: 1 for work, cost in own.items() if work[1] == e and cost >= level}
                rows.append((needs | {(b, year, d): -1 for d in levels if d >= level}, -np.inf, 0))
        for e, element in enumerate(data["elements"]):
            arrivals = {}
            start = (0, now(element))
            works = [
                start,
                *itertools.product(range(1, data["horizon"] + 1), element["treatments"]),
            ]
            for year, treatment in works:
                work = (b, e, year, treatment["name"])
                options = next_works(data, element, year, treatment, "concurrent")
                costs[work] = treatment["cost"] / discount**year
                spending.setdefault(year, {})[work] = treatment["cost"]
                rows.append(({work: 1} | arrivals.get(work, {}), int(year == 0), int(year == 0)))
                steps = []
                for t, then in (option or (data["horizon"] + 1, None) for option in options):
                    steps.append(step := (*work, t, then and then["name"]))
                    costs[step] = overdue(data, element, year, treatment, t)
                    if then:
                        arrivals.setdefault((b, e, t, then["name"]), {})[step] = -1
                    elif year:
                        left = residual(data, element, year, treatment)
                        costs[step] -= left / discount ** data["horizon"]
                rows.append(({work: 1} | dict.fromkeys(steps, -1), 0, 0))
    rows += [(spending[year], -np.inf, amount) for year, amount in enumerate(budget or (), 1)]
    index = {key: at for at, key in enumerate(costs)}
    matrix = sparse.lil_array((len(rows), len(index)))
    for r, (terms, _, _) in enumerate(rows):
        matrix[r, [index[key] for key in terms]] = list(terms.values())
    limits = LinearConstraint(matrix.tocsr(), [row[1] for row in rows], [row[2] for row in rows])
    whole = [len(key) < 6 for key in costs]
    found = milp(
        list(costs.values()),
        constraints=limits,
        integrality=whole,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    return found.fun if found.success else None


def programme_optimum(bridges, budget, carry_over, pay_years, target=None, least_budget=False):
    """By HiGHS, with a binary for each schedule of each bridge; None if nothing fits.

    It is the least LCC, or the least multiple of the budget. A `target` is (each bridge's share of
    the area, the year, the poor condition, the share that may be poor).
    """
    count = np.cumsum if carry_over else np.array
    columns = []
    for b, data in enumerate(bridges):
        for lcc, _, works in all_schedules(data, most=5000):
            if keeps_rules(data, works):
                poor = target and target[0][b] * is_below_after(data, works, *target[1:3])
                loads = count(paid(spending(data, works), pay_years[b]))
                columns.append([lcc, *np.eye(len(bridges))[b], *loads, poor or 0])
    columns.append([0] * (1 + len(bridges)) + [*-count(budget), 0])
    lccs, *rows = np.array(columns).T
    high = [1] * len(bridges) + [0.005] * len(budget) + [target[3] + 1e-9 if target else 1]
    low = [1] * len(bridges) + [-np.inf] * (len(budget) + 1)
    is_multiple = np.arange(len(lccs)) == len(lccs) - 1
    found = milp(
        1.0 * is_multiple if least_budget else lccs,
        constraints=LinearConstraint(rows, low, high),
        integrality=~is_multiple,
        bounds=(0, np.where(is_multiple & least_budget, np.inf, 1)),
        options={"mip_rel_gap": 0},
    )
    return found.fun if found.success else None
