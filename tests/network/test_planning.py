import json
import subprocess
import sys
from collections import defaultdict

import numba
import numpy as np
import pandas as pd
import pytest

import bridgecp
from bridgecp import network, plots
from bridgecp.accelerator.compiling.compiler import Entry
from tests.conftest import POLICY_1_1, STORED_POLICY, SYNTHETIC, drawn, real, slow_after
from tests.network.helpers import assert_sound, policy


def test_the_command_and_its_files(cli, tmp_path):
    assert cli("network", SYNTHETIC, "--out", tmp_path, "--export", "SYN0035")[0] == 0
    tables = {
        name: pd.read_csv(tmp_path / f"{name}.csv")
        for name in ("bridges", "works", "years", "skipped")
    }
    assert list(tables["bridges"])[:4] == [
        "bridge_id",
        "status",
        "concurrent_lcc",
        "traditional_lcc",
    ]
    assert list(tables["works"])[:5] == ["bridge_id", "element", "year", "treatment", "cost"]
    assert list(tables["years"])[:2] == ["year", "agency_cost"]
    assert list(tables["skipped"]) == ["line", "bridge_id", "reason"]
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["planned"], summary["skipped"], summary["status"]) == (119, 2, "optimal")
    assert (
        summary["lcc"]
        == pytest.approx(tables["bridges"]["concurrent_lcc"].sum())
        == summary["bound"]
    )
    both = bridgecp.compare(bridgecp.load(tmp_path / "SYN0035.yaml"))
    row = tables["bridges"].set_index("bridge_id").loc["SYN0035"]
    assert (both.concurrent.lcc, both.traditional.lcc) == pytest.approx(
        (row["concurrent_lcc"], row["traditional_lcc"]), rel=1e-12
    )
    assert "rests on an example policy" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_threads_of_a_new_process_load_the_search_together(tmp_path):
    (tmp_path / "a.csv").write_text(
        "bridge_id,length_m,deck\n" + "".join(f"{n},20,6\n" for n in range(2000))
    )
    command = [sys.executable, "-m", "bridgecp", "network", "a.csv", "--out", ".", "--workers", "5"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0 and "Planned: 2,000" in run.stdout, run.stderr


def test_infeasible_bridges_are_set_aside_with_the_reason():
    programme = network.plan(SYNTHETIC, policy(STORED_POLICY, blackout_years=[1, 2, 3, 4, 5]))
    assert len(programme.bridges) + len(programme.skipped) == 121
    assert programme.skipped["reason"].str.contains("years 1-5 .*, and blackout_years").sum() > 3


@pytest.mark.parametrize("path", slow_after(1, [None, STORED_POLICY, POLICY_1_1]))
def test_the_arrays_are_the_bridges(path):
    rules = policy(path, setup_cost=9000, traffic_growth=0.01, blackout_years=[5])
    programme = network.plan(SYNTHETIC, rules)
    assert_sound(programme)
    poor = {"This programme": [], "Traditional": [], "With no work": []}
    for name, lcc, wait in programme.bridges[
        ["bridge_id", "concurrent_lcc", "longest_wait_minutes"]
    ].to_numpy():
        bridge = programme.bridge(name)
        both = bridgecp.compare(bridge)
        assert both.concurrent.lcc == pytest.approx(lcc)
        own = both.concurrent.explain().sort_values("year", kind="stable")["reason"].tolist()
        assert own == programme.works.query("bridge_id == @name")["reason"].tolist()
        if path != STORED_POLICY and both.concurrent.works:
            assert wait == pytest.approx(
                both.concurrent.to_frame()["longest_wait_minutes"].max(), abs=0.051
            )
        for shares, schedule in zip(
            poor.values(),
            (both.concurrent, both.traditional, bridgecp.evaluate(bridge, [])),
            strict=True,
        ):
            after_works = schedule.conditions().groupby(["year", "element"])["condition"].last()
            shares.append(after_works.groupby("year").min() < 4.5 - 1e-9)
    area, lines = programme.bridges["deck_area_m2"], drawn(plots.poor_share(programme))
    for label, shares in poor.items():
        expected = pd.DataFrame(shares).T.to_numpy() @ area.to_numpy() / area.sum()
        assert expected.max() > 0 and lines[label][:, 1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("lanes", "directions", "capacity", "normal"),
    [
        (6, 2, 3200, 6000),
        (4, 2, 1600, 4000),
        (5, 2, 1600, 4000),
        (2, 2, 550, 2000),
        (3, 1, 3200, 6000),
        (1, 1, 1600, 2000),
    ],
)
def test_each_bridge_gets_the_queue_of_its_road(lanes, directions, capacity, normal):
    row = {"bridge_id": ["A"], "length_m": 20, "deck": 5, "lanes": lanes, "directions": directions}
    traffic = (
        network.plan(pd.DataFrame(row | {"truck_share": 0.25, "urban": "yes"})).bridge("A").traffic
    )
    assert dict(traffic.queue) == {
        "capacity_per_hour": capacity / 1.25,
        "normal_capacity_per_hour": normal / 1.25,
        "directions": directions,
        "max_wait_minutes": 20,
        "profile": "urban",
    }
    assert traffic.time_value_per_hour == pytest.approx(0.75 * 33.14 + 0.25 * 37.20)


def test_what_the_result_rests_on():
    rows = {"bridge_id": [*"ABC"], "vehicles_per_day": [500, 25_000, 90_000], "lanes": [2, None, 2]}
    programme = network.plan(pd.DataFrame(rows | {"length_m": 20, "deck": 3}), POLICY_1_1)
    summary, notes = programme.to_dict(), programme.bridges["traffic_note"]
    assert notes.str.count("waits|implausible").tolist() == [0, 1, 2]
    assert (summary["waits_at_cap"], summary["implausible_traffic"]) == (2, 1)
    assert programme.filled.set_index("column")["bridges"][["lanes", "urban"]].tolist() == [1, 3]
    flowing = 0
    for name in "ABC":
        ample = {
            "traffic.queue.capacity_per_hour": 1e9,
            "traffic.queue.normal_capacity_per_hour": 1e9,
        }
        works = programme.works.query("bridge_id == @name")
        flowing += bridgecp.evaluate(programme.bridge(name).replace(ample), works).user_cost
    assert summary["queue_share"] == pytest.approx(1 - flowing / summary["user_cost"])
    assert summary["spending_by_treatment"] == [
        {"treatment": "replace", "works": 3, "cost": 3 * 626 * 200, "cost_share": 1}
    ]


def test_maryland_keeps_its_lcc_under_a_stored_policy_and_is_spread_under_the_example():
    assert network.plan(real("MD17.txt"), STORED_POLICY).lcc == pytest.approx(
        4_424_638_437.49, abs=0.01
    )
    programme = network.plan(real("MD17.txt"))
    assert programme.works["year"].nunique() >= 45 and programme.works["treatment"].nunique() >= 3
    for name, lcc in programme.bridges.nlargest(20, "vehicles_per_day")[
        ["bridge_id", "concurrent_lcc"]
    ].to_numpy():
        assert bridgecp.solve(programme.bridge(name)).lcc == pytest.approx(lcc)


def test_a_programme_calls_compiled_code_with_one_set_of_types(monkeypatch):
    """A second set would be compiled again in every run."""
    types, call = defaultdict(set), Entry.__call__

    def spy(entry, *args):
        types[entry.function.__name__].add(tuple(map(numba.typeof, args)))
        return call(entry, *args)

    monkeypatch.setattr(Entry, "__call__", spy)
    monkeypatch.setattr(Entry, "plain_seconds", np.inf)
    network.plan(SYNTHETIC, budget=5e6, defer=True)
    assert len(types) >= 3 and {name for name in types if len(types[name]) > 1} == set()
