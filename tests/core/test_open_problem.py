"""A problem behaves like python-constraint's own."""

import copy
import inspect
import pickle

import constraint
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bridgecp
from bridgecp.core.extras import rules
from bridgecp.optimise.rule_constraints import MinYearsBetween
from tests import edges, oracle
from tests.test_properties import examples

YEARS = range(1, 51)
DECK = [("Bridge deck", year) for year in (6, 7, 8)]


def apart(paper, years=YEARS, name=None):
    problem = bridgecp.problem(paper)
    for year in years:
        problem.addConstraint(rules.apart, [("Girder", year), ("Bridge deck", year)], name=name)
    return problem


@pytest.fixture
def short(paper):
    """Only the deck is due: a problem, and its schedules by brute force."""
    bridge = paper.replace({"horizon": 10})
    every = oracle.all_schedules(bridge.model_dump(mode="json", exclude_defaults=True))
    return bridgecp.problem(bridge), {frozenset(works) for *_, works in every}


def as_works(solutions):
    return {frozenset((*variable, k) for variable, k in each.items() if k) for each in solutions}


@pytest.mark.parametrize("years", [np.arange(1, 51), np.arange(1.0, 51), [*map(float, YEARS)]])
def test_years_may_be_numpys_or_whole_floats(paper, years):
    assert bridgecp.solve(apart(paper, years)).lcc == 6_198_427


@pytest.mark.parametrize(
    "copied", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
def test_a_copy_is_independent(paper, copied):
    original = apart(paper, name="apart")
    twin = copied(original)
    twin.addConstraint(lambda deck: False, DECK[:1])
    assert twin.getSolution() is None and original.getSolution() is not None
    assert bridgecp.solve(original).lcc == 6_198_427
    assert bridgecp.solve(copied(original)).headline() == bridgecp.solve(original).headline()


def test_every_public_method_of_the_library_is_tested_here():
    assert {name for name in vars(constraint.Problem) if not name.startswith("_")} == {
        "reset", "setSolver", "getSolver", "addVariable", "addVariables", "addConstraint",
        "getSolution", "getSolutions", "getSolutionIter", "getSolutionsOrderedList",
        "getSolutionsAsListDict",
    }  # fmt: skip


def test_the_ways_to_get_solutions(short):
    problem, every = short
    assert as_works(problem.getSolutions()) == as_works(problem.getSolutionIter()) == every
    assert as_works([problem.getSolution()]) <= every
    listed = problem.getSolutionsOrderedList(DECK)
    assert len(listed) == len(every) and (None, None, "II") in listed
    assert problem.getSolutionsAsListDict()[2] == len(every)


def test_variables_of_ones_own_are_listed_and_copied(short):
    problem, every = short
    problem.addVariables(["day crews", "night crews"], range(2))
    problem.addConstraint(constraint.ExactSumConstraint(1), ["day crews", "night crews"])
    assert len(copy.copy(problem).getSolutions()) == 2 * len(every)


def test_what_cannot_work_is_refused(paper):
    with pytest.raises(bridgecp.InputError, match=r"bridgecp\.problem"):
        bridgecp.problem(paper).reset()
    with pytest.raises(bridgecp.InputError, match=r"92,211,356,973,492,150 .*getSolutionIter"):
        bridgecp.problem(paper).getSolutionsAsListDict()


def classes(base):
    found = [each for each in vars(constraint).values() if inspect.isclass(each)]
    return [each for each in found if issubclass(each, base) and each is not base]


@pytest.mark.parametrize("kind", classes(constraint.Solver))
def test_each_solver_works_or_is_refused(short, kind):
    problem, every = short
    if "Backtracking" in kind.__name__:
        problem.setSolver(kind())
        assert type(problem.getSolver()) is kind and as_works(problem.getSolutions()) == every
    else:
        with pytest.raises(bridgecp.InputError, match="give a backtracking solver"):
            problem.setSolver(kind())


MEANINGS = {
    "FunctionConstraint": ([lambda *values: values[0] == "I"], lambda v: v[0] == "I"),
    "AllDifferentConstraint": ([], lambda v: len(set(v)) == len(v)),
    "AllEqualConstraint": ([], lambda v: len(set(v)) == 1),
    "InSetConstraint": ([["I", None]], lambda v: set(v) <= {"I", None}),
    "NotInSetConstraint": ([["II"]], lambda v: "II" not in v),
    "SomeInSetConstraint": ([["III"]], lambda v: "III" in v),
    "SomeNotInSetConstraint": ([[None]], any),
}


@pytest.mark.parametrize("kind", classes(constraint.Constraint))
def test_each_constraint_works_or_is_refused(short, kind):
    (problem, every), variables = short, DECK[1:]
    if kind.__name__ not in MEANINGS:
        with pytest.raises(bridgecp.InputError, match=r"treatments' names|text cannot name"):
            problem.addConstraint(kind.__new__(kind), variables)
        return
    arguments, holds = MEANINGS[kind.__name__]
    problem.addConstraint(kind(*arguments), variables)
    values = {works: {(element, year): k for element, year, k in works} for works in every}
    kept = {works for works in every if holds([*map(values[works].get, variables)])}
    assert kept < every and as_works(problem.getSolutions()) == kept
    assert {frozenset(each.works) for each in bridgecp.rank(problem, 100)} == kept
    assert {frozenset(works) for _, works in bridgecp.core.rank(problem, 100)} == kept


def test_a_value_that_no_variable_has_is_warned_of(paper):
    with pytest.warns(bridgecp.InputWarning, match="'ii', which none .* did you mean \"II\""):
        bridgecp.problem(paper).addConstraint(constraint.NotInSetConstraint(["ii"]), DECK)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (constraint.NotInSetConstraint("II"), "give a list"),
        (constraint.AllDifferentConstraint, "call it"),
        ("a > b", "text cannot"),
    ],
)
def test_slips_in_a_constraint(paper, given, message):
    with pytest.raises(bridgecp.InputError, match=message):
        bridgecp.problem(paper).addConstraint(given, DECK)


