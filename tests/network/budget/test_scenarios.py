"""Deferral, scenarios, worst first and committed works."""

import pandas as pd
import pytest

import bridgecp
from bridgecp import network, plots
from bridgecp.network.budget import exact
from tests import oracle
from tests.conftest import POLICY_1_1, STORED_POLICY, SYNTHETIC, drawn, slow_after
from tests.network.helpers import as_data, assert_sound, modern_network


@pytest.fixture(scope="module")
def programme():
    return network.plan(
        SYNTHETIC, POLICY_1_1, budget=300_000, defer=True, scenarios=[0, "150,000", 600_000]
    )


@pytest.mark.usefixtures("no_side_tables")
@pytest.mark.parametrize("seed", slow_after(1, range(3)))
@pytest.mark.parametrize("highs", [True, False])
def test_deferral_against_an_integer_programme(seed, highs, monkeypatch):
    monkeypatch.setattr(exact, "_MOST_BRIDGES", 40 * highs)
    table, rules = modern_network(seed)
    for budget in (90_000, 200_000):
        found = network.plan(table, rules, budget, defer=True)
        best = oracle.integer_optimum(as_data(found), [budget] * 9)
        assert_sound(found, budget)
        assert found.bound - 0.01 <= best <= found.lcc + 0.01
        assert found.lcc == pytest.approx(best, rel=1e-7 if highs else 0.06)


@pytest.mark.slow
def test_what_slips_is_what_each_bridge_says(programme):
    assert_sound(programme, 300_000)
    late, undone, overdue, backlog = {}, {}, 0, pd.Series(0.0, range(1, 51))
    for name in programme.bridges["bridge_id"]:
        bridge = programme.bridge(name)
        own = bridgecp.evaluate(bridge, programme.works.query("bridge_id == @name"))
        late |= {(name, work.element, work.year): years for work, years in own.late.items()}
        undone |= {(name, element): year for element, year in own.undone.items()}
        overdue += own.overdue_cost
        after_works = own.conditions().groupby(["element", "year"])["condition"].last()
        for element in bridge.elements:
            for year, now in after_works[element.name].loc[1:][lambda c: c < 4.5 - 1e-9].items():
                backlog[year] += min(
                    t.cost for t in element.treatments if now >= (t.min_condition or -99) - 1e-9
                )
    listed = programme.works.query("years_late > 0").set_index(["bridge_id", "element", "year"])
    assert listed["years_late"].to_dict() == late and late
    assert (
        programme.undone.set_index(["bridge_id", "element"])["due_year"].to_dict() == undone
        and undone
    )
    assert programme.overdue_cost == pytest.approx(overdue)
    assert programme.years["backlog"].tolist() == pytest.approx(backlog.tolist(), abs=0.02)
    assert listed["reason"].str.startswith("late").all()


def test_more_money_never_costs_more_and_none_is_no_work(programme):
    totals = programme.scenario_totals.set_index("scenario")
    assert list(totals.index) == ["0", "150000", "300000", "600000", "no work", "worst first"]
    assert totals["lcc"][:4].is_monotonic_decreasing and totals["lcc"].nunique() == 5
    assert totals.loc["0", "lcc"] == totals.loc["no work", "lcc"]
    assert totals.loc["300000", "lcc"] == programme.lcc < totals.loc["worst first", "lcc"]
    years = programme.scenarios.groupby("scenario")
    assert (
        years["agency_cost"].max()[["150000", "600000", "worst first"]].le([15e4, 6e5, 3e5]).all()
    )
    lines = drawn(plots.scenarios(programme))
    assert lines["no work"][:, 1] == pytest.approx(programme.poor["no_work_share"][1:])
    assert lines["300,000 a year"][:, 1] == pytest.approx(programme.years["poor_share"])


def test_the_overdue_price_halved_and_doubled():
    table, rules = modern_network(1)
    found = network.plan(table, rules, 200_000, defer=True)
    assert found.overdue_prices["price_multiple"].tolist() == [0.5, 1, 2]
    for multiple, lcc in found.overdue_prices[["price_multiple", "lcc"]].to_numpy():
        data = as_data(found)
        for element in (element for bridge in data for element in bridge["elements"]):
            element["overdue_price"] *= multiple
        assert lcc == pytest.approx(oracle.integer_optimum(data, [200_000] * 9))


