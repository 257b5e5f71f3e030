"""Bridges that get no project, and what the lot does. A is poor now, and costs 21,000 to renew."""

import numpy as np
import pandas as pd
import pytest

from bridgecp import network
from bridgecp.network import waiting
from bridgecp.network.accounts import is_poor
from tests.network.helpers import policy, simple_policy

pytestmark = pytest.mark.usefixtures("no_side_tables")
ROWS = pd.DataFrame({
    "bridge_id": ["A", "B"], "length_m": [20, 10], "width_m": 10, "deck": [4, 9],
    "vehicles_per_day": 9, "posted": ["yes", "no"], "scour_critical": "yes",
    "closed": ["no", "yes"], "year_built": 1950,
})  # fmt: skip
NEVER = pd.DataFrame({"bridge_id": ["A"], "not_before": "never"})


@pytest.mark.parametrize(
    ("price", "traffic", "options", "reason"),
    [
        (50, 9, {"budget": 20_000}, waiting.TOO_DEAR),
        (0.01, 9, {}, waiting.CHEAPER),
        (50, 300_000, {"budget": 1e9}, waiting.CLOSURE),
        (50, 9, {"decisions": NEVER}, waiting.DECIDED),
    ],
)
def test_a_poor_bridge_without_a_project_has_its_true_reason(price, traffic, options, reason):
    rules = simple_policy(overdue={"price_per_m2": price}, residual_value=False)
    found = network.plan(ROWS.assign(vehicles_per_day=traffic), rules, defer=True, **options)
    row = found.unfunded.set_index("bridge_id").loc["A"]
    assert (row["reason"], row["cost"], row["ratings"]) == (reason, 21_000, "deck 4")
    assert (row["concerns"], row["year_built"]) == ("posted; scour critical", 1950)
    assert "elsewhere" not in " ".join(found.undone["reason"])
    assert "with no project by" in " ".join(found.verdict())


def test_a_bridge_that_others_outbid():
    twins = pd.concat([ROWS[:1], ROWS[:1].assign(bridge_id="C", deck=3)])
    found = network.plan(twins, simple_policy(), [21_000, 0], defer=True)
    assert found.unfunded[["bridge_id", "reason"]].to_numpy().tolist() == [["A", waiting.OUTBID]]


def reasons_of(programme):
    """Every reason that any table gives for bridge A."""
    tables = programme.unfunded, programme.undone, programme.unaffordable
    return {each for table in tables for each in table.query("bridge_id == 'A'")["reason"]}


def test_years_without_money_are_not_blamed_on_other_projects():
    rules = simple_policy(horizon=12, residual_value=False)
    found = network.plan(ROWS[:1], rules, [0] * 10 + [30_000], defer=True)
    assert found.works["year"].tolist() == [11] and reasons_of(found) == {waiting.NO_MONEY}


@pytest.mark.parametrize("carry_over", [False, True])
def test_a_project_too_large_for_what_commitments_leave(carry_over):
    """Every year has 22,000, of which B takes 18,000."""
    work = {"bridge_id": "B", "element": "deck", "treatment": "renew", "cost": 18_000}
    committed = pd.DataFrame([work | {"year": year} for year in range(1, 5)])
    options = {"defer": True, "committed": committed, "carry_over": carry_over}
    found = network.plan(ROWS, simple_policy(), 22_000, **options)
    assert reasons_of(found) == {waiting.TOO_DEAR_TO_SAVE if carry_over else waiting.TOO_DEAR}


def test_a_bridge_that_is_due_in_the_tenth_year_is_due():
    """It wears from 9 to its limit of 4.5 in ten years, and then has no money."""
    rules = simple_policy(horizon=12, residual_value=False).model_dump(exclude_none=True)
    rules["elements"][0]["deterioration"] = 0.45
    found = network.plan(ROWS[1:], network.Policy.from_dict(rules), 0, defer=True)
    assert found.waiting[["due_year", "reason"]].to_numpy().tolist() == [[10, waiting.NO_MONEY]]


def test_a_bridge_built_in_its_fix_by_year_is_not_waiting_for_money():
    twins = pd.concat([ROWS[:1], ROWS[:1].assign(bridge_id="C", deck=3)])
    decisions = pd.DataFrame({"bridge_id": ["A"], "fix_by": 2})
    found = network.plan(twins, simple_policy(), 21_000, defer=True, decisions=decisions)
    project = found.projects.query("bridge_id == 'A'").iloc[0]
    assert (project["year"], project["reason"]) == (2, "its year to be fixed by")


@pytest.mark.parametrize(("cost", "is_said"), [(500_000, True), (1_000, False)])
def test_commitments_that_set_a_targets_budget_are_named(cost, is_said):
    work = {"bridge_id": "B", "element": "deck", "year": 2, "treatment": "renew", "cost": cost}
    options = {"target": "5%", "target_year": 3, "committed": pd.DataFrame([work])}
    found = network.plan(ROWS, simple_policy(), defer=True, **options)
    said = "The works committed for year 2 need that much" in " ".join(found.verdict())
    assert said == is_said


def test_a_closed_bridge_is_listed_even_if_nothing_is_due():
    found = network.plan(ROWS, simple_policy())
    assert found.unfunded[["bridge_id", "reason"]].to_numpy().tolist() == [["B", waiting.NOT_DUE]]
    assert found.projects["concerns"][0] == "posted; scour critical"


def test_the_lot_does_not_depend_on_how_an_id_is_typed():
    def conditions(*ids):
        return network.plan(ROWS.assign(bridge_id=ids), policy()).bridges["deck"].tolist()

    assert conditions("0042", "b 1") == conditions("42", "B1") != conditions("43", "B2")


def test_the_spread_is_that_of_many_lots():
    rules = simple_policy(rating_step=1, horizon=3)
    table = pd.DataFrame({"length_m": [10, 30, 60] * 2000, "width_m": 10, "deck": [6, 6, 7] * 2000})
    many = network.plan(table.assign(bridge_id=range(len(table))), rules).arrays
    poor = is_poor(many, many.no_work())[:, 3].reshape(-1, 3)
    three = network.plan(table[:3].assign(bridge_id=list("ABC"), name=["", "Mill Lane", ""]), rules)
    assert three.poor_share_spread == pytest.approx(np.std(poor @ [0.1, 0.3, 0.6]), rel=0.05)
    assert "with no work is uncertain by 31.6 points either way" in three.verdict()[3]
    assert "cannot tell whether Mill Lane turns poor" in three.verdict()[4]