@pytest.mark.parametrize(
    "task",
    [
        bridgecp.risk,
        bridgecp.repair_or_replace,
        lambda problem: bridgecp.sweep(problem, {"discount_rate": [0]}),
        lambda problem: bridgecp.sensitivity(problem, {"discount_rate": (0, 0.1)}),
    ],
)
def test_tasks_that_change_the_bridge_refuse_a_problem(paper, task):
    with pytest.raises(bridgecp.InputError, match="papermill sweep"):
        task(bridgecp.problem(paper))


@pytest.mark.parametrize(
    ("element", "years", "lcc"), [("Pier foundation", 27, 5_122_899), ("Girder", 25, 5_650_689)]
)
def test_a_rule_on_one_elements_variables(paper, element, years, lcc):
    problem = bridgecp.problem(paper)
    problem.addConstraint(MinYearsBetween(years), [(element, year) for year in YEARS])
    result = bridgecp.solve(problem)
    assert (result.status, result.lcc) == ("optimal", lcc)


class Unrecognised(constraint.Constraint):
    def __init__(self, inner):
        self.inner = inner

    def __call__(self, *given):
        return self.inner(*given)


@examples(60)
@given(edges.bridges(), st.data())
def test_a_shortcut_never_changes_an_answer(data, draws):
    edges.kept_schedules(data)
    bridge = bridgecp.Bridge.from_dict(data)
    every = list(bridgecp.problem(bridge).variables)
    some = draws.draw(st.just(every) | st.lists(st.sampled_from(every), min_size=1, unique=True))
    own = [MinYearsBetween(2), MinYearsBetween(4), rules.MaxYearlyCost(bridge, 9000)]
    known = draws.draw(st.sampled_from(own))
    lists = []
    for each in (known, Unrecognised(known)):
        problem = bridgecp.problem(bridge)
        problem.addConstraint(each, some)
        lists.append([schedule.works for schedule in bridgecp.rank(problem, 5)])
    assert lists[0] == lists[1] == [works for _, works in bridgecp.core.rank(problem, 5)]
