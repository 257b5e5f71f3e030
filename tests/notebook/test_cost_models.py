"""A cost model of one's own, under papermill. The known LCCs were proven by HiGHS."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

import bridgecp
from bridgecp import notebook
from bridgecp.notebook import sweep_runs
from tests.conftest import PAPER, drawn
from tests.costs.models import Crews, Dearer

DECLINING = "params/cost_models.py:DecliningRate"
CARBON = "params/cost_models.py:Carbon"
ROUGH = """
import bridgecp

class Rough(bridgecp.CostModel):
    def condition_cost(self, element, year, condition):
        return self.bridge.parameters["price"] * max(70 - condition, 0)
"""
SWEEP = ("sweep", "bridge.yaml", "--grid", "grid.yaml", "--out", "out")
UNDER_ROUGH = (*SWEEP, "--costs", "my costs.py:Rough")


@pytest.fixture
def project(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".")
    Path("bridge.yaml").write_text(PAPER.read_text() + "parameters: {price: 5000}\n")
    Path("grid.yaml").write_text("grid: {parameters.price: [0, 5000]}")
    Path("my costs.py").write_text(ROUGH)


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")


def test_a_sweep_follows_its_model_and_runs_again_after_an_edit(cli, project, monkeypatch):
    assert cli(*UNDER_ROUGH)[::2] == (0, "Running 2 of 2 scenarios.\n")
    best = pd.read_csv("out/sweep.csv").query("basis == 'reoptimised'")
    assert best["lcc"].tolist() == pytest.approx([6_633_954, 4_808_179, 7_888_714, 5_520_653])
    totals = pd.read_csv("out/tables/totals.csv")
    assert totals["lcc"].tolist() == pytest.approx([7_888_714, 5_520_653])
    assert len(list(Path("out/figures").iterdir())) == 11
    assert "5,520,653" in Path("out/runs/summary/03-sensitivity.ipynb").read_text(encoding="utf-8")
    for folder in [Path("out"), *Path("out/runs").glob("price-*")]:
        assert json.loads((folder / ".bridgecp.json").read_text())["about"]["cost_model"] == "Rough"
    [run] = Path("out/runs").glob("price-5000*/*.ipynb")
    assert "Condition cost" in run.read_text(encoding="utf-8")

    monkeypatch.setattr(sweep_runs, "run_notebook", lambda *_: "not run")
    assert "Running 0 of 2" in cli(*UNDER_ROUGH)[2]
    assert "Running 2 of 2" in cli(*SWEEP)[2]
    edit("my costs.py", "import bridgecp", "import bridgecp  # outside the class")
    assert "Running 2 of 2" in cli(*UNDER_ROUGH)[2]


@pytest.mark.parametrize("name", [sweep_runs.SCENARIO, sweep_runs.SUMMARY])
def test_a_copy_of_a_notebook_without_costs_is_refused(cli, project, name):
    edit(f"notebooks/{name}", "costs = None", "other = None")
    status, _, err = cli(*UNDER_ROUGH)
    assert status == 2 and f"{name}: has no parameter costs" in err and not Path("out").exists()


def test_a_model_that_only_the_notebook_has_fails_the_sweep(cli, project, paper, monkeypatch):
    """Otherwise Tables 2 and 3 would be under the paper's model, and the runs under another."""

    def with_own_model(source, executed, *_):
        bridge = paper.replace({"horizon": 9}).with_costs(DECLINING)
        notebook.save_run(bridge, {}, bridgecp.rank(bridge, 1), executed.parent)

    Path("grid.yaml").write_text("grid: {horizon: [9]}")
    monkeypatch.setattr(sweep_runs, "run_notebook", with_own_model)
    status, _, err = cli(*SWEEP)
    assert status == 1 and "used the cost model DecliningRate, and not the paper's" in err


def test_runs_by_hand_are_drawn_only_under_their_own_model(run, tmp_path):
    for horizon in (9, 50):
        changes = {"horizon": horizon}
        run("02", costs=DECLINING, changes=changes, output_dir=f"mine/{horizon}", top_k=1, draw=0)
    lines = drawn(run("03", results_dir="mine", costs=DECLINING)["figures"][8])
    at_50 = [line[-1, 1] for name, line in lines.items() if name.startswith("Concurrent")]
    assert at_50[-1] == pytest.approx(2_310_114.50)
    with pytest.raises(bridgecp.InputError, match="DecliningRate, and not the paper's cost model"):
        run("03", results_dir="mine")
    with pytest.raises(bridgecp.InputError, match="DecliningRate, and not the cost model Carbon"):
        run("03", results_dir="mine/9", costs=CARBON)
    run("02", changes={"horizon": 12}, output_dir="mine/paper", top_k=1, draw=False)
    with pytest.raises(bridgecp.InputError, match="paper's cost model, and not the cost model"):
        run("03", results_dir="mine", costs=DECLINING)
    edit(tmp_path / "params" / "cost_models.py", "1.035", "1.04")
    with pytest.raises(bridgecp.InputError, match="another version of the file"):
        run("03", results_dir="mine", costs=DECLINING)


def test_a_ranking_under_another_model_is_not_saved(paper):
    short = paper.replace({"horizon": 9})
    ranking = bridgecp.rank(short.with_costs(str(PAPER.parent.parent / DECLINING)), 1)
    with pytest.raises(bridgecp.InputError, match="made under the cost model DecliningRate"):
        notebook.save_run(short, {}, ranking, None)


def test_a_parameter_that_only_the_scenario_has_gets_a_remedy(run):
    changes = {"parameters.carbon_price": 100, "horizon": 9}
    with pytest.raises(bridgecp.InputError, match=r"parameters.*carbon_price"):
        run("02", costs=CARBON, changes=changes, draw=False)


def test_notebook_04_follows_the_model(run, tmp_path, capsys):
    run("04", bridge_file="params/paper.yaml", plan_file=None, costs=DECLINING)
    assert "costs NT$ 622,788 less" in capsys.readouterr().out  # 2,932,902.85 - 2,310,114.50
    assert "DecliningRate" in (tmp_path / "output" / "report.html").read_text(encoding="utf-8")


def test_the_explorer_follows_the_model():
    explorer = notebook.Explorer(PAPER, Dearer)
    assert "6,354,698" in explorer.plan.value and "Cost model: Dearer" in explorer.summary.value


def test_the_questions_on_overlap_follow_the_model_or_refuse_it(paper):
    text = str(notebook.OverlapQuestions(paper.with_costs(Dearer), steps=4).conclusion())
    parts = re.search(r"timing saves NT. ([\d,]+), and .*? saves NT. ([\d,]+)", text).groups()
    saving = sum(float(part.replace(",", "")) for part in parts)
    assert saving == pytest.approx(8_108_092.98 - 6_354_698.17, abs=1)
    assert "Cost model: Dearer" in text
    with pytest.raises(bridgecp.InputError, match="OverlapQuestions cannot follow"):
        notebook.OverlapQuestions(paper.with_costs(Crews))
