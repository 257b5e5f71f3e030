"""A constraint's name appears wherever its result does."""

import json
import re

import pandas as pd
import pytest
from constraint import FunctionConstraint, NotInSetConstraint, Unassigned

import bridgecp
from bridgecp import notebook
from tests.conftest import ROOT, case
from tests.core.test_open_problem import DECK, apart

NAME = "=<b>apart</b>"


@pytest.fixture
def problem(paper):
    problem = apart(paper, name=NAME)
    problem.addConstraint(NotInSetConstraint(["III"]), DECK)
    return problem


@pytest.mark.slow
def test_headlines_list_the_names_and_count_the_unnamed(problem):
    ranking = bridgecp.rank(problem, 2)
    results = bridgecp.solve(problem), bridgecp.compare(problem), bridgecp.frontier(problem)
    for result in (*results, ranking, ranking[1], ranking.first()):
        assert f'Added: "{NAME}" and 1 unnamed constraint.' in result.headline()
        assert "<b>" not in result._repr_html_()
    assert ranking.to_dict()["constraints"] == results[0].to_dict()["constraints"] == [NAME]
    assert "proven" in ranking.headline()


def test_an_infeasible_result_names_the_constraint(problem):
    problem.addConstraint(lambda *works: not any(works), [("Bridge deck", 8)], name="late")
    for year in range(1, 8):
        problem.addConstraint(lambda work: not work, [("Bridge deck", year)], name="not soon")
    assert (
        bridgecp.solve(problem)
        .reasons[0]
        .endswith('you remove the constraint "late", or the constraint "not soon".')
    )


def test_evaluate_lists_the_broken_constraints(paper, problem):
    best = bridgecp.solve(paper).works
    assert bridgecp.evaluate(problem, best).violations == (
        f'the constraint "{NAME}" is broken by the works of year 20, year 39.',
    )
    works = [("Bridge deck", 8, "III")]
    assert "added constraint 51 is broken by the works of year 8." in (
        bridgecp.evaluate(problem, works).violations
    )
    assert bridgecp.evaluate(problem, bridgecp.solve(problem).works).feasible


def test_a_report_names_them_and_its_runners_up_keep_them(problem, tmp_path):
    bridgecp.report(problem, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;apart" in page and "<b>apart" not in page
    assert "4,808,179" not in page and "6,198,427" in page.split("Runners-up")[1]


def test_a_run_records_them(paper, problem, tmp_path):
    notebook.save_run(paper, {}, bridgecp.rank(problem, 1), tmp_path)
    record = json.loads((tmp_path / ".bridgecp.json").read_text())["about"]
    assert (record["constraints"], record["unnamed_constraints"]) == ([NAME], 1)
    table = pd.read_csv(tmp_path / "sweep-details.csv")
    assert table.columns[-1] == "constraints" and NAME in table["constraints"][0]
    assert len(notebook.read_runs(tmp_path, paper)) == 4


@pytest.mark.slow
def test_a_slow_function_is_told_how_to_be_quick(paper):
    def few_closures(*works):
        years = {year for (_, year), work in zip(variables, works, strict=True) if is_work(work)}
        return len(years) <= 3

    def is_work(value):
        return value is not None and value is not Unassigned

    bridge = paper.replace({"overlap": 0.25})
    slow, quick = bridgecp.problem(bridge), bridgecp.problem(bridge)
    variables = list(slow.variables)
    slow.addConstraint(few_closures)
    assert "FunctionConstraint(f, assigned=False)" in bridgecp.solve(slow, time_limit=0).reasons[0]
    quick.addConstraint(FunctionConstraint(few_closures, assigned=False))
    result = bridgecp.solve(quick)
    assert (result.status, result.lcc) == ("optimal", 6_512_313.25)


def test_an_element_that_is_never_due_is_named_as_the_cause(paper):
    bridge = paper.replace({"horizon": 22, "rules.needs": {"Girder": ["Pier foundation"]}})
    [reason] = bridgecp.solve(bridge).reasons
    assert reason.endswith(
        "Pier foundation lasts past the horizon without a work, so no schedule may give it one."
    )


def test_an_element_that_is_named_twice_keeps_both_its_needs():
    bridge = case("inputs/needs-twice.xlsx")
    assert bridge.rules.needs == {"Deck": ("Rails", "Joints")}
    assert bridgecp.solve(bridge).status == "infeasible"
    spaced = bridge.replace({"rules.needs": {"Deck": "Rails", "Deck ": "Joints"}})
    assert spaced.rules == bridge.rules


def test_the_manuals_examples_over_many_years(paper):
    page = (ROOT / "docs" / "constraints.md").read_text(encoding="utf-8")
    scope, results = {"bridgecp": bridgecp, "bridge": paper}, []
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL)[1:]:
        exec(example, scope)
        results.append(bridgecp.solve(scope["problem"]))
    assert [(each.status, each.lcc) for each in results] == [
        ("optimal", 4_808_179),
        ("optimal", 4_808_179),
        ("optimal", 5_122_899),
    ]
