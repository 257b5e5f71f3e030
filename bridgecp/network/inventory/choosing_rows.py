"""From the records of an inventory to the bridges to plan: one row each, as of its last rating."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bridgecp.errors import InputError, suggest
from bridgecp.model import values
from bridgecp.network.policy import Policy

from .codes import code_or_name
from .doubts import warn_of_scale
from .histories import latest_rows, warn_of_old_ratings
from .overview import columns_read
from .placing import placed
from .ranges import warn_of_ranges
from .rows import Cause, Inventory, because

Selection = str | int | Iterable[str | int] | None  # a code or a name, a list, or None for all


class Filters(NamedTuple):
    """Which bridges to plan."""

    state: Selection
    owner: Selection
    county: Selection
    bridge_id: Selection
    nhs: bool  # only the National Highway System

    def in_words(self) -> str:
        named = zip(("state", "owner", "county", "ID"), self[:4], strict=True)
        parts = [
            f"{name} {', '.join(map(str, _listed(given)))}"
            for name, given in named
            if given is not None
        ]
        parts += ["the National Highway System"] * self.nhs
        return textwrap.shorten("; ".join(parts), 200, placeholder=" ...")


def _listed(given: object) -> list[object]:
    return list(given) if isinstance(given, Iterable) and not np.isscalar(given) else [given]


def _loosely(column: str, text: object) -> str:
    """Codes match however they are spelled; IDs only with their leading zeros."""
    text = values.text(str(text))
    return text.casefold() if column == "bridge_id" else code_or_name(text)


def _meant(column: str, value: object, present: dict[str, str]) -> list[str]:
    """The texts that a filter's value selects. "2 Rivers Township" is a name, and not code 2."""
    typed = values.text(str(value)).casefold()
    code = _loosely(column, value)
    alike = [text for text, own in present.items() if own == code]
    if re.fullmatch(r"\d+\s+[^\W\d].*", typed):
        return [text for text in alike if text.casefold() == typed or text.isdigit()]
    return alike


def _filtered(inventory: Inventory, filters: Filters) -> Inventory:
    table = inventory.table
    reasons = []
    for column in ("state", "owner", "county", "bridge_id"):
        wanted = getattr(filters, column)
        if wanted is None:
            continue
        wanted = _listed(wanted)
        present = {text: _loosely(column, text) for text in table[column].unique() if text}
        for value in wanted:
            if not _meant(column, value, present):
                remedy = suggest(value, sorted(present)[:5000]) if present else "the file has none."
                problem = f'no usable row has {column} "{value}"'
                raise InputError(f"{inventory.file}: {problem}; {remedy}")
        meant = [text for value in wanted for text in _meant(column, value, present)]
        chosen = table[column].isin(meant)
        reasons.append(because(Cause.FILTERED, f"left out by the {column} filter", ~chosen))
    if filters.nhs:
        if table["nhs"].isna().all():
            problem = "does not say which bridges are on the National Highway System"
            raise InputError(f"{inventory.file}: {problem}; add a column nhs, or drop that filter.")
        reasons.append(because(Cause.FILTERED, "left out by the nhs filter", table["nhs"] != 1))
    return inventory.without(*reasons) if reasons else inventory


def require_bridges(inventory: Inventory) -> Inventory:
    if inventory.table.empty:
        firsts = inventory.skipped.drop_duplicates("reason").head(5)[["line", "reason"]].to_numpy()
        details = [f"{inventory.file}: line {line}: {reason}." for line, reason in firsts]
        problem = f"{inventory.file}: has no row that can be planned; check the file."
        raise InputError(problem, *details)
    return inventory


def choose_bridges(inventory: Inventory, policy: Policy, filters: Filters) -> Inventory:
    """The bridges that can be planned and pass the filters.

    Conditions and the last year are settled first, so that no filter changes a bridge.
    """
    inventory = latest_rows(require_bridges(inventory), policy.rating_columns)
    table = placed(inventory.table, policy, inventory.word_ratings)
    inventory = replace(inventory, table=table)
    clash = table["bridge_id"].duplicated(keep=False)  # IDs are unique only within a state
    table.loc[clash, "bridge_id"] = table.loc[clash, "state"] + "-" + table.loc[clash, "bridge_id"]
    sizeless = table[["length_m", "deck_area_m2"]].isna().all(axis=1)
    problem = "it has neither length_m (item 49) nor deck_area_m2"
    inventory = require_bridges(inventory.without(because(Cause.NO_SIZE, problem, sizeless)))
    warn_of_scale(inventory, policy)
    inventory = require_bridges(_filtered(inventory, filters))
    warn_of_old_ratings(inventory)
    warn_of_ranges(inventory)
    return replace(inventory, columns_read=columns_read(inventory), filters=filters.in_words())
