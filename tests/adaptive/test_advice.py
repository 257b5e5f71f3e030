"""Advice after an inspection, and strategies of one's own."""

import functools

import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import bridgecp
from bridgecp.model.wear import condition_after
from tests import oracle
from tests.conftest import ROOT, case
from tests.test_properties import examples

FOUND = {"Pier foundation": 67, "Girder": 61, "Bridge deck": 66}


@pytest.fixture(scope="module")
def study(paper):
    return bridgecp.adapt(paper, "30%", paths=2)


def test_with_no_spread_the_advice_is_the_papers_plan(paper):
    """Its first closure: the deck in year 8, at 75 - 8 × 1.818."""
    certain = bridgecp.adapt(paper, 0, paths=2)
    for year, works in ((7, set()), (8, {"Bridge deck"})):
        found = {e.name: e.condition - year * e.deterioration for e in paper.elements}
        assert set(certain.advise(year, found, last=dict.fromkeys(found))) == works


def test_an_element_at_its_limit_is_treated_and_a_sound_one_is_not(study):
    assert "Girder" in study.advise(18, FOUND)
    assert study.advise(18, dict.fromkeys(FOUND, 80)) == {}


def test_a_row_of_a_table_is_taken_as_conditions(study):
    table = pd.DataFrame([dict.fromkeys(FOUND, 80), FOUND])
    assert study.advise(18, table.tail(1)) == study.advise(18, table.iloc[1]) != {}
    with pytest.raises(bridgecp.InputError, match="2 rows; give one row"):
        study.advise(18, table)


def test_following_the_advice_is_the_adaptive_strategy(paper):
    """At this rate every effect is whole years above the limit, so the last one never matters."""
    rates = {f"elements.{name}.deterioration": 1.25 for name in FOUND}
    bridge = paper.replace({"horizon": 25} | rates)
    first = bridgecp.adapt(bridge, 0.3, paths=2)
    rows = bridgecp.adapt(bridge, 0.3, paths=15, strategies={"mine": first.advise}).to_frame()
    assert rows.iloc[-1, 1:].tolist() == rows.iloc[-2, 1:].tolist()


def test_the_last_treatment_is_asked_for_where_it_matters(paper):
    """After a treatment that wears three times as fast, 63 is the girder's last good year."""
    bridge = paper.replace({"elements.Girder.treatments.I.wear_factor": 3})
    study, found = bridgecp.adapt(bridge, 0.3, paths=2), dict.fromkeys(FOUND, 84) | {"Girder": 63}
    with pytest.raises(bridgecp.InputError, match="the last treatment of Girder; add last="):
        study.advise(30, found)
    assert "Girder" in study.advise(30, found, last={"girder": "I"})
    assert study.advise(30, found, last={"Girder": None}) == {}


@pytest.mark.parametrize(
    ("year", "conditions", "message"),
    [
        (51, FOUND, "from year 1 to year 50"),
        (18, {"Girder": 61}, "no value for"),
        (18, FOUND | {"Girder": 140}, "at most 95"),
        (18, FOUND | {"Girder": "good"}, "the condition of Girder"),
        (18, [67, 61, 66], "give a mapping"),
    ],
)
def test_bad_questions(study, year, conditions, message):
    with pytest.raises(bridgecp.InputError, match=message):
        study.advise(year, conditions)


def test_doing_nothing_saves_everything_and_the_headline_says_how(paper):
    study = bridgecp.adapt(paper, 0, paths=2, strategies={"idle": lambda *_: {}})
    row = study.to_frame().iloc[-1]
    assert (row["lcc"], row["saving"], row["years_below"]) == (0, 6_633_954, 26 + 30 + 42)
    neglect = '"idle" costs less than the traditional strategy, but leaves more element-years'
    assert neglect in study.headline()


def test_an_own_strategy_is_told_what_it_breaks():
    bridge = case("worn-03.yaml").replace(
        {"blackout_years": [20], "elements.element 2.committed": [{"year": 3, "treatment": "I"}]}
    )
    rule = {"late": lambda year, _: {"element 1": "III"} if year == 20 else {}}
    with pytest.warns(bridgecp.InputWarning):
        headline = bridgecp.adapt(bridge, 0, paths=2, strategies=rule).headline()
    assert "leaves out a committed work. This happens first for element 2 in year 3" in headline
    assert "works in a blackout year. This happens first for element 1 in year 20" in headline
    assert "below its min_condition. This happens first for element 1 in year 20" in headline


