"""A user's function sees its values year by year, in every solver."""

import constraint
import pytest
from constraint import FunctionConstraint, Unassigned
from hypothesis import given
from hypothesis import strategies as st

import bridgecp
from bridgecp.core.extras import open_problem
from tests import edges
from tests.core.test_open_problem import apart
from tests.test_properties import examples

GIRDER = [("Girder", year) for year in range(25, 39)]


def some_work(*values):
    return values[-1] is Unassigned or any(values)


def none_of_the_last_name(*values):
    return max(value or "" for value in values if value is not Unassigned) != "III"


def work_before_any_rest(*values):
    return values[0] is not None or all(value in (None, Unassigned) for value in values[1:])


def never_twice_running(*values):
    """It looks at the newest value alone, since it has seen the earlier ones."""
    known = [value for value in values if value is not Unassigned]
    return not (len(known) > 1 and known[-1] and known[-2])


def an_even_count(*values):
    return values[-1] is Unassigned or sum(map(bool, values)) % 2 == 0


FUNCTIONS = [
    some_work, none_of_the_last_name, work_before_any_rest, never_twice_running, an_even_count
]  # fmt: skip


def with_function(bridge, function, variables):
    def in_order(*values):
        assigned = [value is not Unassigned for value in values]
        assert assigned[0] and assigned == sorted(assigned, reverse=True)
        return function(*values)

    problem = bridgecp.problem(bridge)
    problem.addConstraint(FunctionConstraint(in_order, assigned=False), variables)
    return problem


@pytest.mark.parametrize("function", [some_work, none_of_the_last_name])
def test_the_papers_bridge(paper, function):
    result = bridgecp.solve(with_function(paper, function, GIRDER))
    assert (result.status, result.lcc) == ("optimal", 4_808_179)


@examples(80)
@given(edges.bridges(), st.sampled_from(FUNCTIONS), st.data())
def test_every_solver_agrees_with_brute_force(data, function, draws):
    names = [element["name"] for element in data["elements"]]
    every = [(name, year) for year in range(1, data["horizon"] + 1) for name in names]
    variables = sorted(draws.draw(st.sets(st.sampled_from(every), min_size=1)), key=every.index)

    def keeps(works):
        chosen = {(name, year): treatment for name, year, treatment in works}
        values = [chosen.get(variable) for variable in variables]
        padded = [values[:n] + [Unassigned] * (len(values) - n) for n in range(1, len(values) + 1)]
        return all(function(*each) for each in padded)

    expected = [lcc for lcc, _, works in edges.kept_schedules(data) if keeps(works)][:4]
    problem = with_function(bridgecp.Bridge.from_dict(data), function, variables)
    by_core = bridgecp.core.rank(problem, 4)
    assert [lcc for lcc, _ in by_core] == pytest.approx(expected, abs=1e-4)
    assert [each.works for each in bridgecp.rank(problem, 4)] == [works for _, works in by_core]
    assert bridgecp.solve(problem).works == (by_core[0][1] if by_core else ())


def test_the_core_ranks_under_the_readmes_constraint(paper):
    assert bridgecp.core.rank(apart(paper), top=1)[0][0] == 6_198_427


@pytest.mark.parametrize(
    "kind", ["BacktrackingSolver", "OptimizedBacktrackingSolver", "RecursiveBacktrackingSolver"]
)
def test_the_librarys_other_solvers_keep_to_the_years(paper, kind):
    problem = apart(paper, range(11, 51))
    problem.setSolver(getattr(constraint, kind)())
    solution = problem.getSolution()
    assert [year for _, year in solution] == sorted(year for _, year in solution)
    works = [(*variable, value) for variable, value in solution.items() if value]
    assert bridgecp.evaluate(problem, works).feasible


def test_listing_under_constraints_stops_at_the_limit(paper, monkeypatch):
    monkeypatch.setattr(open_problem, "_MOST_LISTED", 50)
    with pytest.raises(bridgecp.InputError, match=r"more than 50 solutions; .*getSolutionIter"):
        apart(paper).getSolutions()
    few = bridgecp.problem(paper.replace({"horizon": 20}))
    few.addConstraint(lambda work: False, [("Girder", 1)])
    assert few.getSolutions() == []
