"""The answers of notebook 12."""

from types import SimpleNamespace

import pytest

import bridgecp
from bridgecp import notebook
from bridgecp.adaptive.inspection import typical_inspection
from tests.conftest import ROOT, drawn
from tests.oracle.uncertain_wear import expected_lcc

from .test_correlation import short_lived


@pytest.fixture(scope="module")
def bridge():
    return bridgecp.Bridge.from_dict(short_lived())


def test_the_saving_is_drawn_for_each_spread_and_correlation(bridge):
    asked = notebook.WearQuestions(bridge, spread=0.3, paths=20)
    figure, text = asked.by_correlation([0, "20%"], [0, 0.8]).parts
    data = short_lived()
    alone = expected_lcc(data, 0.2, strategy="traditional")
    apart, together = (1 - expected_lcc(data, 0.2, correlation=c) / alone for c in (0, 0.8))
    at_20_percent = [line[1, 1] for line in drawn(figure).values() if len(line)]
    assert at_20_percent == pytest.approx([apart, together, 0], abs=1e-5)
    assert f"At a correlation of 0.8, it saves {together:.1%}, with" in text


def test_what_the_inspections_lack_is_assumed_and_said(bridge):
    fit = SimpleNamespace(spreads={"a": 0.8, "Joints": 1.2}, correlation=-0.03)
    asked = notebook.WearQuestions.from_fit(bridge, fit, spread=None, correlation=None, paths=2)
    assert (asked.study.settings.spreads, asked.study.settings.correlation) == ((0.8, 1), 0)
    assert "no spread for B. The mean of the measured spreads, 100%" in str(asked.overview())
    assert "The measured correlation is -0.03" in str(asked.overview())


def test_a_given_spread_takes_the_place_of_the_measured_one(bridge):
    fit = SimpleNamespace(spreads={}, correlation=0.4)
    settings = notebook.WearQuestions.from_fit(bridge, fit, spread="30%", paths=2).study.settings
    assert (settings.spreads, settings.correlation) == ((0.3, 0.3), 0.4)
    with pytest.raises(bridgecp.InputError, match="give no spread; set one"):
        notebook.WearQuestions.from_fit(bridge, fit)


def test_the_map_tells_an_overlay_from_a_replacement():
    night_work = bridgecp.load(ROOT / "params" / "night-work.yaml")
    figure = notebook.WearQuestions(night_work, spread=0.3, paths=2).advice(11).parts[0]
    [deck] = [ax for ax in figure.axes if ax.get_title() == "Treatment of Deck"]
    labels = [text.get_text() for text in deck.get_legend().get_texts()]
    assert labels == ["wait", "overlay by night", "replace"]


def test_the_example_is_a_condition_that_can_occur(paper):
    """With certain wear, only one can: no work comes before year 8."""
    study = bridgecp.adapt(paper.replace({"horizon": 20}), 0, paths=2)
    found = typical_inspection(study.rule, 7)
    conditions = {each.name: each.condition - 7 * each.deterioration for each in paper.elements}
    assert found.conditions() == pytest.approx(conditions, abs=0.005)
    assert found.last_treatments() == dict.fromkeys(conditions)


def test_the_example_lies_on_the_map(paper):
    study = bridgecp.adapt(paper, 0.9, correlation=0.4, paths=2)
    found = typical_inspection(study.rule, 18)
    across, up, _ = study.rule.chains
    drawn = found.maps(across, up)[across.element.name]
    for axis in (drawn.columns, drawn.index):
        assert axis.min() - 0.01 <= found.conditions()[axis.name] <= axis.max() + 0.01


def test_a_bridge_with_rules_is_told_which_parameter_to_set(paper):
    asked = notebook.WearQuestions(paper.replace({"rules.min_years_between": 2}), spread=0.3)
    assert "changes = {'rules': {}}" in str(asked.overview())
