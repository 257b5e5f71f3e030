"""Made-up files in the forms of real agencies' own, each of which invites a misreading."""

import random
import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network.inventory import codes
from bridgecp.network.inventory.owners import owner_in_words
from tests.conftest import SYNTHETIC, real

FILES = Path(__file__).parents[2] / "cases" / "inputs"
POLICY = FILES / "policy.yaml"
pytestmark = pytest.mark.usefixtures("no_side_tables")


def own_mapping(name):
    path = (FILES / name).with_suffix(".yaml")
    return path if path.exists() else None


def plan(name, policy=None, *budget, **options):
    options.setdefault("mapping", own_mapping(name))
    return network.plan(FILES / name, policy, *budget, **options)


def said(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = action()
    return result, " ".join(str(each.message) for each in caught)


def suggested(name, tmp_path):
    with pytest.raises(bridgecp.InputError) as error:
        plan(name)
    (tmp_path / "m.yaml").write_text(text := str(error.value).split("\n\n")[1])
    return text, plan(name, mapping=tmp_path / "m.yaml")


@pytest.mark.parametrize(
    ("name", "policy", "options", "column", "expected", "warning"),
    [
        ("partial-inspection.csv", None, {}, "ratings",
         ["deck 3; superstructure 4; substructure 7"], "blank"),
        ("month-year.csv", None, {}, "ratings", ["deck 4", "deck 4", "deck 3"], ""),
        ("off-nhs.csv", POLICY, {"nhs": True}, "bridge_id", ["A"], ""),
        ("traffic-decimals.csv", POLICY, {}, "vehicles_per_day", [850.333, 412.5, 1250.667], ""),
        ("hidden-sheet.xlsx", POLICY, {}, "ratings", ["deck 8"], "hidden sheets are not read"),
        ("total-row.csv", POLICY, {}, "bridge_id", ["A", "B", "C"], "looks like a total"),
        ("id-spellings.csv", POLICY, {}, "bridge_id", ["42", "B-1"], ""),
        ("owner-numbers.csv", POLICY, {"owner": "2 Rivers Township"}, "bridge_id", ["A"], ""),
        ("two-longitudes.csv", None, {}, "longitude", [-93.25, -93.5], ""),
        ("own-headings.csv", None, {}, "concerns", ["closed", "", "posted"], ""),
        ("own-headings.csv", None, {}, "urban", [0, 1, 1], ""),
        ("own-headings.csv", None, {}, "directions", [2, 2, 1], ""),
        ("mercator.json", None, {}, "longitude", [-93] * 3, ""),
        ("mercator.json", None, {}, "latitude", [45] * 3, ""),
    ],
)  # fmt: skip
def test_what_is_read(name, policy, options, column, expected, warning):
    found, warned = said(lambda: plan(name, policy, **options))
    count = {"partial-inspection.csv": 3, "hidden-sheet.xlsx": 11}.get(name, len(expected))
    assert found.records[column].tolist()[: len(expected)] == expected
    assert len(found.records) == count and warning in warned


@pytest.mark.parametrize(
    ("name", "budget", "message"),
    [
        ("traffic-thousands.csv", None, '"AADT in thousands" says that the numbers are in another'),
        ("four.csv", FILES / "budget-titled.csv", 'the title "Budget in thousands of dollars"'),
        ("four.csv", "250.000", "the point is ambiguous"),
        ("units-row.csv", None, "line 2.* gives the unit ft.*name it length_ft"),
        ("cut-short.json", None, "cut this download short at 3 features.*resultOffset"),
        ("elements.csv", None, "is element-level data"),
        ("elements.xml", None, "is element-level data in XML, .*; give the inventory"),
        ("layer.gpkg", None, "is a GeoPackage .* as CSV or GeoJSON"),
    ],
)
def test_what_is_refused(name, budget, message):
    with pytest.raises(bridgecp.InputError, match=message):
        plan(name, POLICY, budget, defer=True)


def test_other_ordinary_files():
    assert plan("month-year.csv").policy.start_year == 2023
    assert plan("junk-position.csv").to_dict()["no_position"] == 1
    assert plan("format-vpd.xlsx", POLICY).bridges["vehicles_per_day"].max() >= 12_000
    fiscal = plan("four.csv", POLICY, FILES / "budget-fiscal.csv", defer=True)
    assert fiscal.years["budget"][0] == 250_000
    assert owner_in_words("FL07") == "Forest Service" and owner_in_words("T") == "Transit agency"


def test_worst_first_chooses_among_what_fits():
    found = plan("one-patch.csv", FILES / "policy-patch.yaml", 150_000, defer=True)
    spent = found.scenarios.query("scenario == 'worst first'")["agency_cost"]
    assert spent[spent > 0].iloc[0] == 140_000


def test_a_word_is_placed_over_all_its_ratings(tmp_path):
    words = suggested("fair.csv", tmp_path)[1].records
    fair = words.loc[words["ratings"].str.startswith("deck 5.5"), "rating of deck"]
    assert 4.5 <= fair.min() < 5 and 6 < fair.max() <= 6.5


def test_suggested_mappings(tmp_path):
    found = suggested("two-widths.csv", tmp_path)[1]
    assert found.bridges["deck_area_m2"].tolist() == [300, 275, 480]
    assert found.poor["concurrent_share"][0] == pytest.approx(575 / 1055)
    text, found = suggested("near-names.csv", tmp_path)
    assert found.bridges.loc[0, ["name", "crosses"]].tolist() == ["Mill Road", "Otter Brook"]
    assert "latitude" not in text
    text, found = suggested("item-numbers.csv", tmp_path)
    assert re.search('length_m: "NBI49".*if it is in ft', text)
    assert found.records["ratings"][0] == "deck 4; superstructure 6; substructure 6"


def years_fitted(table, **options):
    curves = network.fit(table, curve=True, **options).curves
    return curves[curves["element"] == "deck"].set_index("rating")["years"]


@pytest.mark.slow
def test_fits():
    years, warned = said(lambda: years_fitted(FILES / "fit-one-half.csv"))
    assert years[[8, 7, 6, 5]].tolist() == pytest.approx([8.2, 12.6, 13.2, 8.9], abs=0.3)
    assert "such as 8.5" in warned
    years = years_fitted(FILES / "fit-words.csv", mapping=FILES / "fit-words.yaml")
    assert years[[7, 6, 5]].sum() == pytest.approx(46, abs=2)
    table = pd.read_csv(FILES / "fit-same-date.csv")
    assert years_fitted(table).tolist() == pytest.approx(years_fitted(table[::-1]).tolist())


@pytest.mark.parametrize("text", ["Off NHS", "0 - Off NHS", "NHS: No", "Non-NHS", "no"])
def test_forms_of_no(text):
    assert codes.flag("nhs", text, False) == 0


@pytest.mark.parametrize("text", ["1 - Off NHS", "NHS from 2030", "1 mile off", "Yes and no"])
def test_what_is_no_known_form_is_not_guessed(text):
    with pytest.raises(ValueError, match=re.escape("values: {nhs: {that text: yes}}")):
        codes.flag("nhs", text, False)
    with pytest.raises(ValueError):
        codes.directions("2 lanes one way", False)


ROWS = pd.DataFrame({"bridge_id": [f"B{n}" for n in range(30)], "length_m": 30.0, "width_m": 9.0})
ROWS = ROWS.assign(deck=[4, 7, 7] * 10, vehicles_per_day=900.0, latitude=40.0, longitude=-90.0)


def test_a_mapping_explains_texts_and_names_items():
    table = ROWS.assign(system=["Main", "Side"] * 15, status="K", deck=["Poor.", "Good"] * 15)
    columns = {name: name for name in ROWS} | {"nhs": "system", 41: "status"}
    mapping = {"columns": columns, "values": {"nhs": {"main": True, "side": "no"}}}
    found = network.plan(table, POLICY, mapping=mapping | {"ratings": {"Poor": 4, "Good": 7}})
    assert found.bridges[["nhs", "closed"]].sum().tolist() == [15, 30]


@pytest.mark.parametrize(
    "label", ["County total", "All bridges", "Mean", "Everything", "Sum of all"]
)
def test_totals(label):
    sums = ROWS.sum().to_dict() | {
        "bridge_id": label,
        "deck": 6,
        "latitude": None,
        "longitude": None,
    }
    creek = ROWS[:1].assign(bridge_id="Total Creek")
    assert network.check(pd.concat([ROWS, pd.DataFrame([sums])]), POLICY).bridges == 30
    assert network.check(pd.concat([ROWS, creek]), POLICY).bridges == 31


@pytest.mark.parametrize(
    ("column", "value"),
    [("length_m", 0.03), ("width_m", 900), ("vehicles_per_day", 850_333), ("longitude", 90)],
)
def test_a_value_beyond_belief_is_named(column, value):
    table = ROWS.copy()
    table.loc[4, column] = value
    assert "B4 at line 6" in said(lambda: network.check(table, POLICY))[1]
    assert not said(lambda: network.check(ROWS, POLICY))[1]


@pytest.mark.parametrize("name", ["MD07.txt", "MD17.txt", "MD22.txt", "portland-snbi"])
def test_federal_files_stay_quiet(name):
    warned = said(lambda: network.check(real(name)))[1]
    assert sum(map(int, re.findall(r"for (\d+) bridges?, [\w ]+ is outside", warned))) < 25


def test_check_shows_what_was_read(cli, tmp_path):
    ROWS.rename(columns={"length_m": "length_ft"}).assign(colour="red").to_csv(tmp_path / "a.csv")
    row = network.check(tmp_path / "a.csv", POLICY).columns.set_index("column").loc["length_m"]
    assert row.tolist() == ["length_ft", "ft, shown in m", 30, 9.144, 9.144, 9.144]
    status, out, _ = cli("check", SYNTHETIC)
    assert status == 0 and "119 bridges can be planned" in out and "DECK_COND_058" in out


@pytest.mark.parametrize("seed", range(12))
def test_one_inventory_in_many_spellings_gives_one_programme(seed, tmp_path):
    r = random.Random(seed)
    table = ROWS.assign(bridge_id=range(1, 31), length_m=1234.5, vehicles_per_day=12_400, year=2024)
    table = table.assign(nhs=[True, False] * 15, width_m=9.25).drop(
        columns=["latitude", "longitude"]
    )
    european = r.random() < 0.5
    yes, no = r.choice(
        [("Y", "N"), ("On NHS", "Off NHS"), ("1 - On", "0 - Off"), ("TRUE", "false")]
    )
    spelled = table.assign(
        bridge_id=[r.choice(["{}", "{:06}", " {} "]).format(n) for n in table["bridge_id"]],
        length_m=r.choice(["1.234,5", "1234,5 m"] if european else ["1,234.5", "1234.50 m"]),
        width_m="9,25" if european else "9.25",
        vehicles_per_day=r.choice(["12400", "12.400" if european else "12,400"]),
        year=r.choice(["2024", "FY2024", "2024-06-30", "30.06.2024", "June 2024", "0624"]),
        nhs=[yes if is_on else no for is_on in table["nhs"]],
        deck=[r.choice(["{}", "{} - Rated", "0{}"]).format(rating) for rating in table["deck"]],
    ).sample(frac=1, random_state=seed)
    encoding = r.choice(["utf-8", "utf-8-sig", "utf-16"])
    spelled.to_csv(tmp_path / "a.csv", sep=";" if european else ",", index=False, encoding=encoding)
    plain, found = (network.plan(each, nhs=True) for each in (table, tmp_path / "a.csv"))
    assert (found.lcc, found.policy.start_year) == (pytest.approx(plain.lcc), 2024)
