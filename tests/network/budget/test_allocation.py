import json

import highspy
import numpy as np
import pandas as pd
import pytest

import bridgecp
from bridgecp import network, plots
from bridgecp.accelerator.search import arcflow
from bridgecp.errors import InternalError
from bridgecp.network.budget import allocation, dual, exact, sampling
from tests import oracle
from tests.conftest import INVENTORIES, POLICY_1_1, STORED_POLICY, SYNTHETIC, slow_after
from tests.network.helpers import as_data, assert_sound, policy, small_network

THREE = INVENTORIES / "three.csv"


@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize("seed", slow_after(1, [1, 0, 2, 4]))
@pytest.mark.parametrize("highs", [True, False])
def test_a_budget_against_an_integer_programme(seed, highs, monkeypatch):
    """Without HiGHS, this tests the prices and the rounding that large networks rely on."""
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
    table, rules = small_network(seed)
    data = as_data(network.plan(table, rules))
    nothing = network.plan(table, rules, budget=1000)
    assert (nothing.status, nothing.lcc, len(nothing.works)) == ("infeasible", None, 0)
    assert oracle.integer_optimum(data, [0.999 * nothing.smallest_budget_bound] * 12) is None
    level = nothing.smallest_budget
    for budget in ([level] * 12, [1.5 * level, 1.1 * level] * 6):
        programme, best = network.plan(table, rules, budget), oracle.integer_optimum(data, budget)
        assert_sound(programme, budget)
        assert programme.bound - 0.01 <= best <= programme.lcc + 0.01
        assert programme.lcc == pytest.approx(best, rel=1e-7 if highs else 0.05)
        assert programme.status == "optimal" if highs else programme.status != "unknown"
    just_short = network.plan(table, rules, 0.995 * level)
    if just_short.status == "infeasible":
        assert oracle.integer_optimum(data, [0.995 * level] * 12) is None
    assert just_short.status == "infeasible" or not highs


@pytest.mark.slow
def test_a_budget_from_too_small_to_ample(cli, tmp_path):
    status, _, err = cli(
        "network", SYNTHETIC, "--out", tmp_path, "--budget", "900,000", "--policy", STORED_POLICY
    )
    assert status == 3 and "That is proven" in err and "the budget by" in err and "--defer" in err
    smallest = json.loads((tmp_path / "summary.json").read_text())["smallest_budget"]
    assert f"{smallest:,}" in err
    programme = network.plan(SYNTHETIC, STORED_POLICY, budget=1.25 * smallest)
    assert_sound(programme, 1.25 * smallest)
    assert programme.gap < 0.03 and programme.tradeoff["lcc"].is_monotonic_decreasing
    bars = [bar.get_height() for bar in plots.yearly_spending(programme).axes[0].containers[0]]
    assert bars == pytest.approx((programme.years["agency_cost"] / 1e6).tolist())


@pytest.mark.usefixtures("no_side_tables")
def test_years_with_no_money_and_years_with_no_limit():
    budget = [1e12] * 3 + [0] * 4 + [1.8e6] * 43
    programme = network.plan(SYNTHETIC, STORED_POLICY, budget=budget)
    assert_sound(programme, budget)
    assert programme.gap < 0.03


@pytest.mark.usefixtures("no_side_tables")
def test_ways_to_give_a_budget(tmp_path):
    table, rules = small_network(0)
    amounts = [9e6 + year for year in range(12)]
    rows = "".join(f'{year},"US${amount:,.0f}"\n' for year, amount in enumerate(amounts, 1))
    (tmp_path / "b.csv").write_text(f"Year,Budget\n{rows}")
    for given in (
        ",".join(map(str, amounts)),
        str(tmp_path / "b.csv"),
        dict(enumerate(amounts, 1)),
    ):
        programme = network.plan(table, rules, given)
        assert (programme.years["budget"].tolist(), programme.status) == (amounts, "optimal")
    for given, message in (
        ([1] * 13, "13 amounts"),
        ("5 bags", "not a number"),
        ("250.000", "ambiguous"),
        ("3,000,000,4,000,000", "ambiguous"),
        (-1, "negative"),
        ({1: 5, 3: 5}, "no amount for year 2"),
    ):
        with pytest.raises(bridgecp.InputError, match=message):
            network.plan(table, rules, given)


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize("first", [9e14, 1e15])
@pytest.mark.parametrize("scale", [1, 1e-6, 1e6])
def test_amounts_of_any_size(first, scale):
    data = network.load_policy(STORED_POLICY).model_dump()
    for part in (
        data["traffic"],
        *(t for element in data["elements"] for t in element["treatments"]),
    ):
        for key in {
            "cost_per_m2",
            "time_value_per_hour",
            "vehicle_cost_per_hour",
            "accident_cost",
        } & set(part):
            part[key] *= scale
    programme = network.plan(
        THREE, network.Policy.from_dict(data), [first] + [150_000 * scale] * 49
    )
    # At the small scale, costs are rounded to cents of a very large unit.
    assert programme.lcc / scale == pytest.approx(713_005, rel=0.03 if scale < 1 else 1e-6)
    assert programme.status == "optimal"


