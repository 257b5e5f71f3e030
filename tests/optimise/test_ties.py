"""Among schedules of equal cost, `solve` returns the one that `rank` lists first."""

from hypothesis import given

import bridgecp
from tests import edges
from tests.conftest import case
from tests.test_properties import examples


def test_the_treatment_that_is_listed_first_wins():
    assert bridgecp.solve(case("inputs/tie.yaml")).works == (("A", 1, "x"), ("B", 1, "x"))


def test_on_a_bridge_of_the_papers_size(paper):
    short = {"name": "short", "effect": 75, "cost": 154_000, "days": 1}
    treatments = [*paper.elements[0].treatments, short]
    bridge = paper.replace({"elements.Pier foundation.treatments": treatments})
    assert ("Pier foundation", 39, "III") in bridgecp.solve(bridge).works


@examples(60)
@given(edges.bridges())
def test_solve_agrees_with_the_core(data):
    edges.kept_schedules(data)
    bridge = bridgecp.Bridge.from_dict(data)
    first = [works for _, works in bridgecp.core.rank(bridge, top=1)] or [()]
    assert [bridgecp.solve(bridge).works] == first
