"""The notebooks' sentences, on every shipped bridge and on ones with nothing to show."""

import re

import pandas as pd
import pytest

import bridgecp
from bridgecp import notebook
from bridgecp.notebook import conclusions
from tests.conftest import PAPER, drawn

SHIPPED = ["paper.yaml", "night-work.yaml", "repair-or-replace.yaml", "river-crossing.xlsx"]
CHANGED = {"infeasible": {"blackout_years": list(range(1, 9))}, "idle": {"horizon": 5}}
SAVES = ("paper.yaml", "night-work.yaml", "river-crossing.xlsx")


@pytest.fixture(params=[*SHIPPED, *CHANGED])
def name(request):
    return request.param


@pytest.fixture
def bridge(name, paper):
    return paper.replace(CHANGED[name]) if name in CHANGED else bridgecp.load(PAPER.with_name(name))


def checked(*answers):
    """Their text. No sentence has a number that is none, and no figure is empty."""
    parts = [part for each in answers for part in getattr(each, "parts", [each])]
    for ax in (ax for part in parts for ax in getattr(part, "axes", [])):
        assert ax.has_data() and ax.get_title()
    text = "\n".join(map(str, parts))
    assert all(map(str, parts)) and not re.search(r"\b(nan|inf)\b", text)
    return text


def test_a_scenario(bridge, name):
    ranking = bridgecp.rank(bridge, 1)
    rows = notebook.save_run(bridge, {}, ranking, None)
    expected = "No schedule was found" if name == "infeasible" else "no reason to change"
    assert expected in checked(conclusions.of_scenario(ranking, rows))
    rows = rows.fillna(0)
    parts = rows["agency_cost"] + rows["user_cost"] + rows.get("overdue_cost", 0)
    assert (parts - rows["residual_value"]).tolist() == pytest.approx(rows["lcc"].tolist())


def test_a_sweep_and_a_comparison(bridge, name):
    runs = bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]})
    text = checked(
        conclusions.of_crossing(bridge, runs),
        conclusions.of_sensitivity(runs),
        conclusions.of_savings(runs),
        conclusions.of_comparison(bridgecp.compare(bridge)),
    )
    assert re.search(f"With fixed schedules, .* costs less .* at {2 * (name in SAVES)} of 2", text)
    assert ("Adopt" in text) == (name in SAVES)
    if name == "night-work.yaml":  # 7,541,014 less 582,394, with no closure shared
        assert "timing saves US$ 6,958,620, and coordination (sharing closures) saves noth" in text
        assert "it saves" not in text
    assert ("curves cross at a discount rate of 3.098%" in text) == (name == "paper.yaml")


def test_overlap(bridge, name):
    asked = notebook.OverlapQuestions(bridge, steps=4)
    text = checked(asked.saving(), asked.plans(), asked.trade_off(), asked.conclusion())
    assert ("At half overlap" in text) == (name in SAVES)
    assert ("nothing to show" in text) == (name == "infeasible")
    if name == "night-work.yaml":
        assert "At half overlap, coordination saves US$ 0." in text and "strategy saves" not in text
    if name == "paper.yaml":  # its plan has 7 works, whose own closures add 2,272,179
        assert "up to NT$ 446,404" in text and "NT$ 3.37" in text


@pytest.mark.slow
def test_uncertain_wear(bridge, name):
    short = bridge.replace({"horizon": min(bridge.horizon, 9)})
    asked = notebook.WearQuestions(short, spread=0.3, paths=20)
    text = checked(
        asked.overview(),
        asked.by_spread([0, 0.3]),
        asked.advice(4),
        asked.by_care([1], [2]),
        asked.by_horizon([-20, 0]),
        asked.own({"idle": lambda *_: {}}),
    )
    refusal = {"infeasible": "no schedule even with", "repair-or-replace.yaml": "cannot take"}
    assert refusal.get(name, "element-years below the limit") in text
    assert ("nothing to show" in text) == (name in refusal)


def run_of(paper, rate, folder=None, constraint=None):
    problem = bridgecp.problem(paper.replace({"discount_rate": rate}))
    if constraint:
        problem.addConstraint(
            lambda girder: girder is None, [("Girder", constraint)], name="not then"
        )
    ranking = bridgecp.rank(problem, 1)
    return ranking, notebook.save_run(paper, {"discount_rate": rate}, ranking, folder)


