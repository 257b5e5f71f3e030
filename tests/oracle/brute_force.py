"""Every schedule of a small bridge, and those that keep its rules."""

import itertools
import math

import numpy as np

from .costs import price, spending
from .windows import element_plans, now, replacement_years, years_until


def all_schedules(data, strategy="concurrent", most=1200):
    """(LCC, lateness, works) of every schedule, best first; None if there are more than `most`."""
    found = []
    for replaced in replacement_years(data):
        plans = [
            list(itertools.islice(element_plans(data, element, strategy, replaced), most + 1))
            for element in data["elements"]
        ]
        if len(found) + math.prod(map(len, plans)) > most:
            return None
        for chosen in itertools.product(*plans):
            pairs = zip(data["elements"], chosen, strict=True)
            works = [
                (e["name"], y, t["name"]) for e, plan in pairs for y, t in plan if y != replaced
            ]
            works += [("bridge", replaced, "replacement")] if replaced else []
            found.append((*price(data, chosen, strategy, replaced), tuple(works)))
    return sorted(found, key=lambda each: (round(each[0], 5), -each[1]))


def budget_optimum(bridges, budget, carry_over=False):
    """The least total LCC of every combination of schedules within the budget; None if none is."""
    lccs, spent = np.zeros(1), np.zeros((1, len(budget)))
    count = np.cumsum if carry_over else lambda amounts, axis: np.array(amounts)
    for data in bridges:
        schedules = all_schedules(data, most=5000)
        own = count([spending(data, works) for *_, works in schedules], axis=1)
        lccs = np.add.outer(lccs, [lcc for lcc, *_ in schedules]).ravel()
        spent = (spent[:, None] + own).reshape(len(lccs), -1)
        fits = (spent <= count(budget, axis=0) + 0.005).all(axis=1)
        lccs, spent = lccs[fits], spent[fits]
        if not len(lccs):
            return None
    return lccs.min()


def is_below_after(data, works, year, floor=None):
    """Whether some element is below its window, or below a floor, after that year's works."""
    for element in data["elements"]:
        own = {t["name"]: t for t in element["treatments"]} | {
            "replacement": data.get("replacement")
        }
        done = [(y, own[k]) for e, y, k in works if e in (element["name"], "bridge") and y <= year]
        since, start = max(done, key=lambda work: work[0], default=(0, now(element)))
        lower = element.get("window", data["window"])["lower"] if floor is None else floor
        if year - since > years_until(element, start, lower)[0]:
            return True
    return False


def keeps_rules(data, works):
    rules, years = data.get("rules", {}), sorted({year for _, year, _ in works})
    worked = [{element for element, t, _ in works if t == year} for year in years]
    needs = rules.get("needs", {}).items()
    promised = [work["year"] for e in data["elements"] for work in e.get("committed", [])]
    sound = [year for year in years if rules.get("whole_projects") and year not in promised]
    sound += [rules["fix_by"]] if rules.get("fix_by") else []
    return not any(is_below_after(data, works, year) for year in sound) and (
        all(len(some & set(group)) < 2 for some in worked for group in rules.get("apart", []))
        and all(set(others) <= some for some in worked for one, others in needs if one in some)
        and all(b - a >= rules.get("min_years_between", 1) for a, b in itertools.pairwise(years))
        and spending(data, works).max() <= rules.get("max_yearly_cost", math.inf)
    )
