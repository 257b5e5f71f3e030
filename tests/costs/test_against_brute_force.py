"""Bridges with every key, under models that are drawn for all five methods."""

from unittest import mock

import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st

import bridgecp
from bridgecp.core import ranking
from bridgecp.core.works import STRATEGIES
from tests import edges, oracle
from tests.oracle.own_costs import METHODS, Equations, agency_cost, lcc_under
from tests.test_properties import examples

equations = st.builds(
    Equations, st.sets(st.sampled_from(METHODS), min_size=1), st.integers(0, 1000)
)


def as_model(own):
    paper = bridgecp.CostModel

    def closure_cost(self, works):
        assert works and len(set(works)) == len(works)
        costs = [self.user_cost(work) for work in works]
        return own.closure_cost([tuple(work) for work in works], costs, None)

    methods = {
        "discount": lambda self, year: own.discount(year, paper.discount(self, year)),
        "agency_cost": lambda self, w: own.agency_cost(tuple(w), paper.agency_cost(self, w)),
        "user_cost": lambda self, w: own.user_cost(tuple(w), paper.user_cost(self, w)),
        "closure_cost": closure_cost,
        "condition_cost": lambda self, *given: own.condition_cost(*given),
    }
    return type("Drawn", (paper,), {name: methods[name] for name in own.names})


def by_brute_force(data, own, strategy):
    """The LCC of each feasible schedule, by its works."""
    every = oracle.all_schedules(data, strategy, most=200)
    if every is None:
        reject()  # too many schedules to list
    rules = dict(data.get("rules", {})) if strategy == "concurrent" else {}
    most = rules.pop("max_yearly_cost", float("inf"))

    def is_affordable(works, year):
        costs = [agency_cost(data, own, work) for work in works if work[1] == year]
        return data.get("setup_cost", 0) + sum(costs) <= most + 0.005

    return {
        works: lcc_under(data, own, works, strategy)
        for *_, works in every
        if oracle.keeps_rules(data | {"rules": rules}, works)
        and all(is_affordable(works, year) for _, year, _ in works)
    }


def near(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-4)


def check(data, own):
    bridge = bridgecp.Bridge.from_dict(data).with_costs(as_model(own))
    best = {}
    for strategy in STRATEGIES:
        known = by_brute_force(data, own, strategy)
        lccs = sorted(known.values())
        result = bridgecp.solve(bridge, strategy)
        assert result.status == ("optimal" if known else "infeasible")
        ranked = bridgecp.rank(bridge, 4, strategy=strategy)
        assert ranked.complete and [each.lcc for each in ranked] == near(lccs[:4])
        by_core = bridgecp.core.rank(bridge, 4, strategy=strategy)
        assert [works for _, works in by_core] == [each.works for each in ranked]
        if known:
            best[strategy] = lccs[0]
            assert result.lcc == near(lccs[0]) == known[result.works]
            dearest = bridgecp.evaluate(bridge, max(known, key=known.get), strategy)
            assert dearest.feasible and dearest.lcc == near(lccs[-1])
    return bridge, best


@examples(60)
@given(edges.bridges(), equations)
def test_every_solver_agrees_with_brute_force(data, own):
    bridge, best = check(data, own)
    rows = bridgecp.sweep(bridge, {"setup_cost": [data["setup_cost"]]}).dropna(subset="lcc")
    assert rows["lcc"].tolist() == near([best[strategy] for strategy in rows["strategy"]])
    assert len(rows) == 2 * len(best.keys() & {"traditional", "concurrent"})


@pytest.mark.parametrize("seed", range(12))
def test_queues_curves_and_replacement(seed):
    every = map(oracle.random_renewable_bridge, range(100 * seed, 100 * seed + 100))
    data = next(each for each in every if len(oracle.all_schedules(each, most=150) or ()) > 10)
    check(data, Equations(METHODS if seed % 2 else set(METHODS) - {"closure_cost"}, seed))


@pytest.mark.parametrize("patience", [0, 10**9], ids=["tight", "simple"])
@examples(50)
@given(edges.bridges(), st.integers(0, 1000))
def test_each_cap_is_valid_for_any_cost_of_a_year(patience, data, seed):
    own = Equations({"closure_cost"}, seed)
    expected = sorted(by_brute_force(data, own, "concurrent").values())[:5]
    bridge = bridgecp.Bridge.from_dict(data).with_costs(as_model(own))
    with mock.patch.object(ranking, "PATIENCE_BEYOND_THE_PAPER", patience):
        assert [lcc for lcc, _ in bridgecp.core.rank(bridge, 5)] == near(expected)


@examples(30)
@given(edges.bridges(), equations)
def test_the_ledger_adds_up_to_the_lcc(data, own):
    data = data | {"residual_value": False}
    own.names = own.names - {"condition_cost"}
    known = by_brute_force(data, own, "concurrent")
    assume(known)
    works = max(known, key=len)
    schedule = bridgecp.evaluate(bridgecp.Bridge.from_dict(data).with_costs(as_model(own)), works)
    total = schedule.overdue_cost
    for row in schedule.to_frame().itertuples():
        usual = (1 + data["discount_rate"]) ** -row.year
        total += (row.agency_cost + row.user_cost) * own.discount(row.year, usual)
    assert total == near(known[works])


@examples(30)
@given(edges.bridges(), equations)
def test_adapt_with_certain_wear_agrees_or_refuses(data, own):
    data = data | {"rules": {}}
    data.pop("replacement", None)
    known = by_brute_force(data, own, "concurrent")
    bridge = bridgecp.Bridge.from_dict(data).with_costs(as_model(own))
    if "closure_cost" in own.names:
        with pytest.raises(bridgecp.InputError, match="overrides closure_cost"):
            bridgecp.adapt(bridge, 0, paths=2)
    elif known and by_brute_force(data, own, "traditional"):
        assert bridgecp.adapt(bridge, 0, paths=2).lcc == near(min(known.values()))
