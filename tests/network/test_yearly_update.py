"""Next year's run: done works, payments that are owed, and next-year.csv."""

import json

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from tests import oracle
from tests.conftest import CASES
from tests.network.helpers import as_data, renewable_network, simple_policy
from tests.network.inventory.helpers import plan

pytestmark = pytest.mark.usefixtures("no_side_tables")
INPUTS = CASES / "inputs"
POLICY = INPUTS / "policy.yaml"
MARCH = INPUTS / "inspected-in-march.csv"


def works(*rows, columns="bridge_id element year treatment cost pay_years"):
    return pd.DataFrame(rows, columns=columns.split()[: len(rows[0])])


@pytest.mark.parametrize("year", [2023, "2023-08-01", "2023-01-10", 0])
def test_a_work_in_the_year_of_the_inspection_counts(year):
    done = works(("A", "bridge", year, "replacement"))
    programme, _ = plan(MARCH, None, defer=True, committed=done)
    assert programme.works.query("year <= 10").empty and programme.unfunded.empty
    assert programme.poor["no_work_share"][0] == 0


def test_a_rating_with_no_date_outranks_an_old_work(tmp_path):
    programme, _ = plan(INPUTS / "undated.csv", POLICY, committed=INPUTS / "done-2005.csv")
    assert programme.bridge("A").elements[0].condition == 3
    programme.write(tmp_path)
    warning = "done-2005.csv: a done work is older than the last inspection"
    [said] = [each for each in programme.warnings if each.startswith(warning)]
    assert said.endswith("for 1 bridge: A.")
    assert said in json.loads((tmp_path / "summary.json").read_text())["warnings"]
    assert said in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_warnings_count_the_selected_bridges():
    done = works(*[(name, "deck", 2020, "replace") for name in "ABC"])
    _, said = plan(INPUTS / "four.csv", POLICY, committed=done, owner="State")
    assert "as they stand, for 1 bridge: C." in said


def test_an_own_price_comes_back_as_it_was_typed():
    committed = INPUTS / "own-price.csv"
    for _ in range(2):
        committed = plan(MARCH, None, defer=True, committed=committed)[0].works.query("year == 1")
        costs = committed.set_index("element")["cost"]
        assert len(costs) == 3 and costs["substructure"] == 300_000
        assert costs.sum() == 300_000 + 2 * (70_000 + 1500 * 200)  # one set-up, in the own price


def test_a_done_work_is_paid_for_only_if_it_has_pay_years():
    done = ("A", "deck", 2024, "replace", 400_000)
    unpaid, _ = plan(INPUTS / "two.csv", POLICY, committed=works(done), ids="A")
    owed, _ = plan(INPUTS / "two.csv", POLICY, committed=works((*done, 4)), ids="A")
    extra = owed.years["agency_cost"] - unpaid.years["agency_cost"]
    assert extra[:3].tolist() == [100_000, 100_000, 0]
    assert (unpaid.owed, owed.owed, owed.to_dict()["owed"]) == (0, 200_000, 200_000)
    assert "200,000 is still owed" in " ".join(owed.verdict())
    assert "pay_years" not in owed.works


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize("seed", [1, 2])
def test_what_is_owed_comes_off_the_budget(seed, carry_over):
    table, rules = renewable_network(seed)
    done = works(("B0", "deck", 0, "patch", 27_000, 3))
    found = network.plan(table, rules, 24_000, defer=True, committed=done, carry_over=carry_over)
    left = [15_000, 15_000, 24_000, 24_000]
    best = oracle.programme_optimum(as_data(found), left, carry_over, [1, 1, 1])
    assert found.lcc == pytest.approx(best)
    for name, paid in found.scenarios.groupby("scenario")["agency_cost"]:
        over = paid.to_numpy() - 24_000
        assert paid.iloc[0] >= 9000 and (over.cumsum() if carry_over else over).max() < 0.01, name


def test_what_is_owed_may_not_exceed_the_budget():
    done = works(("A", "deck", 2025, "replace", 400_000, 2))
    with pytest.raises(bridgecp.InputError, match="takes year 1 over its budget"):
        plan(INPUTS / "two.csv", POLICY, budget=150_000, defer=True, committed=done)


def test_without_calendar_years_next_years_are_one_less():
    rows = pd.DataFrame({"bridge_id": [*"AB"], "length_m": 20, "deck": [4, 6]})
    later = works(("B", "deck", 3, "renew"))
    table = network.plan(rows, simple_policy(), committed=later).next_year
    assert table[["bridge_id", "year"]].to_numpy().tolist() == [["A", 0], ["B", 2]]


@pytest.mark.slow
def test_three_years_in_a_row(tmp_path):
    """Big costs 91,000 over three years. Own is let at 30,000 for 2027, in the prices of 2025."""
    rules = simple_policy(
        horizon=8, residual_value=False, pay_years=[{"from_m2": 900, "years": 3}]
    ).model_dump(exclude_none=True)
    rules["elements"][0]["deterioration"] = 0.25
    county = pd.DataFrame({
        "bridge_id": ["Big", "Own", "Ash", "Elm", "Oak"], "length_m": [90, 20, 20, 20, 20],
        "deck": [3, 6, 4, 4, 8], "year": 2025,
    }).set_index("bridge_id")  # fmt: skip
    inspections = {2025: {}, 2026: {"Oak": 7, "Big": 3}, 2027: {"Oak": 7, "Ash": 9, "Elm": 9}}
    committed = works(("Own", "deck", 2027, "renew", 30_000))
    bought, paid = [], []
    for n, (now, ratings) in enumerate(inspections.items()):
        for name, rating in ratings.items():
            county.loc[name, ["deck", "year"]] = rating, now
        prices = 1.1**n
        policy = network.Policy.from_dict(rules | {"price_factor": prices})
        programme, _ = plan(
            county.reset_index(), policy, budget=88_000 * prices, inflation=0.1, defer=True,
            committed=committed,
        )  # fmt: skip
        programme.write(tmp_path)
        committed = tmp_path / "next-year.csv"
        begun = programme.works.query("year == 1")
        bought += [
            (now + 1, name, cost / prices) for name, cost in begun[["bridge_id", "cost"]].values
        ]
        paid.append(programme.years["agency_cost"][0] / prices)

    assert sorted((year, name, round(cost)) for year, name, cost in bought) == [
        (2026, "Ash", 21_000), (2026, "Big", 91_000), (2026, "Elm", 21_000), (2027, "Own", 30_000),
    ]  # fmt: skip
    assert paid == pytest.approx([91_000 / 3 + 42_000, 91_000 / 3 + 30_000, 91_000 / 3], abs=0.02)
    # Ash and Elm have been seen since. Big is paid for, but has not been inspected.
    assert pd.read_csv(committed)["bridge_id"].tolist() == ["Big", "Own"]
