import pytest

from bridgecp import network
from tests.network.inventory.helpers import column, plan

HEADER = "bridge_id,year,length_m,width_m,deck\n"


def test_a_state_is_the_same_however_it_is_spelled_or_if_left_out():
    assert column(plan("state-zero.csv")[0], "deck") == {"A": 4, "B": 5}


def test_states_with_the_same_initial_keep_their_own_bridges(write):
    text = "bridge_id,state,length_m,width_m,deck\nA,N Dakota,9,9,4\nA,N Carolina,9,9,7\n"
    assert column(plan(write(text))[0], "deck") == {"N Dakota-A": 4, "N Carolina-A": 7}


def test_and_in_snbi_their_own_traffic(write):
    text = "BL01,BID01,BG02,BG05,BC01,BH09\nS Dakota,A,30,30,5,100\nS Carolina,A,30,30,5,700\n"
    traffic = column(plan(write(text))[0], "vehicles_per_day")
    assert traffic == {"S Dakota-A": 100, "S Carolina-A": 700}


def test_a_future_date_is_named_and_not_used():
    programme, said = plan("year-typo.csv")
    assert (len(programme.bridges), programme.policy.start_year) == (6, 2024)
    assert "line 13: 2042, for F" in said


def test_so_is_one_long_after_the_rest_of_a_history(write):
    rows = "".join(f"{n},{year},9,9,5\n" for n in range(20) for year in (2001, 2003))
    programme, said = plan(write(HEADER + rows + "7,2023,9,9,5\n"))
    assert (len(programme.bridges), programme.policy.start_year) == (20, 2003)
    assert "2023, for 7" in said


def test_years_of_two_digits():
    programme, _ = plan("year2.csv")
    assert (column(programme, "deck"), programme.policy.start_year) == ({"A": 4, "B": 5}, 2024)


def test_fiscal_years_and_a_year_that_cannot_be_read():
    programme, said = plan("fiscal-year.csv")
    assert (len(programme.bridges), programme.policy.start_year) == (5, 2023)
    assert 'year is taken as unknown in 1 of the rows. First, at line 6: year is "unknown"' in said


@pytest.mark.parametrize(
    ("first", "second", "years"),
    [("2011/12", "2021/22", 10), ("FY2012", "2021-2022", 10), ("2011-12", "2021-06", 9.5)],
)
def test_a_column_tells_fiscal_years_from_months(write, first, second, years):
    fitted = network.fit(write(f"{HEADER}A,{first},9,9,7\nA,{second},9,9,6\n"))
    assert fitted.rates["rate"][0] == pytest.approx(1 / years)


def test_a_faulty_inspection_date_or_year_built_is_named(write):
    header = (
        "STRUCTURE_NUMBER_008,STRUCTURE_LEN_MT_049,DECK_COND_058,DATE_OF_INSPECT_090,year_built"
    )
    programme, said = plan(write(f"{header}\nA,9,5,1399,old\nB,9,5,624,1950\n"))
    assert programme.policy.start_year == 2024 and len(programme.bridges) == 2
    assert "inspected is taken as unknown" in said and "year_built is taken as unknown" in said


def test_the_latest_rating_counts_whatever_else_its_row_lacks():
    programme, said = plan("latest-faulty.csv")
    assert column(programme, "deck") == {"A": 3, "B": 5}
    assert column(programme, "vehicles_per_day")["A"] == 900 and "line 3" in said
    programme, _ = plan("history-size-once.csv")
    assert column(programme, "deck") == {"A": 4, "B": 6, "C": 5}
    assert column(programme, "deck_area_m2") == {"A": 180, "B": 270, "C": 120}


@pytest.mark.parametrize("newest", ["A,2024,9,9,3?", "A,2024,9,9,", "A,2024,9", "A,soon,9,9,3"])
def test_an_older_rating_never_stands_in_silently(write, newest):
    programme, said = plan(write(f"{HEADER}A,2020,9,9,7\n{newest}\nB,2024,9,9,5\nC,2024,9,9,5\n"))
    assert column(programme, "deck")["A"] == 7
    assert "an older rating may stand in" in said and "A at line 3" in said


@pytest.mark.parametrize("rows", ["A,2024,9,9,7\nA,2024,9,9,4\n", "A,2024,9,9,4\nA,2024,9,9,7\n"])
def test_of_two_rows_with_one_date_the_lower_rating_counts(write, rows):
    assert column(plan(write(HEADER + rows))[0], "deck") == {"A": 4}
