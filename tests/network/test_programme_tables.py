"""Every column and summary key of a programme, worked out by hand on three bridges.

A (200 m², rated 4) and B (100 m², rated 5) are both due in year 1; C (700 m²) outlasts the four
years. A work costs 100 a m² and 1,000 to set up, and lasts nine years. A point below the window
costs 50 a m² each year, and a deck loses half a point a year.
"""

from dataclasses import replace

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.network import waiting
from tests.network.helpers import simple_policy

ROWS = pd.DataFrame({
    "bridge_id": [*"ABCD"], "name": ["Ash", "Birch", "Cedar", "Dock"], "length_m": 20,
    "width_m": [10, 5, 35, 5], "vehicles_per_day": [100, 200, None, 9], "deck": [4, 5, 8, None],
    "year": 2020, "state": "S", "owner": [*"xxyy"], "county": [*"pqqq"], "lanes": [1, 2, 4, 1],
    "latitude": [1.5, 2.5, None, 1], "longitude": [3.5, 4.5, None, 1], "detour_km": 1,
    "nhs": ["yes", "no", "no", "no"], "closed": ["no", "no", "yes", "no"],
    "highway": ["yes", "no", "no", "yes"],
})  # fmt: skip
A_IN_1 = 21_000 + 100 - 20_000 * 6 / 9
B_IN_1 = 11_000 + 200 - 10_000 * 6 / 9
B_IN_2 = 11_000 + 200 - 10_000 * 7 / 9 + 0.5 * 5_000
A_NEVER = (1.5 + 2 + 2.5 + 3) * 10_000  # waiting is charged in years 2 to 5
B_NEVER = (0.5 + 1 + 1.5 + 2) * 5_000


def planned(budget=None, **options):
    return network.plan(ROWS, simple_policy(), budget, **options)


def assert_columns(table, **expected):
    for name, values in expected.items():
        found = [None if pd.isna(cell) else cell for cell in table[name]]
        assert found == pytest.approx(values), name


@pytest.fixture(scope="module")
def tight():
    """One work a year: B waits, since its year of waiting costs less."""
    return planned(21_000, defer=True, scenarios=[11_000])


def test_bridges(tight):
    assert_columns(
        tight.bridges, bridge_id=[*"ABC"], status=["optimal", "feasible", "optimal"],
        concurrent_lcc=[A_IN_1, B_IN_2, 0], traditional_lcc=[A_IN_1, B_IN_1, 0],
        unconstrained_lcc=[A_IN_1, B_IN_1, 0], name=["Ash", "Birch", "Cedar"], state=[*"SSS"],
        owner=[*"xxy"], county=[*"pqq"], deck_area_m2=[200, 100, 700],
        filled=["", "", "vehicles_per_day"], vehicles_per_day=[100, 200, 50], lanes=[1, 2, 4],
        latitude=[1.5, 2.5, None], longitude=[3.5, 4.5, None], nhs=[True, False, False],
        closed=[False, False, True], deck=[4, 5, 8], overdue_cost=[0, 2_500, 0],
        longest_wait_minutes=[None] * 3, traffic_note=[""] * 3,
    )  # fmt: skip
    assert_columns(tight.gains(), bridge_id=[*"ACB"], saving=[0, 0, B_IN_1 - B_IN_2])
    assert_columns(tight.skipped, line=[5], bridge_id=["D"])


def test_works_and_years(tight):
    assert_columns(
        tight.works, bridge_id=[*"AB"], element=["deck"] * 2, year=[1, 2], treatment=["renew"] * 2,
        cost=[21_000, 11_000], years_late=[0, 1], reason=["overdue", "late, waiting for money"],
    )  # fmt: skip
    assert_columns(
        tight.years, year=[1, 2, 3, 4], agency_cost=[21_000, 11_000, 0, 0], budget=[21_000] * 4,
        shortfall=[0] * 4, calendar_year=[2021, 2022, 2023, 2024], poor_share=[0] * 4,
    )  # fmt: skip
    assert_columns(
        tight.poor, year=[0, 1, 2, 3, 4], concurrent_share=[0.2, 0, 0, 0, 0],
        traditional_share=[0.2, 0, 0, 0, 0], no_work_share=[0.2, 0.2, 0.3, 0.3, 0.3],
    )  # fmt: skip
    assert_columns(tight.next_works(1), bridge_id=["A"])


