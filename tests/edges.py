"""Valid inputs at the edges of the model, and checks of their results against brute force.

`test_edges.py` runs a few with a fixed seed, and `fuzz_search.py` many with a new one.
"""

from functools import partial
from unittest import mock

import pandas as pd
import pytest
from hypothesis import assume
from hypothesis import strategies as st

import bridgecp
from bridgecp import network
from bridgecp.accelerator.compiling.compiler import Entry, in_plain_python
from bridgecp.network.budget import exact
from tests import oracle
from tests.network.helpers import as_data, simple_policy

one_of = st.sampled_from
money = one_of([2000, 1000, 7000, 100_000 / 3, 0])
days = one_of([5, 1, 20, 0])
# At a wear of 10 a year, the effects last one, two and four years above 60.
effects = one_of([70, 75, 80, 100])


def plain_python():
    """Within this context, nothing that is compiled runs."""
    return mock.patch.object(
        Entry, "compile", lambda entry, *_: partial(in_plain_python, entry.function)
    )


@st.composite
def _elements(draw, name, open_years):
    if draw(one_of([True, False, False])):  # it needs a work in every year
        yearly = {"name": "t0", "effect": 70, "cost": draw(money), "days": draw(days)}
        return {"name": name, "condition": 70, "deterioration": 10, "treatments": [yearly]}
    treatments = []
    for k in range(draw(one_of([1, 1, 2, 3]))):
        treatment = {"name": f"t{k}", "effect": draw(effects), "cost": draw(money)}
        treatment["days"] = draw(days)
        treatment |= draw(one_of([{}, {}, {"wear_factor": 0.5}]))
        if k:
            treatment |= draw(one_of([{}, {"min_condition": 50}, {"min_condition": 60}]))
        treatments.append(treatment)
    element = {"name": name, "condition": draw(one_of([40, 60, 70, 80, 100]))}
    element |= {"deterioration": draw(one_of([10, 10, 6, 0.1])), "treatments": treatments}
    element |= draw(one_of([{}, {}, {"overdue_price": 0}, {"overdue_price": 150}]))
    if open_years and draw(one_of([False, False, True])):
        years = draw(st.sets(one_of([open_years[0], open_years[-1]]), min_size=1))
        own_price = draw(one_of([{}, {"cost": 0}, {"cost": 500}]))
        element["committed"] = [
            {"year": year, "treatment": draw(one_of(treatments))["name"]} | own_price
            for year in sorted(years)
        ]
    return element


@st.composite
def _rules(draw, names, horizon):
    rules = {
        "min_years_between": one_of([1, 2, horizon + 1]),
        "max_yearly_cost": money,
        "whole_projects": st.just(True),
        "fix_by": one_of([1, horizon]),
    }
    if len(names) > 1:
        rules |= {"apart": st.just([names]), "needs": st.just({names[0]: names[1:2]})}
    chosen = draw(st.sets(one_of(sorted(rules)), max_size=2))
    return {name: draw(rules[name]) for name in sorted(chosen)}


@st.composite
def bridges(draw):
    horizon = draw(one_of([1, 2, 3, 4, 5, 7]))
    years = list(range(1, horizon + 1))
    blackouts = draw(one_of([[], [], [], years[:1], years[-1:], years[1::2], years]))
    open_years = [year for year in years if year not in blackouts]
    names = ["a", "b", "c"][: draw(one_of([1, 2, 2, 3]))]
    data = {
        "horizon": horizon,
        "discount_rate": draw(one_of([0, 0, 0.05, -0.02])),
        "window": {"upper": draw(one_of([100, 80, 70, 61, 60])), "lower": 60},
        "user_cost_per_day": draw(one_of([1000, 1000, 0])),
        "setup_cost": draw(one_of([3000, 0])),
        "overlap": draw(one_of([1, 1, 0, 0.5])),
        "residual_value": draw(st.booleans()),
        "grace_years": draw(one_of([1, 1, 2, horizon + 1])),
        "blackout_years": blackouts,
        "elements": [draw(_elements(name, open_years)) for name in names],
        "rules": draw(st.just({}) | _rules(names, horizon)),
    }
    if draw(one_of([False, False, True])):
        data["replacement"] = {"cost": draw(money), "days": draw(days), "effect": draw(effects)}
        data["replacement"]["life_years"] = draw(one_of([1, 50]))
        if (free := oracle.replacement_years(data)[1:]) and draw(st.booleans()):
            data["replacement"]["year"] = draw(one_of([free[0], free[-1]]))
    return data


@st.composite
def long_bridges(draw):
    """Too long to list, so that the search has to sweep. They have only what HiGHS is told of."""
    data = draw(bridges()) | {"horizon": draw(one_of([12, 16])), "overlap": 1, "rules": {}}
    data.pop("replacement", None)
    data["elements"].append(draw(_elements("last", [])))
    for element in data["elements"]:
        for work in element.get("committed", []):
            work.pop("cost", None)
    return data


