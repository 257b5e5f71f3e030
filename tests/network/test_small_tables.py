"""Budgets, committed works and decisions share one rule for years and one for columns."""

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network.budget.amounts import read_budget
from tests.conftest import CASES
from tests.network.inventory import helpers

pytestmark = pytest.mark.usefixtures("no_side_tables")
INPUTS = CASES / "inputs"
POLICY = network.load_policy(INPUTS / "policy.yaml")
WORK = {"bridge_id": "A", "element": "deck", "year": 2027, "treatment": "replace"}
TABLES = {
    "committed": WORK,
    "decisions": {"bridge_id": "A", "fix_by": 2027},
    "budget": {"year": 2026, "budget": 1e6},
}


def plan(**options):
    return helpers.plan(INPUTS / "four.csv", POLICY, **options)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("heading", ["Estimated cost", "price", "cost_usd"])
def test_a_column_that_is_not_used_is_named(kind, heading):
    table = pd.DataFrame([TABLES[kind] | {heading: 950_000, "notes": "let in May"}])
    _, said = plan(**{kind: table})
    assert f'the column "{heading}" is not used' in said and "notes" not in said


def test_the_columns_of_works_csv_bring_no_warning():
    works = plan()[0].works
    assert "not used" not in plan(committed=works)[1]


def test_a_misspelt_column_is_refused():
    with pytest.raises(bridgecp.InputError, match='"pay_year"; did you mean "pay_years"'):
        plan(committed=pd.DataFrame([WORK | {"pay_year": 2}]))


def test_calendar_year_wins_in_committed_works():
    programme, said = plan(committed=INPUTS / "two-years.csv")
    assert programme.works.query("bridge_id == 'A'")["calendar_year"].tolist() == [2029]
    assert "line 2: year 2 is 2027, but calendar_year is 2029" in said


def test_calendar_year_wins_in_a_budget():
    programme, said = plan(budget=INPUTS / "budget-dated.csv", defer=True)
    assert programme.years.set_index("calendar_year")["budget"][2026] == 200_000
    assert "line 2: year 1 is 2026, but calendar_year is 2025" in said


@pytest.mark.parametrize("kind", ["committed", "budget"])
def test_calendar_year_may_stand_alone(kind):
    table = pd.DataFrame([TABLES[kind]])
    dated = table.rename(columns={"year": "calendar_year"})
    assert plan(**{kind: dated})[0].works.equals(plan(**{kind: table})[0].works)


def test_a_series_with_calendar_years_is_read_as_a_table():
    dated = POLICY.model_copy(update={"start_year": 2025})
    series = pd.Series({2025: 100_000, 2026: 200_000, 2027: 400_000})
    assert read_budget(series, dated) == [200_000, 400_000]
    assert read_budget(series.reset_index(drop=True), dated) == [100_000, 200_000, 400_000]


@pytest.mark.parametrize("text", ["1,5M", "800,000,900,000", "0,5M", "1,200,000,1,500,000"])
def test_ambiguous_commas_are_refused(text):
    with pytest.raises(bridgecp.InputError, match="the commas are ambiguous; put semicolons"):
        read_budget(text, POLICY)


@pytest.mark.parametrize(
    ("text", "amounts"),
    [
        ("1,500,000", [1.5e6]),
        ("1,748,000,000", [1.748e9]),
        ("1M,5M", [1e6, 5e6]),
        ("0,0,300k", [0, 0, 3e5]),
        ("800,000; 900,000", [8e5, 9e5]),
        ("800000,900000", [8e5, 9e5]),
    ],
)
def test_clear_commas_are_read(text, amounts):
    assert read_budget(text, POLICY) == amounts


def test_a_fix_by_year_that_has_passed_means_year_1():
    programme, said = plan(decisions=INPUTS / "fix-by-past.csv", defer=True)
    assert programme.works.query("bridge_id == 'A'")["year"].tolist() == [1]
    assert "fix_by has passed, so it is taken as year 1, for 1 bridge: A." in said


def test_a_decision_that_leaves_no_plan_is_named():
    with pytest.raises(bridgecp.InputError) as caught:
        plan(decisions=INPUTS / "never.csv")
    assert 'line 2 (not_before "never")' in str(caught.value)
    assert "blackout" not in str(caught.value)