def test_scenarios(tight):
    assert_columns(
        tight.scenario_totals, scenario=["11000", "21000", "no work", "worst first"],
        status=["optimal", "optimal", "baseline", "baseline"],
        lcc=[A_NEVER + B_IN_1, A_IN_1 + B_IN_2, A_NEVER + B_NEVER, A_IN_1 + B_IN_2],
        agency_cost=[11_000, 32_000, 0, 32_000], user_cost=[200, 300, 0, 300],
        residual_value=[60_000 / 9, 190_000 / 9, 0, 190_000 / 9],
        overdue_cost=[A_NEVER, 2_500, A_NEVER + B_NEVER, 2_500],
        mean_poor_share=[0.2, 0, 0.275, 0], bound=[A_NEVER + B_IN_1, A_IN_1 + B_IN_2, None, None],
    )  # fmt: skip
    assert_columns(
        tight.scenarios.query("scenario == '11000'"),
        year=[1, 2, 3, 4], agency_cost=[11_000, 0, 0, 0], poor_share=[0.2] * 4,
    )  # fmt: skip
    lccs = [A_NEVER + B_IN_1, A_IN_1 + B_IN_2, A_IN_1 + B_IN_1]
    assert_columns(
        tight.tradeoff, budget=[11_000, 21_000, 32_000], lcc=lccs, bound=lccs,
        extra_cost=[A_NEVER - A_IN_1, B_IN_2 - B_IN_1, 0],
    )  # fmt: skip


def test_other_overdue_prices():
    """At 12 a m², B's year of waiting costs 600 and earns 1,111 of residual value; a second
    costs 1,200. So B waits one year. At half the price it waits three, and at twice none.
    """
    cheap = network.plan(ROWS[1:], simple_policy(overdue={"price_per_m2": 12}), defer=True)
    assert_columns(
        cheap.overdue_prices, price_multiple=[0.5, 1, 2], overdue_cost=[1_800, 600, 0],
        agency_cost=[11_000] * 3, user_cost=[200] * 3, late_works=[1, 1, 0], undone=[0] * 3,
        residual_value=[10_000, 70_000 / 9, 60_000 / 9], kept_share=[1] * 3,
        lcc=[3_000, 11_800 - 70_000 / 9, B_IN_1], mean_poor_share=[0.25 / 4, 0, 0],
        mean_years_moved=[2, 0, 1], gap=[0] * 3, bridges_planned=[2] * 3,
    )  # fmt: skip


def test_the_summary(tight):
    summary, lcc = tight.to_dict(), A_IN_1 + B_IN_2
    expected = {
        "planned": 3, "skipped": 1, "status": "optimal", "lcc": lcc, "bound": lcc, "gap": 0,
        "saving": B_IN_1 - B_IN_2, "traditional_lcc": A_IN_1 + B_IN_1, "smallest_budget": 0,
        "smallest_budget_bound": 0, "overdue_cost": 2_500, "agency_cost": 32_000, "user_cost": 300,
        "residual_value": 190_000 / 9, "start_year": 2020, "spending": 32_000, "works": 2,
        "late_works": 1, "undone": 0, "closed": 1, "no_highway": 2, "no_position": 1,
        "queue_share": None, "waits_at_cap": 0, "implausible_traffic": 0, "cut_short": False,
        "spending_per_m2": 8, "no_traditional_plan": 0, "carry_over": False, "target": None,
    }  # fmt: skip
    assert {key: summary[key] for key in expected} == pytest.approx(expected)
    assert summary["spending_by_year"] == [21_000, 11_000, 0, 0]
    assert summary["spending_by_treatment"] == [
        {"treatment": "renew", "works": 2, "cost": 32_000, "cost_share": 1}
    ]
    assert summary["filled"] == [
        {"column": "vehicles_per_day", "filled_with": "the policy's default, 50", "bridges": 1}
    ]


def test_what_waits_for_good():
    poor = planned(11_000, defer=True)
    for table in (poor.undone, poor.unaffordable):
        assert_columns(
            table, bridge_id=["A"], element=["deck"], due_year=[1], least_cost=[21_000],
            name=["Ash"], reason=[waiting.TOO_DEAR],
        )  # fmt: skip
    assert_columns(poor.years, backlog=[20_000] * 4, poor_share=[0.2] * 4)


def test_a_budget_that_is_too_small():
    short = planned(25_000)
    assert (short.status, short.smallest_budget) == ("infeasible", 32_000)
    assert short.smallest_budget_bound == pytest.approx(32_000, rel=1e-6)
    assert_columns(short.years, shortfall=[7_000, 0, 0, 0])
    assert "The closest plan exceeds the budget by 7,000 in year 1." in short.verdict()


