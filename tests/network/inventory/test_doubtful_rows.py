"""False zeros on an index, and files with a row for each element."""

import re
import warnings

import pandas as pd
import pytest

from bridgecp import InputError, InputWarning, network
from tests.conftest import CASES, STORED_POLICY

FILES = CASES / "inputs"
POLICY = FILES / "index-policy.yaml"


def test_a_bridge_is_not_planned_from_a_false_zero():
    files = FILES / "zero-index.csv", POLICY
    with pytest.warns(InputWarning, match=r"0 is taken as missing .* D in 2022 \(line 5\)"):
        checked = network.check(*files, mapping=FILES / "index-mapping.yaml")
    assert checked.bridges == 4
    records = network.plan(*files, mapping=FILES / "index-mapping.yaml").records
    assert records.set_index("bridge_id")["ratings"]["D"] == "deck 83"


@pytest.mark.parametrize(
    ("ratings", "policy", "latest"),
    [
        ([85, 84, 0, 0], POLICY, 84),
        ([30, 20, 10, 0], POLICY, 0),  # it wore out
        ([0, 0, 0, 0], POLICY, 0),
        ([7, 7, 7, 0], None, 0),  # in the NBI, 0 is a failed element
        ([7, 7, 7, 0], STORED_POLICY, 0),  # also under a policy without a rating_step
    ],
)
def test_which_zeros_are_true(ratings, policy, latest):
    table = pd.DataFrame({"year": [2016, 2018, 2020, 2022], "deck": ratings})
    columns = network.check(table.assign(bridge_id="A", length_m=30), policy).columns
    assert columns.set_index("column").loc["deck", "least"] == latest


@pytest.mark.parametrize("read", [network.fit, network.check])
def test_rows_of_one_bridge_and_date_get_a_warning(read):
    columns = {"bridge_id": "Structure Num", "year": "Inspection Date", "deck": "Index"}
    table = pd.read_csv(FILES / "element-rows.csv").assign(Length=30)
    with pytest.warns(InputWarning, match="9 rows share a bridge and a date.* S1 at lines 2 and 4"):
        read(table, POLICY, mapping={"columns": columns | {"length_m": "Length"}})


def test_copies_of_a_row_get_none():
    table = pd.DataFrame({"bridge_id": "A", "year": [2016, 2016, 2020], "deck": [80, 80, 78]})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert network.fit(table, POLICY).rates["rate"][0] == 0.5


@pytest.mark.parametrize(
    "heading", ["Span Num", "Span No.", "SPAN_ID", "SpanNr", "Area Type", "Width Type"]
)
def test_a_number_that_labels_something_is_not_guessed_as_a_size(heading):
    table = pd.read_csv(FILES / "element-rows.csv").rename(columns={"Span Num": heading})
    with pytest.raises(InputError) as refusal:
        network.check(table, POLICY)
    guessed = re.findall(r'(\w+): "(.*)"  # guess', str(refusal.value))
    assert dict(guessed) == {
        "year": "Inspection Date",
        "bridge_id": "Structure Num",
        "deck": "Index",
    }
