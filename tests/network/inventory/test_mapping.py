"""Agencies' own files: headings, units, scales and histories."""

from functools import partial

import pandas as pd
import pytest
import yaml

import bridgecp
from bridgecp import network
from tests.conftest import INVENTORIES, ROOT, STORED_POLICY
from tests.network.helpers import policy

plan = partial(network.plan, policy=STORED_POLICY)
OWN = {
    "columns": {
        "bridge_id": "asset NO.", "length_ft": "Overall length", "width_ft": "Width",
        "deck": "State", "superstructure": "State",
    },
    "ratings": {"good": 7, "Fair": 5.5, "POOR": 4},
}  # fmt: skip


def hundred():
    """A policy on a scale of 0 to 100."""
    repair = [{"name": "repair", "effect": 95, "cost_per_m2": 100, "days": 10}]
    elements = [
        {"name": name, "deterioration": 1, "treatments": repair} for name in ("deck", "girders")
    ]
    return policy(
        STORED_POLICY, window={"upper": 70, "lower": 60}, poor_below=60, elements=elements
    )


@pytest.mark.parametrize("rules", [[], ["--policy", STORED_POLICY]])
@pytest.mark.parametrize("command", ["network", "fit"])
def test_ratings_on_another_scale_are_refused(cli, tmp_path, command, rules):
    status, _, err = cli(command, INVENTORIES / "index.csv", "--out", tmp_path / "out", *rules)
    assert (
        status == 2
        and "scale, 0 to 9" in err
        and "71.5" in err
        and "ratings: {0: 0, 100: 9}" in err
    )


def test_numbers_are_points_on_a_line():
    programme = plan(INVENTORIES / "index.csv", mapping={"ratings": {0: 0, 100: 9}})
    assert programme.bridges["deck"].tolist() == [6.435, 5.22, 7.938]


def test_a_scale_on_which_lower_is_better():
    with pytest.warns(bridgecp.InputWarning, match=r"every element is overdue.*scale"):
        plan(INVENTORIES / "grades.csv")
    programme = plan(INVENTORIES / "grades.csv", mapping={"ratings": {1: 8, 4: 2}})
    assert [name for name in programme.bridges["bridge_id"] if programme.bridge(name).overdue] == [
        "W4",
        "W5",
    ]
    with pytest.warns(bridgecp.InputWarning, match=r"no element is overdue.*scale"):
        plan(INVENTORIES / "grades.csv", mapping={"ratings": {1: 9, 4: 7}})


def test_a_rating_that_is_not_covered_skips_its_row_by_name(write):
    path = write(
        "bridge_id,length_m,deck\nA,9,Good\nB,9,Splendid\nC,9,2.5\nD,9,5\nE,9,gone\nF,9,1\n"
    )
    programme = plan(path, mapping={"ratings": {"Good": 7, 1: 8, 4: 2, "gone": None}})
    assert programme.bridges["deck"].tolist() == [7, 5, 8]
    assert [reason[:18] for reason in programme.skipped["reason"]] == [
        'deck is "Splendid"',
        "deck is 5, which t",
        "it has no rating f",
    ]
    one_off = network.plan(write("bridge_id,length_m,deck\nA,9,7\nB,9,10\nC,9,4\n"))
    assert one_off.skipped["reason"][0].startswith("deck is 10, outside 0 to 9")


def test_an_unknown_file_takes_one_edit(cli, tmp_path):
    command = "network", INVENTORIES / "own-headings.csv", "--out", tmp_path / "out"
    status, _, err = cli(*command)
    assert status == 2 and '"Overall length": 82, 150, 40' in err and "no header" not in err
    offered = err[err.index("columns:") :]
    assert all("# guess" in line for line in offered.splitlines() if '"' in line)
    (tmp_path / "m.yaml").write_text(offered.replace("_m:", "_ft:"))
    status, out, _ = cli(*command, "--mapping", tmp_path / "m.yaml")
    assert status == 0 and '"Overall length" as length (ft)' in " ".join(out.split())
    bridges = pd.read_csv(tmp_path / "out" / "bridges.csv")
    assert bridges["deck_area_m2"].round(2).tolist() == [198.07, 445.93, 89.19]


def test_the_manuals_county_file(cli, tmp_path):
    command = "network", ROOT / "params" / "county-register.csv", "--out", tmp_path
    status, _, err = cli(*command)
    assert status == 2 and 'length_m: "Span total"' in err and 'width_m: "Breadth"' in err
    assert cli(*command, "--mapping", ROOT / "params" / "county-mapping.yaml")[0] == 0
    first = pd.read_csv(tmp_path / "bridges.csv").iloc[0]
    assert first["deck_area_m2"] == pytest.approx(64 * 24 * 0.3048**2, abs=0.01)


def test_a_starter_mapping_asks_for_the_size_that_it_cannot_guess(write):
    with pytest.raises(bridgecp.InputError, match="# length_m: its heading"):
        plan(write("Ref,Extent,Deck state\nA,9,5\n"))


