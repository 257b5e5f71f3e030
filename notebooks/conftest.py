"""For nbval: do the once-only work first, so that its messages reach no notebook's output."""

import os

import pytest

import bridgecp
from bridgecp.accelerator import Entry

_ENVIRONMENT = pytest.MonkeyPatch()


def pytest_collection_finish() -> None:
    bridgecp.plots.idea()
    # Compiling is announced only the first time. With its time used up, plain Python is not tried.
    patience = Entry.plain_seconds
    Entry.plain_seconds = float("inf")
    bridge = bridgecp.load(bridgecp.notebook.find("params/paper.yaml"))
    bridgecp.rank(bridge.replace({"rules.min_years_between": 2}))  # which the core does not take
    Entry.plain_seconds = patience


def pytest_runtest_setup() -> None:
    """A notebook's kernel starts here, and takes this environment."""
    _ENVIRONMENT.setenv("TQDM_DISABLE", "1")  # a slow machine would add a progress bar to a cell
    _ENVIRONMENT.setenv("MATPLOTLIBRC", os.devnull)  # personal settings change a figure's size


def pytest_runtest_teardown() -> None:
    _ENVIRONMENT.undo()
