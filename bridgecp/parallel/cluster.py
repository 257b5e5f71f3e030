"""Tasks on a Dask cluster: the local result, or a clear error in bounded time."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from bridgecp.errors import InputError
from bridgecp.version import __version__, code_digest

from .packing import pack
from .progress import progress

if TYPE_CHECKING:
    from distributed import Client, Future

T = TypeVar("T")

_ANSWER = 10  # seconds for the scheduler to answer
_FIRST_WORKER = 60  # for a worker to join a new cluster
_NEXT_WORKER = 20  # and to take the place of the last one


def _checked_call() -> Callable[[str, bytes], tuple[bool, Any]]:
    """What a worker runs for each task, so that one that joins late is checked too.

    A nested function travels as code, and so also runs where bridgecp is another one or missing.
    """

    def call(digest: str, packed: bytes) -> tuple[bool, Any]:
        import pickle

        from distributed import get_worker

        try:
            from bridgecp.accelerator import ALLOWANCE, new_stop
            from bridgecp.errors import InputError
            from bridgecp.version import code_digest
        except ImportError:
            return False, get_worker().address
        if code_digest() != digest:
            return False, get_worker().address
        ALLOWANCE.set(1)  # Dask gives each task one thread
        try:
            task, item = pickle.loads(packed)
        except (ImportError, OSError) as error:
            raise InputError(
                f"worker {get_worker().address} cannot load the cost model ({error}); give every "
                "worker the modules and the files that the model uses."
            ) from None
        return True, task(item, new_stop())

    return call


def _wait(client: Client, address: str, future: Future) -> Any:
    alone_since = None
    while not future.done():
        with suppress(TimeoutError):
            future.result(timeout=1)
            break
        if client.nthreads(callback_timeout=_ANSWER):
            alone_since = None
        elif time.monotonic() - (alone_since := alone_since or time.monotonic()) > _NEXT_WORKER:
            raise InputError(
                f"scheduler {address} has had no workers for {_NEXT_WORKER} seconds; "
                f"run `dask worker {address}`, and start again."
            )
    same_code, result = future.result(timeout=6 * _ANSWER)
    if not same_code:
        raise InputError(
            f"worker {result} has other code than this bridgecp {__version__}, and could give "
            "other results; install the same one there and restart it, or stop it."
        )
    return result


def _map_on(
    client: Client, address: str, task: Callable[..., T], items: Sequence[object], label: str
) -> list[T]:
    from distributed import KilledWorker

    call = _checked_call()
    digest = code_digest()
    futures: list[Future] = []
    try:
        # The data travels inside each task, so the scheduler can run it again if a worker dies.
        futures = [client.submit(call, digest, pack((task, item)), pure=False) for item in items]
        return [_wait(client, address, future) for future in progress(futures, len(items), label)]
    except KilledWorker:
        problem = "lost one worker after another on the same task; give them more memory"
    except Exception as error:
        lost = isinstance(error, OSError | CancelledError) or client.status != "running"
        is_the_tasks_own = any(future.status == "error" for future in futures)
        if isinstance(error, InputError) or is_the_tasks_own or not lost:
            raise
        problem = "stopped answering; start it and its workers again"
    raise InputError(f"scheduler {address} {problem}, and repeat the run.")


@contextmanager
def cluster(address: str) -> Iterator[Callable[..., list[Any]]]:
    try:
        from distributed import Client
    except ImportError:
        remedy = 'in the bridgecp folder, run pip install ".[dask]"'
        raise InputError(f"scheduler is {address}, but Dask is not installed; {remedy}.") from None
    try:
        client = Client(address, timeout=_ANSWER, set_as_default=False)
    except (OSError, ValueError) as error:
        remedy = "start `dask scheduler` and give the address that it prints"
        raise InputError(f"scheduler {address} cannot be reached ({error}); {remedy}.") from None
    # Dask logs a lost connection with tracebacks, where we give an error of our own.
    logs = [logging.getLogger(f"distributed{name}") for name in ("", ".client")]
    levels = [log.level for log in logs]
    try:
        for log in logs:
            log.setLevel(logging.CRITICAL)
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER)
        except OSError:
            problem = f"has no workers, or has stopped; run `dask worker {address}`"
            raise InputError(f"scheduler {address} {problem}.") from None
        yield partial(_map_on, client, address)
    finally:
        with suppress(OSError):
            client.close(timeout=_ANSWER)
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)
