import subprocess
import sys
from unittest import mock

import pytest
from constraint import Problem

import bridgecp
from bridgecp.accelerator import listing
from bridgecp.accelerator.search.stopping import Stopped
from bridgecp.optimise import accelerated_ranking, ranking, shortlists
from tests import oracle
from tests.conftest import EXPECTED, PAPER, case, slow_after


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if "hard" not in name and "x100" not in name]
)
def test_known_answers(name, by_the_accelerator):
    bridge, expected = case(name), EXPECTED[name]
    ranked = bridgecp.rank(bridge, top=10)
    top = expected.get("top", [expected["concurrent"]])
    count = ranked.feasible
    if name.startswith("listed"):
        count = len(list(bridgecp.schedules(bridge)))
    assert ranked.complete and count == expected.get("feasible", count)
    assert [each.lcc for each in ranked[: len(top)]] == pytest.approx(top, abs=0.01)
    assert ranked[0].works == bridgecp.solve(bridge).works
    assert all(bridgecp.evaluate(bridge, each.works).feasible for each in ranked)


@pytest.mark.parametrize("strategy", slow_after(1, ["concurrent", "traditional"]))
def test_against_brute_force(strategy):
    compared = 0
    for seed in range(1000, 1250):
        data = oracle.random_bridge(seed, extras=seed % 3)
        if (everything := oracle.all_schedules(data, strategy, most=1500)) is None:
            continue
        bridge, top = bridgecp.Bridge.from_dict(data), (1, 7, 40)[seed % 3]
        known = {works: (lcc, lateness) for lcc, lateness, works in everything}
        ranked = bridgecp.rank(bridge, top, strategy=strategy)
        assert (ranked.complete, ranked.feasible) == (True, len(everything)), seed
        assert len({each.works for each in ranked}) == min(top, len(everything)), seed
        for listed, expected in zip(ranked, everything, strict=False):
            assert (listed.lcc, known[listed.works][1]) == pytest.approx(
                expected[:2], rel=1e-9, abs=1e-4
            ), seed
        if everything and len(everything) < 300:
            assert sorted(each.works for each in bridgecp.schedules(bridge, strategy)) == sorted(
                known
            )
            most = everything[0][0] + 0.0731 * abs(everything[0][0]) + 1e-6
            close = bridgecp.rank(bridge, within="7.31%", strategy=strategy)
            assert {each.works for each in close} == {
                w for lcc, _, w in everything if lcc <= most
            }, seed
        compared += len(everything) > top
    assert compared > 30


def test_the_schedules_come_out_of_python_constraint(paper, monkeypatch):
    solutions, original = [], Problem.getSolutionIter

    def recorded(problem):
        for solution in original(problem):
            solutions.append({(*variable, work) for variable, work in solution.items() if work})
            yield solution

    monkeypatch.setattr(Problem, "getSolutionIter", recorded)
    ranked = bridgecp.rank(paper, top=10)
    assert len(ranked) == 10 and all(set(each.works) in solutions for each in ranked)


@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_a_stopped_ranking_says_so(paper, time_limit):
    ranked = bridgecp.rank(paper, top=10_000, time_limit=time_limit)
    assert not ranked.complete and "Incomplete" in str(ranked)
    assert all(bridgecp.evaluate(paper, each.works).feasible for each in ranked)


def test_too_many_within_reach_is_incomplete(paper, monkeypatch):
    monkeypatch.setattr(ranking, "MAX_TOP", 5)
    monkeypatch.setattr(shortlists, "MAX_TOP", 5)
    ranked = bridgecp.rank(paper, within="10%")
    assert (len(ranked), ranked.complete) == (5, False)


@pytest.mark.parametrize("arguments", [{"top": 0}, {"top": 10_001}, {"top": 2.5}, {"within": 5}])
def test_bad_arguments(paper, arguments):
    with pytest.raises(bridgecp.InputError, match=next(iter(arguments))):
        bridgecp.rank(paper, **arguments)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["concurrent", "traditional"])
def test_least_conditions_lateness_and_queues_against_brute_force(strategy):
    compared = 0
    for seed in range(1000, 1150):
        data = oracle.random_modern_bridge(seed)
        if not (everything := oracle.all_schedules(data, strategy, most=400)):
            continue
        bridge = bridgecp.Bridge.from_dict(data)
        ranked = bridgecp.rank(bridge, 15, strategy=strategy)
        assert (ranked.complete, ranked.feasible) == (True, len(everything)), seed
        assert len({each.works for each in ranked}) == len(ranked), seed
        assert [each.lcc for each in ranked] == pytest.approx(
            [lcc for lcc, *_ in everything[:15]]
        ), seed
        listed = {each.works: each.lcc for each in bridgecp.schedules(bridge, strategy)}
        assert listed == pytest.approx({works: lcc for lcc, _, works in everything}), seed
        compared += len(everything) > 3
    assert compared > 25


def test_a_timeout_keeps_the_list_of_the_round_before(paper, monkeypatch, by_the_accelerator):
    rounds, original = [], listing._list_under

    def stopped_in_the_second_round(*given):
        if rounds:
            raise Stopped
        rounds.append(original(*given))

    monkeypatch.setattr(listing, "_list_under", stopped_in_the_second_round)
    ranked = bridgecp.rank(paper, top=10)
    assert not ranked.complete and ranked.bound == 4_808_179
    assert [each.lcc for each in ranked] == EXPECTED["paper.yaml"]["top"][:4]


def test_the_paper_is_ranked_without_the_search():
    script = (
        "import sys; from bridgecp.cli import main; main(['rank', sys.argv[1]]);"
        "print([m for m in sys.modules if m.startswith(('numba', 'bridgecp.accelerator'))])"
    )
    command = [sys.executable, "-c", script, str(PAPER)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "4,808,179" in output and output.endswith("[]\n")


def test_the_count_of_steps_hands_over_and_the_list_stays(paper, monkeypatch):
    by_the_core = bridgecp.rank(paper)
    monkeypatch.setattr(ranking, "_MOST_STEPS", 1000)
    with mock.patch.object(
        accelerated_ranking, "_ranking", wraps=accelerated_ranking._ranking
    ) as accelerated:
        assert bridgecp.rank(paper) == by_the_core
    assert accelerated.call_count == 1


def test_ctrl_c_in_the_core_gives_a_bound(paper, monkeypatch):
    monkeypatch.setattr(ranking, "_check_limits", mock.Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt) as caught:
        bridgecp.rank(paper, top=10_000)
    assert not caught.value.best.complete and caught.value.best.bound <= 4_808_179


def test_more_ties_than_could_be_listed(paper):
    """Every work is free, so the first schedule is the one that does each as late as it can."""
    free = {
        f"elements.{element.name}.treatments.{treatment.name}.{key}": 0
        for element in paper.elements
        for treatment in element.treatments
        for key in ("cost", "days")
    }
    ranked = bridgecp.rank(paper.replace(free), top=3)
    assert ranked.complete and [each.lcc for each in ranked] == [0, 0, 0]
    assert ranked[0].works[0] == ("Pier foundation", 24, "I")


def test_a_lone_schedule_is_called_that(paper):
    headline = bridgecp.rank(paper.replace({"horizon": 5})).headline()
    assert headline == "There is only one feasible schedule. This is proven."
    assert bridgecp.rank(paper, 1).headline().startswith("The cheapest of 92,")
