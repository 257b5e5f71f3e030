"""When an element's next work may fall, in exact arithmetic."""

import functools
import itertools
import math
from fractions import Fraction


@functools.cache
def exact(value):
    return Fraction(str(value))


def wear_of(element):
    """A rate, or a curve's (condition, age) points: in a form that can be remembered."""
    wear = element["deterioration"]
    if isinstance(wear, dict):
        return tuple(zip(wear["conditions"], wear["ages"], strict=True))
    return wear


@functools.cache
def _age(wear, condition):
    if not isinstance(wear, tuple):
        return -exact(condition) / exact(wear)
    pieces = list(itertools.pairwise((exact(c), exact(a)) for c, a in wear))
    (c0, a0), (c1, a1) = next((p for p in pieces if exact(condition) >= p[1][0]), pieces[-1])
    return a0 + (c0 - exact(condition)) / (c0 - c1) * (a1 - a0)


def age(element, condition):
    return _age(wear_of(element), condition)


@functools.cache
def _years_until(wear, effect, wear_factor, condition):
    years = (_age(wear, condition) - _age(wear, effect)) / exact(wear_factor)
    return math.floor(years), math.ceil(years)


def years_until(element, start, condition):
    """From a work until the element has worn to a condition: rounded down, and rounded up."""
    return _years_until(wear_of(element), start["effect"], start.get("wear_factor", 1), condition)


def pace(start):
    return exact(start.get("wear_factor", 1))


def now(element):
    """An element's present condition, in the form of a treatment."""
    return {"name": "", "effect": element["condition"], "cost": 0}


def window(data, element, year, start):
    limits = element.get("window", data["window"])
    latest = year + years_until(element, start, limits["lower"])[0]
    if year == 0:
        latest = max(latest, data.get("grace_years", 1))
    earliest = year + years_until(element, start, limits["upper"])[1]
    return min(max(earliest, year + 1), latest), latest


def condition_at(wear, years):
    """The inverse of `age`."""
    if not isinstance(wear, tuple):
        return -years * exact(wear)
    pieces = list(itertools.pairwise((exact(a), exact(c)) for c, a in wear))
    (a0, c0), (a1, c1) = next((p for p in pieces if years <= p[1][0]), pieces[-1])
    return c0 + (years - a0) / (a1 - a0) * (c1 - c0)


@functools.cache
def points_below(wear, effect, wear_factor, years, lower):
    """So many years after a work."""
    return float(exact(lower) - condition_at(wear, _age(wear, effect) + exact(wear_factor) * years))


def next_works(data, element, year, start, strategy):
    """The (year, treatment) pairs that may come next, with None for "no further work"."""
    earliest, latest = window(data, element, year, start)
    promised = [
        (work["year"], t)
        for work in sorted(element.get("committed", []), key=lambda work: work["year"])
        for t in element["treatments"]
        if work["year"] > year and t["name"] == work["treatment"]
    ][:1]
    if promised and promised[0][0] <= latest:
        return promised
    if latest > data["horizon"]:
        return [None]
    beyond = []
    if strategy != "traditional" and "overdue_price" in element:
        latest, beyond = (promised[0][0] - 1, promised) if promised else (data["horizon"], [None])
    years = [t for t in range(earliest, latest + 1) if t not in data.get("blackout_years", [])]
    return beyond + [
        (t, treatment)
        for t in (years if strategy != "traditional" else years[-1:])
        for treatment in element["treatments"]
        if "min_condition" not in treatment
        or t - year <= years_until(element, start, treatment["min_condition"])[0]
    ]


def replacement_years(data):
    """The years in which the bridge may be replaced, with 0 for never."""
    new = data.get("replacement")
    if not new:
        return [0]
    taken = [work["year"] for e in data["elements"] for work in e.get("committed", [])]
    years = [new["year"]] if new.get("year") else range(data["horizon"] + 1)
    return [year for year in years if year not in (*taken, *data.get("blackout_years", []))]


def can_wait(data, element, year, start, strategy, until):
    promised = any(year < work["year"] <= until for work in element.get("committed", []))
    patient = strategy != "traditional" and "overdue_price" in element
    return not promised and (patient or until <= window(data, element, year, start)[1])


def element_plans(data, element, strategy, replaced=0, year=0, start=None):
    start = start or now(element)
    options = next_works(data, element, year, start, strategy)
    if year < replaced:
        options = [option for option in options if option and option[0] < replaced]
        if can_wait(data, element, year, start, strategy, replaced):
            options.append((replaced, data["replacement"]))
    for option in options:
        if option is None:
            yield ()
            continue
        for rest in element_plans(data, element, strategy, replaced, *option):
            yield (option, *rest)