@pytest.mark.parametrize(
    ("separator", "encoding"), [(",", "utf-8"), (";", "utf-16"), ("\t", "cp1252")]
)
def test_a_mapping_however_the_file_was_saved(write, separator, encoding):
    text = (
        (INVENTORIES / "own-headings.csv")
        .read_text()
        .replace(",", separator)
        .replace("Mill", "Mühl")
    )
    bridges = plan(write(f"{text}\n\n", encoding=encoding), mapping=OWN).bridges
    assert bridges["deck"].tolist() == bridges["superstructure"].tolist() == [5.5, 4, 7]
    assert bridges["deck_area_m2"].round(2).tolist() == [198.07, 445.93, 89.19]
    assert bridges["vehicles_per_day"].tolist() == [500] * 3  # not mapped, so not read


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (
            {"columns": OWN["columns"] | {"width_ft": "Widht"}},
            'no heading "Widht".*did you mean "Width"',
        ),
        (
            {"columns": OWN["columns"] | {"lenght_m": "Width"}},
            'm.yaml: columns: unknown column "lenght_m"; did you mean',
        ),
        ({"columns": {"deck": "State"}}, "m.yaml: columns.bridge_id is missing"),
        (OWN | {"ratings": {"Good": "?"}}, "m.yaml: ratings.Good is .*not a number"),
        (OWN | {"ratings": {"Good": 7, "GOOD": 8}}, "given twice"),
        (OWN | {"year_columns": "dek"}, 'did you mean "deck"'),
        (OWN | {"year_columns": "culvert"}, "no column that is headed by a year"),
        ({"columns": OWN["columns"]}, 'most ratings are not on the policy.*"Fair"'),
    ],
)
def test_a_bad_mapping(write, mapping, message):
    with pytest.raises(bridgecp.InputError, match=message):
        plan(INVENTORIES / "own-headings.csv", mapping=write(yaml.safe_dump(mapping), "m.yaml"))


def test_units_in_headings_and_cells(write):
    assert plan(INVENTORIES / "unit-in-heading.csv").bridges["deck_area_m2"].round(3).tolist() == [
        278.709
    ]
    assert plan(INVENTORIES / "unit-in-cell.csv").bridges["deck_area_m2"].round(3).tolist() == [
        300,
        278.709,
    ]
    other = plan(
        write(
            "bridge_id;deck_area_m2 [sq. ft.];detour_km (miles);deck\n"
            "A;3000;2,5;6\nB;20,5 m²;900 m;6\nC;9 ft;1;6\n"
        )
    )
    assert other.bridges["deck_area_m2"].round(3).tolist() == [278.709, 20.5]
    assert [other.bridge(n).traffic.detour.extra_km for n in "AB"] == pytest.approx([4.02336, 0.9])
    assert "in ft, which is no unit of this column" in other.skipped["reason"][0]
    with pytest.raises(bridgecp.InputError, match=r"thousands.* another unit"):
        plan(write("bridge_id,length_m,vehicles_per_day (thousands),deck\nA,9,12,6\n"))


def test_a_total_row_and_unread_ratings_get_a_warning():
    with pytest.warns(bridgecp.InputWarning, match="line 4 looks like a total"):
        assert plan(INVENTORIES / "total-row.csv").bridges["bridge_id"].tolist() == ["T1", "T2"]
    with pytest.warns(bridgecp.InputWarning) as said:
        plan(INVENTORIES / "half-read.csv")
    said = " ".join(str(each.message) for each in said)
    assert (
        "Super rating, Sub rating" in said and "no column for superstructure, substructure" in said
    )


def test_a_history_is_planned_from_its_latest_ratings(write):
    stacked = plan(INVENTORIES / "stacked-nbi.txt")
    assert (stacked.bridges["deck"].tolist(), stacked.policy.start_year) == ([5], 2024)
    gone = plan(INVENTORIES / "gone.csv")
    assert (
        gone.bridges["bridge_id"].tolist() == ["G2"]
        and "last seen in 1996" in gone.skipped["reason"][1]
    )
    edge = plan(
        write("bridge_id,year,length_m,deck\nA,2018,9,5\nB,2019,9,5\nC,2010,9,5\nC,2024,9,5\n")
    )
    assert edge.bridges["bridge_id"].tolist() == ["B", "C"]
    with pytest.warns(bridgecp.InputWarning, match="for 1 bridge the last inspection is old"):
        assert (
            len(plan(write("bridge_id,year,length_m,deck\nA,1996,9,5\nB,2024,9,5\n")).bridges) == 2
        )


def test_histories_as_people_keep_them():
    columns = {
        "bridge_id": "Structure",
        "year": "Survey year",
        "deck": "Index (Deck)",
        "girders": "index(girders)",
    }
    rates = network.fit(
        INVENTORIES / "bracket-headings.csv", hundred(), mapping={"columns": columns}
    ).rates
    assert rates["rate"].tolist() == pytest.approx([0.5, 0.9])
    wide = {"columns": {"bridge_id": "Site", "length_m": "Length"}, "year_columns": "deck"}
    assert network.fit(INVENTORIES / "column-per-year.csv", hundred(), mapping=wide).rates["rate"][
        0
    ] == pytest.approx(0.7)
    programme = network.plan(INVENTORIES / "column-per-year.csv", hundred(), mapping=wide)
    assert (programme.bridges["deck"].tolist(), len(programme.skipped)) == ([74.4, 64.4], 0)
    assert network.fit(INVENTORIES / "infobridge-dates.csv").rates["rate"][0] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2012-03-16", "2022-09-16T08:00:00"),
        ("20120316", "20220916"),
        ("3/16/2012", "09/16/22"),
        ("16/03/2012", "16.9.2022"),
        ("March 2012", "16-Sep-22"),
        ("2012年3月", "9/2022"),
        ("40984", "44820"),
        ("1331856000000", "1663286400000"),
    ],
)
def test_spellings_of_dates(write, first, second):
    path = write(f"bridge_id,year,deck\nA,{second},6\nA,{first},7\n")
    assert network.fit(path).rates["rate"][0] == pytest.approx(1 / 10.5)


def test_an_ambiguous_date_is_named(write):
    with pytest.warns(bridgecp.InputWarning, match="whether the day or the month"):
        fitted = network.fit(write("bridge_id,year,deck\nA,3/4/2012,7\nA,9/1/2022,6\n"))
    assert fitted.rates["rate"][0] == 0.1
