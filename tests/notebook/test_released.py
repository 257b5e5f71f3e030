"""A project that release 1.4.0 made keeps its copies of the notebooks. They must still run.

Only their code cells are stored. They are stored as text, so that nbval and pytest do not collect
them. The files that they read from params/ have not changed since that release.
"""

import ast
import os
import re
import shutil

import matplotlib.pyplot as plt
import pytest
from IPython.core.interactiveshell import InteractiveShell

from bridgecp import notebook
from tests.conftest import CASES, ROOT, SYNTHETIC

RELEASED = CASES / "notebooks-1.4.0"

# Smaller inputs, to save time. Every call of the package stays as it was released.
SMALLER = {
    "02": {"top_k = 10": "top_k = 2", "discount_rate = None": "discount_rate = 0.03"},
    "05": {"scenarios = None": "scenarios = []", "synthetic-nbi": "few-bridges"},
    "06": {
        "2.2, 141": "2.2, 2",
        "1_000, 5_000, 10_000, 28_700, 60_000,": "28_700,",
        "0, 2.5, 5, 10, 15, 20": "5, 10",
        "samples=2000": "samples=20",
    },
    "08": {"10_000, 50_001, 250": "28_500, 28_751, 250"},
    "09": {"range(1, bridge.horizon + 1)": "range(17, 20)", "range(11)": "range(3, 5)"},
    "10": {'"horizon": 20': '"horizon": 8', "top=5": "top=1"},
    "11": {"OverlapQuestions(bridge)": "OverlapQuestions(bridge, 4)"},
    "12": {
        "paths = 2000": "paths = 20",
        "bridge_file))": 'bridge_file)).replace({"horizon": 10})',
        "0, 0.1, 0.2, 0.3, 0.5": "0, 0.3",
        "[-10, -5, 0, 5, 10]": "[-5, 0]",
    },
}

# Something that each one showed in 1.4.0, and that these inputs leave as it is.
SHOWN = {
    "01": "Yes: every year, level and total agrees.",
    "02": "2,517,418",
    "03": "3,225,203",
    "04": "Its LCC is 6,550,991, against 4,723,588",
    "05": "Let next year: Orchard Lane, for US$ 1,184,500.",
    "06": "4,356,910",
    "07": "run this cell in JupyterLab",
    "08": "Overlay the deck by night from 28,750 vehicles a day.",
    "09": "Right either way: Deck, overlay, in year 6.",
    "10": "apart costs most: 76% of the saving.",
    "11": "5,878,426",
    "12": "all at once",
}


@pytest.fixture
def project(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "params", tmp_path / "params")
    shutil.copytree(RELEASED / "results", tmp_path / "results")
    heading_and_rows = SYNTHETIC.read_text(encoding="utf-8").splitlines(keepends=True)[:5]
    (tmp_path / "params" / "few-bridges.txt").write_text("".join(heading_and_rows), "utf-8")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.setattr(InteractiveShell, "_instance", None)
    yield
    plt.close("all")


def run_cell(source, names):
    """Print the value of the last line, as a notebook shows it. A figure is not rendered."""
    *statements, last = ast.parse(source).body
    if not isinstance(last, ast.Expr):
        exec(source, names)
        return
    exec(compile(ast.Module(statements, []), "<cell>", "exec"), names)
    print(repr(eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)))


@pytest.mark.parametrize("path", sorted(RELEASED.glob("[0-9]*")), ids=lambda path: path.stem)
def test_a_released_notebook_reaches_its_end(path, project, no_side_tables, capsys):
    number = path.name[:2]
    code = path.read_text(encoding="utf-8")
    for old, new in SMALLER.get(number, {}).items():
        assert code.count(old) == 1, old
        code = code.replace(old, new)
    names = {}
    for cell in re.split(r"^# %%.*\n", code, flags=re.MULTILINE)[1:]:
        run_cell(cell, names)
    assert SHOWN[number] in capsys.readouterr().out


def test_a_released_sweep_is_read_and_not_solved_again(paper, recwarn):
    runs = notebook.read_runs(RELEASED / "results", paper)
    assert len(runs) == 44 and runs["lcc"][2] == 4_808_179 and not recwarn


def test_the_released_hooks_for_nbval_run(project, monkeypatch):
    monkeypatch.setenv("TQDM_DISABLE", "")
    hooks = {}
    exec((RELEASED / "conftest.txt").read_text(encoding="utf-8"), hooks)
    hooks["pytest_collection_finish"]()
    hooks["pytest_runtest_setup"]()
    assert os.environ["TQDM_DISABLE"] == "1"
    hooks["pytest_runtest_teardown"]()
    assert "TQDM_DISABLE" not in os.environ
