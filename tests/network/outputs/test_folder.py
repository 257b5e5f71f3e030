"""The files of a programme agree with each other, and users' text stays text in all of them."""

import html
import io
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bridgecp
from bridgecp import network, plots
from bridgecp.files import sheets
from bridgecp.network.outputs import report
from bridgecp.reports import map as atlas
from tests.conftest import POLICY_1_1, SYNTHETIC, drawn

AWKWARD = ["</script><b>", "=1+1", "007", 'a "b" & 橋']
ROWS = pd.DataFrame({
    "bridge_id": AWKWARD, "name": AWKWARD[::-1], "length_m": [20, 30, 40, 50], "deck": 4,
    "year": 2030, "latitude": [39.25, None, 39.5, 39.75],
    "longitude": [-76.5, None, -76.25, -76.125],
})  # fmt: skip


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    network.plan(ROWS, POLICY_1_1, budget=400_000, defer=True, scenarios=[1e5]).write(folder)
    return folder


def page_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def table_in(page, start):
    body = page.split(start)[1].split("</table>")[0].split("<tbody>")[1]
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in body.split("</tr>")[:-1]]


def test_the_reports_years_and_totals(tmp_path):
    """Each deck is rehabilitated, at 426 a m², by the end of the five grace years."""
    unplaced = network.load_policy(POLICY_1_1).model_copy(update={"rating_step": None})
    network.plan(ROWS, unplaced).write(tmp_path)
    page, projects = page_of(tmp_path), pd.read_csv(tmp_path / "projects.csv")
    by_year = projects.groupby("calendar_year")["cost"].agg(["size", "sum"])
    by_year = by_year.reindex(range(2031, 2041), fill_value=0)
    expected = [
        [str(year), *[f"{float(f'{cost:.3g}'):,.0f}"] * 2, str(n)]
        for year, n, cost in by_year.itertuples()
    ]
    assert table_in(page, 'id="totals"') == [*expected, ["All", "596,000", "596,000", "4"]]
    assert [int(row[3]) for row in table_in(page, "<noscript>")] == projects[
        "calendar_year"
    ].tolist()
    years = table_in(page, 'id="years"')
    assert [(row[0], row[-1]) for row in years] == [
        (str(year), "run-out" * (year > 2070)) for year in range(2031, 2081)
    ]
    assert json.loads((tmp_path / "summary.json").read_text())["spending"] == 426 * 1400
    first_screen = page.split('id="summary"')[1].split("<img")[0]
    assert "US$ 596,000</span> in 10 years" in first_screen and "LCC" not in first_screen


def test_the_first_chart_is_of_ten_years():
    programme = network.plan(ROWS, POLICY_1_1, target="60%")
    lines = drawn(plots.outlook(programme))
    assert lines[f"Target, met by US$ {programme.target_budget:,.0f} a year"].tolist() == [
        [2040, 0.6]
    ]
    assert lines["With no work"].tolist() == [[year, 1] for year in range(2030, 2041)]
    assert lines["This programme"][1:, 1].tolist() == programme.years["poor_share"][:10].tolist()


def test_the_page_is_self_contained_and_keeps_text_as_text(folder):
    page = page_of(folder)
    assert "<b>" not in page and page.count("</script>") == 2
    links = re.findall(r'(?:src|href)="([^#"][^"]*)', page)
    assert {link[:10] for link in links} == {"data:image"}
    data = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])
    assert [bridge[:2] for bridge in data["bridges"]["rows"]] == ROWS[
        ["bridge_id", "name"]
    ].to_numpy().tolist()
    assert "no usable position: 1." in page and len(re.findall(r'data-row="\d', page)) == 3


def test_the_workbook(folder):
    book, summary = (
        openpyxl.load_workbook(folder / "programme.xlsx"),
        json.loads((folder / "summary.json").read_text()),
    )
    assert book.sheetnames == [
        "Summary",
        "Works",
        "Bridges",
        "Years",
        "Scenarios",
        "Skipped",
        "Undone",
        "Assumptions",
        "Ten years",
        "Projects",
        "Unfunded",
        "Budgets",
    ]
    totals = {row[0]: row for row in book["Budgets"].values}
    [no_work] = [each for each in summary["scenarios"] if each["scenario"] == "no work"]
    lcc = totals["scenario"].index("lcc")
    assert totals["no work"][lcc] == pytest.approx(no_work["lcc"])
    assert all(sheet.freeze_panes == "A2" and sheet.auto_filter.ref for sheet in book)
    ids = book["Bridges"]["A"][1:]
    assert [(cell.value, cell.data_type, cell.number_format) for cell in ids] == [
        (name, "s", "@") for name in AWKWARD
    ]
    assert (book["Bridges"]["C2"].number_format, book["Scenarios"]["D2"].number_format) == (
        "#,##0",
        "0.00%",
    )
    tables = pd.read_excel(io.BytesIO((folder / "programme.xlsx").read_bytes()), sheet_name=None)
    stated = tables["Summary"].set_index("item")["value"]
    assert (
        stated["lcc"] == summary["lcc"] == pytest.approx(tables["Bridges"]["concurrent_lcc"].sum())
    )
    page = html.unescape(page_of(folder))
    answers = [value for item, value in stated.items() if item.endswith("?")]
    assert len(answers) > 15 and all(
        answer in re.sub("</?span.*?>", "", page) for answer in answers
    )
    assert tables["Projects"]["cost"].sum() == summary["spending"]
    assert stated["overdue_cost"] == summary["overdue_cost"]
    assert (
        tables["Works"]["cost"].sum() == tables["Years"]["agency_cost"].sum() == summary["spending"]
    )
    assert set(tables["Scenarios"]["scenario"].astype(str)) == {
        "100000",
        "400000",
        "no work",
        "worst first",
    }


