"""`after`: one year's run continues the last, and loses neither dates nor money."""

import json
import random

import pandas as pd
import pytest

import bridgecp
from bridgecp import network
from bridgecp.core.windows import state_now
from bridgecp.network.budget.allocation import Allocator, SmallestBudget
from tests import oracle
from tests.conftest import CASES
from tests.network.helpers import as_data, policy, renewable_network, simple_policy
from tests.network.inventory.helpers import plan
from tests.network.test_yearly_update import POLICY, works

pytestmark = pytest.mark.usefixtures("no_side_tables")
INPUTS = CASES / "inputs" / "next-year"
ONE_DECK = INPUTS / "one-deck.csv"
SAVING = {"defer": True, "carry_over": True, "budget": INPUTS / "savings-budget.csv"}


@pytest.fixture(autouse=True)
def only_tables(monkeypatch):
    """The report and the workbook take most of the time of writing a folder."""
    monkeypatch.setattr("bridgecp.network.outputs.folder.report_html", lambda _: "")
    monkeypatch.setattr("bridgecp.network.outputs.folder.write_programme_workbook", lambda *_: None)


@pytest.fixture
def run(tmp_path):
    """Plans that year, after the one before if that was planned. Gives the warnings too."""

    def run(year, inventory, rules=None, **options):
        rules = rules or policy(POLICY, start_year=year, grace_years=1)
        before = tmp_path / str(year - 1)
        programme, said = plan(
            inventory, rules, after=before if before.exists() else None, **options
        )
        programme.write(tmp_path / str(year))
        return programme, said

    return run


def deadlines(programme):
    """By the core: the last year of each element's first window, from now."""
    bridges = [programme.bridge(name) for name in programme.bridges["bridge_id"]]
    return {
        (bridge.name, element.name): state_now(bridge, element).latest
        for bridge in bridges
        for element in bridge.elements
    }


@pytest.mark.parametrize(
    ("seed", "dates", "funds", "pay_years", "inflation"),
    [  # each kind of dates meets each kind of funds
        (0, "inspections", "none", 1, 0),
        (1, "inspections", "budget", 3, 0.04),
        (2, "inspections", "carry_over", 1, 0.04),
        (3, "start_year", "none", 3, 0.04),
        (4, "start_year", "budget", 1, 0),
        (5, "start_year", "carry_over", 3, 0),
        (6, "none", "none", 3, 0),
        (7, "none", "budget", 1, 0.04),
        (8, "none", "carry_over", 3, 0.04),
    ],
)
def test_five_updates_keep_the_works_the_money_and_the_deadlines(
    run, monkeypatch, seed, dates, funds, pay_years, inflation
):
    unsought = SmallestBudget(0, 0)  # the least budget takes long, and is not looked at here
    monkeypatch.setattr(Allocator, "smallest_level", lambda _: unsought)
    chance = random.Random(seed)
    rows = pd.DataFrame({
        "bridge_id": ["Poor", "Fair", "Promised"], "length_m": chance.sample(range(10, 30), 3),
        "deck": [4, chance.choice([5, 6]), 8], "year": 2020 if dates == "inspections" else None,
    })  # fmt: skip
    rules = simple_policy(
        horizon=8, discount_rate=0.03, grace_years=3, pay_years=[{"from_m2": 0, "years": pay_years}]
    ).model_dump(exclude_none=True)
    curve = {"ages": [0, 19, 26], "conditions": [9, 6, 4]}
    rules["elements"][0]["deterioration"] = chance.choice([0.25, 0.3, curve])
    budget = {"none": None, "budget": 35_000, "carry_over": 14_000}[funds]
    bought = {}  # by bridge: the update, and the cost in the first year's prices
    due = {}
    left = 0
    for n in range(6):
        prices = (1 + inflation) ** n
        now = {"price_factor": prices, "start_year": None if dates == "none" else 2020 + n}
        programme, _ = run(
            2020 + n, rows, network.Policy.from_dict(rules | now),
            budget=budget and budget * prices * (1 + inflation), defer=budget is not None,
            carry_over=funds == "carry_over", inflation=inflation,
            committed=None if n else works(("Promised", "deck", 4, "renew", 5000)),
        )  # fmt: skip
        for (name, _), latest in deadlines(programme).items():
            if name not in bought:
                assert n + latest == max(due.setdefault(name, latest), n + 1)
        for work in programme.works.query("year == 1").itertuples():
            assert work.bridge_id not in bought
            bought[work.bridge_id] = n, work.cost / prices
        paid = sum(cost / pay_years for begun, cost in bought.values() if n - begun < pay_years)
        assert programme.years["agency_cost"][0] / prices == pytest.approx(paid, abs=0.05)
        if funds == "carry_over":
            left += budget - paid
            assert programme.years["carried"][0] / prices == pytest.approx(left, abs=0.1)
    assert bought["Promised"] == (3, pytest.approx(5000, abs=0.05))
    assert "Poor" in bought


