"""python-constraint alone ranks the schedules, and the accelerator agrees with it."""

import pytest
from hypothesis import given

import bridgecp
from bridgecp import core
from bridgecp.core import constraints, costs, windows
from bridgecp.core.extras.shortlist import Shortlist
from bridgecp.core.extras.terms import Terms, terms_of
from bridgecp.core.ranking import Enumeration
from bridgecp.errors import Mismatch
from bridgecp.optimise.accelerated_ranking import accelerated_ranking
from bridgecp.optimise.shortlists import RankingShortlist
from tests import edges, oracle
from tests.conftest import EXPECTED, ROOT, case
from tests.test_properties import examples


def lccs(ranked):
    return [lcc for lcc, _ in ranked]


@pytest.mark.parametrize(
    "name",
    [name for name in EXPECTED if name.startswith(("paper.", "tiny", "small", "few", "listed"))],
)
def test_known_lists(name):
    assert lccs(core.rank(case(name))) == pytest.approx(EXPECTED[name].get("top", []), abs=0.01)


def test_the_first_is_the_papers_table_3(paper):
    [(lcc, works)] = core.rank(paper, top=1)
    assert lcc == costs.lcc(paper, works, "concurrent") == 4_808_179
    assert [(year, treatment) for _, year, treatment in works] == [
        (20, "II"), (39, "III"), (20, "II"), (39, "III"), (8, "II"), (20, "I"), (39, "II"),
    ]  # fmt: skip


@pytest.mark.parametrize("element", ["Pier foundation", "Girder", "Bridge deck"])
def test_without_an_elements_windows_the_solver_lists_what_is_not_allowed(
    paper, monkeypatch, element
):
    original = constraints.Windows.__call__

    def call(self, variables, *rest):
        return variables[0][0] == element or original(self, variables, *rest)

    monkeypatch.setattr(constraints.Windows, "__call__", call)
    with pytest.raises(Mismatch, match=f"lets {element} go from"):
        core.rank(paper, top=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "strategy", "top"),
    [
        ("not_before_window", "concurrent", 10),
        ("not_after_window", "concurrent", 1),
        ("not_early", "traditional", 10),
    ],
)
def test_without_one_of_the_papers_rules_the_ranking_changes(
    paper, monkeypatch, rule, strategy, top
):
    before = core.rank(paper, top, strategy=strategy)
    monkeypatch.setattr(windows, rule, lambda step: True)
    assert core.rank(paper, top, strategy=strategy) != before


def test_without_eq_9_a_long_ranking_changes(paper, monkeypatch):
    """A work that Eq. 9 forbids is never cheaper, so it shows only far down a list."""
    bridge = paper.replace({"horizon": 10})
    before = core.rank(bridge, 100)
    monkeypatch.setattr(windows, "not_once_finished", lambda step: True)
    assert core.rank(bridge, 100) != before


def test_an_infeasible_problem_has_an_empty_list():
    problem = bridgecp.problem(case("tiny-01.yaml"))
    problem.addConstraint(lambda work: False, [(problem.bridge.elements[0].name, 1)])
    assert core.rank(problem) == []


def assert_both_agree(data, strategy, top):
    bridge = bridgecp.Bridge.from_dict(data)
    ours = core.rank(bridge, top, strategy=strategy)
    theirs = accelerated_ranking(Terms(bridge, strategy), RankingShortlist(bridge, top, None), 60)
    assert [works for _, works in ours] == [each.works for each in theirs]
    assert lccs(ours) == pytest.approx([each.lcc for each in theirs], abs=1e-6)


@examples(100)
@given(edges.bridges())
def test_the_core_and_the_accelerator_agree_at_the_edges(data):
    edges.kept_schedules(data)  # passes over bridges with thousands of tied schedules
    assert_both_agree(data, "concurrent", 7)
    assert_both_agree(data, "traditional", 3)


@pytest.mark.parametrize("make", [oracle.random_modern_bridge, oracle.random_renewable_bridge])
def test_the_core_and_the_accelerator_agree_with_queues_curves_and_replacement(make):
    small = [data for data in map(make, range(60)) if oracle.all_schedules(data, most=300)]
    assert len(small) > 15
    for data in small:
        assert_both_agree(data, "concurrent", 12)


def test_the_core_is_small():
    files = list((ROOT / "bridgecp" / "core").glob("*.py"))
    assert 0 < sum(len(path.read_bytes().splitlines()) for path in files) < 1100


def test_a_treatment_that_is_banned_in_every_year_takes_few_steps(paper):
    banned = {"Girder": "III", "Bridge deck": "I"}
    problem = bridgecp.problem(paper)
    for element, own in banned.items():
        for year in range(1, 51):
            problem.addConstraint(lambda value, own=own: value != own, [(element, year)])

    def on_steps(steps):
        assert steps < 10_000  # it takes over a million if the banned works' shares have no limit

    shortlist = Shortlist(paper, top=1)
    Enumeration(terms_of(problem, None), shortlist, on_steps).run()
    without = paper.model_dump(mode="json", exclude_defaults=True)
    for element in without["elements"]:
        own = banned.get(element["name"])
        element["treatments"] = [each for each in element["treatments"] if each["name"] != own]
    expected = bridgecp.solve(bridgecp.Bridge.from_dict(without)).lcc
    assert costs.lcc(paper, shortlist.works[0]) == expected
