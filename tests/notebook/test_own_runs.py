"""A researcher's own batch of runs, and the notebooks on other inputs than their own."""

import json
from dataclasses import replace

import nbformat
import pandas as pd
import pytest

import bridgecp
from bridgecp import notebook
from bridgecp.notebook.fixed_plans import plans_left_in
from bridgecp.notebook.sweep_runs import _as_swept
from bridgecp.optimise.solving import solve_terms
from bridgecp.results.words import from_words, in_words
from tests.conftest import CASES, PAPER, ROOT, drawn

TRAFFIC = {"traffic.vehicles_per_day": 2 * 28_700}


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


def test_a_cell_can_be_run_again(run):
    assert run("02", repeats=2, discount_rate=0.1, draw=False)["bridge"].discount_rate == 0.1


def test_changes_reach_the_report_that_is_linked(run, tmp_path):
    names = run("04", bridge_file="params/paper.yaml", plan_file=None, changes={"setup_cost": 7})
    assert "4,808,200" in (names["folder"] / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_grid_may_switch_a_rule_off_and_hold_lists(cli, tmp_path, paper):
    grid = {"rules.min_years_between": [None, 15], "blackout_years": [[2, 3]]}
    (tmp_path / "grid.yaml").write_text(json.dumps({"grid": grid}))
    assert cli("sweep", PAPER, "--grid", tmp_path / "grid.yaml", "--out", tmp_path / "out")[0] == 0
    found = notebook.read_runs(tmp_path / "out", paper)
    expected = bridgecp.sweep(paper, grid)
    assert found["lcc"].tolist() == expected["lcc"].tolist()
    assert found["lcc"].tolist()[3::4] == [4_808_179, 4_945_723]
    assert found["rules.min_years_between"].unique().tolist() == ["None", "15"]


def test_two_discount_rates_are_refused(run):
    with pytest.raises(bridgecp.InputError, match="give one of the two"):
        run("02", discount_rate=0.05, changes={"discount_rate": 0.09})


@pytest.mark.parametrize("name", ["repair-or-replace.yaml", "infeasible.yaml"])
def test_the_notebooks_run_on_a_bridge_with_nothing_to_show(run, name, paper, tmp_path, capsys):
    """`test_conclusions.py` has their sentences for every bridge."""
    stuck = paper.replace({"blackout_years": list(range(1, 9))})
    bridgecp.save(stuck, tmp_path / "params" / "infeasible.yaml")
    for number in ("11", "12", "02", "03", "04"):
        run(number, bridge_file=f"params/{name}", top_k=2, draw=False)
    assert (tmp_path / "output" / "report.html").exists()
    last = capsys.readouterr().out.splitlines()[-1]
    assert ("no schedule to adopt" if name == "infeasible.yaml" else "saves nothing") in last


@pytest.mark.slow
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


def test_a_run_takes_the_sweeps_proven_plans_only_for_the_same_problem(paper, tmp_path):
    """The sweep's concurrent plan is swapped for Table 2's, to show which plan a run prices."""
    traditional = bridgecp.solve(paper, "traditional")
    swapped = bridgecp.Comparison(traditional, replace(traditional, strategy="concurrent"))

    def fixed_lcc(bridge, constrained=False):
        problem = bridgecp.problem(bridge)
        if constrained:
            problem.addConstraint(lambda girder: girder is None, [("Girder", 1)])
        rows = notebook.save_run(bridge, {}, bridgecp.rank(problem, 1), tmp_path)
        return rows.query("strategy == 'concurrent' and basis == 'fixed'")["lcc"].item()

    with plans_left_in(tmp_path, swapped):
        assert fixed_lcc(paper) == 5_928_795  # Table 2, with the closure of year 40 shared
        assert fixed_lcc(paper, constrained=True) == 4_808_179
        assert fixed_lcc(paper.replace({"setup_cost": 7})) == 4_808_179 + 3 * 7
    assert not list(tmp_path.glob("*plans*"))


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_a_sweeps_plan_is_optimal_only_if_its_runs_proved_it(paper, tmp_path, monkeypatch, status):
    """The status comes from the runs' records, whatever the words of the table's notes."""
    monkeypatch.setattr(
        "bridgecp.notebook.fixed_plans.solve_terms",
        lambda *given: replace(solve_terms(*given), status=status),
    )
    problem = bridgecp.problem(paper)
    problem.addConstraint(lambda girder: girder is None, [("Girder", 20)])
    rows = notebook.save_run(paper, {}, bridgecp.rank(problem, 1), tmp_path)
    swept = _as_swept(bridgecp.compare(paper), rows.assign(note=""), [tmp_path])
    assert swept.concurrent.status == status and swept.concurrent.lcc > 4_808_179


def test_the_notebook_of_constraints_reaches_its_end_if_none_can_be_kept(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    edits = {
        "not (girder and deck)": "False",
        "<= 3": "< 0",
        "<= 1_000_000": "< 0",
        '"horizon": 20': '"horizon": 8',
        '"min_years_between": 15': '"min_years_between": 49',
        "900_000": "1",
        '    "apart": [["Girder", "Bridge deck"]],\n': "",
    }
    cells = nbformat.read(ROOT / "notebooks" / "10-constraints.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    for old, new in edits.items():
        assert old in code
        code = code.replace(old, new)
    exec(code, {})
    assert "No schedule was found under any of these rules." in capsys.readouterr().out
