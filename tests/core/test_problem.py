import inspect

from constraint import Constraint, OptimizedBacktrackingSolver, Problem

import bridgecp


def test_the_library_still_assigns_variables_in_the_order_that_its_solver_sorts_them():
    """`YearByYear` and the cap rest on this, which is not in the library's manual."""

    class Backwards(OptimizedBacktrackingSolver):
        def getSortedVariables(self, domains, vconstraints):
            return sorted(domains, reverse=True)

    class Spy(Constraint):
        def __call__(self, variables, domains, assigned, forward=False):
            seen.append("".join(assigned))
            return True

    seen = []
    problem = Problem(Backwards(forwardcheck=False))
    problem.addVariables("abc", [1, 2])
    problem.addConstraint(Spy())
    assert len(list(problem.getSolutionIter())) == 8
    assert set(seen) == {"c", "cb", "cba"}
    signature = inspect.signature(OptimizedBacktrackingSolver.getSortedVariables)
    assert list(signature.parameters) == ["self", "domains", "vconstraints"]


def test_a_problem_is_solved_year_by_year(paper):
    solution = bridgecp.problem(paper).getSolution()
    assert [year for _, year in solution] == sorted(3 * list(range(1, 51)))
