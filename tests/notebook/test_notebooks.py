"""The notebooks under papermill and nbval, and the committed results."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib.image
import nbformat
import pandas as pd
import pytest
from jupyter_client.manager import AsyncKernelManager

import bridgecp
from bridgecp import notebook
from bridgecp.cli import main
from bridgecp.notebook import papermill_runs, sweep_runs
from bridgecp.notebook.sweep_runs import SCENARIO, SUMMARY
from tests.conftest import CASES, PAPER, ROOT


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_every_cell_was_executed_in_order_and_cleanly(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    assert "NBVAL" not in path.read_text(encoding="utf-8").upper()


def test_results_is_what_the_sweep_produces(cli, tmp_path):
    assert cli("sweep", PAPER, "--out", tmp_path)[0] == 0
    expected = pd.read_csv(CASES / "paper-sweep.csv")
    pd.testing.assert_frame_equal(
        pd.read_csv(tmp_path / "sweep.csv"), expected, atol=0.0100001, rtol=0
    )
    assert len(list(tmp_path.glob("runs/*/*.ipynb"))) == 12
    made, kept = (
        sorted(
            path.relative_to(folder)
            for path in folder.rglob("*.*")
            if "runs" not in path.relative_to(folder).parts
        )
        for folder in (tmp_path, ROOT / "results")
    )
    assert made == kept
    assert [path.name[:5] for path in made if path.suffix == ".png"] == [
        f"fig{n:02}" for n in range(1, 12)
    ]
    for path in made:
        if path.suffix == ".csv":
            pd.testing.assert_frame_equal(
                pd.read_csv(tmp_path / path), pd.read_csv(ROOT / "results" / path), rtol=1e-12
            )
        elif path.suffix == ".png":
            new, old = (
                matplotlib.image.imread(folder / path) for folder in (tmp_path, ROOT / "results")
            )
            assert (abs(new - old) > 0.25).mean() < 1e-4, path


@pytest.mark.slow
def test_a_sweep_keeps_what_worked_resumes_and_notices_changes(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".")
    (tmp_path / "grid.yaml").write_text("grid: {setup_cost: [0, 7], window.width: [10]}")
    shutil.copytree(ROOT / "results", "out {x}", ignore=shutil.ignore_patterns("runs"))
    scenario = nbformat.read(f"notebooks/{SCENARIO}", 4)
    trap = (
        f"import os\nassert not (bridge.setup_cost and os.path.exists({str(tmp_path / 'trap')!r}))"
    )
    scenario.cells.append(nbformat.v4.new_code_cell(trap))
    nbformat.write(scenario, f"notebooks/{SCENARIO}")
    (tmp_path / "trap").touch()
    command = ("sweep", "params/paper.yaml", "--grid", "grid.yaml", "--out", "out {x}")
    status, _, err = cli(*command)
    assert status == 1 and "setup_cost = 7" in err and SCENARIO in err and "AssertionError" in err
    (tmp_path / "trap").unlink()
    status, _, err = cli(*command)
    assert status == 0 and "Running 1 of 2" in err
    lcc = pd.read_csv("out {x}/sweep.csv").query("strategy == 'concurrent'")["lcc"]
    assert lcc.tolist() == [4_808_179] * 2 + [4_808_179 + 3 * 7] * 2
    figures = sorted(path.name[:5] for path in tmp_path.glob("out*/figures/*"))
    assert figures == [f"fig{n:02}" for n in range(1, 12)]  # an input with one value does not vary
    assert "Running 0 of 2" in cli(*command)[2]
    monkeypatch.setattr(sweep_runs, "run_notebook", lambda *_: "not run")
    with monkeypatch.context() as upgraded:
        upgraded.setattr(sweep_runs, "code_digest", lambda: "other")
        assert "Running 2 of 2" in cli(*command)[2]
    (tmp_path / "params/paper.yaml").write_text(PAPER.read_text().replace("195000", "195001"))
    assert "Running 2 of 2" in cli(*command)[2]
    assert pd.read_csv("out {x}/sweep.csv")["lcc"].min() == 4_808_179


def papermill(folder, *parameters):
    command = [
        sys.executable,
        "-m",
        "papermill",
        ROOT / "notebooks" / SCENARIO,
        folder / "out.ipynb",
    ]
    return subprocess.run([*command, *parameters], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_plain_papermill(tmp_path):
    changes = ("-p", "changes", '{"discount_rate": "3%"}')
    assert papermill(tmp_path, *changes, "-p", "draw", "False").returncode == 0
    assert "2,517,418" in (tmp_path / "out.ipynb").read_text(encoding="utf-8")
    misspelt = papermill(tmp_path, "-p", "discount", "0.03")
    assert misspelt.returncode and 'did you mean "discount_rate"' in misspelt.stderr


def test_a_kernel_that_fails_to_start_is_retried_on_this_interpreter(tmp_path, monkeypatch):
    stale = {"argv": ["no-such-python"], "display_name": "Stale", "language": "python"}
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text(json.dumps(stale))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    start, attempts = AsyncKernelManager.start_kernel, []

    async def fail_once(manager, **options):
        attempts.append(manager)
        if len(attempts) == 1:
            raise RuntimeError("Kernel died")
        await start(manager, **options)

    monkeypatch.setattr(AsyncKernelManager, "start_kernel", fail_once)
    source = one_cell(tmp_path, f"import sys; assert sys.executable == {sys.executable!r}")
    assert papermill_runs.run_notebook(source, tmp_path / "a.ipynb", {}) is None
    assert len(attempts) == 2


def test_stopping_ends_a_kernel_in_the_middle_of_a_cell(tmp_path):
    class RisesOnceTheCellRuns:
        def __getitem__(self, _):
            return (tmp_path / "started").exists()

    cell = "import time; open('started', 'w'); time.sleep(20); open('finished', 'w')"
    source, stop = one_cell(tmp_path, cell), RisesOnceTheCellRuns()
    assert papermill_runs.run_notebook(source, tmp_path / "a.ipynb", {}, stop)
    assert (tmp_path / "started").exists() and not (tmp_path / "finished").exists()


def one_cell(folder, code):
    cells, kernel = (
        [nbformat.v4.new_code_cell(code)],
        {"name": "python3", "display_name": "", "language": "python"},
    )
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "s.ipynb"
    )
    return folder / "s.ipynb"


@pytest.fixture(scope="module")
def nbval(tmp_path_factory):
    """A run of two notebooks in a new project, where the scenario's bridge has a changed cost.

    The user has Matplotlib settings of their own, and has added a pyplot figure to the summary.
    """
    project = tmp_path_factory.mktemp("project")
    main(["init", str(project)])
    (project / "params/changed.yaml").write_text(PAPER.read_text().replace("174000", "174001"))
    scenario = project / "notebooks" / SCENARIO
    text = scenario.read_text(encoding="utf-8").replace("paper.yaml", "changed.yaml")
    scenario.write_text(text, encoding="utf-8")
    summary = nbformat.read(project / "notebooks" / SUMMARY, 4)
    code = "import matplotlib.pyplot as plt\nprint(plt.figure())\nplt.close()"
    stored = nbformat.v4.new_output("stream", text="Figure(640x480)\n")
    summary.cells.append(nbformat.v4.new_code_cell(code, outputs=[stored], execution_count=99))
    nbformat.write(summary, project / "notebooks" / SUMMARY)
    (project / "personal").write_text("figure.dpi: 150\nfigure.figsize: 3, 2")
    environment = os.environ | {"MATPLOTLIBRC": str(project / "personal")}
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "--verbose"]
    notebooks = [f"notebooks/{SCENARIO}", f"notebooks/{SUMMARY}"]
    return subprocess.run(
        [*command, *notebooks], cwd=project, env=environment, capture_output=True, text=True
    )


def outcomes(run, name):
    return set(re.findall(rf"{Path(name).stem}.*Cell \d+ (PASSED|FAILED|ERROR)", run.stdout))


@pytest.mark.slow
def test_nbval_fails_on_a_changed_cost(nbval):
    assert "FAILED" in outcomes(nbval, SCENARIO)
    assert nbval.returncode == 1 and "4,808,180" in nbval.stdout


@pytest.mark.slow
def test_nbval_passes_in_a_new_project(nbval):
    """Of the notebooks, only this one reads what `init` does not copy."""
    assert outcomes(nbval, SUMMARY) == {"PASSED"}, nbval.stdout


@pytest.mark.parametrize("with_record", [True, False])
def test_results_of_another_bridge_are_not_shown(tmp_path, paper, with_record, recwarn):
    for name in ("sweep-details.csv", ".bridgecp.json")[: 1 + with_record]:
        shutil.copy(ROOT / "results" / name, tmp_path)
    assert notebook.read_runs(tmp_path, paper)["lcc"][2] == 4_808_179 and not recwarn
    with pytest.warns(bridgecp.InputWarning, match="another bridge"):
        runs = notebook.read_runs(tmp_path, paper.replace({"setup_cost": 7}))
    assert runs["lcc"][2] == 4_808_179 + 3 * 7
