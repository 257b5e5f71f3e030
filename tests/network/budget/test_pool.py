import numpy as np
import pandas as pd

from bridgecp import network
from bridgecp.network.budget import allocation
from bridgecp.network.budget.pool import BudgetPrices, Pool
from tests.network.helpers import simple_policy


def test_works_that_only_fit_apart_get_a_plan_that_parts_them(monkeypatch):
    """Two works of 20,000 are due, each with a set-up of 1,000, and a year has 30,000."""
    deck = dict(simple_policy().elements[0])
    rules = simple_policy(elements=[deck, deck | {"name": "pier"}], overdue={"price_per_m2": 500})
    table = pd.DataFrame({"bridge_id": ["A"], "length_m": 20, "deck": 4, "pier": 4})
    pools = []
    monkeypatch.setattr(allocation.Allocator, "plan", lambda self, *_: pools.append(self.pool))
    network.plan(table, rules, 30_000, defer=True)
    pool = Pool(pools[0].bridges, pools[0].own.plans, pools[0].terms, pools[0].limits)
    assert pool.own.uses.max() == 41_000

    pool.add_good(BudgetPrices(1.0, np.zeros(5), pool.terms.level(30_000)), noise=0)
    assert [0, 21_000, 21_000, 0, 0] in pool.columns.uses.toarray().tolist()
