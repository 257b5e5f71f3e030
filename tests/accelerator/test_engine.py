import numpy as np
import pytest

import bridgecp
from benchmarks.bridges import synthetic
from bridgecp.accelerator.batches import to_batch
from bridgecp.accelerator.search import engine, proof
from bridgecp.accelerator.search.arrays import account
from bridgecp.accelerator.search.stopping import new_stop
from bridgecp.core.works import CONCURRENT
from bridgecp.errors import InternalError
from bridgecp.parallel.cores import mapper
from tests import oracle
from tests.conftest import EXPECTED, case


@pytest.fixture
def narrow_sweeps(monkeypatch):
    """Sweeps one node wide prove next to nothing, so branch and bound has to."""
    narrow = np.array([(20, 0.1, 0.005, 1)])
    monkeypatch.setattr(engine, "QUICK", narrow)
    monkeypatch.setattr(proof, "_ROOT", narrow)
    monkeypatch.setattr(proof, "_WIDTH", 1)
    monkeypatch.setattr(proof, "_PATIENCE", 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["size-05x075-b", "size-08x050-a", "size-03x100-b", "late-03", "late-05", "queue-04"]
)
def test_branching_alone_reaches_the_optimum(name, narrow_sweeps):
    result, expected = bridgecp.solve(case(f"{name}.yaml")), EXPECTED[f"{name}.yaml"]["concurrent"]
    assert (result.status, result.lcc) == ("optimal", pytest.approx(expected, abs=0.01))


def test_branching_against_brute_force(narrow_sweeps):
    compared = 0
    for seed in range(3000, 3120):
        data = oracle.random_modern_bridge(seed, elements=(2, 3))
        if everything := oracle.all_schedules(data, most=600):
            result = bridgecp.solve(bridgecp.Bridge.from_dict(data))
            assert (result.status, result.lcc) == ("optimal", pytest.approx(everything[0][0])), seed
            compared += 1
    assert compared > 40


def test_the_number_of_threads_changes_no_plan(monkeypatch):
    bridge, plans = synthetic(10, 100, seed=4).replace({"discount_rate": 0.04}), set()
    for cores in (1, 5):
        monkeypatch.setattr(proof, "allowed_threads", lambda cores=cores: cores)
        plans.add(bridgecp.solve(bridge).works)
    assert len(plans) == 1


def test_a_plan_that_does_not_add_up_is_an_internal_error(paper, monkeypatch):
    def wrong(*given):
        costs = account(*given)
        return costs._replace(user=costs.user + 1)

    monkeypatch.setattr(engine, "account", wrong)
    with pytest.raises(InternalError, match="differs from its LCC"):
        bridgecp.solve(paper)


def test_a_batch_of_unlike_bridges():
    names = [name for name in EXPECTED if case(name).horizon == 50 and "hard" not in name]
    names = [name for name in names if not name.startswith(("ruled", "listed"))]
    batch = to_batch([case(name) for name in names])
    found = engine.search_batch(batch, CONCURRENT, new_stop(), 60)
    expected = [EXPECTED[name]["concurrent"] for name in names]
    assert account(batch, found.plans, CONCURRENT).lcc == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("workers", "tasks", "threads"), [(1, 1, 1), (4, 2, 2), (3, 9, 1)])
def test_a_proof_keeps_to_its_workers_share(workers, tasks, threads):
    with mapper(workers) as run:
        assert set(run(lambda *_: proof.allowed_threads(), range(tasks), "")) == {threads}


def test_a_proof_keeps_to_the_affinity(monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 3, 7}, raising=False)
    assert proof.allowed_threads() == 3
