"""Running tasks on all local cores, or on a Dask cluster, with the same results."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from bridgecp.accelerator import ALLOWANCE, new_stop, usable_cores
from bridgecp.errors import checked
from bridgecp.model.values import whole_number

from .cluster import cluster
from .progress import progress

T = TypeVar("T")

# Calls task(item, stop) on each item and returns the results in order. The label heads the
# progress shown; without one there is none.
Mapper = Callable[[Callable[..., Any], Sequence[Any], str], list[Any]]


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return checked("workers", whole_number(1, 4096), workers)
    return usable_cores()


def result_of(future: Future[T]) -> T:
    """Wait for it in short spells, because Windows does not interrupt a wait for Ctrl-C."""
    while not future.done():
        wait([future], timeout=0.1)
    return future.result()


def _map_locally(
    threads: int, task: Callable[..., T], items: Sequence[object], label: str
) -> list[T]:
    """Threads are enough, since the compiled search runs without the GIL."""
    share = max(threads // max(len(items), 1), 1)
    stop = new_stop()
    pool = ThreadPoolExecutor(threads, initializer=lambda: ALLOWANCE.set(share))
    try:
        futures = [pool.submit(task, item, stop) for item in items]
        return list(progress(map(result_of, futures), len(items), label))
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)


@contextmanager
def mapper(workers: int | None = None, scheduler: str | None = None) -> Iterator[Mapper]:
    if scheduler is None:
        yield partial(_map_locally, worker_count(workers))
    else:
        with cluster(scheduler) as run:
            yield run


def chunks(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
