"""The same input gives the same programme, unless a time limit ends the run and it says so."""

import itertools
import signal
import time

import highspy
import pandas as pd
import pytest

from bridgecp import network
from bridgecp.network.budget import allocation, exact
from tests.conftest import STORED_POLICY, SYNTHETIC
from tests.network.helpers import simple_policy

pytestmark = pytest.mark.usefixtures("no_side_tables")
TWELVE = {"inventory": SYNTHETIC, "ids": [f"SYN{n:04d}" for n in range(1, 13)]}


def hasten(monkeypatch, times):
    """Python's clock and HiGHS's run so many times too fast."""
    now, set_option = time.monotonic, highspy.Highs.setOptionValue
    start = now()

    def hurried(highs, name, value):
        return set_option(highs, name, value / times if name == "time_limit" else value)

    monkeypatch.setattr(time, "monotonic", lambda: start + times * (now() - start))
    monkeypatch.setattr(highspy.Highs, "setOptionValue", hurried)


def large_beside_the_budget():
    """Each work on the first bridge fits a year's money, but two together do not."""
    rows = pd.DataFrame({"bridge_id": range(45), "length_m": 20, "vehicles_per_day": 9000})
    rows = rows.assign(deck=[5] + [9] * 44, pier=[5] + [9] * 44)
    deck = dict(simple_policy().elements[0])
    rules = simple_policy(elements=[deck, deck | {"name": "pier"}], residual_value=False)
    return {"inventory": rows, "policy": rules, "budget": 30_000, "defer": True}


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [large_beside_the_budget(), TWELVE | {"policy": STORED_POLICY, "budget": 1e6}],
    ids=["one bridge alone", "a few bridges together"],
)
def test_a_fast_clock_and_other_cores_change_nothing(case, monkeypatch):
    usual = network.plan(**case, workers=2, time_limit=1e9)
    runs, run = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: runs.append(1) or run(highs))
    hasten(monkeypatch, 10_000)
    fast = network.plan(**case, workers=1, time_limit=1e9)
    assert runs and not fast.cut_short
    assert fast.to_dict() == usual.to_dict() and fast.works.equals(usual.works)


def test_a_run_that_a_bridges_time_limit_ended_says_so(monkeypatch):
    hasten(monkeypatch, 1e7)
    found = network.plan(**TWELVE, policy=STORED_POLICY, budget=1e6)
    assert found.to_dict()["cut_short"] and "A time limit was reached" in str(found)


def test_highs_is_stopped_by_its_work(monkeypatch):
    statuses, run = [], exact._run

    def noted(*given):
        highs = run(*given)
        statuses.append(highs.getModelStatus())
        return highs

    monkeypatch.setattr(exact, "_run", noted)
    monkeypatch.setattr(allocation, "THOROUGH", allocation.THOROUGH._replace(proving=1))
    found = network.plan(**TWELVE, policy=STORED_POLICY, budget=1e9)
    assert highspy.HighsModelStatus.kInterrupt in statuses and not found.cut_short
    assert found.smallest_budget_bound <= found.smallest_budget


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_is_not_lost_inside_highs(monkeypatch):
    run, calls = highspy.Highs.run, itertools.count()

    def interrupted(highs):
        highs.cbMipInterrupt.subscribe(lambda _: next(calls) or signal.raise_signal(signal.SIGINT))
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        network.plan(**TWELVE, policy=STORED_POLICY, budget=1e9)
