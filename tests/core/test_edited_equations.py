"""After an edit of the core, every function follows the edit or stops with its cause."""

import pytest

import bridgecp
from bridgecp.core import costs, windows
from bridgecp.core.extras import notices
from bridgecp.errors import Mismatch
from tests.conftest import PAPER, case

TASKS = {
    "solve": bridgecp.solve,
    "rank": lambda bridge: bridgecp.rank(bridge.replace({"rules.min_years_between": 2})),
    "frontier": bridgecp.frontier,
    "sweep": lambda bridge: bridgecp.sweep(bridge, {"discount_rate": [0]}),
    "risk": lambda bridge: bridgecp.risk(bridge, 2),
}


def edit_eq_15(monkeypatch, share):
    monkeypatch.setattr(costs, "together", lambda most, total, _: most + share * (total - most))


@pytest.mark.parametrize("task", TASKS)
def test_an_edit_of_eq_15_is_named(paper, monkeypatch, task):
    edit_eq_15(monkeypatch, 0.5)
    with pytest.raises(Mismatch, match=r"user cost \(Eqs. 1, 11 and 15\).*CostModel"):
        TASKS[task](paper)


def test_the_command_gives_no_traceback(cli, monkeypatch):
    edit_eq_15(monkeypatch, 0.5)
    status, out, error = cli("solve", PAPER)
    assert (status, out, len(error.splitlines())) == (70, "", 1)


def test_an_edit_that_leaves_the_best_plan_alone_is_seen(paper, monkeypatch):
    usual = costs.CostModel.agency_cost

    def with_a_free_treatment(self, work):  # which the paper's best plan does not use
        return 0 if (work.element, work.treatment) == ("Girder", "I") else usual(self, work)

    monkeypatch.setattr(costs.CostModel, "agency_cost", with_a_free_treatment)
    with pytest.raises(Mismatch, match="agency cost"):
        bridgecp.solve(paper)


def test_a_sweep_sees_an_edit_that_the_bridge_as_given_does_not(paper, monkeypatch):
    monkeypatch.setattr(costs, "discount", lambda rate, year: 1 / (1 + rate * year))
    assert bridgecp.solve(paper).lcc == 4_808_179
    with pytest.raises(Mismatch):
        bridgecp.sweep(paper, {"discount_rate": [0, 0.01, 0.02]})


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("not_after_window", lambda step: step.year <= step.before.latest + 2),
        ("window", lambda bridge, element, year, start: (year + 1, year + 30)),
    ],
)
def test_an_edit_of_the_windows_is_named(paper, monkeypatch, name, edit):
    monkeypatch.setattr(windows, name, edit)
    with pytest.raises(Mismatch, match="another window"):
        bridgecp.solve(paper)


@pytest.mark.parametrize("task", [bridgecp.core.rank, bridgecp.rank, bridgecp.solve])
def test_an_effect_may_not_depend_on_the_work_before(paper, monkeypatch, task):
    usual = windows.state_after

    def weaker_each_time(step):
        state = usual(step)
        return state._replace(latest=state.latest - 3) if step.before.treatment else state

    monkeypatch.setattr(windows, "state_after", weaker_each_time)
    with pytest.raises(Mismatch, match=r"core/windows\.py"):
        task(paper)


def test_the_core_proves_the_right_optimum_if_works_hinder_each_other(paper, monkeypatch):
    edit_eq_15(monkeypatch, 1.5)
    assert bridgecp.core.rank(paper, top=1)[0][0] == 6_633_954
    with pytest.raises(Mismatch, match="holds only for the paper"):
        bridgecp.core.rank(case("size-08x050-a.yaml"))


def test_a_long_run_shows_progress(paper, monkeypatch, capsys):
    monkeypatch.setattr(notices, "_FIRST_NOTICE", 0)
    bridgecp.core.rank(paper.replace({"horizon": 10}))
    assert "bridgecp.rank has a time limit" in capsys.readouterr().err
