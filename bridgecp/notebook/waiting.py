"""Widgets whose results are greyed while new ones are worked out."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import ipywidgets as widgets

from bridgecp.accelerator import is_compiling

OUTDATED = "bridgecp-outdated"  # a CSS class
_GREY = f"<style>.{OUTDATED} {{ opacity: 0.3; filter: grayscale(1); }}</style>"
_SOLVING = "Solving for the new values. The grey results are for the old ones."
_COMPILING = "Waiting for the search to be compiled, which takes up to a minute the first time."
_UNSOLVED = "The new values were not solved. The grey results are for the old ones."
_LOOK_EVERY = 0.1  # seconds


@contextmanager
def greyed(results: widgets.Box, status: widgets.HTML) -> Iterator[None]:
    """Meanwhile `status` says what the results wait for. After an exception they stay grey."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_LOOK_EVERY):
            status.value = _GREY + (_COMPILING if is_compiling() else _SOLVING)

    results.add_class(OUTDATED)
    status.value = _GREY + _SOLVING
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    outcome = _GREY + _UNSOLVED
    try:
        yield
        outcome = ""
    finally:
        done.set()
        watcher.join()
        status.value = outcome
    results.remove_class(OUTDATED)
