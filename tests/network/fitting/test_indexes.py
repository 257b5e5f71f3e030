"""Ratings on an index from 0 to 100, which inspectors' noise moves up and down."""

import numpy as np
import pandas as pd
import pytest

from bridgecp import InputWarning, network
from tests.conftest import CASES
from tests.network.fitting.made_up import inspections
from tests.network.helpers import policy

FILES = CASES / "inputs"
POLICY = FILES / "index-policy.yaml"
MAPPING = FILES / "index-mapping.yaml"


@pytest.mark.parametrize("rating_step", [None, 0.1])
def test_noise_is_neither_repair_nor_wear(rating_step):
    """The file was made with a wear of 0.5 points a year, an error of 2, and no repairs."""
    rules = policy(POLICY, rating_step=rating_step)
    deck = network.fit(FILES / "noisy-index.csv", rules, mapping=MAPPING).rates.iloc[0]
    assert deck["low"] < 0.5 < deck["high"] < 0.6 and deck["repairs"] == 0
    assert deck["inspection_error"] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("ratings", "repairs", "fall"),
    [
        ([80, 77, 84, 76], 0, 4),  # a rise of 7 that does not last
        ([80, 77, 88, 76], 1, 15),  # a large rise
        ([80, 79, 86, 85], 1, 2),  # a rise of 5 that lasts
        ([80, 79, 86, 84], 0, -4),
    ],
)
def test_a_repair_is_a_large_or_a_lasting_rise(ratings, repairs, fall):
    table = pd.DataFrame({"bridge_id": "A", "year": [2000, 2002, 2004, 2006], "deck": ratings})
    deck = network.fit(table, POLICY).rates.iloc[0]
    assert (deck["repairs"], deck["rate"]) == (repairs, pytest.approx(fall / (6 - 2 * repairs)))


def test_two_successive_years_still_give_a_rate():
    table = pd.DataFrame({"bridge_id": "A", "year": [2000, 2001], "deck": [80, 79.5]})
    assert network.fit(table, POLICY).rates["rate"][0] == 0.5


def test_a_noisy_index_is_fitted_in_round_bands():
    """The file was made with a wear of about 0.75 points a year at every rating."""
    fitted = network.fit(FILES / "wide-index.csv", POLICY, mapping=MAPPING, curve=True)
    bands = fitted.curves.query("source == 'fitted'")
    assert bands["rating"].tolist() == [95, 85, 75, 65, 55, 45, 35, 25]
    assert (10 / bands["years"]).tolist() == pytest.approx([0.75] * 8, rel=0.3)
    assert 80 / bands["years"].sum() == pytest.approx(0.75, abs=0.03)
    assert fitted.policy.elements[0].deterioration.conditions[:3] == (100, 90, 80)
    assert fitted.policy.rating_step is None  # else planning would move ratings about by lot
    assert fitted.mean_miss < fitted.given_policy_mean_miss and "band of 10 points" in str(fitted)


def test_bands_follow_wear_that_quickens():
    """Half a point a year down to 80, and then a whole point."""
    random = np.random.default_rng(0)
    years = np.arange(0, 13, 2)
    ages = random.uniform(5, 60, (600, 1)) + years
    ratings = np.interp(ages, [0, 40, 120], [100, 80, 0]) + random.normal(0, 2, ages.shape)
    table = pd.DataFrame(ratings.clip(0, 100).round(1), columns=2000 + years).reset_index()
    table = table.melt("index", var_name="year", value_name="deck")
    fitted = network.fit(table.rename(columns={"index": "bridge_id"}), POLICY, curve=True)
    top, *inner = fitted.curves["years"][:4]
    assert inner == pytest.approx([20, 10, 10], rel=0.1) and top == pytest.approx(20, rel=0.25)
    assert fitted.mean_miss < 0.02 < fitted.given_policy_mean_miss


def test_what_was_not_fitted_has_no_backtest():
    fitted = network.fit(inspections(4, {"deck": 0.5}, 0.3, years=[2000, 2002]), POLICY, curve=True)
    assert fitted.policy.elements == network.load_policy(POLICY).elements
    assert fitted.mean_miss is None and "too few" in str(fitted.checks()[0])


def test_a_false_zero_is_no_wear():
    with pytest.warns(InputWarning, match=r"B in 2018 \(line 3\), D in 2022 \(line 5\)"):
        fitted = network.fit(FILES / "zero-index.csv", POLICY, mapping=MAPPING)
    assert fitted.rates["rate"][0] == pytest.approx(0.5)


def test_a_false_zero_is_found_across_files():
    years = [
        pd.DataFrame({"bridge_id": ["A"], "year": year, "deck": rating})
        for year, rating in ((2016, 90), (2018, 0), (2020, 88))
    ]
    assert network.fit(years, POLICY).rates["rate"][0] == pytest.approx(0.5)