def test_savings_buy_the_deck_in_the_year_first_planned(run):
    for year in (2025, 2026, 2027):
        programme, said = run(year, ONE_DECK, **SAVING)
        assert programme.works["calendar_year"].tolist() == [2028]
        assert "record" not in said
    assert "(2026): 0 committed works; savings of 200,000; the age of" in programme.headline()
    assert programme.years["budget"][0] == 100_000


def test_an_undated_rating_buys_its_deck_once_until_it_changes(run):
    years = [run(year, INPUTS / "undated.csv")[0].works for year in (2025, 2026, 2027)]
    assert [table["calendar_year"].tolist() for table in years] == [[2026], [], []]
    failed = pd.read_csv(INPUTS / "undated.csv").assign(deck=3)
    assert run(2028, failed)[0].works["calendar_year"].tolist() == [2029]


def test_the_backlog_keeps_its_year(run):
    for year in (2025, 2026):
        rules = network.load_policy().model_copy(update={"start_year": year})
        programme, _ = run(year, INPUTS / "backlog.csv", rules)
        assert programme.works["calendar_year"][0] == 2027
    assert "grace years to year 2030" in programme.headline()
    rules = rules.model_copy(update={"start_year": 2027})
    assert run(2027, INPUTS / "backlog.csv", rules)[0].works.query("year <= 10").empty


def test_a_new_inspection_is_todays_and_the_others_wear(run):
    rows = pd.read_csv(INPUTS / "two-owners.csv").assign(deck=8, year=[2021, 2025])
    run(2025, rows)
    programme, _ = run(2026, rows.assign(year=[2021, 2026]))
    assert programme.bridges["deck"].tolist() == [7.9, 8]


def test_a_filter_passes_the_other_commitments_on(run):
    owners = INPUTS / "two-owners.csv"
    first, _ = run(2025, owners, owner="County", committed=INPUTS / "committed-to-b.csv")
    assert first.next_year.iloc[-1, :5].tolist() == ["B", "deck", 2028, "replace", 250_000]
    run(2026, owners, owner="County")
    last = run(2027, owners)[0].works
    assert last[["bridge_id", "calendar_year", "cost"]].values.tolist() == [["B", 2028, 250_000]]


def test_own_rows_replace_the_carried_ones(run):
    owners = INPUTS / "two-owners.csv"
    run(2025, owners, committed=INPUTS / "committed-to-b.csv")
    moved = works(("a", "Deck", 2029, "replace"), ("B", "deck", 2030, "replace"))
    programme, _ = run(2026, owners, committed=moved, defer=True, budget=[0, 0, 300_000])
    assert programme.works["calendar_year"].tolist() == [2029, 2030]
    assert programme.bridges["deck"][0] == 3.9


def test_the_same_committed_table_may_be_given_every_year(run):
    later = works(("A", "deck", 2026, "replace"), ("A", "deck", 2036, "replace"))
    decisions = pd.DataFrame({"bridge_id": ["A"], "pay_years": [3]})
    runs = [run(year, ONE_DECK, committed=later, decisions=decisions) for year in range(2025, 2029)]
    assert [each.years["agency_cost"][0] for each, _ in runs] == [100_000, 100_000, 100_000, 0]


def test_a_repeated_row_leaves_a_done_work_alone(run):
    later = works(("A", "deck", 2036, "replace"))
    assert len(run(2025, ONE_DECK, committed=later)[0].works) == 2
    assert run(2026, ONE_DECK, committed=later)[0].works["calendar_year"].tolist() == [2036]


def test_instalments_outlast_a_new_commitment(run):
    run(2025, ONE_DECK, committed=works(("A", "deck", 2026, "replace", 300_000, 3)))
    programme, said = run(2026, ONE_DECK, committed=works(("A", "deck", 2036, "replace")))
    assert programme.owed == 200_000 and "this work is still paid for" in said


