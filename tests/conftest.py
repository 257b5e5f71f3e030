import gc
import json
import os
import shutil
import signal
import threading
from pathlib import Path

import pytest
import yaml

import bridgecp
from bridgecp.accelerator.compiling.compiler import Entry
from bridgecp.cli import main

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
PAPER = ROOT / "params" / "paper.yaml"
INVENTORIES = CASES / "inventories"
SYNTHETIC = ROOT / "params" / "synthetic-nbi.txt"
STORED_POLICY = CASES / "format-1" / "policy.yaml"  # the example of release 1.0.0
POLICY_1_1 = CASES / "format-1" / "policy-1.1.0.yaml"  # the example of that release
EXPECTED = json.loads((CASES / "expected.json").read_text())
NAMES = {"Pier foundation": "<b>deck</b>", "Girder": "=1+1", "Bridge deck": r"$x$ $\no$"}


Entry.plain_seconds = float("inf")  # so many tests search that compiling pays at once


def pytest_collection_finish():
    """Searching the imported libraries for garbage, again and again, would take much of the run."""
    gc.freeze()
    gc.set_threshold(100_000)


def case(name):
    return bridgecp.load(PAPER if name == "paper.yaml" else CASES / name)


def real(name):
    """A real inventory, which the repository does not carry."""
    path = Path(os.environ.get("BRIDGECP_INVENTORIES", ROOT / "inventories"), name)
    if not path.exists():
        pytest.skip(f"{name} is not in the folder named by BRIDGECP_INVENTORIES")
    return path


def slow_after(count, values):
    """Parameters of which `make test` takes the first few, and `make test-slow` the rest."""
    values = list(values)
    return values[:count] + [pytest.param(each, marks=pytest.mark.slow) for each in values[count:]]


def drawn(figure):
    """The data of each line of a figure, by its label."""
    return {line.get_label(): line.get_xydata() for line in figure.axes[0].lines}


@pytest.fixture
def write(tmp_path):
    def written(text, name="inventory.txt", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return written


@pytest.fixture
def no_side_tables(monkeypatch):
    """Plan only the budgets asked for. Other budgets and overdue prices take much of the time."""
    monkeypatch.setattr("bridgecp.network.budget.scenarios._TRADEOFF", ())
    monkeypatch.setattr("bridgecp.network.planning.other_overdue_prices", lambda *_: None)


@pytest.fixture
def by_the_accelerator(monkeypatch):
    """Every ranking goes to the accelerator at once. tests/core has the core's own answers."""
    monkeypatch.setattr("bridgecp.optimise.ranking._MOST_ELEMENTS", 0)


@pytest.fixture
def ctrl_c():
    """Call it to press Ctrl-C a second later."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    yield lambda: threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    signal.signal(signal.SIGINT, usual)


@pytest.fixture(scope="session")
def named(paper):
    """The paper's bridge, under names that look like markup."""
    changes = {f"elements.{old}.name": new for old, new in NAMES.items()}
    return paper.replace(changes | {"name": "<script>alert(1)</script>"})


@pytest.fixture(scope="session")
def paper():
    return bridgecp.load(PAPER)


@pytest.fixture
def paper_data():
    return yaml.safe_load(PAPER.read_text())


@pytest.fixture
def cli(capsys):
    """Run the command line; returns its exit status, standard output and standard error."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def browser():
    from playwright.sync_api import sync_playwright

    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    chromium = os.environ.get("CHROMIUM") or next(filter(None, found), None)
    assert chromium, "Install Chromium, or name a browser in the variable CHROMIUM."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser
        browser.close()