def test_a_scenario_says_what_its_constraint_costs(paper):
    """At 3%, the closure of year 20 comes a year sooner."""
    ranking, rows = run_of(paper, 0.03, constraint=20)
    extra = ranking[0].lcc - 2_517_418.01
    text = conclusions.of_scenario(ranking, rows)
    assert f'Adding "not then" raises the LCC by NT$ {extra:,.0f}, and the best schedule ch' in text
    assert "no reason to change the best schedule for the unchanged bridge file under the" in text


def test_fixed_plans_that_differ_are_not_drawn_as_one(paper, capsys):
    same = pd.concat([run_of(paper, rate, constraint=20)[1] for rate in (0, 0.1)])
    assert conclusions.comparable(paper, same) is same
    runs = pd.concat([run_of(paper, 0, constraint=20)[1], run_of(paper, 0.1, constraint=39)[1]])
    shown = conclusions.comparable(paper, runs)
    assert "the fixed schedule differs from run to run" in capsys.readouterr().out
    lines = drawn(notebook.sensitivity_figures(shown)[8])
    assert list(lines) == ["Traditional, reoptimised", "Concurrent, reoptimised"]
    assert "no fixed concurrent schedule" in conclusions.of_crossing(paper, shown)


def test_runs_under_different_constraints_are_not_joined(paper, tmp_path):
    run_of(paper, 0, tmp_path / "a", constraint=20)
    run_of(paper, 0.1, tmp_path / "b", constraint=20)
    assert len(notebook.read_runs(tmp_path, paper)) == 8
    run_of(paper, 0.05, tmp_path / "c")
    with pytest.raises(
        bridgecp.InputError, match=r'adds nothing to the problem, but .* "not then"'
    ):
        notebook.read_runs(tmp_path, paper)


def test_costs_that_fall_by_one_share_are_equally_sensitive(paper):
    """With one work, discounting takes the same share off its two costs."""
    runs = bridgecp.sweep(paper.replace({"horizon": 12}), {"discount_rate": [0, 0.1]})
    text = conclusions.of_sensitivity(runs)
    assert "In money, the user cost changes more. In percent, both costs change equally." in text


def test_a_ratio_that_is_defined_once_is_given_once():
    bridge = bridgecp.load(PAPER.with_name("repair-or-replace.yaml"))
    text = conclusions.of_savings(bridgecp.sweep(bridge, {"discount_rate": [0.03, 0.04]}))
    assert text.count("B/C is 16.06") == text.count("16.06") == 1
    assert "  B/C is undefined" in text and "At 1 point B/C is undefined" in text


def test_strategies_that_act_alike_save_alike(paper):
    """Only the deck can fall due within five years, so there is nothing to share or to save."""
    deck = paper.replace({"horizon": 5, "elements": [paper.elements[2].model_dump()]})
    text = str(notebook.WearQuestions(deck, spread=0.3, paths=50).by_spread([0, 0.5]))
    [replan] = [line for line in text.splitlines() if '"replan"' in line]
    assert "At 50% it saves 0.0%" in replan


def test_the_horizons_sentence_has_the_bridges_own(paper):
    asked = notebook.WearQuestions(paper.replace({"horizon": 10}), spread=0.3, paths=20)
    text = str(asked.by_horizon([-10, 0, 12]))
    assert "Over 10 years (the bridge's own horizon), the best schedule saves 0.0%" in text
    assert "Over 0 years" not in text and "horizon of 0" not in text


def test_the_dearest_rule_is_set_against_the_saving(paper):
    free = bridgecp.compare(paper)
    results = {"none": free.concurrent, "spaced": free.traditional}
    text = conclusions.of_rules(free, results)
    assert 'rule is "spaced"' in text and "That is 100% of what" in text
    assert "None of the feasible rules" in conclusions.of_rules(free, {"none": free.concurrent})
    no_saving = bridgecp.Comparison(free.concurrent, free.concurrent)
    assert conclusions.of_rules(no_saving, results).endswith("NT$ 1,825,775.")


def test_a_change_of_plan_is_told_by_element(paper):
    table_3 = bridgecp.solve(paper)
    assert conclusions.of_change(table_3, table_3) == "The schedule stays the same."
    no_girder = bridgecp.evaluate(paper, [w for w in table_3.works if w.element != "Girder"])
    assert conclusions.of_change(table_3, no_girder).splitlines() == [
        "The schedule changes from 7 works in 3 closures to 5 works in 3 closures.",
        "Pier foundation: unchanged.",
        "Girder:",
        "  Before: II in year 20, III in year 39.",
        "  After: no work.",
        "Bridge deck: unchanged.",
    ]
