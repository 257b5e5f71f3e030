"""Advice after an inspection, and strategies of one's own."""

import pytest

import bridgecp
from tests.conftest import case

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
    assert 'The saving of "idle" comes with more years below the limit' in study.headline()


def test_an_own_strategy_is_told_what_it_breaks():
    bridge = case("worn-03.yaml").replace(
        {"blackout_years": [20], "elements.element 2.committed": [{"year": 3, "treatment": "I"}]}
    )
    rule = {"late": lambda year, _: {"element 1": "III"} if year == 20 else {}}
    with pytest.warns(bridgecp.InputWarning):
        headline = bridgecp.adapt(bridge, 0, paths=2, strategies=rule).headline()
    assert "leaves out a committed work, first for element 2 in year 3" in headline
    assert "works in a blackout year, first for element 1 in year 20" in headline
    assert "below its min_condition, first for element 1 in year 20" in headline
