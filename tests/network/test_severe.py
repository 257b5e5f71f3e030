"""Bridges with a severe rating wait at a higher price."""

import pandas as pd
import pytest

from bridgecp import network
from tests.conftest import POLICY_1_1
from tests.network.helpers import simple_policy

pytestmark = pytest.mark.usefixtures("no_side_tables")
SEVERE = {"price_per_m2": 50, "price_per_daily_vehicle": 10, "severe": {"rating": 3, "factor": 5}}
PLAIN = SEVERE | {"severe": None}
ROWS = pd.DataFrame({
    "bridge_id": ["quiet", "busy", "shut"], "length_m": 20, "deck": [3, 4, 2],
    "vehicles_per_day": [0, 2000, 0], "closed": ["no", "no", "yes"],
})  # fmt: skip


def prices(overdue, **options):
    found = network.plan(ROWS, simple_policy(overdue=overdue), defer=True, **options)
    return [found.bridge(name).elements[0].overdue_price for name in ROWS["bridge_id"]]


def test_the_factor_multiplies_the_price():
    assert prices(PLAIN) == [10_000, 30_000, 10_000]
    assert prices(SEVERE) == [50_000, 30_000, 50_000]


def test_a_bridge_that_was_mended_since_is_not_severe():
    done = pd.DataFrame(
        [{"bridge_id": "quiet", "element": "deck", "year": 0, "treatment": "renew"}]
    )
    assert prices(SEVERE, committed=done)[0] == 10_000


@pytest.mark.parametrize(("overdue", "first"), [(PLAIN, "busy"), (SEVERE, "quiet")])
def test_a_severe_bridge_comes_first(overdue, first):
    found = network.plan(ROWS[:2], simple_policy(overdue=overdue), [21_000, 0], defer=True)
    assert found.works["bridge_id"].tolist() == [first]


def test_the_first_screen_counts_the_open_ones_that_wait():
    found = network.plan(ROWS, simple_policy(overdue=SEVERE), 0, defer=True)
    assert len(found.unfunded) == 3 and found.to_dict()["severe_unfunded"] == 1
    assert "Of those, open and rated 3 or less: 1." in " ".join(found.verdict())


def test_only_the_example_policy_has_the_price():
    assert network.load_policy(POLICY_1_1).overdue.severe is None
    assert network.load_policy(None).overdue.severe.factor == 5
