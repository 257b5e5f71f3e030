import pytest

import bridgecp
from tests.conftest import INVENTORIES
from tests.network.inventory.helpers import plan

BUDGET = (INVENTORIES / "budget-pounds-m.csv").read_text(encoding="utf-8")


def budget_headed(write, note):
    return plan("owners.csv", budget=write(BUDGET.replace("£m", note), "b.csv"), defer=True)


@pytest.mark.parametrize(
    "note",
    ["£m", "€k", "M", "USD m", "mn", "$MM", "$M", "M$", "kEUR", "TEUR", "USDm", "bn", "'000",
    "Mio. €",
     "x 10^6", "2024 £m", "per month", "百万円"],
)  # fmt: skip
def test_a_multiple_is_refused(write, note):
    with pytest.raises(bridgecp.InputError, match=r"b.csv: the column .* is in another unit"):
        budget_headed(write, note)


@pytest.mark.parametrize(
    ("note", "understood"), [("US$ a year at 2000 prices", True), ("euros", True), ("grand", False)]
)
def test_what_is_not_understood_is_named(write, note, understood):
    programme, said = budget_headed(write, note)
    assert programme.years["budget"][0] == 1.5
    assert (f'says "{note}"' not in said) == understood


def test_an_inventorys_headings_too(write):
    assert 'says "chains"' in plan(write("bridge_id,length_m (chains),deck\nA,2,5\n"))[1]
    with pytest.raises(bridgecp.InputError, match="another unit"):
        plan(write("bridge_id,length_m,vehicles_per_day (M),deck\nA,20,0.1,5\n"))


def test_a_budgets_total_is_left_out(write):
    path = write(BUDGET.replace(" (£m)", "") + "Total,75\n", "b.csv")
    programme, said = plan("owners.csv", budget=path, defer=True)
    assert programme.years["budget"].sum() == 75 and "line 52 looks like a total" in said
