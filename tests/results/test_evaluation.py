import random

import pandas as pd
import pytest

import bridgecp
from tests import oracle
from tests.conftest import case


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["concurrent", "traditional"])
@pytest.mark.parametrize("make", [oracle.random_bridge, oracle.random_modern_bridge])
def test_a_schedule_passes_exactly_when_brute_force_lists_it(strategy, make):
    verdicts = []
    for seed in range(2000, 2170):
        data, r = make(seed), random.Random(seed)
        if not (everything := oracle.all_schedules(data, strategy, most=600)):
            continue
        bridge, known = bridgecp.Bridge.from_dict(data), {w: lcc for lcc, _, w in everything}
        for _ in range(12):
            works, element = list(r.choice(list(known))), r.choice(data["elements"])
            if works and r.random() < 0.7:
                name, year, treatment = works.pop(r.randrange(len(works)))
                works += [(name, year + r.choice([-2, -1, 0, 1]), treatment)] * r.choice(
                    [0, 1, 1, 1, 2]
                )
            else:
                works.append(
                    (
                        element["name"],
                        r.randint(1, data["horizon"]),
                        element["treatments"][0]["name"],
                    )
                )
            checked = bridgecp.evaluate(bridge, works, strategy)
            lcc = known.get(tuple(sorted(works)))
            assert checked.feasible == (lcc is not None), (seed, works, checked.violations)
            assert lcc is None or checked.lcc == pytest.approx(lcc, rel=1e-11, abs=1e-5)
            verdicts.append(checked.feasible)
    assert verdicts.count(True) > 100 and verdicts.count(False) > 100


def test_each_broken_rule_is_named(paper):
    promised = [{"year": 5, "treatment": "I"}]
    bridge = paper.replace({"blackout_years": [2], "elements.Pier foundation.committed": promised})
    works = [("Girder", 22, "I"), ("Bridge deck", 2, "I"), ("Bridge deck", 60, "I")]
    said = "\n".join(bridgecp.evaluate(bridge, works).violations)
    assert "Pier foundation: the committed work, I in year 5, is missing" in said
    assert "Girder: the work in year 22 comes after its window, years 13-20" in said
    assert "Bridge deck: the work in year 2 falls in a blackout year" in said
    assert "Bridge deck: the work in year 2 comes before its window, years 3-8" in said
    assert "Bridge deck: a work is missing: one is due in years 16-21" in said
    assert "year 60 is outside the horizon" in said


def test_plans_as_frames_in_calendar_years(paper):
    table = bridgecp.solve(paper).to_frame()
    dated = table.assign(year=table["year"] + 2012)
    assert bridgecp.evaluate(paper.replace({"start_year": 2012}), dated).lcc == 4_808_179
    with pytest.raises(bridgecp.InputError, match="start_year"):
        bridgecp.evaluate(paper, dated)


def test_unknown_names_are_all_listed(paper):
    with pytest.raises(bridgecp.InputError) as caught:
        bridgecp.evaluate(paper, [("Girdr", 20, "I"), ("Girder", 20, "IV"), ("Girder", 2.5, "I")])
    assert len(caught.value.faults) == 3 and 'did you mean "Girder"' in caught.value.faults[0]


def test_why(paper):
    reasons = bridgecp.solve(paper).explain().set_index(["element", "year"])
    pier = reasons.loc["Pier foundation", 20]
    assert pier[["earliest", "latest", "years_early"]].tolist() == [17, 24, 4]
    assert pier["condition"] == pytest.approx(90 - 20 * 1.212)
    assert (pier["shares_closure_of"], pier["reason"]) == (
        "Bridge deck",
        "early, to share a closure",
    )
    assert reasons.loc[("Girder", 20), "reason"] == "due"


def test_windows_divide_the_decimals_as_typed(paper):
    bridge = paper.replace({"elements.Girder.condition": 93, "elements.Girder.deterioration": 1.1})
    assert ("Girder", 30) in [work[:2] for work in bridgecp.solve(bridge, "traditional").works]


def test_overdue_elements_are_reported(paper):
    result = bridgecp.solve(paper.replace({"elements.Girder.condition": 55}))
    assert ("Girder", 1) in [work[:2] for work in result.works]
    assert "overdue for work: Girder" in str(result) and result.to_dict()["overdue"] == ["Girder"]


