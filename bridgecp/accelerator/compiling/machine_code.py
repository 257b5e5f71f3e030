"""Compiling with Numba: once, under a lock, into a cache whose files are checked."""

import contextlib
import hashlib
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
from filelock import FileLock
from numba.core import event

from .cache import is_cached

R = TypeVar("R")
Signature = tuple[numba.types.Type, ...]
Options = Mapping[Callable[..., object], dict[str, object]]

_CONFIG: Any = numba.config
_INTERNAL: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_LOCK_SECONDS = 120  # more than any compiling takes, so a lock that is held longer was left behind
_ANNOUNCEMENT = "Compiling the search. This happens once, and takes 20 to 60 seconds."
_JITTED: dict[Callable[..., object], Callable[..., object]] = {}


def _calling_jitted(function: Callable[..., R], options: Options) -> Callable[..., R]:
    """A copy of the function, in which each helper that it calls is Numba's version of it."""
    scope = dict(function.__globals__)
    for name in function.__code__.co_names:
        helper = scope.get(name)
        if isinstance(helper, FunctionType) and helper in options:
            if helper not in _JITTED:
                jit = numba.njit(**_INTERNAL | options[helper])
                _JITTED[helper] = jit(_calling_jitted(helper, options))
            scope[name] = _JITTED[helper]
    return FunctionType(function.__code__, scope)


def is_switched_off() -> bool:
    """Whether the user has set NUMBA_DISABLE_JIT."""
    return bool(_CONFIG.DISABLE_JIT)


class _Announcer(event.Listener):
    """Numba starts a compile event only when the cache has nothing.

    Entries are compiled as they are first needed, and each leaves a mark in the cache. Only the
    first is announced, and any that is compiled again because its code was damaged or not finished.
    """

    spoken = False  # in this process

    def __init__(self, folder: Path | None, name: str) -> None:
        self.mark = folder and folder / f"{name}.begun"
        self.has_begun = False

    def on_start(self, event: event.Event) -> None:
        if self.has_begun:  # there is an event for each helper too
            return
        self.has_begun = True
        is_news = not self.mark or self.mark.exists() or not any(self.mark.parent.glob("*.begun"))
        if is_news and not _Announcer.spoken:
            print(_ANNOUNCEMENT, file=sys.stderr)
            _Announcer.spoken = True
        if self.mark:
            with contextlib.suppress(OSError):
                self.mark.touch()

    def on_end(self, event: event.Event) -> None:
        pass


def _load(function: Callable[..., R], types: Signature, folder: Path | None) -> Callable[..., R]:
    usual = _CONFIG.CACHE_DIR
    _CONFIG.CACHE_DIR = str(folder)
    try:
        jitted = numba.njit(cache=bool(folder), nogil=True, error_model="numpy")(function)
    finally:
        _CONFIG.CACHE_DIR = usual
    jitted.compile(types)
    return jitted


def _load_checked(
    function: Callable[..., R], types: Signature, folder: Path | None
) -> Callable[..., R]:
    """A damaged cache is emptied, and one that cannot be written is done without."""
    if folder:
        name = function.__name__
        with contextlib.suppress(OSError):
            # Damaged machine code may load and then crash, so the files are checked, not tried.
            seal = folder / f"{name}.sum"
            if not seal.exists() or seal.read_bytes() != _checksum(folder, name):
                for path in _files(folder, name):
                    path.unlink()
            jitted = _load(function, types, folder)
            seal.write_bytes(_checksum(folder, name))
            return jitted
    return _load(function, types, None)


def _files(folder: Path, name: str) -> list[Path]:
    return sorted(folder.glob(f"*/*.{name}-*.nb?"))


def _checksum(folder: Path, name: str) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _files(folder, name))).digest()


def load_or_compile(
    function: Callable[..., R],
    args: tuple[object, ...],
    options: Options,
    folder: Path | None,
    announce: bool,
) -> Callable[..., R]:
    """Under a lock, so that processes that start together compile once between them.

    If the lock cannot be had, each compiles for itself. The checksum guards what they write.
    """
    types = tuple(map(numba.typeof, args))
    name = function.__name__
    with contextlib.ExitStack() as held:
        if announce:
            held.enter_context(event.install_listener("numba:compile", _Announcer(folder, name)))
        if folder and not is_cached(folder, name):
            # A timeout and a full disk are OSErrors; a file system without flock is the other.
            with contextlib.suppress(OSError, NotImplementedError):
                held.enter_context(FileLock(folder / f"{name}.lock", timeout=_LOCK_SECONDS))
        return _load_checked(_calling_jitted(function, options), types, folder)
