import numpy as np
import pandas as pd
import pytest

from bridgecp import network, plots
from tests.conftest import CASES, STORED_POLICY, drawn, real
from tests.network.helpers import policy

YEARS = {9: 6, 8: 11, 7: 24, 6: 17, 5: 9, 4: 7}  # at each rating
REPAIRS = {7: 0.005, 6: 0.02, 5: 0.05, 4: 0.1, 3: 0.2}  # a year


def test_fitting_recovers_known_rates(tmp_path):
    random, rates, rows = np.random.default_rng(1), {"deck": 0.09, "substructure": 0.04}, []
    for bridge in range(1500):
        state = {name: random.uniform(5, 9) for name in rates}
        for year in range(2000, 2021, 2):
            rows.append(
                {"bridge_id": bridge, "year": year} | {name: round(c) for name, c in state.items()}
            )
            state = {
                name: c - 2 * rates[name] + 2.5 * (random.random() < 0.02)
                for name, c in state.items()
            }
    fitted = network.fit(pd.DataFrame(rows), STORED_POLICY)
    table = fitted.rates.set_index("element")
    for name, rate in rates.items():
        assert table.loc[name, "low"] < rate < table.loc[name, "high"] < 1.1 * rate
        assert table.loc[name, "intervals"] + table.loc[name, "repairs"] == 15_000
    fitted.policy.save(tmp_path / "policy.yaml")
    deck, superstructure, *_ = network.load_policy(tmp_path / "policy.yaml").elements
    assert deck.deterioration == pytest.approx(0.09, rel=0.05)
    assert superstructure == network.load_policy(STORED_POLICY).elements[1]


def test_fitting_dates_nbi_files_by_inspection(write, cli):
    header = "STRUCTURE_NUMBER_008,DECK_COND_058,DATE_OF_INSPECT_090,YEAR_RECONSTRUCTED_106\n"
    old = write(header + "A,8,699,0\nB,7,0699,0\nC,5,699,0\nD,7,699,0\n", "old.txt")
    new = write(header + " A,6,609,0\nB,7,1209,0\nC,8,609,0\nD,7,609,2003\n", "new.txt")
    deck = network.fit([new, old]).rates.iloc[0]
    assert deck[["rate", "intervals", "repairs"]].tolist() == pytest.approx([2 / 20.5, 2, 2])
    assert "two dates" in cli("fit", old)[2]


def simulated(count, dates, recorded=0.0, seed=0):
    """Decks that wear and are repaired at known rates, event by event, and seen at these dates."""
    random, rows = np.random.default_rng(seed), []
    for bridge in range(count):
        rating, time, rebuilt = random.integers(4, 10), dates[0], None
        for date in dates:
            while True:
                wear, repair = 1 / YEARS.get(rating, np.inf), REPAIRS.get(rating, 0)
                time += random.exponential(1 / (wear + repair))
                if time > date:
                    break
                if random.random() < wear / (wear + repair):
                    rating -= 1
                else:
                    rating = random.choice([rating + 1, 8, 9], p=[0.3, 0.5, 0.2])
                    rebuilt = np.ceil(time) if random.random() < recorded else rebuilt
            time = date
            rows.append((f"B{bridge}", date, rating, rebuilt, 10 + bridge % 7))
    return pd.DataFrame(
        rows, columns=["bridge_id", "year", "deck", "year_reconstructed", "deck_area_m2"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "dates", "recorded"),
    [(2000, range(2000, 2016), 0), (12_000, [2000, 2010, 2020], 0), (12_000, [2000, 2010], 0.8)],
)
def test_known_rates_of_wear_are_recovered_beside_repairs(count, dates, recorded):
    fitted = network.fit(simulated(count, dates, recorded), curve=True)
    table = fitted.curves.query("element == 'deck'").set_index("rating").loc[list(YEARS)]
    assert table["years"].tolist() == pytest.approx(list(YEARS.values()), rel=0.15)
    assert ((table["low"] < pd.Series(YEARS)) & (pd.Series(YEARS) < table["high"])).sum() >= 4
    assert (table["high"] / table["low"]).between(1.03, 2).all()
    curve = fitted.policy.elements[0].deterioration
    assert curve.conditions[:3] == (9.5, 8.5, 7.5) and fitted.policy.rating_step == 1
    assert np.diff(curve.ages)[:6] == pytest.approx(table["years"], abs=0.011)
    assert fitted.mean_miss < 0.02 and fitted.mean_miss < fitted.given_policy_mean_miss
    assert fitted.hindcast["forecast"].tolist() == pytest.approx(fitted.hindcast["seen"], abs=0.04)


def test_the_hindcast_is_of_the_held_out_half():
    """Of the fitted half, a fifth turn poor. Of the other, the two large fifths do."""
    fell = [n % 10 in (0, 1, 3) for n in range(1000)]
    rows = [
        (f"{n:03}", year, 5 - (fell[n] and year > 2000), 30 if fell[n] else 10)
        for n in range(1000)
        for year in (2000, 2010)
    ]
    table = pd.DataFrame(rows, columns=["bridge_id", "year", "deck", "deck_area_m2"])
    fitted = network.fit(table, curve=True)
    poor = fitted.hindcast.query("condition == 'poor'").set_index("by")
    assert poor["seen"].to_dict() == pytest.approx({"bridges": 0.4, "deck_area": 60 / 90})
    assert poor["forecast"].tolist() == pytest.approx([0.2, 0.2], abs=0.005)
    bars = [
        [bar.get_height() for bar in group] for group in plots.hindcast(fitted).axes[0].containers
    ]
    assert bars == fitted.hindcast[["forecast", "seen"]].T.to_numpy().tolist()


