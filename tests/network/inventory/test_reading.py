from functools import partial

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from tests.conftest import STORED_POLICY, real

plan = partial(network.plan, policy=STORED_POLICY)

NBI = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FACILITY_CARRIED_007,DETOUR_KILOS_019,"
    "OWNER_022,ADT_029,APPR_WIDTH_MT_032,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052,DECK_COND_058,"
    "SUPERSTRUCTURE_COND_059,SUBSTRUCTURE_COND_060,CULVERT_COND_062,YEAR_OF_IMP_097\n"
    """\
24,   007 A ,1,'O'BRIEN RD, "NORTH" ',3,01,1000,7,20,10,5,6,7,N,2005
24,B,1,'CULVERT',199,02,0,8,10,0,N,N,N,4,2005
24,B,2,'UNDER',1,02,50,8,10,0,,,,,
24,B,1,'AGAIN',1,02,50,8,10,0,N,N,N,9,
24,C,1,'CUT',3,01,1000,7,20,10,5,6
24,D,1,'UNRATED',3,01,1000,7,20,10,N,N,N,N,
24,E,1,'SHIFTED',3,01,1000,7,20,10,2005,6,7,N,
51,B,1,'ELSEWHERE',,01,1000,0,20,0,N,6,6,N,
24,F,1,"NEVER CLOSED,3,01
24,G,1,LAST 12",0,01,1000,7,20,10,7,7,7,N,
"""
)


def test_every_nbi_row_is_planned_or_explained(write):
    programme = plan(write(NBI))
    assert programme.bridges["bridge_id"].tolist() == ["007 A", "24-B", "51-B", "G"]
    assert programme.bridges["name"][0] == 'O\'BRIEN RD, "NORTH"'
    reasons = dict(programme.skipped[["line", "reason"]].to_numpy())
    expected = {
        4: "record type",
        5: "repeats the bridge of line 3",
        6: "cut short",
        7: "no rating",
        8: "DECK_COND_058 is 2005",
        10: "cut short",
    }
    assert reasons.keys() == expected.keys()
    assert all(expected[line] in reasons[line] for line in expected)
    assert programme.bridges["filled"].tolist() == [
        "",
        "width_m detour_km vehicles_per_day",
        "width_m detour_km",
        "",
    ]
    assert programme.filled["bridges"].sum() == 5
    bridge, culvert = programme.bridge("007 A"), programme.bridge("24-B")
    assert [(each.name, each.condition) for each in bridge.elements] == [
        ("deck", 5),
        ("superstructure", 6),
        ("substructure", 7),
    ]
    assert bridge.elements[0].treatments[0].model_dump(exclude_defaults=True) == {
        "name": "replace",
        "effect": 9,
        "cost": 626 * 200,
        "days": 64,
    }
    assert (bridge.traffic.length_km, bridge.traffic.detour.extra_km) == (0.52, 3)
    assert (culvert.traffic.detour, culvert.traffic.vehicles_per_day) == (None, 500)
    assert culvert.elements[0].treatments[0].cost == 2088 * 10 * 8


def test_an_nbi_file_saved_again_by_a_spreadsheet(write):
    header = "STRUCTURE_NUMBER_008;RECORD_TYPE_005A;YEAR_BUILT_027;ADT_029;STRUCTURE_LEN_MT_049;"
    rows = "DECK_COND_058\nA;1.0;1,978;5,290;20.5;6.0\n"
    traffic = plan(write(header + rows)).bridge("A").traffic
    assert (traffic.vehicles_per_day, traffic.length_km) == (5290, 0.5205)


def test_ids_in_an_unknown_encoding_are_not_merged(write):
    path = write("bridge_id,length_m,deck\n가교,20,6\n거더,20,6\nC,20,6\n", encoding="cp949")
    with pytest.warns(bridgecp.InputWarning, match="UTF-8"):
        assert plan(path).skipped["reason"].str.contains("encoding").tolist() == [True] * 2


def test_filters(write):
    by_owner = plan(write(NBI), owner=2)
    assert (by_owner.bridges["bridge_id"].tolist(), len(by_owner.skipped)) == (["24-B"], 9)
    assert plan(write(NBI), ids=["G", "007 A"]).bridges["bridge_id"].tolist() == [
        "007 A",
        "G",
    ]
    with pytest.raises(bridgecp.InputError, match='no usable row has owner "9"'):
        plan(write(NBI), owner="9")


@pytest.mark.parametrize("quote", "'\"")
def test_infobridge_is_in_feet_and_its_latest_year_counts(write, quote):
    text = (
        "Year,1 - State Name,8 - Structure Number,2024 NBI Structure Number,"
        "7 - Facility Carried By Structure,"
        "49 - Structure Length (ft.),52 - Deck Width - Out to Out (ft.),"
        "19 - Bypass or Detour Length (miles),58 - Deck Condition Rating\n"
        "2024,Ohio,NEW,NEW,|A, B|,100,50,10,5\n2010,Ohio,OLD,NEW,|A, B|,100,50,10,8\n"
    )
    programme = plan(write(text.replace("|", quote), encoding="utf-8-sig"))
    bridge = programme.bridge("NEW")
    assert programme.bridges["deck_area_m2"].tolist() == pytest.approx([464.5152])
    assert (bridge.elements[0].condition, bridge.start_year) == (5, 2024)
    assert bridge.traffic.detour.extra_km == pytest.approx(16.09344)
    assert programme.skipped["reason"].tolist() == ["the bridge has a later year, on line 2"]


def test_a_plain_table_as_file_workbook_or_frame(write, tmp_path):
    columns = {
        "bridge_id": ["=1", "橋"],
        "length_m": [20.5, 1200],
        "width_m": [9, 12],
        "vehicles_per_day": [0, 28_700],
    }
    frame = pd.DataFrame(columns | {"deck": [5.5, None], "culvert": [None, 6]})
    bridgecp.export(frame, tmp_path / "a.xlsx")
    typed = "Our bridges\nBridge ID;Length m;Width m;Vehicles per day;Deck;Culvert\n"
    typed += "=1;20,5;9;0;5,5;\n橋;1.200;12;28.700;;6\n"
    first, *others = (
        plan(each) for each in (frame, tmp_path / "a.xlsx", write(typed, encoding="utf-16"))
    )
    assert first.bridge("=1").daily_user_cost == 0
    for other in others:
        pd.testing.assert_frame_equal(other.bridges, first.bridges)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("STRUCTURE_NUMBER_008,ADT_029\nA,5\n", "has no condition ratings"),
        ("bridge_id,deck\nA,5\n", "neither length_m"),
        ("bridge_id,deck,length_m\n", "no row that can be planned"),
        ("24 1MD0135 1 8 0\n", "no header"),
    ],
)
def test_unusable_files(write, text, message):
    with pytest.raises(bridgecp.InputError, match=message):
        plan(write(text))


@pytest.mark.parametrize(
    ("name", "rows", "planned"),
    [("MD17.txt", 5335, 5335), ("MD07.txt", 6255, None), ("infobridge-history.csv", 917, 38)],
)
def test_real_inventories(name, rows, planned):
    programme = network.plan(real(name))
    assert len(programme.bridges) + len(programme.skipped) == rows
    assert programme.status == "optimal" and planned in (None, len(programme.bridges))
