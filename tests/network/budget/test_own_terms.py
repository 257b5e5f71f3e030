"""Payments over years, voted budgets, own prices and decisions."""

import itertools
import random

import numpy as np
import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network.accounts import _is_below
from bridgecp.network.budget import exact
from bridgecp.network.budget.budget import Budget
from bridgecp.network.budget.worst_first import worst_first
from bridgecp.network.steps import Steps
from bridgecp.parallel.cores import mapper
from tests import oracle
from tests.conftest import CASES, slow_after
from tests.network.helpers import as_data, assert_sound, policy, renewable_network, simple_policy
from tests.network.test_programme_tables import ROWS

pytestmark = pytest.mark.usefixtures("no_side_tables")


def seeded(seed):
    """Two to five bridges, with every kind of term that an agency can set."""
    r = random.Random(seed)
    table, rules = renewable_network(seed, count=2 + seed % 4)
    changes = {"pay_years": [{"from_m2": 100, "years": 2}, {"from_m2": 180, "years": 3}]}
    decisions = pd.DataFrame([{"bridge_id": "B0", "not_before": r.choice([1, 2])}])
    decisions.loc[1] = "B1", None
    decisions["fix_by"] = [None, r.choice([None, 4])]
    work = {"bridge_id": "B0", "element": "deck", "year": 2, "treatment": "patch", "cost": 600}
    options = {"decisions": decisions, "committed": pd.DataFrame([work]) if seed % 3 else None}
    return table, policy(rules, **changes), options


@pytest.mark.parametrize("highs", [True, False])
@pytest.mark.parametrize(
    ("seed", "mix"), list(enumerate(2 * list(itertools.product([False, True], repeat=3))))
)
def test_the_bound_and_the_plan_enclose_the_optimum(seed, mix, highs, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
    (table, rules, options), (pays, inflates, carry_over) = seeded(seed), mix
    rules = rules if pays else policy(rules, pay_years=[])
    voted, inflation = [14_000 + 1000 * seed, 30_000], 0.1 * inflates
    options |= {"defer": True, "carry_over": carry_over, "inflation": inflation}
    found = network.plan(table, rules, voted, **options)
    budget = [voted[min(t, 2) - 1] / (1 + inflation) ** t for t in range(1, 5)]
    areas = found.bridges["deck_area_m2"]
    pay_years = [1 + pays * ((area >= 100) + (area >= 180)) for area in areas]
    best = oracle.programme_optimum(as_data(found), budget, carry_over, pay_years)
    if best is None:
        assert found.lcc is None
        return
    assert_sound(found)
    assert found.bound - 0.01 <= best <= found.lcc + 0.01
    assert found.status == "optimal" or not highs
    for name, paid in found.scenarios.groupby("scenario")["agency_cost"]:
        over = paid.to_numpy() - budget
        assert (over.cumsum() if carry_over else over).max() < 0.02, name
    assert found.years["agency_cost"].sum() == pytest.approx(found.works["cost"].sum(), abs=0.05)


def test_a_bridge_too_dear_for_one_year_is_paid_over_three():
    """A costs 21,000, and B 11,000 in one year."""
    rules = simple_policy(pay_years=[{"from_m2": 200, "years": 3}])
    found = network.plan(ROWS, rules, [7_000, 7_000, 7_000, 11_000], defer=True)
    assert found.years["agency_cost"].tolist() == [7_000, 7_000, 7_000, 11_000]
    assert found.years["started"].tolist() == [21_000, 0, 0, 11_000]
    assert found.projects["pay_years"].tolist() == [3, 1] and found.unaffordable.empty
    assert network.plan(ROWS, rules, 1).smallest_budget == 7_000 + 11_000
    worst = found.scenarios.query("scenario == 'worst first'")["agency_cost"]
    assert worst.tolist() == [7_000, 7_000, 7_000, 11_000]


def test_the_last_amount_repeats_and_then_keeps_its_buying_power(tmp_path):
    rules = simple_policy(horizon=14, pay_years=[{"from_m2": 200, "years": 2}])
    found = network.plan(ROWS, rules, "90k,50k", inflation="3%")
    voted = [90_000] + [50_000] * 9 + [50_000 * 1.03**n for n in range(1, 5)]
    assert found.years["budget_inflated"].tolist() == pytest.approx(voted, abs=0.02)
    assert found.years["budget"][9:].tolist() == pytest.approx([50_000 / 1.03**10] * 5, abs=0.01)
    assert found.projects["cost_inflated"][0] == pytest.approx(10_500 * (1.03 + 1.03**2))
    found.write(tmp_path)
    sheet = pd.read_excel(tmp_path / "programme.xlsx", "Ten years").iloc[-1]
    assert sheet["total_cost_inflated"] > sheet["total_cost"] == sheet.filter(like="owner").sum()
    assert "3% inflation" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_price_factor_scales_every_agency_price():
    usual, dear = (network.plan(ROWS, simple_policy(price_factor=n)) for n in (1, 2))
    assert dear.works["cost"].tolist() == [42_000, 22_000]
    assert dear.to_dict()["user_cost"] == usual.to_dict()["user_cost"]
    assert_sound(dear)


def test_last_years_works_are_accepted_as_they_are(tmp_path):
    rules = simple_policy(horizon=12)
    last = network.plan(ROWS, rules, 21_000, defer=True)
    last.write(tmp_path)
    again = network.plan(ROWS, rules, 21_000, defer=True, committed=tmp_path / "works.csv")
    assert again.lcc == pytest.approx(last.lcc)
    later = policy(rules, start_year=2022)  # A was renewed in 2021, and B in 2022
    found = network.plan(ROWS, later, 21_000, defer=True, committed=tmp_path / "works.csv")
    assert found.bridges["deck"].tolist() == [8.5, 9, 8]
    to_come = last.works.query("calendar_year > 2022")["calendar_year"]
    assert found.works.query("reason == 'committed'")["calendar_year"].tolist() == to_come.tolist()


def test_a_done_work_does_not_outrank_a_later_inspection():
    work = {"bridge_id": "a", "element": "deck", "year": 2019, "treatment": "renew"}
    with pytest.warns(bridgecp.InputWarning, match="ratings are taken as they stand"):
        found = network.plan(ROWS, simple_policy(), committed=pd.DataFrame([work]))
    assert found.bridges["deck"][0] == 4


def test_decisions_hold_in_the_programme_and_in_worst_first(write):
    text = "bridge_id,not_before,fix_by,pay_years,note\nA,never,,,\nB,2023,2024,2,school route\n"
    rules = simple_policy(overdue={"price_per_m2": 0.01})
    found = network.plan(ROWS, rules, 50_000, defer=True, decisions=write(text))
    assert found.projects[["bridge_id", "year", "pay_years"]].to_numpy().tolist() == [["B", 4, 2]]
    worst = found.scenarios.query("scenario == 'worst first'")["agency_cost"]
    assert worst.tolist() == [0, 0, 5_500, 5_500]
    assert_sound(found)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bridge_id,not_befor\nA,3", 'unknown column "not_befor"; did you mean "not_before"'),
        ("bridge_id,fix_by\nAA,3", 'line 2: bridge_id is "AA", which is not planned'),
        ("bridge_id,fix_by\nA,9", "line 2: fix_by is 9, outside the horizon"),
        ("bridge_id,fix_by\nA,3\nA,2", "line 3: .* in one row"),
        ("bridge_id,not_before,fix_by\nA,3,2", r"line 2 \(not_before 3, fix_by 2\).*Change the"),
        ("bridge_id,not_before\nB,4", r"comes sooner than the decision of .*line 2"),
    ],
)
def test_faulty_decisions(write, text, message):
    work = {"bridge_id": "B", "element": "deck", "year": 2, "treatment": "renew"}
    options = {"decisions": write(text), "committed": pd.DataFrame([work]), "defer": True}
    with pytest.raises(bridgecp.InputError, match=message):
        network.plan(ROWS, simple_policy(), **options)


