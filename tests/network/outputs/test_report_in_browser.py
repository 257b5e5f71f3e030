"""The programme's report in Chromium, with no network. Run by `make test-browser`."""

import pandas as pd
import pytest

from bridgecp import network
from bridgecp.display import about
from tests.conftest import SYNTHETIC

pytestmark = pytest.mark.browser

NAME = "</script><b>bold"


@pytest.fixture
def folder(tmp_path, write):
    network.plan(write(SYNTHETIC.read_text().replace("SYNTHETIC ROAD", NAME))).write(tmp_path)
    return tmp_path


def listed(page, table):
    """Year, scope and cost of each row."""
    cells = [
        page.locator(f'{table} td[data-label="{label}"]').all_inner_texts()
        for label in ("Year", "Scope", "Cost")
    ]
    return [tuple(text.split("\n")[0] for text in row) for row in zip(*cells, strict=True)]


def shown(projects):
    return [(str(p.calendar_year), p.scope, f"{p.cost:,.0f}") for p in projects.itertuples()]


def test_the_list_of_projects_and_the_map(browser, folder):
    bridges = pd.read_csv(folder / "bridges.csv", dtype={"county": str})
    projects = pd.read_csv(folder / "projects.csv").merge(
        bridges[["bridge_id", "county"]], how="left"
    )
    page, trouble = browser.new_context(offline=True).new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r))
    page.goto((folder / "report.html").as_uri())

    page.click("#all")
    assert listed(page, "#projects") == shown(projects) and NAME in page.inner_text("#projects")
    forecasts = page.inner_text("#projects").count("stands for a bridge like this one")
    assert forecasts == (projects["basis"] == "forecast").sum() > 0
    page.check("#inspected")
    assert listed(page, "#projects") == shown(projects.query("basis == 'inspection'")) != []
    page.uncheck("#inspected")
    for _ in range(2):
        page.locator("#projects th").get_by_text("Cost", exact=True).click()
    by_cost = projects.sort_values("cost", ascending=False, kind="stable")
    assert listed(page, "#projects")[:3] == shown(by_cost[:3])
    dearest = by_cost.iloc[0]
    page.fill("#search", dearest["bridge_id"].lower())
    assert listed(page, "#projects") == shown(by_cost[by_cost["bridge_id"] == dearest["bridge_id"]])
    page.fill("#search", "")
    left = projects.assign(year=projects["calendar_year"])
    for column in ("county", "owner", "work_type", "year"):
        value = left[column].iloc[0]
        page.select_option(f"#filter-{column}", str(value))
        left = left[left[column] == value]
        total = about(left["cost"].sum(), "US$")
        assert page.inner_text("#count").startswith(f"Projects: {len(left)}, costing {total}.")

    page.select_option("#colour", "c")
    dot = page.locator("#map > path").last  # drawn on top
    dot.scroll_into_view_if_needed()
    box, bridge = dot.bounding_box(), bridges.iloc[int(dot.get_attribute("data-row"))]
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.inner_text("#bridge h3") == f"{bridge['bridge_id']}: {bridge['name']}"
    assert listed(page, "#bridge") == shown(projects[projects["bridge_id"] == bridge["bridge_id"]])
    assert trouble == []


def test_it_fits_a_phone_and_its_answers_fit_one_screen(browser, folder):
    page = browser.new_context(offline=True, viewport={"width": 1280, "height": 800}).new_page()
    page.goto((folder / "report.html").as_uri())
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] <= 800
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_tables_can_be_read_without_scripts(browser, folder):
    page = browser.new_context(java_script_enabled=False, offline=True).new_page()
    page.goto((folder / "report.html").as_uri())
    assert page.locator("noscript tbody tr").count() == len(pd.read_csv(folder / "projects.csv"))
    assert page.locator("#map").is_visible() and not page.locator("#search").is_visible()
