import json

import numpy as np
import pytest

import bridgecp
from bridgecp import plots
from bridgecp.whatif import safety
from tests.conftest import ROOT, case

DECK = "elements.Bridge deck.deterioration"


def uncertain(bridge, **law):
    return bridge.replace({"uncertainty": {DECK: law}})


@pytest.mark.slow
def test_breach_probability_and_the_cautious_plan(paper):
    risk = bridgecp.risk(uncertain(paper, uniform=[1.6, 2.0]), 3000, seed=3)
    expected = (2 - 35 / 19) / 0.4
    assert risk.breach_probability == pytest.approx(expected, abs=3 * np.sqrt(0.24 / 3000))
    assert risk.breach_probability == (risk.samples[DECK] > 35 / 19).mean()
    assert risk.elements["breach_probability"].tolist() == [0, 0, risk.breach_probability]
    assert risk.elements["wear_margin"][2] == pytest.approx(35 / 19 / 1.818 - 1)
    assert risk.elements["condition_margin"][2] == pytest.approx(15 - 8 * 1.818)
    saving = risk.to_dict()["saving"]
    assert saving["standard_error"] == pytest.approx(risk.samples["saving"].std() / np.sqrt(3000))
    # The plan holds up to the rate at which its tightest stretch ends at 60.
    deck = [
        (0, 75),
        *(
            (w.year, {"I": 95, "II": 85, "III": 75}[w.treatment])
            for w in risk.cautious.works
            if w.element == "Bridge deck"
        ),
    ]
    ends = [year for year, _ in deck[1:]] + [50]
    fastest = min(
        (effect - 60) / (end - year) for (year, effect), end in zip(deck, ends, strict=True)
    )
    assert min((fastest - 1.6) / 0.4, 1) == pytest.approx(risk.cautious_hold_probability, abs=0.02)
    assert risk.cautious_hold_probability >= 0.95 and risk.cost_of_safety > 0
    assert len(plots.risk(risk).axes) == 2


@pytest.mark.parametrize(
    "law",
    [
        {"uniform": [1.818] * 2},
        {"triangular": [1.818] * 3},
        {"normal": [1.818, 0]},
        {"lognormal": [1.818, 0]},
    ],
)
def test_no_spread_gives_the_deterministic_result(paper, law):
    found = bridgecp.risk(uncertain(paper, **law), 5).to_dict()
    assert (found["concurrent_lcc"]["mean"], found["traditional_lcc"]["p95"]) == (
        4_808_179,
        6_633_954,
    )
    assert (
        found["saving"]["sd"],
        found["breach_probability"],
        found["cautious"]["cost_of_safety"],
    ) == (0, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("law", "mean", "sd"),
    [
        ({"triangular": [1, 1.3, 2.5]}, 1.6, 0.324),
        ({"normal": [1.8, 0.2]}, 1.8, 0.2),
        ({"lognormal": [1.8, 0.5]}, 1.8, 0.5),
    ],
)
def test_distributions_have_their_moments(paper, law, mean, sd):
    drawn = bridgecp.risk(uncertain(paper.replace({"horizon": 5}), **law), 1500).samples[DECK]
    assert (drawn.mean(), drawn.std()) == pytest.approx((mean, sd), abs=0.1 * sd)


def test_invalid_samples_are_counted(paper):
    risk = bridgecp.risk(uncertain(paper, normal=[1, 1]), 200)
    invalid = int((risk.samples[DECK] <= 0).sum())
    assert risk.to_dict()["invalid"] == invalid > 0 and len(risk.samples) == 200
    assert f"{invalid} make no valid bridge" in str(risk)


@pytest.mark.slow
def test_the_seed_alone_decides():
    bridge = bridgecp.load(ROOT / "params" / "river-crossing.xlsx").replace({"horizon": 20})
    one, three, other = (
        bridgecp.risk(bridge, 450, seed, workers=n).to_dict()
        for seed, n in [(1, 1), (1, 3), (2, 1)]
    )
    drawn = bridgecp.risk(bridge, 450).samples[list(bridge.uncertainty)]
    assert abs(drawn.corr().to_numpy() - np.eye(4)).max() < 0.2
    assert one == three and one["saving"] != other["saving"]


