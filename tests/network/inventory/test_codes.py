"""A code is the same however it is spelled, and a count has no decimals."""

import json

import pytest

from tests.conftest import INVENTORIES
from tests.network.inventory.helpers import column, plan


def test_snbi_codes_as_floats_and_with_labels():
    programme, _ = plan("snbi-float-codes.csv")
    for name in "ABCD":
        assert programme.bridge(name).traffic.queue.profile == "rural"
    assert programme.bridges["deck_area_m2"].round(2).tolist() == [836.13] * 4
    assert programme.bridges["vehicles_per_day"].tolist() == [9000] * 4


@pytest.mark.parametrize(
    ("roads", "directions"),
    [([["NB", "WB"]], 1), ([["NB", "EW"]], 2), ([["NB"], ["SB"]], 2), ([["NB", "WB"], ["NB"]], 1)],
)
def test_routes_that_share_a_one_way_road(write, roads, directions):
    [bridge] = json.loads((INVENTORIES / "snbi-NB-WB.json").read_text())
    bridge["Features"] = [
        bridge["Features"][0] | {"BF01": f"H0{n}", "Routes": [{"BRT03": way} for way in ways]}
        for n, ways in enumerate(roads, 1)
    ]
    programme, _ = plan(write(json.dumps([bridge])))
    assert programme.bridge("X").traffic.queue.directions == directions


def test_an_open_bridge_whose_label_says_closed(write):
    more = 'C,9,5,Bridge closed to all traffic\nD,9,5,K Closed\nE,9,5,"D - Open, would be closed"\n'
    programme, _ = plan(write((INVENTORIES / "item41.csv").read_text() + more))
    assert programme.bridges["closed"].tolist() == [False, False, True, True, False]


def test_a_rating_with_any_label_is_that_rating(write):
    more = "D,9,9,6 Fair (50-70%),\nE,9,9,6 to 7,\nF,9,9,6-7,\n"
    programme, _ = plan(write((INVENTORIES / "code-and-label.csv").read_text() + more))
    rated = programme.bridges.set_index("bridge_id")[["deck", "culvert"]].fillna(0)
    assert rated.T.to_dict("list") == {"A": [7, 0], "B": [0, 5], "C": [4, 0], "D": [6, 0]}


def test_with_words_alone_in_a_mapping_numbers_stand_for_themselves():
    programme, _ = plan("unknown-mark.csv", mapping=INVENTORIES / "unknown-mark.yaml")
    assert programme.bridges["deck"].fillna(0).tolist() == [7, 5, 0, 6, 4]


@pytest.mark.parametrize("name", ["traffic-points.csv", "traffic-points-commas.csv"])
def test_a_count_has_no_decimals(name):
    assert column(plan(name)[0], "vehicles_per_day") == {"A": 7_400, "B": 850, "C": 12_500}