def check_long_bridge(data):
    best = oracle.integer_optimum([data])
    found = bridgecp.solve(bridgecp.Bridge.from_dict(data)).lcc
    assert found == (None if best is None else pytest.approx(best, abs=1e-3))


def kept_schedules(data, strategy="concurrent"):
    """By brute force, best first. The example is passed over if there are too many to list."""
    every = oracle.all_schedules(data, strategy, most=400)
    assume(every is not None)
    return [each for each in every if strategy != "concurrent" or oracle.keeps_rules(data, each[2])]


def check_bridge(data):
    """`solve`, `rank` and `frontier`."""
    bridge = bridgecp.Bridge.from_dict(data)
    for strategy in ("traditional", "independent", "concurrent"):
        kept = kept_schedules(data, strategy)
        lccs = [lcc for lcc, *_ in kept]
        result = bridgecp.solve(bridge, strategy)
        assert result.status == ("optimal" if kept else "infeasible")
        assert result.lcc == (pytest.approx(lccs[0], abs=1e-4) if kept else None)
        assert bool(result.reasons) == (not kept)
        ranked = bridgecp.rank(bridge, 6, strategy=strategy)
        assert ranked.complete
        assert [each.lcc for each in ranked] == pytest.approx(lccs[:6], abs=1e-4)
        assert {each.works for each in ranked} <= {works for *_, works in kept}
    if kept:
        _check_frontier(bridge, data, kept)


def _check_frontier(bridge, data, kept):
    """Whatever the weight on road users, some corner is the best."""
    free_roads = oracle.all_schedules(data | {"user_cost_per_day": 0}, most=400)
    agency = {works: lcc for lcc, _, works in free_roads}
    corners = bridgecp.frontier(bridge).schedules
    for weight in (0.01, 1, 100):
        least = min(agency[works] + weight * (lcc - agency[works]) for lcc, _, works in kept)
        found = min(each.lcc + (weight - 1) * each.user_cost for each in corners)
        assert found == pytest.approx(least, abs=0.01)


@st.composite
def inventories(draw):
    """The rows, the policy's changes, the budget, and the other options of `network.plan`."""
    horizon = draw(one_of([1, 2, 4]))
    treatment = {"name": "renew", "effect": draw(one_of([5.5, 6.5, 9]))}
    treatment |= {"cost_per_m2": draw(one_of([0, 100])), "days": draw(days)}
    names = ["deck", "pier"][: draw(one_of([1, 2]))]
    changes = {
        "horizon": horizon,
        "setup_cost": draw(one_of([0, 1000])),
        "discount_rate": draw(one_of([0, 0.05])),
        "blackout_years": draw(one_of([[], [], [1], list(range(1, horizon + 1))])),
        "elements": [{"name": n, "deterioration": 1, "treatments": [treatment]} for n in names],
        "pay_years": [{"from_m2": 150, "years": draw(one_of([1, 3]))}],
        "rules": {"whole_projects": draw(st.booleans())},
    }
    if draw(st.booleans()):
        changes["replacement"] = {"effect": 9, "life_years": 30, "cost_per_m2": 150, "days": 9}
    rows = [
        {"bridge_id": f"B{n}", "length_m": draw(one_of([10, 20])), "width_m": 10}
        | {name: min(draw(one_of([3, 5, 6, 9])), treatment["effect"] // 1) for name in names}
        for n in range(draw(one_of([1, 2, 3])))
    ]
    # Thirds of a work's cost, typed in cents, lie just beside what its instalments need.
    budget = draw(one_of([0, 6666.66, 6666.67, 7000, 10_000, 13_333.33, 21_000, 1e6]))
    options = {"defer": draw(st.booleans()), "carry_over": draw(st.booleans())}
    options["inflation"] = draw(one_of([0, 0, 0.03]))
    return rows, changes, budget, options, draw(st.booleans())


def check_inventory(given):
    """The bound and the programme enclose the optimum, with HiGHS's help and without it."""
    rows, changes, budget, options, with_highs = given
    rules, table = simple_policy(**changes), pd.DataFrame(rows)
    try:
        with mock.patch.object(exact, "_MOST_BRIDGES", 40 * with_highs):
            found = network.plan(table, rules, budget, workers=1, sensitivity=False, **options)
    except bridgecp.Infeasible:  # no bridge has a schedule, so neither may any on its own
        for n in range(len(rows)):
            with pytest.raises(bridgecp.Infeasible):
                network.plan(table[n : n + 1], rules, workers=1)
        return
    amounts = [budget / (1 + options["inflation"]) ** t for t in range(1, rules.horizon + 1)]
    paid_over = changes["pay_years"][0]["years"]
    pay_years = [paid_over if area >= 150 else 1 for area in found.bridges["deck_area_m2"]]
    best = oracle.programme_optimum(as_data(found), amounts, options["carry_over"], pay_years)
    if found.lcc is None:
        assert best is None or (found.status == "unknown" and not with_highs)
    else:
        assert found.bound - 0.01 <= best <= found.lcc + 0.01
        assert found.status == "optimal" or not with_highs
        assert not found.years["shortfall"].any()
