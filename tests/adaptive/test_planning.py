import json

import pandas as pd
import pytest

import bridgecp
from bridgecp.adaptive import groups
from tests import oracle
from tests.conftest import EXPECTED, PAPER, case
from tests.oracle.uncertain_wear import expected_lcc


def rows_of(study):
    return study.to_frame().set_index("strategy")


def assert_simulated(study, strategy, exact):
    row = rows_of(study).loc[strategy]
    assert abs(row["lcc"] - exact) <= 4 * row["lcc_error"] + 1e-6


@pytest.mark.parametrize(
    ("asked", "adaptive", "years_below", "traditional", "replan"),
    [
        ((0, 1, 0), 4_808_179, 0, 6_633_954, 0.275),
        (("10%", 1, 0), 5_021_381.65, 0.14, 6_775_020.10, 0.245),
        (("30%", 1, 0), 5_450_971.88, 1.34, 6_367_306.43, 0.094),
        (("50%", 1, 0), 5_429_557.73, 2.26, 6_220_390.81, 0.043),
        (("30%", 2, 0), 5_473_080.89, 1.68, 6_400_315.76, 0.095),
        (("30%", 1, 2), 6_340_260.84, 0.10, 7_268_320.34, 0.067),
    ],
)
def test_the_papers_bridge(paper, asked, adaptive, years_below, traditional, replan):
    """The values are those of a second implementation."""
    study = bridgecp.adapt(paper, *asked)
    rows = rows_of(study)
    assert (study.lcc, study.traditional_lcc) == pytest.approx((adaptive, traditional), abs=0.006)
    assert (study.status, study.lcc_error, study.bound, study.gap) == ("optimal", 0, study.lcc, 0)
    assert rows["years_below"]["adaptive"] == pytest.approx(years_below, abs=0.06)
    assert rows["saving"]["replan"] / traditional == pytest.approx(replan, abs=0.01)
    assert rows["lcc"]["fixed"] == 4_808_179
    assert_simulated(study, "adaptive", adaptive)
    assert_simulated(study, "traditional", traditional)


@pytest.mark.parametrize(
    ("horizon", "saving"), [(40, 0.132), (45, 0.124), (55, 0.163), (60, 0.166)]
)
def test_other_horizons(paper, horizon, saving):
    study = bridgecp.adapt(paper.replace({"horizon": horizon}), 0.3, paths=2)
    assert 1 - study.lcc / study.traditional_lcc == pytest.approx(saving, abs=0.0005)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.startswith("worn")])
def test_known_answers_with_every_key(name):
    known = EXPECTED[name]["adapt"]
    asked = known["spread"], known["inspect_every"], known["margin"]
    study = bridgecp.adapt(case(name), *asked, paths=2000)
    assert study.status == "optimal"
    assert study.lcc == pytest.approx(known["adaptive"], rel=1e-6)
    assert study.traditional_lcc == pytest.approx(known["traditional"], rel=1e-6)
    assert_simulated(study, "adaptive", known["adaptive"])
    assert_simulated(study, "traditional", known["traditional"])


@pytest.mark.parametrize("name", ["crowd-01.yaml", "crowd-04.yaml"])
def test_groups_come_near_the_optimum(name, monkeypatch):
    monkeypatch.setattr(groups, "_MOST_IN_A_YEAR", [40_000])
    study, best = bridgecp.adapt(case(name), 0.3), EXPECTED[name]["adapt"]["adaptive"]
    assert study.status == "feasible" and "replan" not in rows_of(study).index
    assert study.bound < best and study.lcc == pytest.approx(best, rel=0.01)
    assert f"a gap of {study.gap:.1%}" in study.headline() and study.lcc_error > 0
    assert '"replan" is left out, because' in study.headline()
    rows = rows_of(study)
    share = rows["saving"]["adaptive"] / rows["lcc"]["traditional"]
    assert f"paths, the saving against the traditional strategy is {share:.1%}" in study.headline()


@pytest.mark.parametrize("most", [0, 2000])
@pytest.mark.parametrize("name", ["worn-01.yaml", "worn-05.yaml", "worn-08.yaml", "worn-12.yaml"])
def test_the_bound_is_below_the_optimum_however_elements_are_grouped(name, most, monkeypatch):
    monkeypatch.setattr(groups, "_MOST_IN_A_YEAR", [most])
    monkeypatch.setattr("bridgecp.adaptive.best_rule._TRIAL_PATHS", 2)
    known = EXPECTED[name]["adapt"]
    study = bridgecp.adapt(case(name), known["spread"], known["inspect_every"], known["margin"], 2)
    assert 0.5 * known["adaptive"] < study.bound <= known["adaptive"] + 0.01


def feasible_bridges(seeds, **size):
    for seed in seeds:
        data = oracle.random_modern_bridge(seed, **size)
        both = bridgecp.compare(bridgecp.Bridge.from_dict(data))
        if both.saving is not None:
            yield seed, data, both


