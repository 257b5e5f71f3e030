import csv
import html
import re

import openpyxl
import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.reports.page import settings_table
from bridgecp.reports.recommendation import recommendation
from tests.conftest import NAMES, ROOT, case
from tests.costs.models import Crews, Declining, Rough


def test_names_stay_text_in_exports(named, tmp_path):
    both = bridgecp.compare(named)
    for name in ("plan.csv", "plan.xlsx"):
        bridgecp.export(both, tmp_path / name)
        assert tuple(bridgecp.load_plan(tmp_path / name, named)) == both.concurrent.works
    with (tmp_path / "plan.csv").open() as file:
        assert {row["element"] for row in csv.DictReader(file)} == {
            "<b>deck</b>",
            "'=1+1",
            r"$x$ $\no$",
        }
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {
        (name, "s") for name in NAMES.values()
    }
    assert "<b>" not in both.concurrent._repr_html_()


def test_the_report(named, tmp_path):
    bridgecp.report(named, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "Do the 7 works in years 8, 20 and 39, at a life-cycle cost of NT$ 4,808,179" in re.sub(
        "</?span.*?>", "", page
    )
    assert all(
        text in page
        for text in ("6,633,954", "14.73", "4,828,179", "23,557,000", bridgecp.__version__)
    )
    assert "&lt;b&gt;deck&lt;/b&gt;" in page and "<b>" not in page and "<script" not in page
    assert [link[:10] for link in re.findall(r'(?:src|href)="([^"]*)', page)] == ["data:image"] * 3


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"blackout_years": [3, 4, 5, 6, 7, 8]}, "This bridge has no feasible schedule"),
        ({"horizon": 2}, "No work is needed"),
        ({"start_year": 2012}, "in 2020, 2032 and 2051"),
    ],
)
def test_other_reports(paper, tmp_path, changes, said):
    bridgecp.report(paper.replace(changes), tmp_path / "r.html")
    assert said in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_the_report_lists_the_optional_keys(tmp_path):
    bridgecp.report(bridgecp.load(ROOT / "params" / "river-crossing.xlsx"), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    for words in (
        "replace in 2028",
        "76 at age 28",
        "Years in which no work is allowed",
        "overdue for work: Expansion joints",
    ):
        assert words in page


def test_the_report_shows_queues_and_late_works(tmp_path):
    bridgecp.report(case("small-02.yaml"), tmp_path / "r.html")
    assert "Left undone at the horizon" in (tmp_path / "r.html").read_text(encoding="utf-8")
    bridgecp.report(case("queue-03.yaml"), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("Longest wait minutes", "the queue over a day", "From hour")
    )


def page_of(bridge, tmp_path):
    bridgecp.report(bridge, tmp_path / "r.html")
    return html.unescape((tmp_path / "r.html").read_text())


def test_the_headline_names_the_true_cause_and_tables_tie_to_it(tmp_path):
    bridge = bridgecp.load(ROOT / "params" / "night-work.yaml")
    page = page_of(bridge, tmp_path)
    assert 'Deck is too worn for "overlay by night" and needs "replace"' in page
    assert "on its own" not in page and 'id="baseline"' in page and "benefit-cost ratio" in page
    lcc = f"{bridgecp.solve(bridge).lcc:,.0f}"
    assert f'<span class="sum">US$ {lcc}</span>' in page and page.count(f"{lcc}</td></tr>") == 2
    lead = re.sub("</?span.*?>", "", page.split('class="lead"')[1].split("</p>")[0])
    assert "timing saves US$ 6,958,620, and coordination (sharing closures) saves nothing" in lead
    assert "582,394" in cells_of(page, "independent")


def test_a_replacement_is_in_the_headline_beside_replacing_when_due(tmp_path):
    bridge = bridgecp.load(ROOT / "params" / "repair-or-replace.yaml").replace({"start_year": 2030})
    cheap = bridge.replace({"replacement.cost": 1000, "replacement.days": 1})
    page = page_of(cheap, tmp_path)
    assert "Replace the bridge in 20" in page and "replace when work is first due" in page
    assert not re.search(r"year \d+ \(", page)
    due = min(work.year for work in bridgecp.solve(bridge, "traditional").works)
    forced = bridgecp.solve(bridge.replace({"replacement.year": due}))
    assert bridgecp.repair_or_replace(bridge).replace_when_due.lcc == pytest.approx(forced.lcc)


def cells_of(page, start):
    """The cells of the first table row that starts with this text."""
    rows = (re.findall(r"<t[dh][^>]*>(.*?)</t", row) for row in page.split("<tr>")[1:])
    return next(row for row in rows if row[0] == start)


def test_the_first_work_comes_first_and_its_set_up_stands_apart(tmp_path):
    page = page_of(bridgecp.load(ROOT / "params" / "repair-or-replace.yaml"), tmp_path)
    assert 'Do "overlay" on Deck in year 6, then replace the bridge in year 18, at a' in page
    assert cells_of(page, "Element")[4:6] == ["Treatment cost", "Setup cost"]
    assert cells_of(page, "Deck")[4:6] == ["450,000", "150,000"]
    assert cells_of(page, "Total")[4:] == ["3,650,000", "300,000", "1,320,000", "3,066,661"]


def test_works_after_a_replacement_come_after_it_in_the_headline():
    bridge = bridgecp.load(ROOT / "params" / "repair-or-replace.yaml")
    works = [("Deck", 50, "overlay"), ("Girders", 55, "patch"), ("bridge", 2, "replacement")]
    plan = bridgecp.Result.of(bridgecp.evaluate(bridge, works), "feasible", 0)
    assert recommendation(bridgecp.Comparison(plan, plan)).startswith(
        'Replace the bridge in year 2, then do "overlay" on Deck in year 50 and 1 more work in '
        "year 55, at a"
    )


def test_an_exported_bridge_says_what_it_is(tmp_path):
    row = {"bridge_id": "A", "name": "Ash Rd", "crosses": "Mill Race", "year_built": 1950}
    programme = network.plan(pd.DataFrame([row | {"length_m": 9, "deck": 4}]))
    page = page_of(programme.bridge("A"), tmp_path)
    assert "Ash Rd over Mill Race. Built in 1950. Ratings as inspected: deck 4. Its start" in page


def test_the_inputs_are_in_words_and_in_one_kind_of_year(paper):
    changes = {"start_year": 2020, "blackout_years": [8, 9], "rules.fix_by": 12}
    rows = dict(settings_table(paper.replace(changes)).to_numpy())
    assert rows["Years in which no work is allowed"] == "2028, 2029"
    assert rows["No element may be below its window after the works of"] == "2032"
    assert not {"no", "0", "100%"} & set(rows.values())


def test_the_report_names_a_model_and_its_rows_add_up_under_it(paper, tmp_path):
    class Mine(Declining, Rough):
        pass

    bridge = paper.replace({"parameters.road_class": 2.5}).with_costs(Mine)
    page = page_of(bridge, tmp_path)
    assert "Mine has equations of its own for: discounting; a price on each element's" in page
    assert "Overdue cost<" not in page and "Condition cost" in cells_of(page, "Strategy")
    assert cells_of(page, "Road class") == ["Road class", "2.5"]
    plan = page.split("<tbody>")[1].split("</tbody>")[0]
    *values, total = (float(n.replace(",", "")) for n in re.findall(r">([\d,.]+)</td></tr>", plan))
    assert "Condition cost" in plan and sum(values) == pytest.approx(total, abs=len(values))


def test_a_report_under_an_own_closure_cost_leaves_out_repair_or_replace(tmp_path):
    bridge = bridgecp.load(ROOT / "params" / "repair-or-replace.yaml").replace({"horizon": 20})
    page = page_of(bridge.with_costs(Crews), tmp_path)
    assert "<h2>Repair or replace" not in page and "that section is left out" in page
    assert "Cost model: Crews." in page and "largest of the works" not in page
