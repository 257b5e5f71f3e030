import random
import traceback

import constraint
import pytest

import bridgecp
from bridgecp.accelerator.search import branching
from tests import oracle

APART = {"apart": [["Girder", "Bridge deck"]]}


def agrees_with_brute_force(given, kept, seed):
    result, ranked = bridgecp.solve(given), bridgecp.rank(given, 8)
    assert (ranked.complete, ranked.feasible) == (True, None), seed
    assert [each.lcc for each in ranked] == pytest.approx([lcc for lcc, *_ in kept[:8]]), seed
    assert {each.works for each in ranked} <= {works for *_, works in kept}, seed
    assert sorted(s.works for s in bridgecp.schedules(given)) == sorted(w for *_, w in kept), seed
    assert result.status == ("optimal" if kept else "infeasible"), seed
    assert result.lcc == (pytest.approx(kept[0][0]) if kept else None), seed


def small_bridges(seeds):
    for seed in seeds:
        make = oracle.random_renewable_bridge if seed % 2 else oracle.random_modern_bridge
        data = make(seed, elements=(2, 3))
        if every := oracle.all_schedules(data, most=250):
            yield seed, data, every


@pytest.mark.parametrize(
    ("rules", "lcc"),
    [
        ({"min_years_between": 15}, 4_945_723),
        ({"max_yearly_cost": 900_000}, 5_618_619),
        (APART, 6_198_427),
    ],
)
def test_the_papers_bridge_under_a_rule(paper, rules, lcc):
    both = bridgecp.compare(paper.replace({"rules": rules}))
    assert (both.concurrent.status, both.concurrent.lcc) == ("optimal", lcc)
    assert both.traditional.lcc == 6_633_954


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({"needs": {"Bridge deck": ["Girder"]}, "max_yearly_cost": 2e6}, "rules.needs."),
        ({"min_years_between": 25}, "rules.min_years_between."),
        (
            {"min_years_between": 25, "max_yearly_cost": 1} | APART,
            "rules.min_years_between and rules.max_yearly_cost.",
        ),
    ],
)
def test_an_infeasible_result_names_the_rule(paper, rules, named):
    bridge = paper.replace({"rules": rules})
    result = bridgecp.solve(bridge)
    assert result.status == "infeasible" and result.reasons[0].endswith(f"you remove {named}")
    assert bridgecp.rank(bridge).note == result.reasons[0]


def test_rules_against_brute_force():
    bound = 0
    for seed, data, every in small_bridges(range(200)):
        data["rules"] = oracle.random_rules(data, seed)
        kept = [each for each in every if oracle.keeps_rules(data, each[2])]
        agrees_with_brute_force(bridgecp.Bridge.from_dict(data), kept, seed)
        bound += bool(kept) and kept[0] != every[0]
    assert bound > 12


def random_constraint(r, data, best):
    """A constraint for the library, its variables, and the same as a plain test of values."""
    names = [e["name"] for e in data["elements"]] + ["bridge"] * ("replacement" in data)
    every = [(name, year) for name in names for year in range(1, data["horizon"] + 1)]
    some = list({*r.sample(every, 2), *(work[:2] for work in r.sample(best, min(len(best), 2)))})
    some.sort()
    salt, most = r.random(), r.randint(1, 3)

    def table(*values):
        return random.Random(f"{salt}{values}").random() < 0.6

    def few(*values):
        return sum(map(bool, values)) <= most

    return r.choice([
        (table, some, table),
        (few, every, few),
        (constraint.SomeNotInSetConstraint([None], 1), some, lambda *values: any(values)),
        (constraint.SomeInSetConstraint([None], len(every) - most), every, few),
        (constraint.NotInSetConstraint(["I"]), every, lambda *values: "I" not in values),
        (constraint.InSetConstraint([None]), some, lambda *values: not any(values)),
        (constraint.AllEqualConstraint(), some, lambda *values: len(set(values)) == 1),
    ])  # fmt: skip


