import json

import pytest

import bridgecp
from benchmarks.bridges import synthetic
from tests import oracle
from tests.conftest import EXPECTED, case

STRATEGIES = ["concurrent", "traditional"]


def assert_sound(result):
    checked = bridgecp.evaluate(result.bridge, result.works, result.strategy)
    assert checked.violations == ()
    assert checked.lcc == pytest.approx(result.lcc, rel=1e-12, abs=1e-6)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", EXPECTED)
def test_known_answers(name, strategy):
    result = bridgecp.solve(case(name), strategy)
    assert result.status == "optimal"
    assert result.lcc == result.bound == pytest.approx(EXPECTED[name][strategy], abs=0.01)
    assert_sound(result)


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("extras", [False, True])
def test_against_brute_force(extras, strategy):
    seen = {"optimal": 0, "infeasible": 0, "tied": 0}
    for seed in range(400):
        data = oracle.random_bridge(seed, extras=extras)
        if (everything := oracle.all_schedules(data, strategy)) is None:
            continue
        result = bridgecp.solve(bridgecp.Bridge.from_dict(data), strategy)
        seen[result.status] += 1
        assert (result.status == "infeasible") == (not everything) == bool(result.reasons), seed
        if everything:
            chosen = next(each for each in everything if each[2] == result.works)
            assert (result.lcc, chosen[1]) == pytest.approx(
                everything[0][:2], rel=1e-11, abs=1e-5
            ), seed
            seen["tied"] += len(everything) > 1 and everything[1][0] == everything[0][0]
            assert_sound(result)
    assert seen["optimal"] > 200 and seen["tied"] > 10 and bool(seen["infeasible"]) == extras


@pytest.mark.parametrize("seed", range(30))
def test_against_highs(seed):
    data = oracle.random_bridge(seed, elements=(3, 6), horizon=(20, 32), extras=seed % 2)
    result, expected = (
        bridgecp.solve(bridgecp.Bridge.from_dict(data)),
        oracle.integer_optimum([data]),
    )
    assert result.lcc == (None if expected is None else pytest.approx(expected, abs=0.01))


@pytest.mark.parametrize("time_limit", [0, 0.005, 0.05])
def test_a_stopped_search_gives_a_plan_and_a_true_bound(time_limit):
    result = bridgecp.solve(case("hard-20x050.yaml"), time_limit=time_limit)
    assert result.bound - 0.01 <= EXPECTED["hard-20x050.yaml"]["concurrent"] <= result.lcc + 0.01
    assert (result.status == "optimal") == (result.gap == 0)
    assert_sound(result)


def test_an_infeasible_bridge_names_element_window_and_rule(paper):
    result = bridgecp.solve(paper.replace({"blackout_years": [3, 4, 5, 6, 7, 8]}))
    assert (result.status, result.lcc, result.bound, result.works) == ("infeasible", None, None, ())
    [reason] = result.reasons
    assert all(words in reason for words in ("Bridge deck", "years 3-8", "blackout_years"))


def test_benefit_cost_is_undefined_without_added_agency_cost():
    both = bridgecp.compare(case("awkward-09.yaml"))
    assert both.benefit_cost is None and "undefined" in str(both)


def test_bad_arguments(paper):
    with pytest.raises(bridgecp.InputError, match='did you mean "concurrent"'):
        bridgecp.solve(paper, "concurent")
    with pytest.raises(bridgecp.InputError, match="time_limit is -1"):
        bridgecp.solve(paper, time_limit=-1)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_least_conditions_lateness_and_queues_against_brute_force(strategy):
    seen = {"compared": 0, "late": 0, "undone": 0, "queued": 0}
    for seed in range(350):
        data = oracle.random_modern_bridge(seed)
        if not (everything := oracle.all_schedules(data, strategy, most=700)):
            continue
        result = bridgecp.solve(bridgecp.Bridge.from_dict(data), strategy)
        assert (result.status, result.lcc) == ("optimal", pytest.approx(everything[0][0])), seed
        assert result.works in [works for _, _, works in everything], seed
        assert_sound(result)
        for key, found in zip(
            seen, (True, result.late, result.undone, "traffic" in data), strict=True
        ):
            seen[key] += bool(found)
    assert seen["compared"] > 150 and seen["queued"] > 50
    assert min(seen["late"], seen["undone"]) > 2 if strategy == "concurrent" else not seen["late"]


@pytest.mark.parametrize("seed", range(12))
def test_the_same_against_highs(seed):
    data = oracle.random_modern_bridge(seed, elements=(3, 5), horizon=(18, 26))
    result, expected = (
        bridgecp.solve(bridgecp.Bridge.from_dict(data)),
        oracle.integer_optimum([data]),
    )
    assert result.lcc == (None if expected is None else pytest.approx(expected, rel=1e-8, abs=0.01))


@pytest.mark.parametrize("name", ["paper.yaml", "size-05x050-a.yaml", "practical-03.yaml"])
def test_a_very_high_overdue_price_gives_the_hard_windows_optimum(name):
    bridge = case(name)
    priced = bridge.replace(
        {f"elements.{each.name}.overdue_price": 1e12 for each in bridge.elements}
    )
    result = bridgecp.solve(priced)
    assert (result.lcc, result.overdue_cost) == (
        pytest.approx(EXPECTED[name]["concurrent"], abs=0.01),
        0,
    )


def test_ctrl_c_gets_through_with_the_best_plan(paper, ctrl_c):
    bridgecp.solve(paper)
    ctrl_c()
    with pytest.raises(KeyboardInterrupt) as caught:
        bridgecp.solve(synthetic(50, 100, seed=1), time_limit=20)
    best = caught.value.best
    assert best.status == "feasible" and best.bound < best.lcc and "not proven" in str(best)
    assert_sound(best)


@pytest.mark.parametrize("command", ["solve", "rank"])
def test_after_ctrl_c_a_command_prints_its_best_plan(command, cli, tmp_path, paper, ctrl_c):
    bridgecp.solve(paper)
    bridgecp.save(synthetic(30, 100, seed=1), tmp_path / "b.yaml")
    ctrl_c()
    status, out, _ = cli(command, tmp_path / "b.yaml", "--json", "--time-limit", "inf")
    found = json.loads(out)
    assert status == 0
    assert (
        found["concurrent"]["status"] == "feasible" if command == "solve" else not found["complete"]
    )
