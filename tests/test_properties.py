"""What must hold for any input. Hypothesis is seeded, so a failure can be repeated."""

import copy
import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import bridgecp
from bridgecp import network
from tests import oracle
from tests.conftest import POLICY_1_1
from tests.network.helpers import policy

MONEY = {"cost", "setup_cost", "overdue_price", "user_cost_per_day", "accident_cost"}
MONEY |= {"time_value_per_hour", "vehicle_cost_per_hour"}


def examples(count):
    count *= int(os.environ.get("BRIDGECP_EXAMPLES", 1))
    return settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def tenths(low, high):
    return st.integers(low * 10, high * 10).map(lambda n: n / 10)


money = st.integers(0, 9).map(lambda n: n * 50_000) | tenths(0, 100_000)
treatments = st.fixed_dictionaries(
    {"effect": tenths(70, 100), "cost": money, "days": tenths(0, 60)},
    optional={"min_condition": tenths(50, 66), "wear_factor": st.sampled_from([0.7, 1.1, 1.6])},
)
elements = st.fixed_dictionaries(
    {
        "condition": tenths(52, 85),
        "deterioration": tenths(1, 6)
        | st.just({"ages": [2, 5, 9.5, 14], "conditions": [92, 86, 75, 62]}),
        "treatments": st.lists(treatments, min_size=1, max_size=3),
    },
    optional={"overdue_price": money},
)
replacements = st.fixed_dictionaries(
    {"effect": tenths(70, 100), "cost": money, "days": tenths(0, 60), "life_years": tenths(1, 40)},
    optional={"year": st.integers(1, 4)},
)


@st.composite
def bridges(draw, years=10):
    horizon = draw(st.integers(1, years))
    data = oracle.random_modern_bridge(draw(st.integers(0, 999)), elements=(1, 1)) | {
        "horizon": horizon,
        "window": {"upper": draw(tenths(60, 75)), "lower": 60},
        "blackout_years": draw(st.lists(st.integers(1, horizon), max_size=2)),
        "elements": copy.deepcopy(draw(st.lists(elements, min_size=1, max_size=3))),
    }
    for e, element in enumerate(data["elements"]):
        element["name"] = f"element {e}"
        for k, treatment in enumerate(element["treatments"]):
            treatment["name"] = f"treatment {k}"
            if "traffic" in data and draw(st.booleans()):
                treatment["from_hour"], treatment["to_hour"] = (
                    draw(st.integers(0, 24)),
                    draw(st.integers(0, 24)),
                )
        if (year := draw(st.integers(1, 4 * horizon))) <= horizon and year not in data[
            "blackout_years"
        ]:
            element["committed"] = [{"year": year, "treatment": "treatment 0"}]
    if draw(st.booleans()):
        data["replacement"] = draw(replacements)
    return data


def built(data):
    try:
        return bridgecp.Bridge.from_dict(data)
    except bridgecp.InputError:
        assume(False)


def least(data):
    lcc = bridgecp.solve(built(data)).lcc
    return float("inf") if lcc is None else lcc


@examples(120)
@given(bridges(), st.sampled_from(["concurrent", "traditional"]))
def test_solve_is_brute_force(data, strategy):
    result, everything = (
        bridgecp.solve(built(data), strategy),
        oracle.all_schedules(data, strategy, most=500),
    )
    assume(everything is not None)
    assert result.lcc == (pytest.approx(everything[0][0], abs=1e-5) if everything else None)


@examples(40)
@given(
    bridges(),
    st.text(min_size=1, max_size=12),
    st.sampled_from(["b.yaml", "b.json", "b.xlsx", "e.csv"]),
)
def test_a_bridge_loads_as_it_was_saved(data, name, form):
    data["name"] = data["elements"][0]["name"] = name
    bridge = built(data)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "b.yaml" if form == "e.csv" else form)
        bridgecp.save(bridge, path, form if form == "e.csv" else None)
        assert bridgecp.load(path) == bridge


@examples(60)
@given(bridges(years=30), st.randoms(), st.sampled_from([1e-6, 0.3, 1e6]), tenths(0, 20))
def test_order_scale_and_width(data, random, factor, widening):
    lcc, other = least(data), copy.deepcopy(data)
    random.shuffle(other["elements"])
    for element in other["elements"]:
        random.shuffle(element["treatments"])
    assert least(other) == pytest.approx(lcc, rel=1e-7, abs=1e-3)
    wider = data | {"window": {"upper": data["window"]["upper"] + widening, "lower": 60}}
    assert least(wider) <= lcc + 1e-7 * abs(lcc) + 1e-3
    parts = [other, other.get("traffic", {}), other.get("replacement", {}), *other["elements"]]
    for part in parts + [t for element in other["elements"] for t in element["treatments"]]:
        for key in set(part) & MONEY:
            part[key] *= factor
    assert least(other) / factor == pytest.approx(lcc, rel=1e-7, abs=1e-3)


@examples(30)
@given(bridges(years=60))
def test_a_stopped_search_has_a_true_bound(data):
    stopped, lcc = bridgecp.solve(built(data), time_limit=0), least(data)
    assume(stopped.lcc is not None)
    assert stopped.bound <= stopped.lcc and stopped.bound - 1e-7 * abs(lcc) - 1e-3 <= lcc


rows = st.tuples(
    st.integers(8, 60),
    st.integers(0, 40_000),
    st.integers(3, 6),
    st.integers(4, 6),
    st.sampled_from([None, 1960, 1990]),
)


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
@examples(10)
@given(
    st.lists(rows, min_size=1, max_size=4),
    st.randoms(),
    st.integers(0, 500_000),
    st.integers(0, 500_000),
)
def test_inventories(rows, random, budget, more):
    table = pd.DataFrame(
        rows, columns=["length_m", "vehicles_per_day", "deck", "substructure", "year_built"]
    )
    table, rules = table.assign(bridge_id=table.index), policy(horizon=8, grace_years=2)
    shuffled = table.iloc[random.sample(range(len(table)), len(table))]
    first, second = (
        network.plan(t, rules).bridges.set_index("bridge_id").sort_index()
        for t in (table, shuffled)
    )
    assert first["concurrent_lcc"].tolist() == second["concurrent_lcc"].tolist()
    poor, rich = (
        network.plan(t, rules, x, defer=True)
        for t, x in ((table, budget), (shuffled, budget + more))
    )
    assert rich.bound <= rich.lcc <= poor.lcc * (1 + 1e-7) and poor.bound <= poor.lcc


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
@examples(3)
@given(st.integers(0, 999), st.randoms(use_true_random=False))
def test_shuffling_rows_changes_no_bridges_result(seed, random):
    """More bridges than HiGHS takes, some with several rows, under a budget that binds."""
    r, count = np.random.default_rng(seed), 90
    table = pd.DataFrame({
        "bridge_id": r.integers(0, 80, count), "year": r.integers(2020, 2023, count),
        "length_m": r.integers(10, 40, count), "deck": r.integers(4, 7, count),
        "vehicles_per_day": r.choice([np.nan, 900, 9000], count),
    })  # fmt: skip
    shuffled = table.iloc[random.sample(range(count), count)]
    rules = policy(POLICY_1_1, horizon=10)
    first, second = (network.plan(each, rules, 200_000, defer=True) for each in (table, shuffled))
    assert first.years["agency_cost"].max() > 150_000
    for name, keys in (("bridges", ["bridge_id"]), ("works", ["bridge_id", "year"])):
        one, other = (
            getattr(each, name).sort_values(keys, ignore_index=True) for each in (first, second)
        )
        pd.testing.assert_frame_equal(one, other, check_exact=True)
