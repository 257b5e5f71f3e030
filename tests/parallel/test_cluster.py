"""A Dask scheduler and workers of the test's own, on the loopback address."""

import importlib
import os
import pickle
import random
import shutil
import subprocess
import sys
import threading
import time
from functools import partial

import pandas as pd
import pytest
from distributed import LocalCluster

import bridgecp
from bridgecp import network
from bridgecp.parallel import cluster as clusters
from bridgecp.parallel.cores import mapper
from bridgecp.parallel.packing import pack
from tests.conftest import ROOT, STORED_POLICY, SYNTHETIC
from tests.network.helpers import policy


@pytest.fixture
def cluster():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with LocalCluster(n_workers=0, **loopback) as own:
        yield own


@pytest.fixture
def worker(cluster, tmp_path):
    """Starts a worker, whose bridgecp is the one in the given folder."""
    started = []

    def start(code=ROOT):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--nthreads", "1"]
        command += ["--dashboard-address", "127.0.0.1:0", "--local-directory", tmp_path]
        command += ["--name", f"w{len(started)}"]
        environment = os.environ | {"PYTHONPATH": f"{code}{os.pathsep}{ROOT}"}
        started.append(subprocess.Popen(command, cwd=tmp_path, env=environment))
        return started[-1]

    yield start
    for each in started:
        each.kill()
        each.wait()


def once_busy(cluster, action, done=0):
    """Act as soon as the first worker has a task, and has `done` so many."""

    def watch():
        for _ in range(12_000):
            workers = list(cluster.scheduler.workers.values())
            if any(w.name == "w0" and w.processing and len(w.has_what) >= done for w in workers):
                return action()
            time.sleep(0.005)

    threading.Thread(target=watch, daemon=True).start()


def nap(seconds, stop):
    time.sleep(seconds)


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_result(cluster, worker, paper):
    r, address = random.Random(0), cluster.scheduler_address
    rows = [
        (n, r.uniform(10, 90), r.randint(0, 50_000), *r.choices(range(4, 9), k=2))
        for n in range(12_000)
    ]
    table = pd.DataFrame(
        rows, columns=["bridge_id", "length_m", "vehicles_per_day", "deck", "substructure"]
    )
    first, _ = worker(), worker()
    cluster.wait_for_workers(2, timeout=120)
    once_busy(cluster, first.kill, done=1)
    remote, local = (network.plan(table, STORED_POLICY, scheduler=each) for each in (address, None))
    assert first.poll() is not None
    pd.testing.assert_frame_equal(remote.bridges, local.bridges, check_exact=True)
    pd.testing.assert_frame_equal(remote.works, local.works, check_exact=True)
    options = {"defer": True, "scenarios": [1e5], "committed": local.works[:0]}
    rules = policy(ROOT / "params" / "us-policy.yaml", horizon=15)
    here, there = (
        network.plan(SYNTHETIC, rules, 3e5, scheduler=each, **options) for each in (None, address)
    )
    assert here.to_dict() == there.to_dict()
    uncertain = paper.replace({"uncertainty": {"discount_rate": {"uniform": [0, 0.05]}}})
    assert (
        bridgecp.risk(uncertain, 50, scheduler=address).to_dict()
        == bridgecp.risk(uncertain, 50).to_dict()
    )


@pytest.mark.slow
def test_a_late_joiner_with_other_code_is_refused(cluster, worker, tmp_path):
    shutil.copytree(ROOT / "bridgecp", tmp_path / "other" / "bridgecp")
    with (tmp_path / "other" / "bridgecp" / "model" / "money.py").open("a") as file:
        file.write("NOISE = 0\n")
    worker()
    once_busy(cluster, lambda: worker(tmp_path / "other"))
    with (
        pytest.raises(bridgecp.InputError, match="has other code"),
        mapper(None, cluster.scheduler_address) as run,
    ):
        run(nap, [0.3] * 200, "")


@pytest.mark.slow
def test_losing_the_last_worker_is_an_error(cluster, worker, monkeypatch):
    monkeypatch.setattr(clusters, "_NEXT_WORKER", 1)
    once_busy(cluster, worker().kill)
    with (
        pytest.raises(bridgecp.InputError, match="has had no workers"),
        mapper(None, cluster.scheduler_address) as run,
    ):
        run(nap, [60], "")


@pytest.mark.slow
def test_losing_the_scheduler_is_an_error(cluster, worker, monkeypatch):
    monkeypatch.setattr(clusters, "_ANSWER", 2)
    worker()
    once_busy(cluster, cluster.close)
    with (
        pytest.raises(bridgecp.InputError, match="scheduler tcp"),
        mapper(None, cluster.scheduler_address) as run,
    ):
        run(nap, [60], "")


MODELS = """
import bridgecp

GROWTH = 1.02

class Dearer(bridgecp.CostModel):
    def agency_cost(self, work):
        return super().agency_cost(work) * GROWTH**work.year

class Unread(bridgecp.CostModel):
    def discount(self, year):
        return float(open("rates that only the user has.txt").read())
"""


def lcc_of(works, bridge, stop):
    return bridgecp.evaluate(bridge, works).lcc


def test_a_cost_model_without_a_module_can_be_packed(paper):
    scope = {}
    exec(MODELS, scope)
    bridge = pickle.loads(pack(paper.with_costs(scope["Dearer"])))
    assert bridgecp.solve(bridge).lcc == pytest.approx(6_354_698.17)


def test_a_cost_model_reaches_a_worker_that_lacks_its_code(
    cluster, worker, paper, tmp_path, monkeypatch
):
    """From a file, an imported module and a notebook's cell. HiGHS proved the LCC of this plan."""
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "own_models.py").write_text(MODELS)
    monkeypatch.syspath_prepend(tmp_path / "own")
    module = importlib.import_module("own_models")
    cell = {"__name__": "__main__"}
    exec(MODELS, cell)
    models = [f"{module.__file__}:Dearer", module.Dearer, cell["Dearer"]]
    bridges = [paper.with_costs(model) for model in models]
    task = partial(lcc_of, bridgecp.solve(bridges[0]).works)
    worker()
    with mapper(scheduler=cluster.scheduler_address) as run:
        assert run(task, bridges, "") == pytest.approx([6_354_698.17] * 3)
        with pytest.raises(FileNotFoundError, match="only the user has"):
            run(task, [paper.with_costs(module.Unread)], "")
        (tmp_path / "own" / "own_prices.py").touch()
        importlib.invalidate_caches()
        monkeypatch.setattr(module, "GROWTH", importlib.import_module("own_prices"))
        with pytest.raises(bridgecp.InputError, match=r"cannot load the cost model .*own_prices"):
            run(task, [bridges[1]], "")
        monkeypatch.setattr(module, "GROWTH", threading.Lock())
        with pytest.raises(bridgecp.InputError, match="cannot be sent to the cluster"):
            run(task, [bridges[1]], "")