@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize(
    "status", slow_after(1, ["kSolveError", "kUnknown", "kModelEmpty", "kMemoryLimit"])
)
def test_a_failed_solver_proves_nothing(monkeypatch, status):
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda _: getattr(highspy.HighsModelStatus, status)
    )
    programme = network.plan(THREE, STORED_POLICY, [1e15] + [150_000] * 49)
    assert programme.bound <= 713_005 <= programme.lcc + 1
    assert programme.status == "feasible"


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
def test_a_solvers_plan_is_checked(monkeypatch):
    monkeypatch.setattr(arcflow.ArcFlow, "plans", lambda _, __, batch: batch.committed.copy())
    assert network.plan(THREE, STORED_POLICY, [1e15] + [150_000] * 49).lcc > 713_004


@pytest.mark.usefixtures("no_side_tables")
def test_a_refused_model_or_a_bound_above_the_plan_is_an_internal_error(monkeypatch, cli, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(highspy.Highs, "addRows", lambda *_: highspy.HighsStatus.kError)
        status, _, err = cli(
            "network", THREE, "--policy", STORED_POLICY, "--budget", 2e5, "--out", tmp_path
        )
        assert status == 70 and "Internal error: HiGHS refused" in err
    monkeypatch.setattr(
        allocation,
        "solve_exactly",
        lambda _, __, p, ___: exact.Exact(None, 1e9 if p.weight else -np.inf),
    )
    with pytest.raises(InternalError, match="lies above"):
        network.plan(THREE, STORED_POLICY, [1e15] + [150_000] * 49)


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
def test_a_budget_run_has_a_time_limit_of_its_own():
    full = network.plan(SYNTHETIC, POLICY_1_1, budget=400_000, defer=True)
    hurried = network.plan(SYNTHETIC, POLICY_1_1, budget=400_000, defer=True, budget_time_limit=0)
    assert_sound(hurried, 400_000)
    assert hurried.bound <= full.bound <= full.lcc < hurried.lcc
    assert "time limit was reached" in str(hurried) and not full.cut_short
    stopped = network.plan(SYNTHETIC, STORED_POLICY, 2.5e6, budget_time_limit=0)
    assert (stopped.status, stopped.lcc) == ("unknown", None)


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize("defer", [True, False])
def test_prices_from_a_sample_give_a_true_bound_and_a_close_plan(monkeypatch, defer):
    r, count = np.random.default_rng(0), 900
    table = pd.DataFrame({"bridge_id": range(count), "length_m": r.uniform(10, 40, count)})
    table = table.assign(vehicles_per_day=r.integers(0, 9000, count), deck=r.integers(4, 7, count))
    rules = policy(horizon=15, elements=[dict(policy().elements[0]) | {"deterioration": 0.1}])
    budget = network.plan(table, rules).years["agency_cost"].mean() * (0.6 if defer else 2.2)
    whole = network.plan(table, rules, budget, defer=defer)
    monkeypatch.setattr(sampling, "SAMPLE", 250)
    sampled = network.plan(table, rules, budget, defer=defer)
    assert sampled.lcc != whole.lcc and (sampled.years["agency_cost"] <= budget).all()
    assert sampled.bound <= whole.lcc and whole.bound <= sampled.lcc and sampled.gap < 0.02


@pytest.mark.usefixtures("no_side_tables")
def test_infeasible_at_a_tight_tolerance_is_no_proof(monkeypatch):
    usual = highspy.Highs.getModelStatus

    def wrong_if_tight(highs):
        is_tight = highs.getOptions().mip_feasibility_tolerance < 1e-7
        return highspy.HighsModelStatus.kInfeasible if is_tight else usual(highs)

    monkeypatch.setattr(highspy.Highs, "getModelStatus", wrong_if_tight)
    programme = network.plan(THREE, STORED_POLICY, [1e15] + [150_000] * 49)
    assert programme.lcc == pytest.approx(713_005, rel=1e-6)


@pytest.mark.usefixtures("no_side_tables")
def test_the_prices_of_many_bridges_come_from_a_small_linear_programme(monkeypatch):
    r, count = np.random.default_rng(0), 600
    table = pd.DataFrame({"bridge_id": range(count), "length_m": r.uniform(10, 40, count)})
    table = table.assign(vehicles_per_day=r.integers(0, 9000, count), deck=r.integers(5, 9, count))
    rules = policy(STORED_POLICY, horizon=20)
    sizes, solve = [], dual.linprog
    monkeypatch.setattr(
        dual, "linprog", lambda c, *a, **k: sizes.append(len(c)) or solve(c, *a, **k)
    )
    monkeypatch.setattr(dual, "_MOVES", 10**9)
    whole, most = network.plan(table, rules, 1e12), max(sizes)
    sizes.clear()
    monkeypatch.setattr(dual, "_MOVES", 1)
    monkeypatch.setattr(dual, "_FEWEST_MOVERS", 100)
    sampled = network.plan(table, rules, 1e12)
    assert max(sizes) < most / 2
    assert (
        0.99 * whole.smallest_budget_bound < sampled.smallest_budget_bound <= whole.smallest_budget
    )
