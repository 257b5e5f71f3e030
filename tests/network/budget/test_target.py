"""On the three bridges of test_programme_tables: A is 20% of the area and B 10%, and both turn
poor.

A costs 21,000 to renew and B 11,000.
"""

import json

import pytest

import bridgecp
from bridgecp import network
from tests.conftest import STORED_POLICY, SYNTHETIC, real
from tests.network.helpers import assert_sound, simple_policy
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


def test_a_target_that_waiting_is_too_cheap_for():
    rules = simple_policy(overdue={"price_per_m2": 0.01})
    with pytest.raises(bridgecp.Infeasible, match=r"30.00% .* year 3 \(2023\).*Raise the policy's"):
        network.plan(ROWS, rules, target="5%", target_year=3)


def test_a_target_keeps_to_the_time_limit():
    found = network.plan(ROWS, simple_policy(), target=0, target_year=2, budget_time_limit=0)
    assert (found.target_budget, found.cut_short) == (32_000, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--target", "5%", "--budget", 9], "give one of the two"),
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
    less = network.plan(real("MD22.txt"), budget=0.85 * found.target_budget, nhs=True, defer=True)
    assert found.years["poor_share"][9] <= 0.02 < less.years["poor_share"][9]