def test_a_work_dearer_than_any_years_budget_is_named(programme, tmp_path):
    first = programme.unaffordable.iloc[0]
    element = next(
        e for e in programme.bridge(first["bridge_id"]).elements if e.name == first["element"]
    )
    assert min(treatment.cost for treatment in element.treatments) > 300_000
    programme.write(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    section = page.split('id="unaffordable"')[1]
    assert first["bridge_id"] in section and "--carry-over" in page


def test_the_flag_without_a_budget_and_without_a_price(cli, tmp_path):
    flags = "--defer", "--export", "SYN0035", "--policy", POLICY_1_1
    assert cli("network", SYNTHETIC, "--out", tmp_path, *flags)[0] == 0
    bridge = bridgecp.load(tmp_path / "SYN0035.yaml")
    row = pd.read_csv(tmp_path / "bridges.csv").set_index("bridge_id").loc["SYN0035"]
    assert bridge.elements[0].overdue_price == pytest.approx(
        100 * row["deck_area_m2"] + 5 * row["vehicles_per_day"]
    )
    assert bridgecp.solve(bridge).lcc == pytest.approx(row["concurrent_lcc"])
    assert (tmp_path / "undone.csv").exists()
    status, _, err = cli(
        "network", SYNTHETIC, "--out", tmp_path, "--defer", "--policy", STORED_POLICY
    )
    assert status == 2 and "policy.yaml: overdue is missing" in err and "price_per_m2:" in err


@pytest.mark.slow
@pytest.mark.usefixtures("no_side_tables")
def test_our_own_first_years_can_be_committed(programme, tmp_path):
    first = programme.works.query("year <= 8")
    bridgecp.export(first, tmp_path / "first.csv")
    again = network.plan(
        SYNTHETIC, POLICY_1_1, budget=400_000, defer=True, committed=tmp_path / "first.csv"
    )
    assert_sound(again, 400_000)
    kept = again.works.query("reason == 'committed'")
    assert kept.iloc[:, :5].to_numpy().tolist() == first.iloc[:, :5].to_numpy().tolist()
    least = again.scenarios.query("scenario == 'no work'")["agency_cost"][:8]
    assert least.tolist() == programme.years["agency_cost"][:8].tolist()


@pytest.mark.parametrize("defer", [True, False])
def test_commitments_against_an_integer_programme(defer):
    table, rules = modern_network(2)
    promised = pd.DataFrame(
        [(0, "deck", 2, "replace"), (1, "Deck", 8, "repair")],
        columns=["bridge_id", "element", "year", "treatment"],
    )
    found = network.plan(table, rules, 400_000, defer=defer, committed=promised)
    assert found.lcc == pytest.approx(oracle.integer_optimum(as_data(found), [400_000] * 9))
    assert (found.works["reason"] == "committed").sum() == 2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("SYN9001,deck,3,repair", 'bridge_id is "SYN9001", which is not planned; did you mean'),
        ("SYN0001,dek,3,repair", 'element is "dek", .* did you mean "deck"'),
        ("SYN0001,culvert,3,repair", "SYN0001 has no such rating"),
        ("SYN0001,deck,3,paint", 'treatment is "paint"'),
        ("SYN0001,deck,51,repair", "outside the horizon"),
        ("SYN0001,deck,2027,replace", "has a work in that year on line 2"),
        ("SYN0001,substructure,2,repair", "takes year 2 over its budget of 300,000"),
    ],
)
def test_bad_commitments_name_their_line(write, row, message):
    path = write(f"bridge_id,element,year,treatment\nSYN0001,deck,2,repair\n{row}\n", "c.csv")
    with pytest.raises(bridgecp.InputError, match=rf"c\.csv: line 3: .*{message}"):
        network.plan(SYNTHETIC, POLICY_1_1, budget=300_000, defer=True, committed=path)
