"""No valid input may crash the search or mislead it, in plain Python or compiled."""

import contextlib

import pytest
import yaml
from hypothesis import given

import bridgecp
from tests import edges, oracle
from tests.conftest import CASES, EXPECTED, case
from tests.test_properties import examples

both_ways = pytest.mark.parametrize(
    "way", [edges.plain_python, contextlib.nullcontext], ids=["plain", "compiled"]
)


@both_ways
def test_a_work_may_last_one_year(way):
    path = CASES / "inputs" / "yearly-work.yaml"
    data = yaml.safe_load(path.read_text()) | {"discount_rate": 0.03}
    with way():
        result = bridgecp.solve(bridgecp.load(path))
    assert result.lcc == pytest.approx(oracle.integer_optimum([data]))


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("brief")])
def test_brief_works_in_plain_python(name):
    with edges.plain_python():
        result = bridgecp.solve(case(name))
    assert result.lcc == pytest.approx(EXPECTED[name]["concurrent"], abs=0.01)


@both_ways
@examples(100)
@given(edges.bridges())
def test_bridges(way, data):
    with way():
        edges.check_bridge(data)


@pytest.mark.slow
@both_ways
@examples(40)
@given(edges.long_bridges())
def test_long_bridges(way, data):
    with way():
        edges.check_long_bridge(data)


@pytest.mark.slow
@examples(40)
@given(edges.inventories())
def test_inventories(inventory):
    edges.check_inventory(inventory)