def test_tables_agree_with_the_lcc():
    result = bridgecp.solve(case("practical-01.yaml"))
    years = result.by_year()
    present = (years["agency_cost"] + years["user_cost"]) / 1.02 ** years["year"]
    assert present.sum() == pytest.approx(8_174_565.22, abs=0.01)
    sums = result.to_frame()[["agency_cost", "user_cost"]].sum()
    pd.testing.assert_series_equal(sums, years[["agency_cost", "user_cost"]].sum())
    assert result.euac * (1 - 1.02**-50) / 0.02 == pytest.approx(8_174_565.22, abs=0.01)


def test_late_works_are_priced_and_named(paper):
    bridge = paper.replace({"elements.Girder.overdue_price": 1000, "horizon": 30})
    rest = [("Pier foundation", 24, "I"), ("Bridge deck", 8, "I"), ("Bridge deck", 27, "I")]
    late = bridgecp.evaluate(bridge, [*rest, ("Girder", 22, "I")])
    assert late.feasible and late.overdue_cost == pytest.approx(1000 * (0.452 + 1.664))
    assert late.lcc == pytest.approx(late.agency_cost + late.user_cost + 2116)
    assert "Late: Girder in year 22, by 2 years." in str(late)
    assert late.to_dict()["late"] == [
        {"element": "Girder", "year": 22, "treatment": "I", "years_late": 2}
    ]
    assert late.explain().iloc[1][["years_late", "years_early"]].tolist() == [2, 0]
    undone = bridgecp.evaluate(bridge, rest)
    assert undone.undone == {"Girder": 20}
    assert undone.overdue_cost == pytest.approx(1000 * sum(1.212 * t - 25 for t in range(21, 32)))
    assert not bridgecp.evaluate(bridge, late.works, "traditional").feasible


def test_a_least_condition_is_explained(paper):
    cheap = {
        "elements.Girder.treatments.III.cost": 1,
        "elements.Girder.treatments.III.min_condition": 64,
    }
    bridge = paper.replace(
        cheap | {"horizon": 22, "discount_rate": 0.03, "traffic.vehicles_per_day": 0}
    )
    girder = bridgecp.solve(bridge).explain().query("element == 'Girder'").iloc[0]
    assert (girder["year"], girder["reason"]) == (17, "the last year in which a repair is possible")
    said = bridgecp.evaluate(bridge, [("Girder", 18, "III")]).violations
    assert any(
        "needs a condition of 64 for III, but it has fallen to 63.18" in each for each in said
    )
    all_three = {
        f"elements.Girder.treatments.{name}.min_condition": 64 for name in ("I", "II", "III")
    }
    assert "min_condition" in bridgecp.solve(paper.replace(all_three), "traditional").reasons[0]


def test_costs_in_brackets_are_explained_wherever_they_are_shown(paper):
    both = bridgecp.compare(paper)
    assert "in brackets is not paid" in str(both.concurrent) and "brackets" not in str(
        both.traditional
    )
    assert "in brackets is not paid" in both.concurrent._repr_html_()


def test_a_printed_schedule_says_which_agency_costs_hold_a_set_up(paper):
    works = [("Girder", 20, "II"), ("Bridge deck", 20, "I")]
    plain = bridgecp.evaluate(paper, works)
    assert "set-up" not in str(plain) and "Setup" not in str(plain)
    priced = bridgecp.evaluate(paper.replace({"setup_cost": 1000}), works)
    shown = priced.display_frame()
    assert shown["agency_cost"].tolist() == [504_000, 452_000 + 1000]
    assert shown["setup_in_agency_cost"].tolist() == [0, 1000]
    assert "Each closure has a set-up cost of NT$ 1,000." in str(priced)
    assert list(priced.to_frame()) == list(plain.to_frame())


def test_a_printed_schedule_says_that_its_rows_are_not_discounted(paper):
    works = [("Girder", 20, "II")]
    assert "discounted" not in str(bridgecp.evaluate(paper, works))
    assert "not discounted" in str(bridgecp.evaluate(paper.replace({"discount_rate": 0.03}), works))
