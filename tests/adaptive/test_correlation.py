"""Elements that wear together."""

import json

import pytest

import bridgecp
from bridgecp.adaptive import groups
from tests.conftest import CASES, case
from tests.oracle.uncertain_wear import expected_lcc

from .test_planning import assert_simulated, rows_of

KNOWN = json.loads((CASES / "correlated.json").read_text())


def short_lived(**changes):
    """Two elements that each need several works in seven years, so every year's draw matters."""
    elements = [
        {
            "name": name,
            "condition": condition,
            "deterioration": rate,
            "treatments": [{"name": "I", "effect": 80, "cost": cost, "days": 5}],
        }
        for name, condition, rate, cost in (("A", 72, 5, 300), ("B", 74, 6, 200))
    ]
    window = {"upper": 70, "lower": 60}
    data = {"horizon": 7, "discount_rate": 0.03, "user_cost_per_day": 100, "window": window}
    return data | {"elements": elements} | changes


@pytest.mark.parametrize(
    ("interval", "correlation", "adaptive", "traditional", "years_below"),
    [
        (1, 0, 5_221_701.58, 5_744_502.73, 3.2),
        (1, 0.4, 4_946_795.10, 5_744_502.73, 3.2),
        (2, "40%", 5_012_632.47, 5_839_532.17, 4.4),
        (1, 1, 4_391_547.91, 5_744_502.73, 3.8),
    ],
)
def test_the_papers_bridge(paper, interval, correlation, adaptive, traditional, years_below):
    """The values are those of a second implementation."""
    study = bridgecp.adapt(paper, 0.9, interval, paths=2000, correlation=correlation)
    assert study.status == "optimal"
    assert (study.lcc, study.traditional_lcc) == pytest.approx((adaptive, traditional), abs=0.006)
    assert rows_of(study)["years_below"]["adaptive"] == pytest.approx(years_below, abs=0.25)
    assert_simulated(study, "adaptive", adaptive)
    assert_simulated(study, "traditional", traditional)


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: known["file"])
def test_known_answers_with_every_key(known):
    study = bridgecp.adapt(case(known["file"]), **known["terms"], paths=1000)
    assert study.status == "optimal"
    assert study.lcc == pytest.approx(known["adaptive"], rel=1e-6)
    assert_simulated(study, "adaptive", known["adaptive"])


@pytest.mark.parametrize(
    ("spreads", "interval", "correlation"),
    [([0.2, 0.33], 1, 0.7), ([0.3, 0.15], 3, 1), ([0, 0.3], 2, 0.5)],
)
def test_different_spreads_against_plain_recursion(spreads, interval, correlation):
    data = short_lived()
    by_name = dict(zip("AB", spreads, strict=True))
    bridge = bridgecp.Bridge.from_dict(data)
    study = bridgecp.adapt(bridge, by_name, interval, correlation=correlation)
    expected = expected_lcc(data, spreads, interval, correlation=correlation)
    assert study.lcc == pytest.approx(expected, rel=1e-5)
    assert_simulated(study, "adaptive", expected)


def test_the_headline_gives_the_assumptions_and_the_free_years():
    bridge = bridgecp.Bridge.from_dict(short_lived())
    headline = bridgecp.adapt(bridge, 0.9, paths=50, correlation=0.4).headline()
    assert "a spread of 90%. The spread is the standard deviation of ten years' wear" in headline
    assert "The elements wear together, with a correlation of 0.4." in headline
    assert "puts no cost on those years" in headline and "differ by chance" in headline


def test_groups_keep_a_true_bound(paper, monkeypatch):
    monkeypatch.setattr(groups, "_MOST_IN_A_YEAR", [2000])
    monkeypatch.setattr("bridgecp.adaptive.best_rule._TRIAL_PATHS", 50)
    study = bridgecp.adapt(paper, 0.9, paths=1000, correlation=1)
    assert [len(group.chains) for group in study.rule.groups] == [2, 1]
    assert study.status == "feasible" and 0.5 * 4_391_548 < study.bound <= 4_391_548
    assert study.lcc == pytest.approx(4_391_548, rel=0.04)


def test_an_own_strategy_meets_the_shared_wear():
    """At a correlation of 1, both elements have always taken the same years of wear."""
    seen = set()

    def watch(year, conditions):
        seen.add(((72 - conditions["A"]) / 5, (74 - conditions["B"]) / 6))

    bridge = bridgecp.Bridge.from_dict(short_lived())
    bridgecp.adapt(bridge, 0.9, paths=50, strategies={"watch": watch}, correlation=1)
    assert len(seen) > 10 and all(first == second for first, second in seen)


def test_with_no_correlation_a_seed_gives_what_it_gave_in_release_1_4(paper):
    rows = rows_of(bridgecp.adapt(paper, 0.9, 2, 1, paths=200, seed=3))
    assert rows["lcc"].tolist() == pytest.approx(
        [6092232.18, 4808179.0, 6104357.98, 5570051.72], abs=0.01
    )


@pytest.mark.parametrize("correlation", [-0.1, 40, None, "high"])
def test_a_bad_correlation(paper, correlation):
    with pytest.raises(bridgecp.InputError, match=r"^correlation is .*; write"):
        bridgecp.adapt(paper, 0.3, correlation=correlation)
