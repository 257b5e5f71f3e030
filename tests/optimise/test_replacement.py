"""Replacing the bridge, and repairs that do not last."""

import json

import numpy as np
import pytest

import bridgecp
from bridgecp import plots
from bridgecp.accelerator.search import engine
from bridgecp.notebook import Explorer
from tests import oracle
from tests.conftest import EXPECTED, case

NEW = {"cost": 900_000, "days": 50, "effect": 100, "life_years": 60}


def small_bridges(strategy, seeds, most):
    for seed in seeds:
        data = oracle.random_renewable_bridge(seed)
        if (everything := oracle.all_schedules(data, strategy, most)) is not None:
            yield bridgecp.Bridge.from_dict(data), everything


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["concurrent", "traditional"])
def test_ranking_and_evaluating_against_brute_force(strategy):
    replaced = []
    for bridge, everything in small_bridges(strategy, range(70), 400):
        ranking = bridgecp.rank(bridge, 6, strategy=strategy)
        assert ranking.feasible == len(everything)
        assert [each.lcc for each in ranking] == pytest.approx(
            [s[0] for s in everything[:6]], abs=1e-5
        )
        assert {s.works for s in bridgecp.schedules(bridge, strategy)} == {s[2] for s in everything}
        for lcc, _, works in everything[::17]:
            checked = bridgecp.evaluate(bridge, works, strategy)
            assert (checked.violations, checked.lcc) == ((), pytest.approx(lcc, abs=1e-5))
        assert everything or ranking.note
        replaced += [work.element == "bridge" for best in ranking[:1] for work in best.works[-1:]]
    assert min(sum(replaced), len(replaced) - sum(replaced)) > 8


def test_evaluate_refuses_what_brute_force_does_not_list():
    random, refused = np.random.default_rng(0), 0
    for bridge, everything in small_bridges("concurrent", range(60), 400):
        listed = {frozenset(works) for *_, works in everything}
        for *_, works in everything[::23]:
            year = int(random.integers(1, bridge.horizon + 1))
            moved = {work for work in works if work[0] != "bridge"} | {
                ("bridge", year, "replacement")
            }
            assert bridgecp.evaluate(bridge, moved).feasible == (frozenset(moved) in listed)
            refused += frozenset(moved) not in listed
    assert refused > 30


@pytest.mark.parametrize("name", ["renew-02.yaml", "renew-04.yaml", "renew-06.yaml"])
def test_branching_alone_proves_each_year(name, monkeypatch):
    monkeypatch.setattr(engine, "QUICK", np.array([(0.0, 1, 1, 1)]))
    stopped, result = (bridgecp.solve(case(name), time_limit=limit) for limit in (0, 60))
    best = EXPECTED[name]["concurrent"]
    assert (result.status, result.lcc) == ("optimal", pytest.approx(best, abs=0.01))
    assert stopped.bound <= best + 0.01 <= stopped.lcc + 0.02


def test_a_wear_factor_is_exact(paper):
    """(93 - 60) / (0.5 × 2.2) is 30, and a hair less in binary floats."""
    patch = {"name": "patch", "effect": 93, "cost": 1, "days": 1, "wear_factor": 2.2}
    deck = {"name": "deck", "condition": 60.5, "deterioration": 0.5, "treatments": [patch]}
    best = bridgecp.solve(paper.replace({"elements": [deck]}), "traditional")
    assert [work.year for work in best.works] == [1, 31]
    assert best.conditions().query("year == 11")["condition"].item() == pytest.approx(82)


def test_a_replacement_in_tables_and_figures(paper):
    bridge = paper.replace({"replacement": NEW | {"year": 8}, "horizon": 20, "setup_cost": 7})
    best = bridgecp.solve(bridge, "traditional")
    assert best.to_frame().iloc[:, :6].to_numpy().tolist() == [
        ["bridge", 8, "replacement", 50, 900_007, 50 * 11_193]
    ]
    assert best.explain()["reason"].tolist() == ["committed"] and best.closures == 1
    assert set(best.conditions().query("year == 8").groupby("element")["condition"].last()) == {100}
    assert plots.works(best).axes[0].get_yticklabels()[-1].get_text() == "bridge"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"elements.Girder.treatments.I.wear_factor": 0}, "wear_factor is 0, not above 0"),
        ({"elements.Girder.treatments.I.wear_factor": 50}, "in less than a year.*wear_factor"),
        ({"replacement": NEW | {"effect": 60}}, r"effect for Girder is 60, not above window.lower"),
        ({"replacement": NEW | {"year": 4}, "blackout_years": [4]}, "one of blackout_years"),
        ({"replacement": NEW | {"year": 51}}, "replacement.year is 51, past the horizon"),
        ({"replacement": NEW, "elements.Girder.name": "Bridge"}, "another name"),
        (
            {
                "replacement": NEW | {"year": 4},
                "elements.Girder.committed": [{"year": 4, "treatment": "I"}],
            },
            "the year of a work committed to Girder",
        ),
    ],
)
def test_bad_input(paper, changes, message):
    with pytest.raises(bridgecp.InputError, match=message):
        paper.replace(changes)


def test_risk_follows_a_replacement(paper):
    """The new deck lasts 40 / 1.818 = 22 years, and from a condition of 91 only 17."""
    wear = {"elements.Bridge deck.deterioration": {"uniform": [1.818, 1.818]}}
    bridge = paper.replace({"replacement": NEW | {"year": 2}, "horizon": 23, "uncertainty": wear})
    assert bridgecp.risk(bridge, 5).breach_probability == 0
    worse = bridge.replace({"uncertainty": {"replacement.effect": {"uniform": [90, 91]}}})
    assert bridgecp.risk(worse, 5).breach_probability == 1


def quickly_replaced(cost):
    return case("few-01.yaml").replace({"replacement.cost": cost, "replacement.days": 1})


@pytest.mark.parametrize(("cost", "verdict"), [(90_000, "Replace in"), (900_000, "Repair:")])
def test_explain_gives_the_other_side_of_the_choice(cli, tmp_path, cost, verdict):
    bridge, path = quickly_replaced(cost), tmp_path / "a.yaml"
    bridgecp.save(bridge, path)
    everything = oracle.all_schedules(bridge.model_dump(exclude_none=True))
    repair, replace = (
        next(lcc for lcc, _, works in everything if any(w[0] == "bridge" for w in works) == side)
        for side in (False, True)
    )
    found = json.loads(cli("solve", path, "--explain", "--json")[1])
    assert (found["repair_lcc"], found["replace_lcc"]) == pytest.approx((repair, replace))
    cli("report", path, "--out", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for text in (cli("solve", path, "--explain")[1], page):
        assert verdict in text and f"costs {abs(repair - replace):,.0f} more" in text


def test_the_explorer_prices_a_new_bridge(tmp_path):
    bridgecp.save(quickly_replaced(90_000), tmp_path / "a.yaml")
    explorer = Explorer(tmp_path / "a.yaml")
    assert "replacement" in explorer.plan.value
    explorer.renewal.value = 3
    data = quickly_replaced(270_000).model_dump(exclude_none=True)
    assert f"LCC {oracle.all_schedules(data)[0][0]:,.0f}" in explorer.plan.value
