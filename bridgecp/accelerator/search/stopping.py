"""Ending a search early: at a time limit, or on Ctrl-C."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from bridgecp.accelerator.compiling.compiler import WarmUp, is_compiling

T = TypeVar("T")
_LOADING = 5  # seconds; loading compiled code takes less, and compiling it far more


class Stopped(Exception):
    """The stop flag was raised."""


def new_stop() -> np.ndarray:
    """A flag that compiled code watches: set its one entry to end a search early."""
    return np.zeros(1, np.uint8)


@contextmanager
def limited(stop: np.ndarray, seconds: float) -> Iterator[np.ndarray]:
    """A flag of its own for one search among many: it rises with `stop`, or after so long."""
    own = new_stop()
    done = threading.Event()
    deadline = WarmUp.clock() + seconds

    def watch() -> None:
        while not stop[0] and WarmUp.clock() < deadline and not done.wait(0.01):
            pass
        own[0] = 1

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield own
    finally:
        done.set()


def stoppable(task: Callable[[np.ndarray], T], time_limit: float) -> T:
    """Run task(stop), and raise its stop flag at the time limit or on Ctrl-C.

    Ctrl-C is passed on, with what the task then returns as the interrupt's `best`. Python sees a
    signal only between its own steps, so the task runs in a second thread.
    """
    stop = new_stop()
    done = threading.Event()
    results: list[T] = []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            results.append(task(stop))
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    deadline = WarmUp.clock() + time_limit
    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
        # Short waits, because Windows does not interrupt a wait for Ctrl-C.
        while (left := deadline - WarmUp.clock()) > 0 and not done.wait(min(left, 0.1)):
            pass
        stop[0] = 1
        while not done.wait(0.1):
            pass
    except KeyboardInterrupt as interrupt:
        stop[0] = 1
        while thread.ident is not None and not done.wait(_LOADING):
            if is_compiling():  # the compiler does not watch the flag
                break
        vars(interrupt)["best"] = results[0] if results else None
        raise
    if failures:
        raise failures[0]
    return results[0]