def test_with_no_spread_it_is_the_certain_model():
    found = list(feasible_bridges(range(40)))
    assert len(found) > 20
    for seed, _, both in found:
        study = bridgecp.adapt(both.concurrent.bridge, 0, 1 + seed % 3, paths=2)
        lccs = [both.traditional.lcc, *3 * [both.concurrent.lcc]]
        assert [study.traditional_lcc, study.lcc] == pytest.approx(lccs[:2]), seed
        assert rows_of(study)["lcc"].tolist() == pytest.approx(lccs), seed


def test_against_plain_recursion():
    found = list(feasible_bridges(range(100, 116), elements=(1, 2), horizon=(4, 6)))
    assert len(found) > 8
    for seed, data, both in found:
        asked = (0.1, 0.25, 0.33)[seed % 3], 1 + seed % 2, seed % 4 // 2
        study = bridgecp.adapt(both.concurrent.bridge, *asked, paths=2)
        expected = expected_lcc(data, *asked), expected_lcc(data, *asked, "traditional")
        assert (study.lcc, study.traditional_lcc) == pytest.approx(expected, rel=1e-4, abs=0.01), (
            seed
        )


def test_the_seed_decides_the_frame(paper):
    short = paper.replace({"horizon": 25})
    one, again, other = (bridgecp.adapt(short, 0.3, paths=50, seed=n).to_frame() for n in (1, 1, 2))
    pd.testing.assert_frame_equal(one, again, check_exact=True)
    assert one["lcc"][0] != other["lcc"][0]


def test_a_spread_for_each_element(paper):
    """Only the deck is due in 10 years, so only its spread matters."""
    short = paper.replace({"horizon": 10, "traffic.round_unit_costs": None})
    spreads = {"pier foundation": 0, "Girder": 0, "Bridge deck": "30%"}
    data = short.model_dump(mode="json", exclude_defaults=True)
    data["elements"] = data["elements"][2:]
    assert bridgecp.adapt(short, spreads, paths=2).lcc == pytest.approx(expected_lcc(data, 0.3))


def test_spreads_up_to_2_in_a_series(paper):
    """As `fit` gives them: fractions, which may pass 1."""
    short = paper.replace({"horizon": 10})
    spreads = pd.Series({"Girder": 0.5, "Bridge deck": 2.0, "Pier foundation": 1.2})
    assert bridgecp.adapt(short, spreads, paths=2).settings.spreads == (1.2, 0.5, 2.0)


def test_the_command(cli):
    status, out, _ = cli("adapt", PAPER, "--spread", "30%", "--paths", 20, "--json")
    answer = json.loads(out)
    assert list(answer) == [
        "lcc",
        "lcc_error",
        "traditional_lcc",
        "status",
        "bound",
        "gap",
        "strategies",
    ]
    assert (status, round(answer["lcc"]), len(answer["strategies"])) == (0, 5_450_972, 4)
    assert cli("adapt", PAPER, "--spread", "30") == (
        2, "", "spread is 30, above 2; if you mean 30 percent, write 30%.\n",
    )  # fmt: skip


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"spread": -0.1}, "outside 0 to 200%"),
        ({"spread": "250%"}, "outside 0 to 200%"),
        ({"spread": {"Girdr": 0.3}}, 'did you mean "Girder"'),
        ({"spread": {"Girder": 0.3}}, 'no value for "Pier foundation", "Bridge deck"'),
        ({"inspect_every": 0}, "from 1 to 200"),
        ({"seed": None}, "seed is empty; write a whole number from 0"),
        ({"paths": "many"}, "write a whole number from 2"),
        ({"margin": 1.5}, "whole number"),
        ({"paths": 10**9}, "to 200,000"),
        ({"strategies": {"fixed": print}}, "another name"),
        ({"strategies": {"mine": 3}}, r"f\(year, conditions\)"),
        ({"strategies": {"mine": lambda *_: {"Girder": "IV"}}}, '"mine", in year 1: .* "IV"'),
        ({"strategies": {"mine": lambda *_: ["Girder"]}}, "it returned a list"),
    ],
)
def test_bad_input_gets_one_line(paper, given, message):
    with pytest.raises(bridgecp.InputError, match=message) as caught:
        bridgecp.adapt(paper, **{"spread": 0.3} | given)
    assert "\n" not in str(caught.value)


def test_bridges_that_it_cannot_take(paper):
    with pytest.raises(bridgecp.InputError, match=r"replace\({'rules': {}}\)"):
        bridgecp.adapt(paper.replace({"rules.min_years_between": 2}), 0.3)
    renewable = case("renew-01.yaml")
    with pytest.raises(bridgecp.InputError, match=r"replace\({'replacement': None}\)"):
        bridgecp.adapt(renewable, 0.3)
    assert renewable.replace({"rules": {}, "replacement": None}).replacement is None
    with pytest.raises(bridgecp.InputError, match="papermill sweep"):
        bridgecp.adapt(bridgecp.problem(paper), 0.3)
    with pytest.raises(bridgecp.Infeasible, match="Bridge deck needs a work"):
        bridgecp.adapt(paper.replace({"blackout_years": list(range(1, 9))}), 0.3)
