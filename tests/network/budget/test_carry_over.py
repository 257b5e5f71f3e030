import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bridgecp
from bridgecp import network
from bridgecp.network.budget import exact
from tests import oracle
from tests.network.budget.test_worst_first import assert_worst_first
from tests.network.helpers import as_data, assert_sound, renewable_network, simple_policy
from tests.network.test_programme_tables import ROWS
from tests.test_properties import examples


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
@examples(16)
@given(
    st.integers(0, 999),
    st.lists(st.integers(0, 8), min_size=4, max_size=4),
    st.booleans(),
    st.sampled_from([True, True, False]),
)
def test_the_bound_and_the_plan_enclose_the_optimum(seed, amounts, highs, defer):
    budget = [amount * (6_000 if defer else 15_000) for amount in amounts]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
        found = network.plan(*renewable_network(seed), budget, defer=defer, carry_over=True)
    best = oracle.budget_optimum(as_data(found), budget, carry_over=True)
    if best is None:
        assert found.lcc is None
        return
    assert_sound(found)
    assert (found.years["agency_cost"].cumsum() <= np.cumsum(budget)).all()
    assert found.bound - 0.01 <= best <= found.lcc + 0.01
    assert found.status == "optimal" or not highs


def test_saving_up_for_a_work_dearer_than_a_years_budget():
    """A costs 21,000, and loses more by waiting than B, which costs 11,000."""
    plain = network.plan(ROWS, simple_policy(), 11_000, defer=True)
    assert "--carry-over" in " ".join(plain.verdict())
    saving = network.plan(ROWS, simple_policy(), 11_000, defer=True, carry_over=True)
    assert saving.years[["agency_cost", "carried", "shortfall"]].T.to_numpy().tolist() == [
        [0, 21_000, 11_000, 0], [11_000, 1_000, 1_000, 12_000], [0] * 4,
    ]  # fmt: skip
    assert saving.unaffordable.empty and "carried" not in plain.years


def test_the_smallest_budget_is_a_mean_so_far():
    found = network.plan(ROWS, simple_policy(grace_years=2), 1, carry_over=True)
    assert (found.status, found.smallest_budget) == ("infeasible", 16_000)


def test_committed_works_may_use_saved_money():
    def commit(year):
        row = {"bridge_id": "A", "element": "deck", "year": year, "treatment": "renew"}
        options = {"defer": True, "carry_over": True, "committed": pd.DataFrame([row])}
        return network.plan(ROWS, simple_policy(), 8_000, **options)

    spent = commit(3).scenarios.query("scenario == 'worst first'")["agency_cost"]
    assert spent.tolist() == [0, 0, 21_000, 11_000]
    with pytest.raises(bridgecp.InputError, match="over its budget so far of 16,000"):
        commit(2)


def test_worst_first_carries_money_too():
    """B's deck takes 5,000 of the first year's money, and the rest helps to pay for D."""
    works = {"B": [("deck", 1, "patch")], "D": [("deck", 2, "quick")]}
    options = {"budget": [8_000, 3_000, 0], "carry_over": True}
    assert_worst_first(works, [5_000, 6_000, 0], **options)
