"""For nbval: do the once-only work first, so that its messages reach no notebook's output."""

import os

import bridgecp
from bridgecp import notebook, plots


def pytest_configure() -> None:
    plots.idea()
    # Ranking compiles the whole search, which is announced only the first time.
    bridgecp.rank(bridgecp.load(notebook.find("params/paper.yaml")))


def pytest_runtest_setup() -> None:
    os.environ["TQDM_DISABLE"] = "1"  # a slow machine would add a progress bar to a cell's output


def pytest_runtest_teardown() -> None:
    os.environ.pop("TQDM_DISABLE", None)
