"""Each constraint of the model is needed: without it, the library lists other schedules."""

import functools

import pytest

import bridgecp
from bridgecp.core import windows
from bridgecp.core.extras import rules
from tests import oracle

RULES = [name for name in vars(windows) if name.startswith("not_")]


def listed(data, strategy, most=400):
    solutions = bridgecp.problem(bridgecp.Bridge.from_dict(data), strategy).getSolutionIter()
    return {
        frozenset((*variable, value) for variable, value in solution.items() if value)
        for solution, _ in zip(solutions, range(most), strict=False)
    }


@functools.cache
def small_bridges():
    found = []
    for seed in range(80):
        data = oracle.random_renewable_bridge(seed, horizon=(5, 8))
        data["rules"] = {"whole_projects": True, "fix_by": 4} if seed % 3 == 0 else {}
        for strategy in ("concurrent", "traditional"):
            if (every := oracle.all_schedules(data, strategy, most=150)) is not None:
                binds = strategy == "concurrent"
                kept = [w for *_, w in every if not binds or oracle.keeps_rules(data, w)]
                found.append((data, strategy, set(map(frozenset, kept))))
    return found


def test_the_library_lists_what_brute_force_does():
    assert len(small_bridges()) > 80
    assert all(listed(data, strategy) == every for data, strategy, every in small_bridges())


@pytest.mark.parametrize("name", RULES)
def test_each_rule_of_the_windows_is_needed(name, monkeypatch):
    monkeypatch.setattr(windows, name, lambda *_: True)
    assert any(listed(data, strategy) != every for data, strategy, every in small_bridges())


@pytest.mark.parametrize("kind", [rules.OneReplacement, rules.WholeProjects])
def test_each_other_constraint_is_needed(kind, monkeypatch):
    monkeypatch.setattr(kind, "__call__", lambda *_: True)
    assert any(listed(data, strategy) != every for data, strategy, every in small_bridges())