@pytest.fixture(scope="module")
def night_work():
    return bridgecp.adapt(bridgecp.load(ROOT / "params" / "night-work.yaml"), "15%", paths=2)


def test_rounding_keeps_a_reading_on_its_side_of_a_min_condition(night_work):
    """The overlays need 62. The nearest whole years of wear give 61.6 for 62, and 62 for 61.5."""
    last = {"Deck": "replace", "Joints": "renew by day"}
    assert "overlay" in night_work.advise(11, {"Deck": 62, "Joints": 70}, last)["Deck"]
    too_worn = night_work.advise(11, {"Deck": 61.5, "Joints": 70}, last | {"Deck": None})
    assert "overlay" not in too_worn.get("Deck", "")


def test_a_reading_that_will_not_last_another_year_is_treated(study):
    """The deck loses 1.818 a year, so 61.7 is due. The nearest whole years of wear give 62.3."""
    found = dict.fromkeys(FOUND, 74) | {"Bridge deck": 61.7}
    assert list(study.advise(7, found, last=dict.fromkeys(FOUND))) == ["Bridge deck"]


@functools.cache
def study_of(seed):
    data = oracle.random_modern_bridge(seed, elements=(1, 2))
    try:
        return bridgecp.adapt(bridgecp.Bridge.from_dict(data), seed % 3 * 0.2, paths=2)
    except bridgecp.Infeasible:
        return None


@examples(150)
@given(st.integers(0, 11), st.data())
def test_advice_never_names_a_treatment_that_the_reading_forbids(seed, data):
    study = study_of(seed)
    assume(study)
    bridge = study.bridge
    year = data.draw(st.integers(1, bridge.horizon))
    found = {}
    last = {}
    for element in bridge.elements:
        floors = [each.min_condition for each in element.treatments if each.min_condition]
        edge = data.draw(st.sampled_from([*floors, *bridge.range(element)]))
        found[element.name] = edge + data.draw(st.sampled_from([0, -0.01, 0.01, -0.4, 0.4, -9]))
        last[element.name] = data.draw(
            st.sampled_from([None, *(t.name for t in element.treatments)])
        )
    works = study.advise(year, found, last)
    for element in bridge.elements:
        condition = round(found[element.name], 9)
        upper, lower = bridge.range(element)
        name = works.get(element.name)
        if name and not element.commitment_to(year, name):
            assert condition >= (element.treatment(year, name).min_condition or 0)
            # A window that is narrower than a year's wear opens in its last year.
            assert (
                condition <= upper or condition_after(element.deterioration, condition, 1) < lower
            )
        is_excused = year in bridge.blackout_years or year < bridge.grace_years
        if condition < lower and element.overdue_price is None and not is_excused:
            assert name


def test_a_reading_worse_than_the_study_expected_is_not_taken_as_sound(paper):
    """In five years of certain wear the girder cannot fall below 75, but an inspector finds 58."""
    study = bridgecp.adapt(paper.replace({"horizon": 5}), 0, paths=2)
    found = dict.fromkeys(FOUND, 74) | {"Girder": 58}
    assert list(study.advise(1, found)) == ["Girder"]


def test_no_treatment_is_named_if_the_reading_forbids_them_all(paper):
    floors = {f"elements.Girder.treatments.{name}.min_condition": 58 for name in ("I", "II", "III")}
    study = bridgecp.adapt(paper.replace(floors | {"horizon": 20}), 0.3, paths=2)
    with pytest.warns(bridgecp.InputWarning, match="below the min_condition of every treatment"):
        assert study.advise(10, dict.fromkeys(FOUND, 74) | {"Girder": 57}) == {}


@pytest.mark.parametrize("girder", [6, -5])
def test_a_reading_on_another_scale_gets_a_warning(study, girder):
    with pytest.warns(bridgecp.InputWarning, match=f"Girder is {girder}, far below .* scale"):
        study.advise(18, FOUND | {"Girder": girder})


def test_a_reading_a_little_above_the_best_is_no_wear(study):
    with pytest.warns(bridgecp.InputWarning, match="76, above the 75 .* no wear"):
        assert study.advise(1, dict.fromkeys(FOUND, 74) | {"Bridge deck": 76}) == {}