def test_the_gis_layer(folder):
    layer = json.loads((folder / "bridges.geojson").read_text(encoding="utf-8"))
    geometries, properties = zip(
        *((f["geometry"], f["properties"]) for f in layer["features"]), strict=True
    )
    assert (
        layer["type"] == "FeatureCollection"
        and [each["bridge_id"] for each in properties] == AWKWARD
    )
    assert geometries[:2] == ({"type": "Point", "coordinates": [-76.5, 39.25]}, None)
    works, bridges = (pd.read_csv(folder / f"{name}.csv") for name in ("works", "bridges"))
    first, own = works.iloc[0], properties[0]
    assert (own["next_work_year"], own["next_work"]) == (
        first["year"],
        f"deck: {first['treatment']}",
    )
    assert (own["condition"], own["lcc"]) == pytest.approx(
        bridges.iloc[0][["deck", "concurrent_lcc"]].tolist()
    )


@pytest.mark.slow
def test_what_does_not_fit_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 100)
    monkeypatch.setattr(report, "MOST_BRIDGES", 50)
    monkeypatch.setattr(report, "MOST_PROJECTS", 10)
    network.plan(SYNTHETIC).write(tmp_path)
    book = openpyxl.load_workbook(tmp_path / "programme.xlsx")
    assert book["Bridges"].max_row == 100
    for cell in (book["Summary"]["B2"], book["Bridges"]["A100"]):
        assert "first 98 of 119 rows" in cell.value and "bridges.csv" in cell.value
    assert (
        "holds the first 10 of" in page_of(tmp_path)
        and len(table_in(page_of(tmp_path), "<noscript>")) == 10
    )


def test_wild_positions_do_not_set_the_view():
    east, north = (
        np.r_[np.linspace(-77, -76, 30), 76.5, np.nan],
        np.r_[np.linspace(39, 40, 30), 3.9, np.nan],
    )
    view = atlas.layout(east, north)
    assert view.shown.tolist() == [True] * 30 + [False] * 2
    assert np.ptp(view.y[:30]) > 600 and view.y[0] > view.y[29] and view.x[0] < view.x[29]


@pytest.mark.slow
def test_an_export_does_not_outlive_its_programme(cli, tmp_path):
    cli("network", SYNTHETIC, "--out", tmp_path, "--export", "SYN0001", "--export", "SYN0002")
    (tmp_path / "SYN0002.yaml").write_text("mine")
    before = (tmp_path / "summary.json").read_text()
    assert (
        cli("network", SYNTHETIC, "--out", tmp_path, "--id", "SYN0003", "--export", "none")[0] == 2
    )
    assert (tmp_path / "summary.json").read_text() == before and (
        tmp_path / "SYN0001.yaml"
    ).exists()
    status, _, err = cli("network", SYNTHETIC, "--out", tmp_path, "--id", "SYN0003")
    assert status == 0 and [path.name for path in tmp_path.glob("*.yaml")] == ["SYN0002.yaml"]
    assert "SYN0002.yaml was edited" in err and "\r" not in err


def test_text_too_long_for_a_cell_is_cut_and_marked(tmp_path):
    table = pd.DataFrame({"name": ["𠀀" * 20_000]})
    sheets.write_sheets(tmp_path / "a.xlsx", {"Table": table})
    bridgecp.export(table, tmp_path / "b.xlsx")
    for name in ("a.xlsx", "b.xlsx"):
        text = openpyxl.load_workbook(tmp_path / name)["Table"]["A2"].value
        assert text.endswith("too long for a cell]") and len(text.encode("utf-16-le")) <= 2 * 32_767


def test_the_report_lists_a_county_once_however_its_code_is_spelled(tmp_path):
    network.plan(ROWS.assign(county=["3", "003", "003", "30"]), POLICY_1_1).write(tmp_path)
    data = json.loads(re.search(r'id="data">(.*?)</script>', page_of(tmp_path))[1])
    bridges = pd.DataFrame(data["bridges"]["rows"], columns=data["bridges"]["columns"])
    assert set(bridges["county"]) == {"003", "30"}
