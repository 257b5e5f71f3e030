"""Worst first on five bridges of 100 m², worked out by hand.

Elements lose half a point a year, and a closure costs 1,000 to set up. A patch needs a condition
of 3.5 and lasts 5 years; it costs 4,000 and closes the road for 10 days, or 5,000 and 1 day if
quick. A new bridge lasts 9 years, costs 20,000, and takes 10 days. A day costs a tenth for each
vehicle.
"""

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from tests.network.helpers import simple_policy

PATCH = {"name": "patch", "effect": 7, "cost": 4000, "days": 10, "min_condition": 3.5}
QUICK = PATCH | {"name": "quick", "cost": 5000, "days": 1}
RULES = simple_policy(
    horizon=3,
    elements=[
        {"name": n, "deterioration": 0.5, "treatments": [PATCH, QUICK]} for n in ("deck", "pier")
    ],
    replacement={"effect": 9, "life_years": 50, "cost": 20_000, "days": 10},
)
ROWS = pd.DataFrame(
    [("A", 5.5, None, 0), ("B", 4.4, 5.5, 0), ("C", 3, 8, 0), ("D", 4.6, 8, 5000), ("E", 8, 8, 0)],
    columns=["bridge_id", "deck", "pier", "vehicles_per_day"],
).assign(length_m=20, width_m=5)


def assert_worst_first(works, spending, **options):
    found = network.plan(ROWS, RULES, defer=True, **options)
    assert found.scenarios.query("scenario == 'worst first'")["agency_cost"].tolist() == spending
    lcc = sum(bridgecp.evaluate(found.bridge(name), works.get(name, [])).lcc for name in "ABCDE")
    assert found.scenario_totals.set_index("scenario")["lcc"]["worst first"] == pytest.approx(lcc)


def test_whole_bridges_lowest_first_each_in_its_best_way():
    """C is worst, and too worn to patch. B's two patches (9,000) do not fit beside it, so D goes
    first; its traffic makes the quick patch cheaper, 5,500 against 9,000. A year later B's deck is
    3.4 and cannot be patched, so B is replaced, and A fits beside that.
    """
    works = {"C": [("bridge", 1, "replacement")], "D": [("deck", 1, "quick")]}
    works |= {"B": [("bridge", 2, "replacement")], "A": [("deck", 2, "patch")]}
    assert_worst_first(works, [27_000, 26_000, 0], budget=27_000)


def test_a_bridges_open_works_share_one_closure():
    works = {"C": [("bridge", 1, "replacement")], "B": [("deck", 1, "patch"), ("pier", 1, "patch")]}
    works |= {"D": [("deck", 2, "quick")], "A": [("deck", 2, "patch")]}
    assert_worst_first(works, [30_000, 11_000, 0], budget=30_000)
