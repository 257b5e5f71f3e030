"""A tighter cap for hard rankings, from a linear programme. The paper's own does not need it.

Give each work a share, which may be any number. Then no schedule costs less than what it has spent
so far, plus each element's cheapest way on when its works pay their shares, plus each later year's
remainder: the least that a set of its works costs, less their shares. Any shares give a true bound
(a Lagrangian relaxation), so the linear programme bears on speed alone.

The programme has a column for each step of each element, and one for each set of a year's works.
A row for each work says that its element takes it as often as its year's sets hold it. The duals of
those rows are the shares. They come from an interior point, because a vertex's duals make many
partial schedules look equally good, and the solver then has to try them all.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from bridgecp.core.cap import CostCap, CostToGo
from bridgecp.core.constraints import NEVER, NOW, Assignments, Choices, Stop, year_replaced
from bridgecp.core.ranking_prices import RankingPrices
from bridgecp.core.works import Work

from .added import Judge

_LARGEST_SHARE = 10  # times the dearest column; larger shares would only add rounding error
_ROUNDING = 1e-15  # of a sum of shares

Column = tuple[float, dict[Hashable, int]]  # its cost, and its entries by row
Sets = list[tuple[float, tuple[Work, ...]]]  # sets of one year's works, each with its cost


class Shares(NamedTuple):
    of_work: dict[Work, float]
    remainders: list[float]  # by year: the sum over all later years


def _steps(choices: Choices) -> Iterator[tuple[Stop, Stop]]:
    """Each step that lies on some way from now to the horizon."""
    seen = {NOW, choices.end}
    waiting = [NOW]
    while waiting:
        last = waiting.pop()
        for stop in choices.next_stops(last):
            yield last, stop
            if stop not in seen:
                seen.add(stop)
                waiting.append(stop)


def _step_columns(prices: RankingPrices, choices: Choices) -> Iterator[Column]:
    name = choices.element.name
    for last, stop in _steps(choices):
        year, treatment = stop
        entries: dict[Hashable, int] = {(name, last): 1}
        if treatment:
            entries[name, stop] = -1
        if treatment and year != choices.replaced:
            entries[Work(name, year, treatment)] = -1
        yield prices.of_wait(choices, last, year), entries


def _allowed_sets(prices: RankingPrices, judge: Judge, year: int, works: set[Work]) -> Sets:
    """The sets of these works that break no constraint whose variables all lie in their year."""
    numbers = judge.within_year(year)
    idle: dict[tuple[str, int], str | None] = {
        (name, year): None for name in prices.bridge.treatments
    }
    sets = []
    every = product(*prices.options(year))
    for cost, chosen in zip(prices.of_sets(year).ravel().tolist(), every, strict=True):
        own = tuple(filter(None, chosen))
        if works.issuperset(own):
            values = idle | {(work.element, year): work.treatment for work in own}
            if all(judge.holds(number, values) for number in numbers):
                sets.append((cost, own))
    return sets


def _duals(
    columns: list[Column], ones: set[Hashable], check: Callable[[], None]
) -> dict[Hashable, float]:
    """By row. The rows named in `ones` add up to 1, and the others to 0."""
    import highspy  # the paper's ranking starts sooner without it

    names = dict.fromkeys(name for _, entries in columns for name in entries)
    rows = {name: number for number, name in enumerate(names)}
    costs = np.array([cost for cost, _ in columns])
    dearest = np.abs(costs).max() or 1.0
    programme = highspy.HighsLp()
    programme.num_col_ = len(columns)
    programme.num_row_ = len(rows)
    programme.col_cost_ = costs / dearest
    programme.col_lower_ = np.zeros(len(columns))
    programme.col_upper_ = np.full(len(columns), np.inf)
    programme.row_lower_ = programme.row_upper_ = np.array([float(name in ones) for name in rows])
    programme.a_matrix_.start_ = np.cumsum([0, *(len(entries) for _, entries in columns)])
    programme.a_matrix_.index_ = [rows[name] for _, entries in columns for name in entries]
    programme.a_matrix_.value_ = [value for _, entries in columns for value in entries.values()]

    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("run_crossover", "off")
    highs.passModel(programme)
    stops: list[BaseException] = []

    def on_iteration(event: highspy.HighsCallbackEvent) -> None:
        try:
            check()
        except BaseException as stop:  # it cannot pass through HiGHS
            stops.append(stop)
            event.interrupt()

    highs.cbIpmInterrupt.subscribe(on_iteration)
    highs.run()
    if stops:
        raise stops[0]
    duals = np.nan_to_num(highs.getSolution().row_dual)
    return dict(zip(rows, (duals * dearest).tolist(), strict=False))


def good_shares(prices: RankingPrices, elements: list[Choices], judge: Judge) -> Shares:
    """For elements with one year of replacement. That year has no other work, and no remainder."""
    columns = [column for choices in elements for column in _step_columns(prices, choices)]
    works = {row for _, entries in columns for row in entries if isinstance(row, Work)}
    horizon = prices.bridge.horizon
    years = [year for year in range(1, horizon + 1) if year != elements[0].replaced]
    sets = {year: _allowed_sets(prices, judge, year, works) for year in years}
    for year in years:
        columns += [(cost, dict.fromkeys((year, *own), 1)) for cost, own in sets[year]]
    # A constraint that bans or demands a work leaves its dual unbounded. So each work's row may be
    # missed, at a cost that then limits the work's share.
    most = _LARGEST_SHARE * max(abs(cost) for cost, _ in columns)
    columns += [(most, {work: sign}) for work in sorted(works) for sign in (1, -1)]
    starts = {(choices.element.name, NOW) for choices in elements}
    duals = _duals(columns, {*years, *starts}, prices.on_year)
    of_work = {work: duals.get(work, 0.0) for work in works}

    remainders = [0.0] * (horizon + 1)
    rounding = _ROUNDING * math.fsum(abs(share) for share in of_work.values()) / horizon
    for year in range(horizon, 0, -1):
        left = [
            cost - sum(map(of_work.__getitem__, own)) for cost, own in sets.get(year, [(0, ())])
        ]
        remainders[year - 1] = remainders[year] + min(left, default=math.inf) - rounding
    return Shares(of_work, remainders)


class TightCap(CostCap):
    """The cap, with shares in place of the least that each work adds to a closure."""

    def __init__(self, simple: CostCap, judge: Judge) -> None:
        super().__init__(simple.prices, simple.windows)
        self.simple = simple
        self.judge = judge
        self.shares = cache(self._shares)

    def least_cost(self, assigned: Assignments, year: int) -> float:
        if year == 0 and (least := self.simple.least_cost(assigned, 0)) > self.limit:
            return least  # so this year of replacement needs no shares
        replaced = year_replaced(self.bridge, assigned) or NEVER
        return super().least_cost(assigned, year) + self.shares(replaced).remainders[year]

    def _shares(self, replaced: int) -> Shares:
        return good_shares(
            self.prices, [each.choices(replaced) for each in self.windows], self.judge
        )

    def _costs_to_go(self, replaced: int) -> list[tuple[CostToGo, CostToGo]]:
        share = self.shares(replaced).of_work.__getitem__
        to_go = [CostToGo(each.choices(replaced), self.prices, share) for each in self.windows]
        return [(each, each) for each in to_go]
