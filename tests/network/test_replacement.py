import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network.budget import exact
from tests import oracle
from tests.network.helpers import as_data, assert_sound, policy, renewable_network

COLUMNS = ["bridge_id", "element", "year", "treatment"]


def test_the_arrays_are_the_bridges():
    table, rules = renewable_network(1, 20)
    programme = network.plan(table.sort_values("pier", na_position="first"), rules)
    assert_sound(programme)
    assert set(programme.works["treatment"]) == {"patch", "replacement"}
    for data, lccs in zip(as_data(programme), programme.bridges.itertuples(), strict=True):
        best = [oracle.all_schedules(data, each)[0][0] for each in ("concurrent", "traditional")]
        assert [lccs.concurrent_lcc, lccs.traditional_lcc] == pytest.approx(best)


def test_a_policys_fixed_cost_is_added_to_its_cost_by_area():
    table, rules = renewable_network(0)
    bridge = network.plan(table.assign(width_m=5), rules).bridge("B0")
    assert (bridge.elements[0].treatments[0].cost, bridge.replacement.cost) == (14_000, 29_000)
    with pytest.raises(bridgecp.InputError, match=r"replacement .* give cost_per_m2, cost or both"):
        policy(rules, replacement={"effect": 9, "life_years": 9, "days": 9})


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("highs", [True, False])
def test_a_budget_against_brute_force(seed, highs, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
    found = network.plan(*renewable_network(seed), 50_000, defer=True)
    best = oracle.budget_optimum(as_data(found), [50_000] * 4)
    assert_sound(found, 50_000)
    assert found.bound - 0.01 <= best <= found.lcc + 0.01
    assert found.lcc == pytest.approx(best, rel=1e-7 if highs else 0.05)


def test_a_committed_replacement():
    promised = pd.DataFrame([("B1", "Bridge", 2, "Replacement")], columns=COLUMNS)
    found = network.plan(*renewable_network(1), 60_000, defer=True, committed=promised)
    assert_sound(found, 60_000)
    assert found.bridge("B1").replacement.year == 2
    assert found.works.query("reason == 'committed'")[COLUMNS].to_numpy().tolist() == [
        ["B1", "bridge", 2, "replacement"]
    ]
    assert found.lcc == pytest.approx(oracle.budget_optimum(as_data(found), [60_000] * 4))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("deck", 2, "patch"), "share a replacement's year"),
        (("bridge", 4, "replacement"), "already"),
    ],
)
def test_a_commitment_that_clashes_with_a_replacement(row, message):
    promised = pd.DataFrame([("B1", "bridge", 2, "replacement"), ("B1", *row)], columns=COLUMNS)
    with pytest.raises(bridgecp.InputError, match=f"line 3: .*{message}.* line 2"):
        network.plan(*renewable_network(1), committed=promised)


def test_the_backlog_of_a_bridge_is_at_most_a_new_one():
    table, rules = renewable_network(0, 1)
    table = table.assign(width_m=5, deck=2, pier=2)  # both too worn to patch
    assert network.plan(table, rules, 0, defer=True).years["backlog"].tolist() == [29_000] * 4


def test_a_late_replacement_counts_as_one_late_work():
    table, rules = renewable_network(1, 1)
    committed = pd.DataFrame([["B0", "bridge", 4, "replacement"]], columns=COLUMNS)
    found = network.plan(
        table.assign(deck=3, pier=3), rules, [0, 0, 0, 1e6], defer=True, committed=committed
    )
    assert found.works["years_late"].tolist() == [2]
    assert found.overdue_prices["late_works"].tolist() == [1, 1, 1]
