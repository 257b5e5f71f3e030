"""The two parts of an inventory's saving, and which bridges gain from coordination."""

import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bridgecp
from bridgecp import network, plots
from bridgecp.network import own_plans
from tests import oracle
from tests.conftest import SYNTHETIC, real
from tests.network.helpers import as_data, policy, renewable_network, simple_policy

# At 0% and with no residual value, over four years. A deck or a pier rated 6 is due in year 3, and
# can be patched until year 2. A closure costs 1,000 to set up, and 1 for each daily vehicle.
ROWS = pd.DataFrame({
    "bridge_id": ["both", "busy", "one", "none"], "length_m": 20, "width_m": 5, "detour_km": 1,
    "vehicles_per_day": [100, 10_000, 100, 100], "deck": [6, 6, 6, 9], "pier": [6, 6, 9, 9],
})  # fmt: skip
RENEW = {"name": "renew", "effect": 9, "cost": 10_000, "days": 10}
PATCH = {"name": "patch", "effect": 9, "cost": 4_000, "days": 10, "min_condition": 5}
TIMING = 5 * (10_000 - 4_000)
COORDINATION = 1_100 + 11_000


def planned(budget=None, treatments=(PATCH, RENEW), rows=ROWS, **changes):
    elements = [
        {"name": name, "deterioration": 0.5, "treatments": treatments} for name in ("deck", "pier")
    ]
    rules = simple_policy(elements=elements, residual_value=False, **changes)
    return network.plan(rows, rules, budget)


@pytest.fixture(scope="module")
def free():
    return planned()


@pytest.mark.parametrize("rule", [None, "whole_projects", "fix_by"])
@pytest.mark.parametrize("defer", [False, True])
def test_the_independent_lcc_against_brute_force(rule, defer):
    """An element may fall below its window by waiting at a price, or else in the grace years."""
    table, rules = renewable_network(11, 12)
    rules = policy(rules, rules={"whole_projects": rule == "whole_projects"})
    rules = policy(rules, grace_years=1 if defer else 3, overdue={"price_per_m2": 15})
    decisions = table[["bridge_id"]].assign(fix_by=2) if rule == "fix_by" else None
    programme = network.plan(table, rules, decisions=decisions, defer=defer)
    best = [oracle.all_schedules(data, "independent")[0][0] for data in as_data(programme)]
    assert programme.bridges["independent_lcc"].tolist() == pytest.approx(best)
    assert programme.independent_lcc == pytest.approx(sum(best))
    parts = programme.saving_from_timing, programme.saving_from_coordination
    assert sum(parts) == pytest.approx(programme.saving)
    losers = (programme.bridges["concurrent_lcc"] > np.add(best, 0.01)).sum()
    assert (f"On {losers} bridge" in programme.headline()) == bool(losers)
    assert losers or rule != "fix_by"


def test_whole_projects_can_make_coordination_cost_money():
    """The pier's patch in year 1 brings the overdue deck along, which would wait for year 3."""
    terms = {"grace_years": 3, "discount_rate": 0.1, "overlap": 0, "setup_cost": 0}
    rows = ROWS[:1].assign(deck=4, pier=5.5)
    programme = planned(rows=rows, rules={"whole_projects": True}, **terms)
    assert programme.saving_from_coordination == pytest.approx(10_100 * (1.1**-3 - 1.1**-1))
    assert "On 1 bridge, the rules" in programme.headline()


def test_each_bridge_with_work_has_a_row(free):
    table = free.coordination().set_index("bridge_id")
    expected = {
        "traditional_lcc": [22_200, 42_000, 11_100],
        "independent_lcc": [10_200, 30_000, 5_100],
        "concurrent_lcc": [9_100, 19_000, 5_100],
        "saving_from_timing": [12_000, 12_000, 6_000],
        "saving_from_coordination": [1_100, 11_000, 0],
        "coordination_share": [11 / 102, 11 / 30, 0],
        "elements_due": [2, 2, 1],
        "vehicles_per_day": [100, 10_000, 100],
        "has_gain": [True, True, False],
    }
    assert table.index.tolist() == ["both", "busy", "one"]
    for name, values in expected.items():
        assert table[name].tolist() == pytest.approx(values), name


