import openpyxl
import pytest

from tests.conftest import INVENTORIES
from tests.network.inventory.helpers import column, plan


def test_an_id_keeps_the_zeros_that_it_is_shown_with():
    assert list(column(plan("padded-ids.xlsx")[0], "deck")) == ["000042", "000107"]


def test_a_percentage_is_what_a_csv_would_hold():
    programme, _ = plan("percent-cells.xlsx", mapping=INVENTORIES / "percent-cells.yaml")
    assert column(programme, "deck") == {"A": 7.65, "B": 3.6, "C": 5.58}


def test_letters_and_units_in_a_cells_format(tmp_path):
    book = openpyxl.Workbook()
    for row in (["bridge_id", "length_m", "width_m", "deck"], [1207, 100, 10, 5]):
        book.active.append(row)
    for cell, shown_as in {"A2": '"BR-"00\\-000', "B2": '0.0" ft"', "C2": "#,##0.00"}.items():
        book.active[cell].number_format = shown_as
    book.save(tmp_path / "a.xlsx")
    assert column(plan(tmp_path / "a.xlsx")[0], "deck_area_m2") == {"BR-01-207": 304.8}


def test_a_header_of_two_rows():
    programme, _ = plan("merged-header.xlsx", mapping=INVENTORIES / "merged-header.yaml")
    assert column(programme, "deck") == {"N1": 5, "N2": 7, "N3": 6}


@pytest.mark.parametrize("name", ["far-column.xlsx", "past-last-row.xlsx"])
def test_a_formatted_cell_far_from_the_table(name):
    assert column(plan(name)[0], "deck") == {"A": 4}
