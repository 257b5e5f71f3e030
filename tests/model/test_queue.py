"""The worked examples of FHWA-HOP-12-005, and the rules of a queue block."""

import numpy as np
import pytest

import bridgecp
from bridgecp import plots
from bridgecp.model import queue
from bridgecp.model.parts import ALL_DAY

EXAMPLE = [304, 304, 304, 456, 646, 988, 1558, 2964, 3610, 2470, 1786, 1710]
EXAMPLE += [1634, 1710, 1862, 2470, 3002, 3534, 2432, 1482, 1254, 684, 456, 380]


def road(paper, counts, capacity, wait=1e4):
    block = {"capacity_per_hour": capacity, "normal_capacity_per_hour": 6000}
    block |= {"directions": 1, "max_wait_minutes": wait, "profile": counts}
    return paper.replace({"traffic.queue": block, "traffic.vehicles_per_day": sum(counts)})


def today(bridge):
    return queue.Closures(bridge.traffic, [ALL_DAY], np.ones(1)).day()


def test_example_2_2(paper):
    day = today(road(paper, EXAMPLE, 2554))
    ends = [0] * 7 + [410, 1466, 1382, 614] + [0] * 5 + [448, 1428, 1306, 234] + [0] * 4
    assert day.end[:, 0, 0].ravel() == pytest.approx(ends)
    assert day.lost_hours().sum() == pytest.approx(7108.40, abs=0.005)
    assert day.longest_wait().max() == pytest.approx(60 * 1466 / 2554)


def test_example_2_2_with_a_longest_wait(paper):
    bridge = road(paper, EXAMPLE, 2554, wait=20)
    day = today(bridge)
    assert day.turned_away.sum() == pytest.approx(1191.33, abs=0.005)
    assert day.lost_hours().sum() == pytest.approx(4187.55 + 1191.33 / 3, abs=0.01)
    assert bridge.daily_user_cost == pytest.approx(38_000 * 0.39 + 4584.66 * (223 + 108), abs=3)
    assert bridgecp.solve(bridge).to_frame()["longest_wait_minutes"].tolist() == pytest.approx(
        [20] * len(bridgecp.solve(bridge).works)
    )


def test_fig_9a_runs_past_midnight(paper):
    ends = today(road(paper, [1215] + [0] * 21 + [2979, 2016], 2100)).end[:, 0, 0].ravel()
    assert ends[[22, 23, 0]] == pytest.approx([879, 795, 0])


def test_the_24th_street_bridge(paper):
    traffic = dict.fromkeys(dict(paper.traffic), 0) | {
        "round_unit_costs": None,
        "detour": None,
        "queue": None,
    }
    traffic |= {"vehicles_per_day": 14_000, "time_value_per_hour": 0.86 * 8 + 0.14 * 24}
    traffic |= {"length_km": 2.6, "normal_speed_kmh": 60, "work_speed_kmh": 30}
    day = paper.replace({"traffic": traffic}).daily_user_cost
    assert round(day, 2) == 6212.27
    assert round(day * (426 - 175) / (12_506_262 - 11_128_864), 2) == 1.13


@pytest.mark.parametrize("profile", ["urban", "rural", EXAMPLE])
def test_ample_capacity_gives_the_papers_cost(paper, profile):
    block = {
        "capacity_per_hour": 1e6,
        "normal_capacity_per_hour": 1e6,
        "directions": 2,
        "profile": profile,
    }
    assert bridgecp.solve(paper.replace({"traffic.queue": block})).lcc == pytest.approx(4_808_179)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"traffic.queue": None, "elements.Girder.treatments.I.from_hour": 21},
            "is 21, but there is no queue",
        ),
        ({"elements.Girder.treatments.I.to_hour": 5}, "is 5, without a usable from_hour"),
        ({"elements.Girder.treatments.I.to_hour": 25}, "not a whole hour"),
        ({"traffic.queue.profile": [1, 2]}, "with 2 entries; write urban, rural, or 24"),
        ({"traffic.queue.profile": [0] * 24}, "none above 0"),
        ({"traffic.queue.profile": "suburban"}, "not a profile"),
        ({"traffic.queue.capacity_per_hour": 0}, "capacity_per_hour is 0, not above 0"),
        ({"traffic.queue.directions": 3}, "from 1 to 2"),
        ({"elements.Girder.treatments.I.min_condition": 96}, "is 96, .* can never be met"),
        (
            {f"elements.Girder.treatments.{n}.min_condition": 72 for n in ("I", "II", "III")},
            "no treatment can ever",
        ),
        ({"elements.Girder.overdue_price": -1}, "negative"),
    ],
)
def test_bad_input(paper, changes, message):
    with pytest.raises(bridgecp.InputError, match=message):
        road(paper, EXAMPLE, 2554).replace(changes)


def test_doubtful_input(paper):
    with pytest.warns(bridgecp.InputWarning, match="year 0, a day's traffic exceeds .* all day"):
        road(paper, [7000] * 24, 2554)
    with pytest.warns(
        bridgecp.InputWarning, match=r"treatments\[III\].min_condition is 72, .* never used"
    ):
        paper.replace({"elements.Girder.treatments.III.min_condition": 72})


def test_the_figure(paper):
    bridge = road(paper, EXAMPLE, 2554).replace(
        {
            "elements.Girder.treatments.I.from_hour": "07:00",
            "elements.Girder.treatments.I.to_hour": 10,
        }
    )
    flows, waiting = plots.queue(bridge, "Girder", "I", 3).axes
    demand, capacity = (patch.get_data().values for patch in flows.patches[:2])
    assert demand == pytest.approx(EXAMPLE)
    assert capacity.tolist() == [6000] * 7 + [2554] * 3 + [6000] * 14
    assert waiting.lines[0].get_ydata().max() == pytest.approx(1466)
    assert "Longest wait 34 minutes" in waiting.get_title()
