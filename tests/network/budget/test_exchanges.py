import numpy as np
import pandas as pd
import pytest

from bridgecp import network
from bridgecp.network.budget import allocation, exact
from tests import oracle
from tests.network.helpers import as_data, assert_sound, simple_policy


@pytest.mark.usefixtures("no_side_tables")
def test_exchanges_pack_large_works_that_rounding_cannot(monkeypatch):
    """Each work takes a fifth to four fifths of a year's money."""
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 0)
    r = np.random.default_rng(1)
    table = pd.DataFrame({"bridge_id": range(18), "length_m": 20, "width_m": r.uniform(4, 20, 18)})
    table["deck"], rules = r.uniform(3, 5, 18), simple_policy(horizon=6, discount_rate=0.03)
    found = network.plan(table, rules, 50_000, defer=True)
    assert_sound(found, 50_000)
    best = oracle.integer_optimum(as_data(found), [50_000] * 6)
    monkeypatch.setattr(allocation, "exchanged", lambda pool, start, *_: start)
    rounded = network.plan(table, rules, 50_000, defer=True)
    assert best - 0.01 <= found.lcc < 1.002 * best < rounded.lcc
