import json
import warnings

import pandas as pd
import pytest

import bridgecp
from bridgecp import InputWarning, network
from tests.conftest import PAPER, ROOT, real
from tests.network.fitting.made_up import PAPER_RATES, inspections

HISTORY = ROOT / "params" / "index-history.csv"
POLICY = ROOT / "params" / "index-policy.yaml"
GIRDER = {"Girder": 1.0}


def whole_ratings(bridges, spread, **options):
    return inspections(
        bridges, {"deck": 0.07}, spread, start=(6, 9), repair_below=4.5, step=1, **options
    )


def test_the_shipped_history_is_the_made_up_one_and_its_fit_suits_the_papers_bridge():
    made_up = inspections(300, PAPER_RATES, 0.9, correlation=0.4, error=1.4)
    pd.testing.assert_frame_equal(pd.read_csv(HISTORY, skiprows=1), made_up)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        fitted = network.fit(HISTORY, POLICY)
    names = [element.name for element in bridgecp.load(PAPER).elements]
    assert fitted.spreads == pytest.approx(dict.fromkeys(names, 0.9), abs=0.05)
    assert fitted.correlation == pytest.approx(0.4, abs=0.03)
    assert fitted.rates["rate"].tolist() == pytest.approx([*PAPER_RATES.values()], rel=0.03)
    assert fitted.notes == ()


def test_the_command_prints_the_flags_for_adapt(cli):
    data = json.loads(cli("fit", HISTORY, "--policy", POLICY, "--json")[1])
    girder = data["rates"][1]
    assert girder["spread_low"] < data["spreads"]["Girder"] < girder["spread_high"]
    mean = sum(data["spreads"].values()) / 3
    out = cli("fit", HISTORY, "--policy", POLICY)[1]
    assert f"--spread {mean:.0%} --correlation {data['correlation']:.2f}" in out
    assert "true wear is faster" not in out


@pytest.mark.parametrize("spread", [0.3, 0.6, 1.5])
def test_a_known_spread_is_told_from_the_inspectors_error(spread):
    rates = network.fit(inspections(1000, GIRDER, spread, error=1.4), POLICY).rates
    girder = rates.set_index("element").loc["Girder"]
    assert girder["spread"] == pytest.approx(spread, rel=0.07)
    assert girder["spread_low"] < spread < girder["spread_high"] < 1.2 * spread
    assert girder["inspection_error"] == pytest.approx(1.4, abs=0.2 if spread < 1 else 1)


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_repairs_of_worn_elements_do_not_bias_the_correlation(correlation):
    table = inspections(800, PAPER_RATES, 0.9, correlation=correlation, error=1.4)
    assert network.fit(table, POLICY).correlation == pytest.approx(correlation, abs=0.04)


def test_ratings_copied_between_inspections_change_nothing():
    table = inspections(100, GIRDER, 0.6, error=1.4)
    with_copies = pd.concat([table, table.assign(year=table["year"] + 1)]).sample(frac=1)
    rates = network.fit(table, POLICY).rates
    assert rates["spread"].notna().any()
    pd.testing.assert_frame_equal(network.fit(with_copies, POLICY).rates, rates)


def test_rounding_to_whole_ratings_is_allowed_for():
    deck = network.fit(whole_ratings(1000, 0.6)).rates.iloc[0]
    assert deck["spread"] == pytest.approx(0.6, abs=0.04)
    assert deck["inspection_error"] < 0.05


def test_noisy_whole_ratings_get_a_warning():
    with pytest.warns(InputWarning, match="deck: the inspection error is 0.[23]. of a rating step"):
        network.fit(whole_ratings(500, 1.0, error=0.3))


def in_twos(table):
    return table.assign(deck=table["deck"] // 2 * 2)


@pytest.mark.parametrize(
    ("table", "policy", "reason"),
    [
        (whole_ratings(300, 0.2), None, "too small to measure from whole-number ratings"),
        (whole_ratings(300, 0.9, years=[2007, 2017, 2022]), None, "too few or too far apart"),
        (in_twos(whole_ratings(300, 0.9)), None, "seldom change by the policy's rating_step"),
        (whole_ratings(300, 0.9).assign(deck=7), None, "no wear was seen"),
        (inspections(20, GIRDER, 0.9), POLICY, "fewer than 30 bridges"),
        (inspections(300, GIRDER, 0.9, years=[2020, 2021]), POLICY, "fewer than 30 bridges"),
        (inspections(40, {"Girder": 0.03}, 0.9, error=2), POLICY, "too little wear"),
    ],
)
def test_where_inspections_cannot_tell_there_is_a_reason_and_no_figure(table, policy, reason):
    fitted = network.fit(table, policy)
    assert (fitted.spreads, fitted.correlation) == ({}, None)
    assert fitted.rates[["spread", "spread_low", "spread_high"]].isna().all(axis=None)
    assert reason in str(fitted) and reason in fitted.to_dict()["notes"][0]
    assert "--spread" not in str(fitted)


def test_one_rating_in_two_columns_has_no_correlation():
    table = inspections(100, GIRDER, 0.6)
    fitted = network.fit(table.assign(**{"Bridge deck": table["Girder"]}), POLICY)
    assert list(fitted.spreads) == ["Girder", "Bridge deck"] and fitted.correlation is None
    assert "No correlation" in str(fitted) and "--correlation" not in str(fitted)


def test_flags_stay_within_what_adapt_takes_and_the_figures_do_not():
    table = inspections(300, GIRDER, 0.3, start=(90, 95), repair_below=0)
    mirrored = 180 - table["Girder"] - 2 * (table["year"] - 2000)  # wears when the girder does not
    fitted = network.fit(table.assign(**{"Bridge deck": mirrored}), POLICY)
    assert fitted.correlation < -0.8
    assert "the nearest values that it takes" in str(fitted) and "--correlation 0.00" in str(fitted)


def test_marylands_steel_bridges():
    """The expected figures are from a separate implementation of the method."""
    fitted = network.fit(real("MD-steel-yearly.csv"))
    expected = {"deck": 0.88, "superstructure": 0.88, "substructure": 0.91}
    assert fitted.spreads == pytest.approx(expected, abs=0.03)
    assert fitted.correlation == pytest.approx(0.43, abs=0.03)