def test_committed_works_pay_their_set_up():
    promised = pd.DataFrame(
        [{"bridge_id": "A", "element": "deck", "year": 1, "treatment": "renew"}]
    )
    with pytest.raises(bridgecp.InputError, match="committed works cost 21,000"):
        planned(20_500, defer=True, committed=promised)


def test_the_headlines_and_the_long_run():
    said = network.plan(ROWS, simple_policy(good_from=6.5), 21_000, defer=True).verdict()
    assert set(said) >= {
        "EUR 32,000 in 4 years, on 2 projects: EUR 8,000 a year, or EUR 8.00 for each m² of deck.",
        "Poor: 20.0% now, 0.0% in 2024; 30.0% with no work.",
        "Fair: 10.0% now, 70.0% in 2024; 70.0% with no work.",
        "Good: 70.0% now, 30.0% in 2024; 0.0% with no work.",
        "In 2021: Ash (deck: renew), EUR 21,000.",
        "Projects to 2024: 1 from an inspection, 1 from a forecast of wear.",
        "Done late: 1 work. Still overdue at the end of the horizon: 0 elements.",
        "The life-cycle cost (LCC) is EUR 13,700 in present value: 32,000 that the agency spends "
        "+ 300 that road users lose + 2,500 of overdue cost - 21,100 of residual value.",
        "Against the traditional strategy (each work in the last year of its window, with a "
        "closure of its own, and no budget), the LCC is "
        "EUR 1,390 more: the agency spends the same, road users lose the same, overdue cost is "
        "EUR 2,500 more, and residual value is EUR 1,110 more.",
    }


def test_no_headline_is_taken_from_the_run_out():
    found = network.plan(ROWS, simple_policy(horizon=10))
    said = " ".join(found.verdict())
    assert "in 8 years" in said and "In 2028," in said and "2030" not in said
    assert found.by_work_type()["year"].tolist() == list(range(1, 9))


def test_a_target_in_words():
    said = " ".join(planned(target="25%", target_year=1).verdict())
    assert "A level budget of EUR 0 a year meets the target" in said
    assert "no level budget below 0 does" in said
    assert "25% poor in 2021, and the programme leaves 20.00%." in said
    assert "20.00%. The share is above the target again in 2022." in said


@pytest.mark.parametrize(
    ("extra", "share", "side", "verdict"),
    [(500, 0.3, "less", "better"), (-500, 0.1, "more", "worse")],
)
def test_the_comparison_with_worst_first(extra, share, side, verdict):
    poor = planned(11_000, defer=True)
    totals = poor.scenario_totals.assign(
        lcc=A_NEVER + B_IN_1 + 6 * extra, agency_cost=11_000 + extra, user_cost=200 + 2 * extra,
        overdue_cost=A_NEVER + 3 * extra,
    )  # fmt: skip
    rival = replace(poor, scenario_totals=totals, scenarios=poor.scenarios.assign(poor_share=share))
    said = " ".join(rival.verdict())
    assert f"same budget, the LCC is EUR 3,000 {side}: the agency spends EUR 500 {side}, " in said
    assert f"road users lose EUR 1,000 {side}, overdue cost is EUR 1,500 {side}," in said
    assert f"averages 20.0%, against worst first's {share:.1%}, so " in said
    assert f"the programme does {verdict}." in said


def test_the_good_share(tight):
    """A and B are good for five years after their works. C falls below 6.5 in year 4."""
    found = network.plan(ROWS, simple_policy(good_from=6.5), 21_000, defer=True)
    assert_columns(found.years, good_share=[0.9, 1, 1, 0.3])
    assert_columns(found.good, no_work_share=[0.7, 0.7, 0.7, 0.7, 0])
    assert_columns(found.scenarios.query("scenario == 'no work'"), good_share=[0.7, 0.7, 0.7, 0])
    assert tight.years["good_share"].isna().all()


def test_todays_prices_are_not_set_beside_voted_amounts_unnamed():
    """A is renewed in year 1 for 21,000 and B in year 2 for 11,000, in today's prices."""
    said = " ".join(planned(23_100, defer=True, inflation=0.1).verdict())
    assert "These sums are in today's prices" in said and "EUR 8,000 a year" in said
    mean = (21_000 * 1.1 + 11_000 * 1.1**2) / 4
    assert f"own money, in which spending averages EUR {round(mean, -1):,.0f} a year" in said
