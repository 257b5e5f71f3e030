"""What ranking returns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, Any, overload

from bridgecp.core.extras.added import Names
from bridgecp.core.extras.terms import Terms
from bridgecp.display import Tabular, frame, money

from .schedule import Result, Schedule
from .words import in_words, model_keys, model_lines

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Ranking(Tabular):
    """A sequence of schedules, cheapest first, as `rank` returns it.

    Attributes
    ----------
    schedules : tuple of Schedule
        The ranking itself can be indexed and iterated over too.
    feasible : int or None
        The number of all feasible schedules, listed or not. It is None under rules or added
        constraints, where schedules are not counted.
    complete : bool
        Whether the list is proven to be the one that was asked for.
    note : str
        Why the list is incomplete, or why no schedule is feasible.
    bound : float or None
        No schedule has a lower life-cycle cost (LCC).

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> ranking = bridgecp.rank(bridge, top=3)
    >>> len(ranking), ranking.complete, ranking[0].lcc
    (3, True, 4808179.0)
    """

    schedules: tuple[Schedule, ...]
    feasible: int | None
    complete: bool
    note: str = ""
    bound: float | None = None  # no schedule costs less
    terms: Terms | None = field(default=None, compare=False)  # what was ranked

    def __len__(self) -> int:
        return len(self.schedules)

    def __iter__(self) -> Iterator[Schedule]:
        return iter(self.schedules)

    @overload
    def __getitem__(self, index: int) -> Schedule: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Schedule, ...]: ...

    def __getitem__(self, index: int | slice) -> Schedule | tuple[Schedule, ...]:
        return self.schedules[index]

    def first(self) -> Result:
        """The best schedule, with its status and bound, as `solve` would give it."""
        assert self.terms is not None
        if not self.schedules:
            status = "infeasible" if self.complete else "unknown"
            return Result.of(Schedule.none(self.terms), status, self.bound, self.note.splitlines())
        is_proven = self.bound == self[0].lcc
        return Result.of(self[0], "optimal" if is_proven else "feasible", self.bound)

    def to_frame(self) -> pd.DataFrame:
        """A row per schedule. `extra_cost` is its LCC less that of the first."""
        rows = []
        for place, each in enumerate(self.schedules, 1):
            extra = (each.lcc or 0.0) - (self[0].lcc or 0.0)
            works = in_words(each.bridge, each.works)
            rows.append((place, each.lcc, extra, each.agency_cost, each.user_cost, works))
        table = frame(rows, ["rank", "lcc", "extra_cost", "agency_cost", "user_cost", "works"])
        if self.schedules and self[0].bridge.prices_condition:
            table["overdue_cost"] = [each.overdue_cost for each in self]
        return table

    def to_dict(self) -> dict[str, Any]:
        """Give plain data, as `bridgecp rank --json` prints it."""
        schedules = [{"lcc": s.lcc, "works": [work._asdict() for work in s.works]} for s in self]
        outcome: dict[str, object] = {
            "feasible": self.feasible,
            "complete": self.complete,
            "note": self.note,
        }
        outcome |= {"schedules": schedules, "bound": self.bound}
        return (
            outcome | self.added.to_dict() | (model_keys(self.terms.bridge) if self.terms else {})
        )

    def display_frame(self) -> pd.DataFrame:
        """The first schedule in full, and of the others only what differs from it."""
        changes = [
            in_words(s.bridge, s.works, self[0].works if n else ()) for n, s in enumerate(self)
        ]
        table = self.to_frame()[["rank", "lcc", "extra_cost"]]
        return table.assign(**{"works, where they differ from rank 1": changes})

    @property
    def added(self) -> Names:
        return Names.of(self.terms.added if self.terms else ())

    def headline(self) -> str:
        model = model_lines(self.terms.bridge) if self.terms else []
        return "\n".join([self._verdict(), *self.added.lines(), *model])

    def _verdict(self) -> str:
        if self.complete and not self.schedules:
            return f"No schedule is feasible.\n{self.note}"
        if self.complete and self.feasible == 1:
            return "There is only one feasible schedule. This is proven."
        among = self._ranked_among()
        if self.complete and len(self) == 1:
            return f"The cheapest of {among}. This is proven."
        if self.complete:
            return f"The {len(self):,} cheapest of {among}. This is proven."
        return (
            f"Incomplete: {self.note}\nThe list has {len(self):,} of {among}. "
            f"No schedule can cost less than {money(self.bound or 0)}."
        )

    def _ranked_among(self) -> str:
        if self.feasible is None:
            return "the allowed schedules"
        if self.feasible >= 1e18:
            return f"about {Decimal(self.feasible):.2e} feasible schedules"
        return f"{self.feasible:,} feasible schedules"
