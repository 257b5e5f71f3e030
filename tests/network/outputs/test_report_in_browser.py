"""The programme's report in Chromium, with no network. Run by `make test-browser`."""

import shutil
import subprocess

import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import ndimage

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
    return sorted(tuple(text.split("\n")[0] for text in row) for row in zip(*cells, strict=True))


def shown(projects):
    return sorted((str(p.calendar_year), p.scope, f"{p.cost:,.0f}") for p in projects.itertuples())


def names(page):
    return page.locator("#bridges td button").all_inner_texts()


def count(page):
    return page.inner_text("#count").replace("\xa0", " ")


def test_the_list_the_totals_and_the_map(browser, folder):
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
    assert sorted(names(page)) == sorted(bridges["name"]) and NAME in names(page)[0]
    assert listed(page, "#bridges") == shown(projects)
    forecasts = page.inner_text("#bridges").count("may be needed on a similar bridge instead")
    assert forecasts == (projects["basis"] == "forecast").sum() > 0
    page.check("#inspected")
    assert listed(page, "#bridges") == shown(projects.query("basis == 'inspection'")) != []
    page.uncheck("#inspected")
    page.select_option("#sort", "cost")
    assert names(page)[:3] == list(projects.groupby("name")["cost"].sum().nlargest(3).index)
    left = projects.assign(year=projects["calendar_year"])
    for column in ("county", "owner", "work_type", "year"):
        value = left[column].iloc[0]
        page.select_option(f"#filter-{column}", str(value))
        left = left[left[column] == value]
        assert f"Projects: {len(left)}, costing {about(left['cost'].sum(), 'US$')}" in count(page)
        assert str(value) in count(page)
    assert page.locator("#map > path:not(.faded)").count() == len(names(page)) == len(left)

    for column in ("county", "owner", "work_type", "year"):
        page.select_option(f"#filter-{column}", index=0)
    page.select_option("#colour", "c")
    dot = page.locator("#map > path").last  # drawn on top
    dot.scroll_into_view_if_needed()
    box, bridge = dot.bounding_box(), bridges.iloc[int(dot.get_attribute("data-row"))]
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.inner_text("#bridge h3") == bridge["name"]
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


@pytest.fixture(scope="module")
def on_a_budget(tmp_path_factory):
    """Sixty poor bridges that a small budget cannot all mend, and a sound one."""
    names = [f"US {n}" for n in range(1, 61)] + ["US 1 ramp 6"]
    rows = pd.DataFrame({"bridge_id": [f"B{99 - n}" for n in range(61)], "name": names})
    rows = rows.assign(crosses="I-295", length_m=20, width_m=10, year=2024, posted="yes")
    rows.loc[:2, "name"] = "VEAZIE ST", "St. Mary's Road", "BROADWAY"
    rows.loc[2, ["bridge_id", "length_m"]] = "000013080", 60
    rows["county"] = ["North", "South"] * 30 + ["North"]
    rows = rows.assign(deck=[4] * 60 + [9], vehicles_per_day=500 + 50 * rows.index)
    rows = rows.assign(latitude=39 + rows.index / 60, longitude=-76 - rows.index % 7 / 5)
    folder = tmp_path_factory.mktemp("budget")
    rows.to_csv(folder / "roads.csv", index=False)
    decided = {"bridge_id": ["13080", "B99"], "fix_by": [1, None], "not_before": [1, 2052]}
    done = {"bridge_id": "B39", "element": "bridge", "year": 2024, "treatment": "replacement"}
    programme = network.plan(
        folder / "roads.csv", budget=3.3e6, defer=True, sensitivity=False,
        committed=pd.DataFrame([done | {"cost": 900_000, "pay_years": 3}]),
        decisions=pd.DataFrame(decided),
    )  # fmt: skip
    programme.write(folder)
    return folder / "report.html", programme


def opened(browser, report, width=1280):
    page = browser.new_context(offline=True, viewport={"width": width, "height": 800}).new_page()
    page.goto(report.as_uri())
    return page


def is_on_screen(locator):
    return locator.evaluate(
        "e => { const y = e.getBoundingClientRect().top; return 0 <= y && y < 800 }"
    )


@pytest.mark.parametrize("width", [1280, 390])
def test_a_bridge_that_waits_is_found_and_shown_with_its_dot(browser, on_a_budget, width):
    report, programme = on_a_budget
    page, waiting = opened(browser, report, width), programme.unfunded.iloc[0]
    assert waiting["bridge_id"] in page.inner_text("#unfunded")
    assert page.locator("#map .u").count() == len(programme.unfunded)
    assert is_on_screen(page.locator("#subject a >> nth=0"))
    page.click("#subject a >> nth=0")
    assert is_on_screen(page.locator("#search"))
    page.fill("#search", f"{waiting['name']} over I-295 {waiting['bridge_id']}")
    assert page.locator("#map > path:not(.faded)").count() == 1
    page.locator("#bridges td button").first.click()
    for said in ("deck 4", "posted", "Due in 2025: deck", "would cost at least", waiting["reason"]):
        assert said in page.inner_text("#bridge")
    assert is_on_screen(page.locator("#bridge")) and is_on_screen(page.locator("#chosen"))
    for _ in range(3):
        page.click("#zoom-in")
    dot, frame = page.locator("#chosen").bounding_box(), page.locator("#map").bounding_box()
    assert (
        0 < dot["x"] - frame["x"] < frame["width"] and 0 < dot["y"] - frame["y"] < frame["height"]
    )


