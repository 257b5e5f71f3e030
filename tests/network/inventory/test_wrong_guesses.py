"""Files that are easy to misread. A wrong guess is worse than none."""

import pandas as pd
import pytest
import yaml

import bridgecp
from bridgecp import network
from bridgecp.network.inventory.owners import owner_in_words
from tests.conftest import CASES, PAPER
from tests.network.inventory.helpers import column, plan

INPUTS = CASES / "inputs"
POLICY = INPUTS / "policy.yaml"


def suggested(name):
    """The mapping that is printed for the file, as text and as data."""
    with pytest.raises(bridgecp.InputError) as caught:
        network.check(INPUTS / name)
    text = str(caught.value).split("\n\n")[1]
    return text, yaml.safe_load(text)


def concerns(rows):
    programme, _ = plan(pd.DataFrame(rows), POLICY)
    return programme.projects.sort_values("bridge_id")["concerns"].tolist()


def test_item_41_says_what_is_posted():
    rows = {"bridge_id": list("ABDKPR"), "length_m": 20, "width_m": 10, "deck": 4}
    assert concerns(rows | {"OPEN_CLOSED_POSTED_041": list("ABDKPR")}) == [
        "", "needs posting", "", "closed", "posted", "posted",
    ]  # fmt: skip


def test_snbi_concerns():
    rows = {"BID01": list("ABCDE"), "BG02": 60, "BG05": 30, "BC01": 4}
    rows["BLR07"] = [0.8, 0.8, 0.8, 1.2, 1.2]
    rows |= {"BPS01": ["PO", "PP", "C", "PO", "PO"], "BAP03": ["A", "A", "A", "CD-T", "AB-T"]}
    assert concerns(rows) == ["needs posting", "posted", "closed", "scour critical", ""]


def test_owners():
    assert [owner_in_words(code) for code in ("76", "40", "54", "55", "FL0X")] == [
        "Tribal government", "Transit agency", *3 * ["Federal agency"],
    ]  # fmt: skip


def test_like_ids_of_different_sizes_are_two_bridges():
    programme, said = plan(INPUTS / "like-ids.csv", POLICY)
    assert [column(programme, "deck")[name] for name in ("012", "12")] == [3, 8]
    assert "planned as two bridges" in said


@pytest.mark.parametrize("years", [[2024, 2025], [2025, 2025]])
def test_ids_that_a_spreadsheet_rounded(years):
    rows = {
        "bridge_id": "1.00E+14",
        "year": years,
        "length_m": [40, 10],
        "width_m": 8,
        "deck": [3, 8],
    }
    programme, said = plan(pd.DataFrame(rows), POLICY)
    assert column(programme, "deck") == {"1.00E+14 (2)": 3, "1.00E+14 (1)": 8}
    assert "Export the IDs as text" in said


def test_subtotals_with_no_word_for_a_total(write):
    text = (INPUTS / "subtotals.csv").read_text() + "County,,70,32,670,5\n"
    assert list(column(plan(write(text), POLICY)[0], "deck")) == list("ABCD")


def test_bridges_whose_sizes_happen_to_add_up_are_kept():
    rows = pd.DataFrame({"bridge_id": list("ABCD"), "length_m": [10, 20, 30, 60], "width_m": 10})
    rows = rows.assign(deck_area_m2=10 * rows["length_m"], vehicles_per_day=[100, 200, 300, 50])
    assert len(plan(rows.assign(deck=5), POLICY)[0].bridges) == 4


def test_spans_are_no_length():
    assert suggested("span-count.csv")[1]["columns"]["length_m"] == "bridge_len"
    text, mapping = suggested("one-span-length.csv")
    assert "length_m" not in mapping["columns"] and 'Is "span_length_m" one span' in text
    columns = {"bridge_id": "id", "length_m": "no_of_span", "deck": "overall_rating"}
    assert "count of spans" in plan(INPUTS / "span-count.csv", mapping={"columns": columns})[1]


@pytest.mark.parametrize("name", ["overall.csv", "gfp.csv"])
def test_one_rating_is_offered_for_every_element(name):
    text, mapping = suggested(name)
    programme, _ = plan(INPUTS / name, mapping=mapping)
    assert "of the whole bridge" in text and "culvert" not in mapping["columns"]
    for element in ("deck", "superstructure", "substructure"):
        assert list(column(programme, element).values()) == [7, 5.5, 4]


def test_low_ratings_bring_a_question_about_the_scale():
    text, mapping = suggested("reversed-scale.csv")
    assert "Is 1 the best" in text
    with pytest.raises(bridgecp.InputError, match="FILL IN"):
        network.check(INPUTS / "reversed-scale.csv", mapping=mapping)


def test_fractions_in_a_column_of_percent():
    assert "no value is above 1" in plan(INPUTS / "truck-fraction.csv")[1]


def test_a_geometry_makes_up_for_unreadable_degrees():
    programme, said = plan(INPUTS / "dms.geojson", POLICY)
    assert "unknown" not in said and column(programme, "latitude") == {"A": 40.5, "B": 40.6}


def test_check_says_whether_a_bridge_file_is_valid(cli, write):
    for path in (PAPER, PAPER.with_name("river-crossing.xlsx")):
        status, out, _ = cli("check", path)
        assert status == 0 and "is a valid bridge file" in out
    status, _, err = cli(
        "check", write(PAPER.read_text().replace("horizon: 50", "horizon: 0"), "b.yaml")
    )
    assert status == 2 and "horizon is 0" in err
    with pytest.raises(bridgecp.InputError, match="is a bridge file, not an inventory"):
        network.plan(PAPER)
