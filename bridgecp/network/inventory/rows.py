"""An inventory as it is read: the rows that are kept, and those set aside, each with its cause."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from bridgecp.errors import InputError, suggest
from bridgecp.model import values

from .ids import id_key, id_keys
from .indexes import Grading


class Cause(Enum):
    """Why a row is not planned. Code decides by this; the row's `reason` is for people."""

    FILTERED = auto()
    OLDER = auto()
    UNDATED = auto()
    COPY = auto()
    BENEATH = auto()
    TOTAL = auto()
    REPEATED_ID = auto()
    BROKEN_LINE = auto()
    NO_ID = auto()
    NO_RATING = auto()
    FAULTY_RATING = auto()
    FAULTY_VALUE = auto()
    NO_SIZE = auto()
    GONE = auto()
    INFEASIBLE = auto()


class Filling(NamedTuple):
    """A rule by which a gap in a column was filled, and the bridges that it was used for."""

    column: str
    rule: str
    bridge_ids: pd.Series


@dataclass(frozen=True)
class Inventory:
    """`table` has the columns of a plain table, in metric units; `skipped` has the other rows."""

    file: str
    table: pd.DataFrame
    skipped: pd.DataFrame
    reading: str  # which heading was read as what
    headings: dict[str, tuple[str, str]]  # by column: its heading, and the unit it was read in
    unused: tuple[str, ...]  # the other headings
    word_ratings: tuple[float, ...] = ()  # what a mapping's words stand for
    grading: Grading = field(default=Grading(step=1, extent=9))  # set once all sheets are read
    last_year: int | None = None  # of the latest rating, once bridges are chosen
    columns_read: pd.DataFrame = field(default_factory=pd.DataFrame)  # then too
    filters: str = ""  # in words
    fillings: tuple[Filling, ...] = ()

    def without(self, *reasons: pd.DataFrame) -> "Inventory":
        """Move rows to `skipped`. A row that has several reasons is given the first."""
        every = pd.concat(reasons)
        if every.empty:
            return self
        first_reasons = every[~every.index.duplicated()]
        moved = self.table[["line", "bridge_id", "sheet", "time"]].join(first_reasons, how="right")
        skipped = pd.concat([self.skipped, moved]).sort_values("line", kind="stable")
        table = self.table.drop(index=moved.index).reset_index(drop=True)
        return replace(self, table=table, skipped=skipped.reset_index(drop=True))

    def why_absent(self, bridge_id: str) -> str:
        """The end of a message about an ID that is not planned."""
        own = self.skipped[self.skipped["bridge_id"] == bridge_id]
        if own.empty:
            return suggest(bridge_id, self.table["bridge_id"].head(20_000))
        superseded = own["cause"].isin([Cause.BENEATH, Cause.OLDER, Cause.COPY, Cause.REPEATED_ID])
        return f"it was skipped: {own['reason'][superseded.idxmin()]}."

    @cached_property
    def _rows(self) -> dict[str, int]:
        """By ID as it is spelled, and by its key where only one bridge has that."""
        ids = self.table["bridge_id"]
        keys = id_keys(ids).drop_duplicates(keep=False)
        return dict(zip(keys, keys.index, strict=True)) | {name: n for n, name in enumerate(ids)}

    def find(self, bridge_id: str) -> int | None:
        return self._rows.get(bridge_id, self._rows.get(id_key(bridge_id)))

    @cached_property
    def filtered(self) -> set[str]:
        """The keys of the IDs that a filter left out."""
        return set(id_keys(self.skipped.loc[self.skipped["cause"] == Cause.FILTERED, "bridge_id"]))

    def row_of(self, bridge_id: object) -> int:
        name = values.text(str(bridge_id))
        if (row := self.find(name)) is None:
            remedy = self.why_absent(name)
            raise InputError(f'{self.file}: no planned bridge has the ID "{name}"; {remedy}')
        return row

    def skipped_lines(self) -> pd.DataFrame:
        """A row for each line that is not planned. With a column per year, a line is many rows."""
        place = ["sheet", "line"]
        planned = pd.MultiIndex.from_frame(self.table[place])
        skipped = self.skipped[~pd.MultiIndex.from_frame(self.skipped[place]).isin(planned)]
        skipped = skipped.drop_duplicates(place, keep="last", ignore_index=True)
        if len({*self.table["sheet"].unique(), *skipped["sheet"].unique()}) > 1:
            skipped["reason"] = "on sheet " + skipped["sheet"] + ", " + skipped["reason"]
        return skipped


def because(cause: Cause, reason: str | pd.Series, rows: pd.Series | None = None) -> pd.DataFrame:
    """A reason for `Inventory.without`: for the `rows` that are true, or for all that have one."""
    index = pd.Series(reason).index if rows is None else rows.index[rows]
    return pd.DataFrame({"reason": reason, "cause": cause}, index, dtype=object)


def fault_column(measure: str) -> str:
    """Where a row says why this measure could not be read. It is absent if no row has to."""
    return f"fault in {measure}"


def lacks_column(rating: str) -> str:
    """Where a row says outright, as with "N", that the bridge has no such element."""
    return f"no {rating}"
