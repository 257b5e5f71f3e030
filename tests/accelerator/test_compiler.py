import os
import subprocess
import sys
import time

import filelock
import pytest

import bridgecp
from bridgecp.accelerator.batches import to_batch
from bridgecp.accelerator.compiling import cache, compiler, machine_code
from bridgecp.accelerator.search import engine, rounds
from bridgecp.accelerator.search.stopping import new_stop, stoppable
from bridgecp.core.works import CONCURRENT, TRADITIONAL
from tests import oracle
from tests.conftest import PAPER, ROOT

SMALL = """
import sys
from bridgecp.core.works import CONCURRENT
from bridgecp.accelerator.search import arrays
from bridgecp.accelerator.batches import to_batch
from bridgecp.accelerator.compiling.compiler import Entry
import bridgecp
Entry.plain_seconds = float("inf")
batch = to_batch([bridgecp.load(sys.argv[1])])
batch.committed[0, 0, 5] = 0
print(arrays.account(batch, batch.committed, CONCURRENT).agency)
if len(sys.argv) > 2:
    from bridgecp.accelerator.search.splits import choose_split
    choose_split.compile(batch.cost, batch.committed)
"""


def test_a_second_process_finds_the_compiled_search_and_loads_little(paper):
    bridgecp.solve(paper)
    script = (
        "import sys, bridgecp; print(bridgecp.solve(bridgecp.load(sys.argv[1])).lcc);"
        "print({'seaborn', 'pandas', 'papermill', 'distributed',"
        "'bridgecp.network', 'bridgecp.whatif', 'bridgecp.plots'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script, PAPER], capture_output=True, text=True)
    assert (run.stdout.split(), run.stderr) == (["4808179.0", "set()"], "")


def start(environment, *more):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", SMALL, PAPER, *more]
    return subprocess.Popen(command, env=os.environ | environment, cwd=ROOT, **pipes)


@pytest.mark.slow
def test_processes_that_start_together_compile_once_even_without_a_home(tmp_path):
    (tmp_path / "file").touch()
    environment = {"NUMBA_CACHE_DIR": str(tmp_path / "file" / "x"), "TMPDIR": str(tmp_path)}
    outputs = [run.communicate() for run in [start(environment) for _ in range(3)]]
    assert all("195000" in out for out, _ in outputs)
    assert sum("Compiling" in err for _, err in outputs) == 1


@pytest.mark.slow
def test_the_notice_comes_once_and_again_for_a_damaged_cache(tmp_path):
    environment = {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert "This happens once" in start(environment).communicate()[1]
    assert start(environment, "more").communicate()[1] == ""
    for pattern, damage in (
        ("*.nbi", lambda data: data[:40]),
        ("*.nbc", lambda data: data[:2000] + bytes(500) + data[2500:]),
    ):
        [path] = tmp_path.rglob(f"*.tally{pattern}")
        path.write_bytes(damage(path.read_bytes()))
        out, err = start(environment, "more").communicate()
        assert ("195000" in out, err.count("Compiling")) == (True, 1)


def test_with_compiling_switched_off_it_runs_in_plain_python():
    out, err = start({"NUMBA_DISABLE_JIT": "1"}).communicate()
    assert ("195000" in out, err) == (True, "")


def test_a_first_solve_compiles_nothing(tmp_path):
    script = (
        "import sys, bridgecp; both = bridgecp.compare(bridgecp.load(sys.argv[1]));"
        "print(both.saving, 'numba' in sys.modules)"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", script, PAPER], capture_output=True, env=environment
    )
    assert (run.stdout.split(), run.stderr) == ([b"1825775.0", b"False"], b"")


@pytest.mark.parametrize(("patience", "loads"), [(600, False), (0, True)])
def test_compiled_code_is_loaded_only_once_that_pays(paper, monkeypatch, patience, loads):
    bridgecp.solve(paper)
    monkeypatch.setattr(compiler, "_PATIENCE_IF_CACHED", patience)
    monkeypatch.setattr(compiler.Entry, "plain_seconds", 0)
    monkeypatch.setattr(rounds.search_rows, "machine_code", None)
    assert bridgecp.solve(paper).lcc == 4_808_179
    assert (rounds.search_rows.machine_code is not None) == loads


@pytest.mark.parametrize("strategy", [CONCURRENT, TRADITIONAL])
def test_plain_python_and_compiled_code_agree(strategy, monkeypatch):
    bridges = [oracle.random_modern_bridge(seed, horizon=(12, 12)) for seed in range(40)]
    batch = to_batch([bridgecp.Bridge.from_dict(data) for data in bridges])
    fast = engine.search_batch(batch, strategy, new_stop(), 0)
    monkeypatch.setattr(compiler, "is_cached", lambda *_: False)
    for patience, stays_plain in ((600, True), (1e-6, False)):
        monkeypatch.setattr(compiler, "_PATIENCE", patience)
        monkeypatch.setattr(compiler.Entry, "plain_seconds", 0)
        monkeypatch.setattr(rounds.search_rows, "machine_code", None)
        slow = engine.search_batch(batch, strategy, new_stop(), 0)
        assert (rounds.search_rows.machine_code is None) == stays_plain
        assert (slow.plans == fast.plans).all() and (slow.status == fast.status).all()


def test_a_time_limit_does_not_count_the_warm_up():
    def task(stop):
        with compiler.WarmUp.running():
            time.sleep(0.5)
        return bool(stop[0])

    assert stoppable(task, 0.3) is False


@pytest.mark.slow
def test_a_change_to_an_inlined_helper_is_compiled_again(tmp_path):
    (tmp_path / "entry.py").write_text(
        "from bridgecp.accelerator.compiling.compiler import Entry\nfrom other.helper import book\n"
        "@Entry\ndef run(x):\n    return book(x)\n"
    )
    (tmp_path / "other").mkdir()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for added in (1, 20):
        (tmp_path / "other" / "helper.py").write_text(
            "from bridgecp.accelerator.compiling.compiler import inlined\n"
            f"@inlined\ndef book(x):\n    return x + {added}\n"
        )
        command = [sys.executable, "-c", "import entry; print(entry.run(0))"]
        assert int(subprocess.check_output(command, cwd=tmp_path, env=environment)) == added


def doubled(x):
    return 2 * x


class WithoutFlock(filelock.SoftFileLock):
    def _acquire(self):
        raise NotImplementedError("FileSystem does not appear to support flock")


@pytest.mark.parametrize("lock", [filelock.SoftFileLock, WithoutFlock])
def test_a_lock_that_cannot_be_had_is_done_without(lock, tmp_path, monkeypatch):
    monkeypatch.setattr(machine_code, "FileLock", lock)
    monkeypatch.setattr(machine_code, "_LOCK_SECONDS", 0.1)
    (tmp_path / "doubled.lock").touch()
    assert machine_code.load_or_compile(doubled, (1,), {}, tmp_path, False)(4) == 8
    assert cache.is_cached(tmp_path, "doubled")
