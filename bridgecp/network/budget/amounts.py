"""A budget as users give it: one amount, or a list or a table of them from year 1 on."""

import os
import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from bridgecp.errors import InputError, checked, shown
from bridgecp.files.decimals import Decimals
from bridgecp.model import values
from bridgecp.network.inventory.sources import InventoryLike
from bridgecp.network.policy import Policy
from bridgecp.network.small_tables import Cells, SmallTable, year_or_date

BudgetLike = float | Iterable[float | str] | InventoryLike  # a mapping or a Series goes by year

_TABLES = (".csv", ".tsv", ".txt", ".xlsx")
_GROUPED = r"[1-9]\d{0,2}(,\d{3})+"


def _from_table(given: InventoryLike, policy: Policy) -> dict[int, float]:
    table = SmallTable(given, policy, ("year", "budget"))
    decimals = Decimals([], table.table.columns["budget"], table.table.separator)
    amounts: dict[int, float] = {}

    def read(line: int, cells: Cells) -> None:
        year = table.year(line, cells)
        if year in amounts:
            raise InputError(f"year {policy.dated(year)} is given again; keep one row.")
        amounts[year] = checked("budget", decimals.money, cells.get("budget"))

    table.for_each_row(read)
    return amounts


def names_a_file(budget: object) -> bool:
    return isinstance(budget, os.PathLike) or str(budget).lower().endswith(_TABLES)


def _may_be_two_amounts(number: str) -> bool:
    """Such as 800,000,900,000, which parts into two of about one size."""
    groups = number.split(",")
    for start in range(2, len(groups) - 1):
        first = int("".join(groups[:start]))
        seconds = [int("".join(groups[start:end])) for end in range(start + 2, len(groups) + 1)]
        if groups[start][0] != "0" and any(first / 20 < each < 20 * first for each in seconds):
            return True
    return False


def _listed(text: str) -> list[str]:
    """The amounts in a text. Commas part them, unless they all stand for thousands."""
    text = text.strip("[] ")
    if grouped := re.fullmatch(rf"\D*({_GROUPED})(\.\d*)?\D*", text):
        parts = [text]
        is_ambiguous = _may_be_two_amounts(grouped[1])
    else:
        between = next((mark for mark in (";", ", ") if mark in text), ",")
        parts = [part.strip() for part in text.split(between)]
        is_short = any(re.fullmatch(r"0\d+|\d{1,3}(?<!^0)", part) for part in parts[1:])
        has_decimal_comma = re.match(r"\D*([1-9]\d{0,2},\d{1,2} ?[A-Za-z]|0,\d{1,2} ?[Mm]$)", text)
        is_ambiguous = between == "," and (is_short or bool(has_decimal_comma))
    if is_ambiguous:
        remedy = "put semicolons between the years, and a point before any decimals"
        raise InputError(f"budget is {shown(text)}, in which the commas are ambiguous; {remedy}.")
    return parts


def _by_year(source: str, given: Mapping[Any, object], policy: Policy) -> list[object]:
    """Years before year 1 have passed, and those after the horizon are of no account."""
    from_now = partial(values.from_now, start_year=policy.start_year)
    amounts = {checked(f"{source}: a year", from_now, year): given[year] for year in given}
    last = min(max([1, *amounts]), policy.horizon)
    if missing := [year for year in range(1, last + 1) if year not in amounts]:
        gap = missing[0]
        first = policy.dated(1)
        dated = f" ({policy.dated(gap)})" if policy.start_year else ""
        remedy = f"give one for every year from {first} to its last, with 0 for no money"
        raise InputError(f"{source}: has no amount for year {gap}{dated}; {remedy}.")
    return [amounts[year] for year in range(1, last + 1)]


def read_budget(given: object, policy: Policy) -> list[float]:
    """The amounts from year 1 on, for as many years as were given."""
    source = "budget"
    if isinstance(given, pd.DataFrame):
        given = _from_table(given, policy)
    elif names_a_file(given):
        source = str(given)
        given = _from_table(given, policy)
    elif isinstance(given, pd.Series) and all(re.search(r"\d{4}", str(key)) for key in given.index):
        given = {checked("budget: a year", year_or_date, key): given[key] for key in given.index}
    if isinstance(given, Mapping):
        given = _by_year(source, given, policy)
    elif isinstance(given, str):
        given = _listed(given)
    amounts = list(given) if isinstance(given, Iterable) else [given]
    if len(amounts) == 1:
        return [checked("budget", values.money, amounts[0])]
    if not 1 <= len(amounts) <= policy.horizon:
        remedy = f"give 1 to {policy.horizon}, the policy's horizon. The last one repeats"
        raise InputError(f"budget has {len(amounts)} amounts; {remedy}.")
    return [checked(f"budget of year {t}", values.money, each) for t, each in enumerate(amounts, 1)]
