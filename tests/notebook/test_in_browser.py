"""Notebooks in real JupyterLab. Run by `make test-browser`."""

import json
import os
import subprocess
import sys
import time

import openpyxl
import pytest

pytestmark = pytest.mark.browser


@pytest.fixture
def lab(tmp_path, cli):
    """Gives the address of a notebook, on a JupyterLab of this test's own."""
    cli("init", tmp_path)
    private = {
        f"JUPYTER{name}_DIR": str(tmp_path / name)
        for name in ("_RUNTIME", "_CONFIG", "LAB_WORKSPACES", "LAB_SETTINGS")
    }
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--allow-root"]
    command += [
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
    ]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    server = subprocess.Popen(command, cwd=tmp_path, env=os.environ | private)
    try:
        for _ in range(600):
            if list(tmp_path.glob("_RUNTIME/jpserver-*.html")):
                break
            time.sleep(0.1)
        about = json.loads(next(tmp_path.glob("_RUNTIME/jpserver-*.json")).read_text())
        yield lambda name: f"{about['url']}lab/tree/notebooks/{name}?token={about['token']}"
    finally:
        server.terminate()
        server.wait()


def test_a_slider_changes_the_lcc(lab, browser, tmp_path):
    from playwright.sync_api import expect

    expect.set_options(timeout=120_000)
    page = browser.new_page(viewport={"width": 1300, "height": 1500})
    page.goto(lab("07-explorer.ipynb"))
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    explorer = page.locator(".widget-vbox").first
    expect(explorer).to_contain_text("LCC NT$ 4,808,179")
    explorer.locator(".noUi-handle").first.hover()
    page.mouse.down()
    page.mouse.move(1290, 0, steps=5)  # past the end of the slider: 10%
    page.mouse.up()
    expect(explorer).to_contain_text("LCC NT$ 859,332")
    expect(explorer.locator("img")).to_be_visible()
    page.screenshot(path=tmp_path / "explorer.png")


def test_the_links_download_the_workbook_and_open_the_newest_report(lab, browser, tmp_path):
    from playwright.sync_api import expect

    expect.set_options(timeout=120_000)
    path = tmp_path / "notebooks" / "04-your-bridge.ipynb"
    text = path.read_text(encoding="utf-8").replace("river-crossing.xlsx", "paper.yaml")
    path.write_text(text.replace('\\"output\\"', '\\"my output\\"'), encoding="utf-8")
    bridge_file = tmp_path / "params" / "paper.yaml"
    paper = bridge_file.read_text(encoding="utf-8")
    page = browser.new_context(viewport={"width": 1300, "height": 9000}).new_page()
    page.goto(lab(path.name))
    expect(page.get_by_text("| Idle")).to_be_visible()
    for setup_cost in (0, 7):
        bridge_file.write_text(f"{paper}\nsetup_cost: {setup_cost}\n", encoding="utf-8")
        lcc = 4_808_179 + 3 * setup_cost
        saving = 6_633_954 + 6 * setup_cost - lcc
        page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(page.get_by_text(f"It costs NT$ {saving:,} less")).to_be_visible()
        with page.expect_download() as download:
            page.get_by_role("link", name="the workbook").click()
        download.value.save_as(tmp_path / "downloaded.xlsx")
        totals = openpyxl.load_workbook(tmp_path / "downloaded.xlsx")["Totals"]
        assert lcc in [cell.value for cell in totals[3]]
        with page.context.expect_page() as tab:
            page.get_by_role("link", name="the report").click()
        expect(tab.value.locator(".lead")).to_contain_text(f"{lcc:,}")
        page.bring_to_front()
