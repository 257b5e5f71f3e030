import time

import pytest

import bridgecp
from bridgecp.notebook import Explorer
from bridgecp.notebook.waiting import OUTDATED
from tests.conftest import CASES, PAPER, case


def test_the_explorer_follows_its_sliders(tmp_path):
    explorer = Explorer(PAPER)
    assert "4,808,179" in explorer.plan.value and len(explorer.file.options) == 5
    explorer.rate.value = 10  # as a typed 10% arrives
    assert "859,332" in explorer.plan.value and "986,743" in explorer.summary.value
    picture = bytes(explorer.image.value)
    explorer.wear.value = 1.3
    assert bytes(explorer.image.value) != picture
    explorer.file.value = explorer.file.options[-1]
    assert "Expansion joints" in explorer.plan.value and explorer.wear.value == 1
    explorer.typed.value = str(tmp_path / "<none>.yaml")
    assert "&lt;none&gt;.yaml: cannot be read" in explorer.summary.value


def test_the_traffic_and_width_sliders():
    explorer = Explorer(PAPER)
    explorer.traffic.value = 2  # Table 3's plan stays, and its user cost doubles
    assert f"users {2 * 2_272_179:,}" in explorer.plan.value
    explorer.traffic.value, explorer.width.value = 1, 0
    assert "5,928,795" in explorer.plan.value  # Table 2, with the closure of year 40 shared


def test_the_sliders_of_a_queue_and_an_overdue_price():
    explorer, bridge = Explorer(CASES / "small-04.yaml"), case("small-04.yaml")
    explorer.capacity.value, explorer.overdue.value = 0.5, 3
    changes = {"traffic.queue.capacity_per_hour": bridge.traffic.queue.capacity_per_hour / 2}
    for element in bridge.elements:
        if element.overdue_price is not None:
            changes[f"elements.{element.name}.overdue_price"] = 3 * element.overdue_price
    assert f"LCC {bridgecp.solve(bridge.replace(changes)).lcc:,.0f}" in explorer.plan.value
    assert "471,609" not in explorer.plan.value


def test_a_typed_path_counts_from_the_project_and_the_bridge_is_named(monkeypatch):
    monkeypatch.chdir(PAPER.parent.parent / "notebooks")
    explorer = Explorer("../params/night-work.yaml")
    explorer.typed.value = "params/paper.yaml"
    assert "4,808,179" in explorer.plan.value and "Huang &amp; Huang" in explorer.title.value


def test_the_old_plan_is_grey_until_the_new_one_is_there(monkeypatch):
    explorer = Explorer(PAPER)
    seen = []

    def after_compiling(*given):
        deadline = time.monotonic() + 10
        while "compiled" not in explorer.status.value and time.monotonic() < deadline:
            time.sleep(0.01)
        seen.extend([explorer.status.value, *explorer.results._dom_classes])
        return bridgecp.compare(*given)

    monkeypatch.setattr("bridgecp.notebook.waiting.is_compiling", lambda: True)
    monkeypatch.setattr("bridgecp.notebook.explorer.compare", after_compiling)
    explorer.rate.value = 10
    assert "Waiting for the search to be compiled" in seen[0] and seen[1] == OUTDATED
    assert not explorer.status.value and not explorer.results._dom_classes

    monkeypatch.setattr("bridgecp.notebook.explorer.compare", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        explorer.rate.value = 5
    assert "were not solved" in explorer.status.value and explorer.results._dom_classes
