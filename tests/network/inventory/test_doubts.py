import pytest

from tests.conftest import INVENTORIES
from tests.network.inventory.helpers import plan

HEADER = "bridge_id,year,length_m,width_m,vehicles_per_day,deck,owner\n"
NINE = HEADER + "".join(f"B{n},2024,9,9,90,5,{n}\n" for n in range(9))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "remedy"),
    [
        ("{},2024,9,9,90,worn,x", "under `ratings`"),
        ("{},2024,,,90,5,x", "name a length"),
        ("B1,2024,9,9,90,6,{}", "bridges' own number"),
    ],
)
def test_more_than_a_tenth_lost_is_said_at_the_top_of_the_report(write, tmp_path, row, remedy):
    assert plan(write(NINE + row.format("X")))[0].doubts == []
    programme, said = plan(write(f"{NINE}{row.format('X')}\n{row.format('Y')}"))
    assert "2 of the file's 11 bridges are not planned" in said and remedy in said
    programme.write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("11 bridges are not planned") < page.index('id="summary"')


def test_filters_older_rows_and_routes_beneath_are_no_loss(write):
    older = NINE.replace("2024", "2022").removeprefix(HEADER)
    assert plan(write(NINE + older), owner=1)[0].doubts == []
    assert "not planned" not in plan("under-record.csv")[1]


def test_traffic_or_width_filled_in_for_more_than_half(write):
    rows = "A,2024,9,,,5,x\nB,2024,9,,90,5,x\nC,2024,9,9,,5,x\nD,2024,9,9,,5,x\n"
    [warning] = plan(write(HEADER + rows))[0].doubts
    assert warning.startswith("Traffic is filled in for 3 of 4 bridges, mostly with the policy's")
    assert "Width is filled in for 1 of 1" in plan(write(HEADER + rows), ids="B")[1]


def test_most_of_the_deck_area_overdue_names_ratings():
    columns = {"bridge_id": "施設ID", "length_m": "橋長", "width_m": "幅員", "deck": "判定区分"}
    _, said = plan(INVENTORIES / "grades-1-best.csv", mapping={"columns": columns})
    assert "97% of the deck area is overdue" in said and "`ratings`" in said
