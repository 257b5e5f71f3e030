"""A researcher's own batch of runs, and the notebooks on other inputs than their own."""

import shutil

import nbformat
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell

import bridgecp
from bridgecp import notebook
from bridgecp.results.words import from_words, in_words
from tests.conftest import CASES, PAPER, ROOT, drawn

TRAFFIC = {"traffic.vehicles_per_day": 2 * 28_700}
EXAMPLES = ["paper.yaml", "night-work.yaml", "repair-or-replace.yaml", "river-crossing.xlsx"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a notebook's cells in this process, from notebooks/ of a new project."""
    shutil.copytree(ROOT / "params", tmp_path / "params")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.setattr(InteractiveShell, "_instance", None)

    def cells_of(number, **parameters):
        [path], names = ROOT.glob(f"notebooks/{number}-*.ipynb"), {}
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
                names |= parameters if "parameters" in cell.metadata.get("tags", ()) else {}
        return names

    return cells_of


def test_runs_by_hand_reach_the_figures(run, tmp_path):
    for name, rate in (("r1", 0.1), ("r2", 0)):
        run("02", discount_rate=rate, changes=TRAFFIC, output_dir=f"mine/{name}", draw=False)
    assert (tmp_path / "mine" / "r1" / "ranking.csv").exists()
    found = run("03", results_dir="mine")
    published = pd.read_csv(CASES / "paper-sweep.csv").query("strategy == 'concurrent'")
    line = drawn(found["figures"][9])["Concurrent, fixed and reoptimised"]
    assert line[:, 0].tolist() == [0, 0.1]
    assert line[:, 1] == pytest.approx(2 * published["user_cost"].iloc[[0, -1]], abs=0.02)
    with pytest.raises(bridgecp.InputError, match="is not a run of"):
        run("03", results_dir="mine", bridge_file="params/night-work.yaml")
    with pytest.raises(bridgecp.InputError, match="holds no runs"):
        run("03", results_dir="params")


def test_two_discount_rates_are_refused(run):
    with pytest.raises(bridgecp.InputError, match="give one of the two"):
        run("02", discount_rate=0.05, changes={"discount_rate": 0.09})


@pytest.mark.parametrize("name", [*EXAMPLES, "infeasible.yaml"])
def test_the_notebooks_run_on_any_bridge(run, name, paper, tmp_path, capsys):
    stuck = paper.replace({"blackout_years": list(range(1, 9))})
    bridgecp.save(stuck, tmp_path / "params" / "infeasible.yaml")
    rows = run("02", bridge_file=f"params/{name}", top_k=2, draw=False)["rows"].fillna(0)
    parts = rows["agency_cost"] + rows["user_cost"] + rows.get("overdue_cost", 0)
    assert (parts - rows["residual_value"]).tolist() == pytest.approx(rows["lcc"].tolist())
    run("03", bridge_file=f"params/{name}")
    plan = run("04", bridge_file=f"params/{name}")["plan"]
    assert (tmp_path / "output" / "report.html").exists()
    last = capsys.readouterr().out.splitlines()[-1]
    endings = {"repair-or-replace.yaml": "saves nothing", "infeasible.yaml": "no plan to adopt"}
    assert endings.get(name, f"Closures: {plan.closures},") in last


def test_a_constraint_in_the_notebook_reaches_every_figure(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".")
    path = tmp_path / "notebooks" / "02-scenario.ipynb"
    text = path.read_text(encoding="utf-8").replace("# problem.add", "problem.add")
    path.write_text(text, encoding="utf-8")
    (tmp_path / "grid.yaml").write_text("grid: {discount_rate: [0, 0.1]}")
    assert cli("sweep", PAPER, "--grid", "grid.yaml", "--out", "out")[0] == 0
    works = pd.read_csv("out/sweep-details.csv").query("strategy == 'concurrent'")["works"]
    assert len(works) == 4 and works.str.contains("Girder 19").all()
    assert 20 not in pd.read_csv("out/tables/table3-concurrent.csv")["year"].tolist()


def test_a_run_takes_its_plan_from_the_ranking(paper):
    ranking = bridgecp.rank(paper.replace({"rules.min_years_between": 15}), 1)
    rows = notebook.save_run(paper, {}, ranking, None)
    assert rows.iloc[-1][["lcc", "status"]].tolist() == [4_945_723, "optimal"]


def test_works_are_read_back_from_their_words(named):
    bridge = named.replace({"start_year": 2020, "elements.=1+1.treatments.II.name": "I, 3: I"})
    works = bridgecp.solve(bridge).works
    assert tuple(from_words(bridge, in_words(bridge, works))) == works


def test_init_says_to_open_the_whole_project(cli, tmp_path):
    assert cli("init", tmp_path)[1].strip().endswith("run: jupyter lab")