@pytest.mark.parametrize(
    ("row", "saved"),
    [
        ((2026, "replace", 320_000), 80_000),
        ((2027, "replace"), 400_000),
        ((2026, "replace", 5e5), 0),
    ],
)
def test_savings_follow_a_work_that_was_repriced_or_moved(run, row, saved):
    money = SAVING | {"budget": 400_000}
    run(2025, ONE_DECK, **money)
    programme, said = run(2026, ONE_DECK, committed=works(("A", "deck", *row)), **money)
    first = programme.years.iloc[0]
    assert first["carried"] + first["agency_cost"] == saved + 400_000
    assert ("cost 100,000 more than it had" in said) == (saved == 0)


def test_ids_that_look_like_something_else_are_carried(run):
    rows = pd.DataFrame({"bridge_id": ["=A", "007", "NA"], "length_m": 10, "deck": 4})
    money = SAVING | {"budget": 400_000}
    run(2025, rows, **money)
    cheaper = works(*[(name, "deck", 2026, "replace", 90_000) for name in ("=A", "7", "NA")])
    programme, _ = run(2026, rows, committed=cheaper, **money)
    assert programme.works.empty and "savings of 130,000" in programme.headline()


@pytest.mark.parametrize("seed", [1, 2])
def test_with_savings_the_optimum_and_the_least_budgets_are_the_oracles(run, seed):
    table, rules = renewable_network(seed)
    held = pd.DataFrame({"bridge_id": table["bridge_id"], "not_before": 2})
    run(1, table, rules, budget=20_000, defer=True, carry_over=True, decisions=held)
    found, _ = run(2, table, rules, budget=9000, carry_over=True, target="0%", target_year=4)
    bridges = as_data(found)
    shares = found.bridges["deck_area_m2"] / found.bridges["deck_area_m2"].sum()
    target = shares.tolist(), 4, 4.5, 0

    def optimum(level):
        amounts = [20_000 + level, level, level, level]
        return oracle.programme_optimum(bridges, amounts, True, [1, 1, 1], target)

    assert found.lcc == (optimum(9000) and pytest.approx(optimum(9000)))
    assert optimum(found.target_budget) is not None
    assert optimum(found.target_budget_bound - 1) is None
    assert found.target_budget <= 1.03 * found.target_budget_bound


def test_savings_that_would_be_lost_get_a_warning(run):
    run(2025, ONE_DECK, inflation="3%", **SAVING)
    _, said = run(2026, ONE_DECK)
    assert "savings of 100,000 are dropped" in said


def test_a_folder_of_another_year_or_with_no_plan_is_refused(run, tmp_path):
    run(2025, ONE_DECK)
    for year in (2025, 2027):
        with pytest.raises(bridgecp.InputError, match=f"is 2025, but this run's is {year}.*: 2026"):
            plan(ONE_DECK, policy(POLICY, start_year=year), after=tmp_path / "2025")
    run(2030, ONE_DECK, budget=1)
    (tmp_path / "2025" / "next-year.json").write_text('{"updates": "many"}')
    for name in ("2025", "2030", "absent", "."):
        with pytest.raises(bridgecp.InputError, match="holds no finished run"):
            plan(ONE_DECK, POLICY, after=tmp_path / name)


def test_the_command_may_continue_its_own_folder_and_keeps_it_if_no_plan_fits(cli, tmp_path):
    def command(year, *more):
        policy(POLICY, start_year=year, grace_years=3).save(tmp_path / "policy.yaml")
        out = tmp_path / "out"
        return cli("network", ONE_DECK, "--policy", tmp_path / "policy.yaml", "--out", out, *more)

    command(2025)
    assert command(2026, "--after", tmp_path / "out", "--budget", "1")[0] == 3
    status, printed, _ = command(2026, "--after", tmp_path / "out")
    assert status == 0 and "Carried from last year's run (out)" in printed
    assert json.loads((tmp_path / "out" / "next-year.json").read_text())["grace_years"] == 2


def test_a_folder_of_release_1_4():
    stored = CASES / "format-1"
    rules = policy(stored / "run-1.4.0-policy.yaml", start_year=2026, price_factor=1.03)
    register = stored / "run-1.4.0-register.csv"
    money = {"budget": 103_000, "inflation": "3%", "defer": True, "carry_over": True}
    programme, said = plan(register, rules, after=stored / "run-1.4.0", **money)
    assert programme.works["calendar_year"].tolist()[0] <= 2028
    assert "1 committed work; savings of 103,000" in programme.headline()
    assert "when the grace years end" in said and "ratings without a date" in said
    by_hand, _ = plan(register, rules, committed=stored / "run-1.4.0" / "next-year.csv")
    for each in (programme, by_hand):
        promised = each.works.query("basis == 'committed'")
        assert promised[["calendar_year", "cost"]].values.tolist() == [[2031, 51_500]]
