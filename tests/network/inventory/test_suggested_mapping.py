"""What is suggested runs as it stands, or says which line to fill in."""

import pytest
import yaml

import bridgecp
from bridgecp import network
from tests.conftest import INVENTORIES
from tests.network.inventory.helpers import column, plan


@pytest.fixture
def suggested(write):
    def mapping(source):
        with pytest.raises(bridgecp.InputError) as refusal:
            plan(source)
        text = str(refusal.value)
        return write(text[text.index("columns:") :], "mapping.yaml")

    return mapping


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        ("material-as-id.csv", [f"7A{n}" for n in range(1, 7)]),
        ("two-states-by-year.csv", ["Ohio-000101", "000102", "Iowa-000101", "000207"]),
        ("unknown-mark.csv", [f"K{n}" for n in range(1, 6)]),
        ("grades-1-best.csv", [f"J{n}" for n in range(1, 7)]),
        ("merged-header.xlsx", ["N1", "N2", "N3"]),
    ],
)
def test_it_plans_every_bridge(suggested, name, ids):
    mapping = suggested(name)
    assert list(column(plan(name, mapping=mapping)[0], "deck")) == ids


def test_it_serves_a_fit_too(suggested):
    name = "two-states-by-year.csv"
    rates = network.fit(INVENTORIES / name, mapping=suggested(name)).rates
    assert (rates["bridges"][0], rates["rate"][0]) == (4, (1.5 + 1.5) / 8)


def test_position_and_year_are_offered_if_their_values_fit(suggested, write):
    columns = yaml.safe_load(suggested("grades-1-best.csv").read_text(encoding="utf-8"))["columns"]
    assert [columns[name] for name in ("latitude", "longitude", "year")] == [
        "緯度",
        "経度",
        "点検年度",
    ]
    path = write("Ref,Lat,Inspector,Length,Deck rating\nA,4410000,Lee,9,5\nB,4420000,Kim,9,6\n")
    assert set(yaml.safe_load(suggested(path).read_text())["columns"]) == {
        "bridge_id", "length_m", "deck",
    }  # fmt: skip


def test_a_line_to_fill_in_is_named(suggested, write):
    path = write("Ref,Length,Deck rating\nA,9,Good\nB,9,Splendid\n")
    with pytest.raises(bridgecp.InputError, match=r'Splendid is "FILL IN".*\(line \d+\)'):
        plan(path, mapping=suggested(path))
