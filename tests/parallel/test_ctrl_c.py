"""Ctrl-C as Windows delivers it: Python sees it between its own steps, and never inside a wait."""

import _thread
import signal
import time
from types import SimpleNamespace

import pytest

from bridgecp.network.budget import exact
from bridgecp.parallel.cores import mapper


@pytest.fixture
def long_task():
    """It presses Ctrl-C, and runs for up to five seconds. `stopped` says whether it was stopped."""

    def task(is_stopped):
        time.sleep(0.05)  # so that the main thread is waiting
        _thread.interrupt_main()
        deadline = time.monotonic() + 5
        while time.monotonic() < deadline and not is_stopped():
            time.sleep(0.005)
        task.stopped = is_stopped()

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    yield task
    signal.signal(signal.SIGINT, usual)


def test_it_stops_a_task_on_the_local_cores(long_task):
    with pytest.raises(KeyboardInterrupt), mapper(1) as run:
        run(lambda item, stop: long_task(lambda: stop[0]), [0], "")
    assert long_task.stopped


def test_it_stops_highs(long_task):
    callbacks = []

    def is_interrupted():
        calls = []
        callbacks[0](SimpleNamespace(interrupt=lambda: calls.append(True)))
        return bool(calls)

    highs = SimpleNamespace(
        cbMipInterrupt=SimpleNamespace(subscribe=callbacks.append),
        run=lambda: long_task(is_interrupted),
    )
    with pytest.raises(KeyboardInterrupt):
        exact._run_for(highs, steps=10**9)
    assert long_task.stopped