def test_every_output_gives_both_parts(free, tmp_path):
    free.write(tmp_path)
    assert list(pd.read_csv(tmp_path / "bridges.csv"))[-2:] == ["crosses", "independent_lcc"]
    assert "independent_lcc" not in (tmp_path / "bridges.geojson").read_text()
    summary = json.loads((tmp_path / "summary.json").read_text())
    names = "independent_lcc", "saving_from_timing", "saving_from_coordination", "saving"
    expected = [45_300, TIMING, COORDINATION, TIMING + COORDINATION]
    assert [summary[name] for name in names] == pytest.approx(expected)
    sheet = openpyxl.load_workbook(tmp_path / "programme.xlsx")["Summary"]
    report = re.sub("</?span.*?>", "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    for text in (free.headline(), str(list(sheet.values)), " ".join(report.split())):
        assert "timing saves EUR 30,000, and coordination (sharing closures) saves EUR 12," in text
        assert "Timing means" in text and "Keeping to" not in text


def test_a_saving_with_no_timing_is_not_split_in_words():
    programme = planned(treatments=[RENEW])
    assert (programme.saving_from_timing, programme.saving) == pytest.approx((0, COORDINATION))
    assert "timing" not in programme.headline().lower()


def test_a_budgets_cost_is_named_apart_from_coordination():
    tight = planned(5_000, rows=ROWS[:1])  # one patch a year, so nothing is shared
    assert (tight.saving_from_timing, tight.saving_from_coordination) == pytest.approx((12_000, 0))
    assert "saves EUR 1,100. Keeping to the budget then costs EUR 1,100." in tight.headline()
    assert "after what the budget costs" in plots.coordination(tight).get_suptitle()


def test_with_no_plan_there_is_nothing_to_split():
    none = planned(100, rows=ROWS[:1])
    assert (none.saving_from_timing, none.saving_from_coordination) == (None, None)
    assert none.coordination().empty
    with pytest.raises(bridgecp.InputError, match="no works"):
        plots.coordination(none)


def test_an_unproven_independent_lcc_is_not_used(monkeypatch):
    def cut_short(batch, strategy, *limits, search=own_plans.search_batch):
        found = search(batch, strategy, *limits)
        unproven = found._replace(status=np.full(len(found.status), "feasible"))
        return unproven if strategy == own_plans.INDEPENDENT else found

    monkeypatch.setattr(own_plans, "search_batch", cut_short)
    programme = planned()
    assert programme.bridges["independent_lcc"].isna().tolist() == [True, True, False, False]
    assert (programme.independent_lcc, programme.saving_from_timing) == (None, None)
    assert "timing and coordination are not known" in programme.headline()


def test_the_figure_counts_who_gains(free):
    figure = plots.coordination(free)
    spread, by_elements, by_traffic = figure.axes
    assert figure.get_suptitle() == "Coordination saves EUR 12,100 on 2 of 3 bridges with work"
    assert sum(bar.get_height() for bar in spread.patches) == 2
    assert [text.get_text() for text in by_elements.texts] == ["0 of 1", "2 of 2"]
    assert [bar.get_height() for bar in by_traffic.patches] == [0.5, 1]


def test_a_bridge_alone_has_the_inventorys_parts():
    programme = network.plan(SYNTHETIC)
    for row in programme.gains(2).itertuples():
        alone = bridgecp.compare(programme.bridge(row.bridge_id))
        parts = alone.saving_from_timing, alone.saving_from_coordination
        assert (row.saving_from_timing, row.saving_from_coordination) == pytest.approx(parts)


def test_maryland():
    programme = network.plan(real("MD22.txt"))
    lccs = programme.bridges.set_index("bridge_id")
    lccs = lccs[["traditional_lcc", "independent_lcc", "concurrent_lcc"]]
    assert (lccs.sum() / 1e6).round().tolist() == [3_773, 3_264, 3_213]
    assert lccs.loc["100000030290015"].round().tolist() == [123_981_973, 4_301_701, 4_270_317]
    assert programme.coordination()["has_gain"].agg(["size", "sum"]).tolist() == [1_915, 368]