def test_other_bad_terms():
    work = {"bridge_id": "B", "element": "deck", "year": 2, "treatment": "renew", "cost": 9e6}
    with pytest.raises(bridgecp.InputError, match=r"line 2: .* over its budget .* 9,000,000"):
        network.plan(ROWS, simple_policy(), 50_000, committed=pd.DataFrame([work]))
    with pytest.raises(bridgecp.InputError, match=r"inflation is 3, .* 3%"):
        network.plan(ROWS, simple_policy(), 50_000, inflation=3)
    with pytest.warns(bridgecp.InputWarning, match="horizon is 4.*short list"):
        assert np.isfinite(network.plan(ROWS, simple_policy()).lcc)


@pytest.mark.parametrize("seed", slow_after(2, range(6)))
def test_whole_projects_bind_the_programme_and_worst_first(seed):
    table, rules = renewable_network(seed, count=3)
    rules = policy(rules, rules={"whole_projects": True})
    found = network.plan(table, rules, 12_000, defer=True)
    best = oracle.programme_optimum(as_data(found), [12_000] * 4, False, [1] * 3)
    assert found.lcc == pytest.approx(best)
    budget = Budget(np.zeros(5)).level(12_000)
    with mapper(1, None) as run:
        plans = worst_first(found.arrays, budget, run)
    below = _is_below(found.arrays, Steps.of(plans), None)
    assert not (below & (plans >= 0).any(axis=1)).any()


def test_overdue_grace_years_hold_only_where_work_may_be_late():
    rules = simple_policy(grace_years=3, overdue={"price_per_m2": 9, "grace_years": 1})
    graces = [network.plan(ROWS, rules, defer=on).bridge("A").grace_years for on in (False, True)]
    assert graces == [3, 1]


@pytest.mark.parametrize(
    "options", [{}, {"inflation": "3%"}, {"target": "5%"}, {"carry_over": True}]
)
def test_instalments_that_are_no_whole_cents(options):
    inputs = CASES / "inputs"
    given = inputs / "two.csv", inputs / "policy.yaml", "400k"
    found = network.plan(*given, decisions=inputs / "three-payments.csv", **options)
    assert found.status == "optimal"
    assert found.years["agency_cost"].max() == 33_333.33  # a third of 100 m² at 1,000


@pytest.mark.parametrize(("budget", "status"), [(33_333.33, "optimal"), (33_333.32, "infeasible")])
def test_a_budget_is_compared_to_half_a_cent(budget, status):
    inputs = CASES / "inputs"
    given = inputs / "two.csv", inputs / "policy.yaml", budget
    assert network.plan(*given, decisions=inputs / "three-payments.csv").status == status
