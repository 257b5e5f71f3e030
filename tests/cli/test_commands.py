import json
import shutil
import signal

import pandas as pd
import pytest

import bridgecp
from bridgecp.network.outputs import folder
from tests.conftest import CASES, EXPECTED, INVENTORIES, PAPER, POLICY_1_1, ROOT


def test_solve(cli):
    status, out, err = cli("solve", PAPER, "--json")
    found = json.loads(out)
    assert (status, err, round(found["benefit_cost"], 2)) == (0, "", 14.73)
    best = {
        "status": "optimal",
        "lcc": 4808179,
        "bound": 4808179,
        "agency_cost": 2536000,
        "user_cost": 2272179,
    }
    assert found["concurrent"].items() >= best.items()
    assert found["traditional"]["works"][0] == {
        "element": "Pier foundation",
        "year": 24,
        "treatment": "I",
    }
    out = cli("solve", PAPER, "--explain")[1]
    assert all(words in out for words in ("6,633,954", "4,808,179", "14.73", "to share a closure"))


def test_rank(cli):
    found, expected = (
        json.loads(cli("rank", CASES / "tiny-01.yaml", "--top", 10, "--json")[1]),
        EXPECTED["tiny-01.yaml"],
    )
    assert found["feasible"] == expected["feasible"]
    assert [each["lcc"] for each in found["schedules"]] == pytest.approx(expected["top"], abs=0.01)


def test_evaluate(cli, tmp_path):
    rows = "Pier foundation;24;I\nGirder;20;II\n;40;III\nBridge deck;8;I\n;27;II\n;40;II\n"
    (tmp_path / "plan.csv").write_text(f"Table 2\nElement;Year;Level\n{rows}", encoding="utf-16")
    found = json.loads(cli("evaluate", PAPER, tmp_path / "plan.csv", "--json")[1])
    assert (found["feasible"], found["lcc"], found["extra_cost"]) == (
        True,
        5_928_795,
        5_928_795 - 4_808_179,
    )
    assert "1,120,616 more than the optimum" in cli("evaluate", PAPER, tmp_path / "plan.csv")[1]
    (tmp_path / "best.json").write_text(cli("solve", PAPER, "--json")[1])
    assert (
        json.loads(cli("evaluate", PAPER, tmp_path / "best.json", "--json")[1])["extra_cost"] == 0
    )


def test_risk(cli, tmp_path):
    block = "uncertainty:\n  elements.Bridge deck.deterioration: {uniform: [1.85, 2.0]}\n"
    (tmp_path / "b.yaml").write_text(PAPER.read_text() + block)
    status, out, _ = cli("risk", tmp_path / "b.yaml", "--samples", 20, "--seed", 1, "--json")
    assert (status, json.loads(out)["breach_probability"]) == (0, 1)
    assert "The cautious plan" in cli("risk", tmp_path / "b.yaml", "--samples", 20)[1]


@pytest.mark.parametrize("command", ["solve", "rank", "report", "risk", "sweep"])
def test_exit_statuses(cli, tmp_path, command):
    more = ["--out", tmp_path / "out"] * (command == "sweep")
    status, out, err = cli(command, tmp_path / "b.yaml", *more)
    assert (status, out) == (2, "") and "b.yaml: cannot be read" in err
    (tmp_path / "b.yaml").write_text(PAPER.read_text() + "blackout_years: [3, 4, 5, 6, 7, 8]\n")
    status, _, err = cli(command, tmp_path / "b.yaml", *more)
    assert status == 3 and "Bridge deck needs a work in years 3-8" in err


def test_an_input_is_never_overwritten(cli, tmp_path, paper):
    bridgecp.save(paper, tmp_path / "b.xlsx")
    bridgecp.save(paper, tmp_path / "b.yaml", "e.csv")
    for bridge, out in (("b.xlsx", "b.xlsx"), ("b.yaml", "e.csv")):
        assert cli("solve", tmp_path / bridge, "--out", tmp_path / out)[0] == 2
        assert bridgecp.load(tmp_path / bridge) == paper
    shutil.copy(ROOT / "params" / "synthetic-nbi.txt", tmp_path / "bridges.csv")
    assert "would be lost" in cli("network", tmp_path / "bridges.csv", "--out", tmp_path)[2]


def test_init_overwrites_nothing(cli, tmp_path):
    (tmp_path / "params").mkdir()
    (tmp_path / "params" / "paper.yaml").write_text("mine")
    status, _, err = cli("init", tmp_path)
    assert status == 0 and "Kept" in err
    assert (tmp_path / "params" / "paper.yaml").read_text() == "mine"
    assert len(list(tmp_path.glob("notebooks/*.ipynb"))) == 13
    assert len(bridgecp.load(tmp_path / "params" / "river-crossing.xlsx").elements) == 8


def test_evaluate_takes_its_own_bridges_works_from_a_programme(cli, tmp_path):
    flags = [
        "--defer",
        "--budget",
        250_000,
        "--policy",
        POLICY_1_1,
        "--export",
        "B",
        "--export",
        "C",
    ]
    cli("network", INVENTORIES / "owners.csv", "--out", tmp_path, *flags)
    works = tmp_path / "works.csv"
    lccs = pd.read_csv(tmp_path / "bridges.csv").set_index("bridge_id")["concurrent_lcc"]
    found = json.loads(cli("evaluate", tmp_path / "B.yaml", works, "--json")[1])
    assert (found["feasible"], found["lcc"]) == (True, pytest.approx(lccs["B"]))
    status, _, err = cli("evaluate", tmp_path / "C.yaml", works)
    assert status == 2 and 'no row is for "C"' in err


def test_network_and_fit_print_json(cli, tmp_path):
    out = cli("network", INVENTORIES / "year2.csv", "--out", tmp_path, "--json")[1]
    assert json.loads(out) == json.loads((tmp_path / "summary.json").read_text())
    out = cli("fit", INVENTORIES / "year2.csv", "--json", "--out", tmp_path / "p.yaml")[1]
    assert json.loads(out)["rates"][0]["rate"] == pytest.approx((3 + 2) / 52)


def test_an_unknown_export_is_refused_before_any_planning(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("bridgecp.network.planning.solve_each", None)
    status, _, err = cli("network", INVENTORIES / "owners.csv", "--out", tmp_path, "--export", "D")
    assert status == 2 and 'no planned bridge has the ID "D"; it was skipped' in err


@pytest.mark.slow
def test_a_terminated_run_leaves_nothing_and_a_killed_ones_drafts_are_cleared(
    cli, tmp_path, monkeypatch
):
    command = "network", INVENTORIES / "owners.csv", "--out", tmp_path
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="143"):
        patch.setattr(folder, "write_geojson", lambda *_: signal.raise_signal(signal.SIGTERM))
        cli(*command)
    assert list(tmp_path.iterdir()) == []
    (tmp_path / ".draft-killed" / "new").mkdir(parents=True)
    assert cli(*command)[0] == 0 and not list(tmp_path.glob(".draft*"))


def test_init_says_how_to_install_a_missing_jupyterlab(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("bridgecp.cli.commands.find_spec", lambda name: object())
    assert "pip install" not in cli("init", tmp_path)[1]
    monkeypatch.setattr("bridgecp.cli.commands.find_spec", lambda name: None)
    assert "pip install jupyterlab" in cli("init", tmp_path)[1]