def test_the_search_matches_the_beginnings_of_words(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    found = {
        "Veazie Street": 1, "veaz": 1, "Veazie St. bridge": 1, "eazie": 0, "saint marys rd": 1,
        "Broadway 13080": 1, "000013080": 1, "I295": 61, "Interstate 29": 61, "U.S. 60": 1,
        "US 6": 1, "us 1 ramp 6": 1, "b99": 1, "2025": 0, "(.*": 61, "Route 6": 1,
        "rte 295": 61, "Route 99": 0, "route": 61, "B9": 9, "13080": 1,
    }  # fmt: skip
    for typed, number in found.items():
        page.fill("#search", typed)
        assert page.locator("#map > path:not(.faded)").count() == number, typed
        start = f"Bridges: {number} " if number else "No bridge on this page matches"
        assert count(page).startswith(start) and "US$ 0" not in count(page)


def test_filters_keep_the_bridges_that_wait(browser, on_a_budget):
    report, programme = on_a_budget
    page = opened(browser, report)
    waiting = programme.unfunded.merge(programme.bridges[["bridge_id", "county"]])
    page.click("#all-waiting")
    assert names(page) == list(waiting["name"] + " over I-295") and len(waiting) > 12
    page.select_option("#show", "all")
    page.select_option("#filter-county", "South")
    page.click("#all")
    south = waiting.query("county == 'South'")
    assert set(south["name"] + " over I-295") < set(names(page)) and len(names(page)) == 30
    assert f"Poor or closed, and waiting: {len(south)}." in count(page)


def test_a_year_says_what_is_paid_in_it(browser, on_a_budget):
    report, programme = on_a_budget
    page = opened(browser, report)
    for year in programme.years.query("started > 0")[:3].itertuples():
        page.select_option("#filter-year", str(year.calendar_year))
        assert f"costing {about(year.started, 'US$')} " in count(page)
        assert f"earlier projects: {about(year.agency_cost, 'US$')}." in count(page)
    page.select_option("#filter-year", "2025")
    assert "paid 2025–2026" in page.inner_text("#bridges")


def test_projects_lie_on_top_of_the_bridges_that_wait(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    classes = page.locator("#map > path").evaluate_all("all => all.map(e => [...e.classList])")
    soon = [n for n, own in enumerate(classes) if {"y0", "y1"} & set(own)]
    assert min(soon) > max(n for n, own in enumerate(classes) if "u" in own)


def test_back_to_the_list_after_a_filter_has_changed(browser, on_a_budget):
    page = opened(browser, on_a_budget[0], 390)
    for typed, focused in {"broad": "#bridges td :focus", "veazie": "#search:focus"}.items():
        page.fill("#search", "broadway")
        page.click("#bridges td button")
        page.fill("#search", typed)
        page.get_by_text("Back to the list").click()
        page.wait_for_timeout(200)
        assert is_on_screen(page.locator(focused))


def test_a_whole_id_or_an_exact_route_comes_alone(browser, tmp_path):
    roads = {"1": "RI 3", "10": "RI 37", "1-A": "IS 95/495", "7": "MD 3 ramp 1", "8": "Mill Rd 3"}
    rows = pd.DataFrame({"bridge_id": [*roads], "name": roads.values(), "length_m": 20, "deck": 6})
    network.plan(rows).write(tmp_path)
    page = opened(browser, tmp_path / "report.html")
    found = {
        "RI 3": ["RI 3"], "Route 3": ["MD 3 ramp 1", "RI 3"], "1": ["RI 3"], "1a": ["IS 95/495"],
        "I-495": ["IS 95/495"], "Route 9": ["IS 95/495"],
    }  # fmt: skip
    for typed, expected in found.items():
        page.fill("#search", typed)
        assert sorted(names(page)) == expected, typed


def test_a_search_for_a_town_says_that_the_file_names_none(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    page.fill("#search", "Cranston")
    assert "the file names no towns" in count(page)
    page.fill("#search", "Veazie")
    page.select_option("#filter-county", "South")
    assert count(page).endswith("Try fewer words or filters.")


def test_the_panel_and_the_marker_follow_the_search(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    page.fill("#search", "broadway")
    page.click("#bridges td button")
    page.click("#search")
    page.fill("#search", "US")
    assert page.inner_text("#bridge") == page.get_attribute("#chosen", "d") == ""
    page.fill("#search", "veazie")
    assert is_on_screen(page.locator("#search:focus"))
    page.emulate_media(media="print")
    assert page.inner_text("#bridge h3").startswith("VEAZIE")
    assert page.get_attribute("#chosen", "d") == page.get_attribute("#map > path:not(.faded)", "d")


def test_waiting_bridges_are_sorted_by_the_cost_that_is_shown(browser, tmp_path):
    rows = pd.DataFrame({"bridge_id": [*"ABC"], "length_m": [20, 90, 40], "deck": 4})
    decided = pd.DataFrame({"bridge_id": [*"ABC"], "not_before": [12, "never", 12]})
    rows["vehicles_per_day"] = 5000
    programme = network.plan(rows, defer=True, sensitivity=False, decisions=decided)
    programme.write(tmp_path)
    assert set(programme.projects["bridge_id"]) == {"A", "C"}
    page = opened(browser, tmp_path / "report.html")
    page.select_option("#show", "waiting")
    page.select_option("#sort", "cost")
    assert names(page) == ["B", "C", "A"]


def test_a_found_bridge_with_no_project_stands_out(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    dot = page.locator('#map > [data-row="60"]')
    assert "y4" in dot.get_attribute("class")
    faint = dot.bounding_box()["width"]
    page.fill("#search", "US")
    assert dot.bounding_box()["width"] > max(2 * faint, 10)
    assert dot.evaluate("e => getComputedStyle(e).stroke") == "rgb(28, 36, 48)"


@pytest.mark.skipif(not shutil.which("gs"), reason="needs Ghostscript")
def test_ghostscript_prints_every_square_of_the_map(browser, on_a_budget, tmp_path):
    report, programme = on_a_budget
    page = opened(browser, report)
    page.add_style_tag(content="body > :not(#atlas), .legend { display: none !important }")
    page.pdf(path=tmp_path / "map.pdf")
    command = "gs -q -dBATCH -dNOPAUSE -dLastPage=1 -sDEVICE=png16m -r150 -o map.png map.pdf"
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    is_purple = (abs(255 * imread(tmp_path / "map.png") - [0x7B, 0x1F, 0xA2]) < 8).all(axis=2)
    assert ndimage.label(is_purple)[1] == len(programme.unfunded)


@pytest.mark.parametrize("table", ["#unfunded", "#bridges"])
def test_back_returns_to_where_the_reader_came_from(browser, on_a_budget, table):
    report = on_a_budget[0]
    page = opened(browser, report)
    button = page.locator(f"{table} td button").nth(8)
    for go_back in (page.get_by_text("Back to the list").click, page.go_back):
        button.scroll_into_view_if_needed()
        height = button.bounding_box()["y"]
        button.click()
        go_back()
        page.wait_for_selector(f"{table} td :focus")
        assert page.url == report.as_uri()
        assert button.bounding_box()["y"] == pytest.approx(height, abs=2)


def test_narrow_screens(browser, on_a_budget):
    page = opened(browser, on_a_budget[0], 390)
    page.select_option("#sort", "place")
    assert names(page)[0].startswith("BROADWAY")
    first = page.get_by_text("Which projects come first?").bounding_box()
    assert first["y"] < page.locator("#summary img").bounding_box()["y"]
    for width in (390, 761, 820, 877, 961):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_list_follows_its_controls_after_back(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    page.select_option("#filter-year", "2026")
    page.goto("data:text/html,elsewhere")
    page.go_back()
    page.wait_for_timeout(200)
    is_filtered = {row[0] for row in listed(page, "#bridges")} == {"2026"}
    assert is_filtered == (page.input_value("#filter-year") == "2026")


def test_by_keyboard(browser, on_a_budget):
    page = opened(browser, on_a_budget[0])
    page.press("#more", "Enter")
    assert is_on_screen(page.locator("#bridges td :focus"))
    page.keyboard.press("Enter")
    assert is_on_screen(page.locator("#bridge:focus"))
    page.click("#zoom-in")
    view = "document.getElementById('map').viewBox.baseVal.x"
    page.press("#map", "ArrowRight")
    before = page.evaluate(view)
    page.press("#map", "ArrowLeft")
    assert page.evaluate(view) < before


def test_in_print(browser, on_a_budget, tmp_path):
    report, programme = on_a_budget
    page = opened(browser, report)
    assert "roads.csv. Budget: US$ 3.30 million a year" in page.inner_text("#subject")
    assert "Year 10 poor share" in page.content() and "different sums for a type" in page.content()
    page.fill("#search", "Veazie")
    page.emulate_media(media="print")
    page.wait_for_timeout(200)
    late = programme.projects.query("bridge_id == 'B99'")
    assert listed(page, "#bridges") == shown(late) and late["calendar_year"].min() >= 2052
    page.emulate_media(media="screen")
    page.fill("#search", "")
    page.emulate_media(media="print")
    page.wait_for_timeout(200)
    assert listed(page, "#bridges") == shown(programme.projects.query("year <= 10"))
    assert "(with a project by 2034, or waiting)" in count(page) and len(names(page)) == 60
    if shutil.which("pdftotext"):
        page.pdf(path=tmp_path / "a.pdf")
        text = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], text=True)
        assert sum("Scope" in sheet for sheet in text.split("\f")) > 1