def test_added_constraints_against_brute_force():
    bound = 0
    for seed, data, every in small_bridges(range(200, 400)):
        r, problem = random.Random(seed), bridgecp.problem(bridgecp.Bridge.from_dict(data))
        kept = every
        for _ in range(r.randint(1, 2)):
            added, variables, holds = random_constraint(r, data, list(every[0][2]))
            problem.addConstraint(added, variables)
            values = [{(e, t): k for e, t, k in works} for *_, works in kept]
            kept = [s for s, v in zip(kept, values, strict=True) if holds(*map(v.get, variables))]
        agrees_with_brute_force(problem, kept, seed)
        assert len(problem.getSolutions()) == len(kept), seed
        bound += bool(kept) and kept[0] != every[0]
    assert bound > 12


def test_a_function_of_ones_own(paper):
    problem = bridgecp.problem(paper)
    for year in range(1, 51):
        pair = [("Girder", year), ("Bridge deck", year)]
        problem.addConstraint(lambda girder, deck: not (girder and deck), pair)
    assert isinstance(problem, constraint.Problem)
    assert bridgecp.rank(problem)[0].lcc == bridgecp.compare(problem).concurrent.lcc == 6_198_427


@pytest.mark.parametrize("searches", [0, 40, 160])
def test_a_stopped_search_has_a_true_bound_and_keeps_the_rules(paper, monkeypatch, searches):
    bridge, original, calls = paper.replace({"rules": APART}), branching.Space.solved, []

    def solved(space, *given):
        calls.append(None)
        space.stop[0] |= len(calls) > searches
        return original(space, *given)

    monkeypatch.setattr(branching.Space, "solved", solved)
    monkeypatch.setattr(branching, "_FIRST_DIVE", 128)
    monkeypatch.setattr(branching, "_DIVE_SHARE", 1)
    result = bridgecp.solve(bridge)
    calls.clear()
    ranked = bridgecp.rank(bridge)
    assert result.status == ("feasible" if searches > 100 else "unknown")
    assert (
        4_808_178 < min(result.bound, ranked.bound) <= max(result.bound, ranked.bound) < 6_198_427
    )
    assert not ranked.complete and len(ranked) == (result.lcc is not None)
    assert all(bridgecp.evaluate(bridge, each.works).feasible for each in ranked)
    assert not result.works or bridgecp.evaluate(bridge, result.works).feasible


def test_a_constraint_over_every_variable_is_honest(paper):
    problem = bridgecp.problem(paper)
    problem.addConstraint(lambda *works: sum(map(bool, works)) >= 14)
    ranked = bridgecp.rank(problem, time_limit=0.5)
    assert not ranked.complete and all(len(each.works) >= 14 for each in ranked)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ([("Girdr", 3)], 'did you mean "Girder"'),
        ([("Girder", 51)], "from 1 .* to 50"),
        (("Girder", 3), r"\(element, year\) pairs"),
        ([["Girder", 3]], "pairs"),
        ([], "no variables"),
    ],
)
def test_an_unknown_variable_is_named(paper, variables, message):
    with pytest.raises(bridgecp.InputError, match=message):
        bridgecp.problem(paper).addConstraint(bool, variables)


def test_what_a_problem_cannot_be_asked(paper):
    problem = bridgecp.problem(paper, "traditional")
    assert bridgecp.solve(problem).lcc == 6_633_954
    with pytest.raises(bridgecp.InputError, match="of the traditional one"):
        bridgecp.rank(problem, strategy="concurrent")
    problem.addVariable("crews", [1, 2])
    with pytest.raises(bridgecp.InputError, match="crews"):
        bridgecp.solve(problem)


@pytest.mark.parametrize("call", [bridgecp.solve, bridgecp.rank])
def test_a_users_exception_is_their_own(paper, call):
    def mine(girder, deck):
        return 1 / (girder is None)

    problem = bridgecp.problem(paper)
    problem.addConstraint(mine, [("Girder", 20), ("Bridge deck", 20)])
    with pytest.raises(ZeroDivisionError) as caught:
        call(problem)
    assert traceback.extract_tb(caught.tb)[-1].name == "mine"
