"""One source for two ways to run the search: as plain Python, and compiled by Numba.

Compiling takes half a minute, and a small bridge half a second without it. So small problems start
in plain Python, until the process has spent long enough on them for compiling to pay. Loading what
was compiled before takes a second or two, and so pays sooner.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from types import FunctionType
from typing import Generic, TypeVar

import numpy as np

from .cache import cache_folder, is_cached

F = TypeVar("F", bound=Callable[..., object])
R = TypeVar("R")

_SMALL = 20_000  # possible works, counted as element × year × treatment
_PATIENCE = 10.0  # seconds of plain Python in one process, before it compiles
_PATIENCE_IF_CACHED = 1.0  # and before it loads

_THREADS = threading.Lock()
_OPTIONS: dict[Callable[..., object], dict[str, object]] = {}  # Numba's, for each function below


def compiled(function: F) -> F:
    """A function that is compiled along with any entry that calls it."""
    _OPTIONS[function] = {}
    return function


def spliced(function: F) -> F:
    """A function that calls much else. Compiled apart, it would have all that optimised again."""
    _OPTIONS[function] = {"inline": "always"}
    return function


def inlined(function: F) -> F:
    """A small function of an inner loop, which allocates nothing and so counts no references."""
    _OPTIONS[function] = {"forceinline": True, "_nrt": False}
    return function


@inlined
def lesser(one: float, other: float) -> float:
    """`min` in one instruction, for inner loops: Numba's own also looks for NaN."""
    return one if one < other else other


def _packages(function: Callable[..., object]) -> frozenset[Path]:
    """The folders of a function and of all that is compiled into it."""
    helpers = (function.__globals__.get(name) for name in function.__code__.co_names)
    called = [each for each in helpers if isinstance(each, FunctionType) and each in _OPTIONS]
    return frozenset({Path(function.__code__.co_filename).parent}).union(*map(_packages, called))


class WarmUp:
    """The time spent compiling, or running in plain Python instead. No time limit counts it."""

    _lock = threading.Lock()
    _threads = 0  # that are warming up now
    _since = 0.0
    _seconds = 0.0

    @classmethod
    @contextmanager
    def running(cls) -> Iterator[None]:
        with cls._lock:
            if not cls._threads:
                cls._since = time.monotonic()
            cls._threads += 1
        try:
            yield
        finally:
            with cls._lock:
                cls._threads -= 1
                if not cls._threads:
                    cls._seconds += time.monotonic() - cls._since

    @classmethod
    def clock(cls) -> float:
        """Seconds, on a clock that stands still during a warm-up."""
        with cls._lock:
            return (cls._since if cls._threads else time.monotonic()) - cls._seconds


def in_plain_python(function: Callable[..., R], *args: object) -> R:
    """Call it as compiled code would run: with no warning where infinities meet."""
    with np.errstate(all="ignore"):
        return function(*args)


def is_compiling() -> bool:
    return _THREADS.locked()


class _Impatient:
    """A stop flag for plain Python. Looking at it after the deadline abandons the call."""

    def __init__(self, stop: np.ndarray, deadline: float) -> None:
        self.stop = stop
        self.deadline = deadline

    def __getitem__(self, index: int) -> int:
        if time.monotonic() > self.deadline:
            raise TimeoutError
        return self.stop[index]


class Entry(Generic[R]):
    """A function that Python calls, always with the same types. Compiled, it frees the GIL."""

    plain_seconds = 0.0  # that this process has spent on all entries in plain Python
    is_announced = True

    def __init__(self, function: Callable[..., R]) -> None:
        self.function = function
        self.machine_code: Callable[..., R] | None = None
        self.own_seconds = 0.0

    @cached_property
    def folder(self) -> Path | None:
        return cache_folder(_packages(self.function))

    def compile(self, *args: object) -> Callable[..., R]:
        """Compile or load it for such arguments, without calling it."""
        if self.machine_code is None:
            with WarmUp.running(), _THREADS:
                from .machine_code import is_switched_off, load_or_compile  # slow to import

                if is_switched_off():
                    self.machine_code = partial(in_plain_python, self.function)
                if self.machine_code is None:
                    self.machine_code = load_or_compile(
                        self.function, args, _OPTIONS, self.folder, self.is_announced
                    )
        return self.machine_code

    def __call__(self, *args: object) -> R:
        return self.compile(*args)(*args)

    def _plain_seconds_left(self, size: int) -> float:
        if self.machine_code is not None or size > _SMALL:
            return 0.0
        can_load = is_cached(self.folder, self.function.__name__)
        return (_PATIENCE_IF_CACHED if can_load else _PATIENCE) - Entry.plain_seconds

    def run(self, size: int, *args: object, stop: np.ndarray | None = None) -> R:
        """Call it in plain Python or compiled, whichever should end first. `stop` goes last."""
        seconds = self._plain_seconds_left(size)
        if stop is None:  # only searches can be stopped, and all else is quick to compile
            seconds = min(seconds, _PATIENCE_IF_CACHED - self.own_seconds)
        if seconds > 0:
            start = time.monotonic()
            flag = [] if stop is None else [_Impatient(stop, start + seconds)]
            try:
                with WarmUp.running(), suppress(TimeoutError):
                    return in_plain_python(self.function, *args, *flag)
            finally:
                spent = time.monotonic() - start
                Entry.plain_seconds += spent
                self.own_seconds += spent
        return self(*args) if stop is None else self(*args, stop)


class QuietEntry(Entry[R]):
    """One outside the search, which compiles in a few seconds, and so without a notice."""

    is_announced = False
