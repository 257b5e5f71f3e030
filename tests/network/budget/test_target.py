"""On the three bridges of test_programme_tables: A is 20% of the area and B 10%, and both turn
poor.

A costs 21,000 to renew and B 11,000.
"""

import json

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network.budget import exact
from tests import oracle
from tests.conftest import STORED_POLICY, SYNTHETIC, real, slow_after
from tests.network.helpers import as_data, assert_sound, policy, renewable_network, simple_policy
from tests.network.test_programme_tables import ROWS


@pytest.mark.parametrize(
    ("target", "year", "carry_over", "least"),
    [
        ("0%", 2, False, 21_000),
        ("25%", 2022, False, 11_000),
        ("10%", 2, True, 10_500),
        (0, 4, True, 8_000),
        ("30%", 4, False, 0),
    ],
)
def test_the_least_budget(target, year, carry_over, least):
    found = network.plan(
        ROWS, simple_policy(), target=target, target_year=year, carry_over=carry_over
    )
    assert least <= found.target_budget <= 1.02 * least
    assert found.years["poor_share"][found.target_year - 1] <= found.target
    assert_sound(found)
    assert not found.years["shortfall"].any()


def test_the_command_says_when_the_share_next_passes_the_target(cli, tmp_path):
    """With no work, 20% is poor in year 1 and 30% in year 2."""
    ROWS.to_csv(tmp_path / "a.csv", index=False)
    simple_policy().save(tmp_path / "p.yaml")
    flags = "--policy", tmp_path / "p.yaml", "--out", tmp_path / "out", "--target"
    status, _, _ = cli("network", tmp_path / "a.csv", *flags, "25%", "--target-year", 1)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    keys = "target", "target_year", "target_budget", "target_passed_year"
    assert (status, [summary[key] for key in keys]) == (0, [0.25, 1, 0, 2])


def test_a_target_is_met_however_cheap_waiting_is():
    found = network.plan(ROWS, simple_policy(overdue={"price_per_m2": 0}), target=0, target_year=3)
    assert (found.target_budget, found.target_budget_bound) == pytest.approx((21_000, 21_000))


def test_a_target_that_nothing_meets_names_the_bridges():
    never = pd.DataFrame([{"bridge_id": "A", "not_before": "never"}])
    with pytest.raises(
        bridgecp.Infeasible, match=r"year 3 \(2023\), 20.00% .* A \(20.00%\)\. Lift"
    ):
        network.plan(ROWS, simple_policy(), target="5%", target_year=3, decisions=never)


@pytest.mark.parametrize(("budget", "status"), [(21_000, "optimal"), (20_999, "infeasible")])
def test_a_budget_with_a_target(budget, status):
    found = network.plan(ROWS, simple_policy(), budget, target=0, target_year=3)
    assert found.status == status
    assert "21,000 a year meets the target" in " ".join(found.verdict())


@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize("highs", [True, False])
@pytest.mark.parametrize("seed", slow_after(3, range(8)))
def test_the_budget_and_its_bound_enclose_the_least(seed, highs, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
    table, rules = renewable_network(seed, count=2 + seed % 4)
    rules = policy(rules, pay_years=[{"from_m2": 150, "years": 2}])
    share, carry_over = 0.2 * (seed % 3), seed % 2 == 1
    found = network.plan(table, rules, target=share, target_year=3, carry_over=carry_over)
    areas = found.bridges["deck_area_m2"]
    terms = carry_over, [1 + (area >= 150) for area in areas]
    target = list(areas / areas.sum()), 3, rules.poor_below, share
    least = oracle.programme_optimum(as_data(found), [1] * 4, *terms, target, least_budget=True)
    assert found.target_budget_bound - 0.02 <= least <= found.target_budget + 0.02
    assert found.target_budget <= 1.02 * least + 1 or not highs
    best = oracle.programme_optimum(as_data(found), [found.target_budget] * 4, *terms, target)
    assert found.bound - 0.01 <= best <= found.lcc + 0.01
    assert found.years["poor_share"][2] <= share + 1e-9


def test_a_target_keeps_to_the_time_limit():
    found = network.plan(ROWS, simple_policy(), target=0, target_year=2, budget_time_limit=0)
    assert (found.target_budget, found.cut_short) == (32_000, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--target", "10"], "target is 10, without a percent sign"),
        (["--target", "5%", "--target-year", 51], "target_year is 51, outside the horizon"),
        (["--target-year", 5], "add --target"),
        (["--target", "5%", "--policy", STORED_POLICY], "overdue is missing, and --target needs"),
        (["--carry-over"], "add --budget or --target"),
    ],
)
def test_bad_input(cli, tmp_path, flags, message):
    status, _, err = cli("network", SYNTHETIC, "--out", tmp_path, *flags)
    assert status == 2 and message in err


def test_marylands_national_highway_system():
    found = network.plan(real("MD22.txt"), nhs=True, target="2%")
    assert found.years["poor_share"][9] <= 0.02
    assert found.target_budget <= 1.1 * found.target_budget_bound
