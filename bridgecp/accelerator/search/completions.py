"""The cheapest way to finish a partial schedule: the bounds that ranking prunes with.

A partial schedule has its year of replacement, the works of the first elements, and the first works
of the next one. What may follow it is searched only when it is asked for, and only below a cap.
"""

from typing import NamedTuple

import numpy as np

from .arrays import NEVER, NO_WORK
from .branching import Part, Region
from .splits import Split, Splits, no_work, some_work

REPLACING = -1  # stands for the element, while the year of replacement is being chosen


class Option(NamedTuple):
    """A next work, with the cheapest schedule that has it."""

    cost: float
    year: int  # T + 1 for no further work
    treatment: int  # NO_WORK for that, and for an element's part in a replacement
    rest: "Completions"


class _Group(NamedTuple):
    """Next works in the years first..last, of which none has been found yet."""

    region: Region
    first: int
    last: int


class Completions:
    """The schedules of a region, by an element's next work after the year `since`.

    `best` is the cheapest of them.
    """

    def __init__(
        self, region: Region, best: Part, element: int = REPLACING, since: int = 0
    ) -> None:
        self.region = region
        self.best = best
        self.element = element
        self.since = since
        self.end = region.space.batch.limit.shape[1]
        self._options: list[Option] = []
        self._groups: list[_Group] = []
        self._cap = -np.inf  # every option below it is known

    def options(self, cap: float) -> list[Option]:
        """Each next work that leads to a schedule below the cap, and any that were found before."""
        if not self._options:
            self._start()
        while self._cap < cap:
            group = next((each for each in self._groups if each.region.bound < cap), None)
            if group is None:
                self._cap = cap
            elif best := group.region.cheapest(cap):
                self._groups.remove(group)
                self._take(group, best)
        return self._options

    def _start(self) -> None:
        if self.element == REPLACING:
            regions = self.region.by_replacement()
            self._take(_Group(regions.pop(self.best.replaced), 0, 0), self.best)
            self._groups = [_Group(region, 0, 0) for region in regions.values()]
            return
        first, last = self._window(self.best, self.since)
        self._take(_Group(self.region, first, last), self.best)

    def _window(self, best: Part, since: int) -> tuple[int, int]:
        """The years open to the work that follows the element's work of that year."""
        assert best.plan is not None
        graph = self.region.space.graph(best.replaced)
        work = self.element, since, best.plan[self.element, since] if since else 0
        return int(graph.earliest[work]), int(graph.latest[work])

    def _take(self, group: _Group, best: Part) -> None:
        """Note the next work of a group's best plan, and regroup the rest round it."""
        if self.element == REPLACING:
            year, k = (self.end, NO_WORK) if best.replaced == NEVER else (best.replaced, 0)
            self._options.append(Option(best.bound, year, k, Completions(group.region, best, 0)))
            return
        assert best.plan is not None
        e = self.element
        (region, first, last) = group
        end = self.end
        works = best.plan[e].tolist()
        year = next((t for t in range(first, end) if works[t] != NO_WORK), end)
        none_sooner = (no_work(e, first, year - 1),) if year > first else ()
        if year > first:
            self._add_group(region, first, year - 1, some_work(e, first, year - 1))
        if year < last:
            self._add_group(region, year + 1, last, no_work(e, first, year))
        k = NO_WORK
        pinned = Splits(none_sooner)
        if year not in (end, best.replaced or end):
            k = works[year]
            self._add_group(region, year, year, *none_sooner, Split(e, year, year, True, [k]))
            others = [j for j in range(region.space.batch.cost.shape[2]) if j != k]
            pinned += (Split(e, year, year, True, others),)
        if year == end or self._window(best, year)[0] == end:
            rest = Completions(region.within(pinned), best, e + 1)
        else:
            rest = Completions(region.within(pinned), best, e, year)
        self._options.append(Option(best.bound, year, k, rest))

    def _add_group(self, region: Region, first: int, last: int, *splits: Split) -> None:
        self._groups.append(_Group(region.within(splits), first, last))