def test_a_scale_of_a_hundred_points():
    random = np.random.default_rng(0)
    start = random.integers(60, 100, 3000)
    table = pd.DataFrame({"bridge_id": [*range(3000)] * 2, "year": np.repeat([2000, 2004], 3000)})
    table["deck"] = np.r_[start, start - random.poisson(4 / 2.5, 3000)]
    deck = {
        "name": "deck",
        "deterioration": 1,
        "treatments": [{"name": "t", "effect": 99, "cost": 1, "days": 1}],
    }
    rules = policy(STORED_POLICY, window={"upper": 70, "lower": 60}, elements=[deck])
    years = network.fit(table, rules, curve=True).curves.query("source == 'fitted'")["years"]
    assert len(years) >= 40 and years.median() == pytest.approx(2.5, rel=0.1)


def test_a_rating_with_few_observations_keeps_the_policys_years(cli, tmp_path):
    rows = [(n, year, 7 - (year > 2000 and n % 4 == 0)) for n in range(40) for year in (2000, 2010)]
    table = pd.DataFrame(
        [*rows, (99, 2000, 6), (99, 2010, 5)], columns=["bridge_id", "year", "deck"]
    )
    table.to_csv(tmp_path / "h.csv", index=False)
    status, out, _ = cli(
        "fit",
        tmp_path / "h.csv",
        "--curve",
        "--policy",
        STORED_POLICY,
        "--out",
        tmp_path / "p.yaml",
    )
    assert status == 0 and "the policy's own: too few observations" in out and "mean miss" in out
    deck, superstructure, *_ = network.load_policy(tmp_path / "p.yaml").elements
    at_7, at_6 = np.diff(deck.deterioration.ages)[2:4]
    assert (at_7, at_6) == (
        pytest.approx(-10 / np.log(0.75), rel=0.01),
        pytest.approx((12 + 14) / 2),
    )
    assert "Hindcast" in out and (tmp_path / "p-hindcast.png").exists()
    assert superstructure == network.load_policy(STORED_POLICY).elements[1]
    assert (tmp_path / "p-backtest.png").read_bytes().startswith(b"\x89PNG")


def test_the_backtest_keeps_its_halves_apart():
    """A fifth of one half fall and all of the other, so any mixing would show in the forecast."""
    rows = [
        (f"{n:03}", year, 7 - (year > 2000 and (n % 2 or n % 10 == 0)))
        for n in range(200)
        for year in (2000, 2010)
    ]
    deck = dict(policy().elements[0]) | {"deterioration": 0.04}
    table = pd.DataFrame(rows, columns=["bridge_id", "year", "deck"])
    fitted = network.fit(table, policy(elements=[deck]), curve=True)
    shares = fitted.backtest.iloc[0][
        ["intervals", "observed_share", "forecast_share", "given_policy_share"]
    ]
    assert shares.tolist() == pytest.approx([100, 1, 0.2, 0.4], abs=0.01)
    assert (fitted.mean_miss, fitted.given_policy_mean_miss) == pytest.approx((0.8, 0.6), abs=0.01)
    marks = {label: points[0, 0] for label, points in drawn(plots.backtest(fitted)).items()}
    assert marks == pytest.approx(
        {"Observed": 1, "Fitted curves": 0.2, "The given policy": 0.4}, abs=0.01
    )


def test_marylands_yearly_ratings_and_their_two_ends_agree():
    table = pd.read_csv(real("MD-steel-yearly.csv"), dtype={"bridge_id": str})
    yearly, ends = (
        network.fit(table[table["year"].isin(years)], curve=True)
        .curves.query("5 <= rating <= 7 and intervals > 0")
        .groupby("element")["years"]
        .sum()
        for years in (range(2007, 2018), (2007, 2017))
    )
    assert ends.tolist() == pytest.approx(yearly.tolist(), rel=0.25)


def test_ten_years_of_no_work_leave_as_many_poor_as_inspectors_found():
    table = pd.read_csv(real("MD-steel-yearly.csv"), dtype={"bridge_id": str})
    table["lowest"] = table[["deck", "superstructure", "substructure"]].min(axis=1)
    is_fitted = table["bridge_id"].isin(sorted(set(table["bridge_id"]))[::2])
    rules, others, misses = network.fit(table[is_fitted], curve=True).policy, table[~is_fitted], []
    for year in (1997, 2002, 2007, 2011):
        start = others[others["year"] == year].dropna(subset="lowest")
        decade = others[
            others["year"].between(year, year + 10) & others["bridge_id"].isin(start["bridge_id"])
        ]
        ever_poor = (decade.groupby("bridge_id")["lowest"].min() <= 4).mean()
        programme = network.plan(start.assign(deck_area_m2=100), rules)
        misses.append(programme.poor["no_work_share"][10] - ever_poor)
    assert abs(np.mean(misses)) < 0.025


@pytest.mark.parametrize("others", [[], [("R", 2020, 4), ("R", 2024, 8)]])
def test_no_repairs_are_inferred_above_the_ratings_at_which_they_were_seen(others):
    """From the shares that stay at 9 alone, the likeliest stay there is 3.23 years."""
    table = pd.read_csv(CASES / "inputs" / "new-decks.csv")
    table = pd.DataFrame([*table.to_numpy(), *others], columns=table.columns)
    assert network.fit(table, curve=True).curves["years"][0] == pytest.approx(3.23, abs=0.15)
