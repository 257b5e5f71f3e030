"""Running tasks on all local cores, or on a Dask cluster, with the same results."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

from bridgecp.errors import checked
from bridgecp.model.values import whole
from bridgecp.search.stopping import new_stop

from .cluster import cluster
from .progress import progress

# Calls task(item, stop) on each item and returns the results in order. The label heads the
# progress shown; without one there is none.
Mapper = Callable[[Callable[..., Any], Sequence[Any], str], list[Any]]


def worker_count(workers: int | None) -> int:
    if workers is not None:
        return checked("workers", whole(1, 4096), workers)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _map_locally(threads: int, task: Any, items: Sequence[Any], label: str) -> list[Any]:
    """Threads are enough, since the compiled search runs without the GIL."""
    stop, pool = new_stop(), ThreadPoolExecutor(threads)
    try:
        results = pool.map(lambda item: task(item, stop), items)
        return list(progress(results, len(items), label))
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