def test_the_cautious_plan_is_tested_on_samples_that_it_was_not_chosen_on(paper, monkeypatch):
    seen, hold_share = [], safety.hold_share
    monkeypatch.setattr(
        safety, "hold_share", lambda *given: seen.append(given[2]) or hold_share(*given)
    )
    risk = bridgecp.risk(uncertain(paper, uniform=[1.6, 2.0]), 200)
    chosen_on, tested_on = seen[0][:, 2, 1], seen[-1][:, 2, 1]
    assert chosen_on.tolist() == np.floor(35 / risk.samples[DECK]).tolist()
    assert (chosen_on != tested_on).mean() > 0.5


def test_the_cautious_plan_keeps_the_rules_if_it_can_and_says_so_if_not(paper):
    wide = bridgecp.risk(uncertain(paper, uniform=[1.6, 2.2]), 300)
    assert wide.cautious.feasible and wide.cautious_hold_probability > 0.93
    narrow = bridgecp.risk(uncertain(paper.replace({"window.width": 2}), uniform=[1.6, 2.2]), 300)
    said = narrow.to_dict()["cautious"]
    assert not said["feasible"] and "before its window" in said["violations"][0]
    assert said["violations"][0] in str(narrow)


def test_a_cautious_plan_adds_no_work_that_the_rules_forbid(paper):
    """After III in year 39 the girder lasts to 51, so the rules allow no further work."""
    law = {"elements.Girder.deterioration": {"uniform": [1.1, 1.45]}}
    risk = bridgecp.risk(paper.replace({"uncertainty": law}), 300)
    assert risk.cautious.feasible and risk.cost_of_safety > 0


def test_risk_leads_with_new_breaches(paper):
    bridge = uncertain(paper.replace({"elements.Girder.condition": 55}), uniform=[1.6, 2.0])
    risk = bridgecp.risk(bridge, 400)
    deck = risk.elements.iloc[2]
    assert risk.breach_probability == 1
    assert 0 < risk.new_breach_probability == deck["breach_probability"] < 1
    first, second, third = str(risk).splitlines()[:3]
    assert f"{risk.new_breach_probability:.1%}" in first and "Overdue today" in third
    years = [work.year for work in risk.nominal.works if work.element == "Bridge deck"]
    assert (
        deck["new_breach_year"] in (*years, 50) and f"year {deck['new_breach_year']:.0f}" in second
    )
    assert risk.by_element()["may_wear_faster_by"][1] == "none: overdue now"


def test_the_new_keys_can_be_uncertain():
    law = {
        "traffic.queue.capacity_per_hour": {"uniform": [1000, 1800]},
        "elements.element 1.overdue_price": {"uniform": [0, 90_000]},
        "elements.element 1.treatments.II.min_condition": {"uniform": [55, 65]},
    }
    risk = bridgecp.risk(case("small-02.yaml").replace({"uncertainty": law}), 30)
    assert risk.samples["concurrent_lcc"].nunique() > 10
    assert json.loads(json.dumps(risk.to_dict(), allow_nan=False))["invalid"] == 0


def test_a_cautious_plan_that_must_break_windows_opens_them_fully(paper):
    """A plan for a wear of 1.4, with `upper` at 94, costs 6,972,812 and holds in 95.5%."""
    wear = {f"elements.{each.name}.wear": {"lognormal": [1, 0.2]} for each in paper.elements}
    found = bridgecp.risk(paper.replace({"uncertainty": wear}), 300, seed=1)
    assert found.cautious.lcc < 1.1 * 6_972_812 and found.cautious_hold_probability > 0.955
    assert "foreseen for all 50 years" in found.headline() and "adapt" in found.headline()
