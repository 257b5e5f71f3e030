"""Worst first, as a good agency does it: the programme to compare with.

Each year it takes whole bridges, lowest condition first, and passes over one that does not fit. On
each it does all the works whose windows are open, in one closure, or replaces it. Treatments are
chosen, and so is replacing, by agency plus user cost for each year of life gained, among what the
year's money can pay for. Where that is too dear, it does only what is due, as cheaply as it can.
"""

from typing import Any, NamedTuple

import numpy as np

from bridgecp.accelerator import NO_WORK, WINDOW_FLOOR, replacement_index, starts_of
from bridgecp.core.costs import together
from bridgecp.model.wear import condition_after
from bridgecp.network.bridge_arrays import BridgeArrays
from bridgecp.parallel.cores import Mapper

from .budget import Budget, most_affordable

_FAR = 9999  # years
_AT_ONCE = 2000  # offers


class _Rules(NamedTuple):
    """Of each bridge, as in a Batch. Money is not discounted."""

    window: np.ndarray
    usable: np.ndarray  # [element, state, treatment] for how many years
    lasts: np.ndarray  # [element, state] for how many years it is not below its window
    cost: np.ndarray
    days: np.ndarray
    hours: np.ndarray
    day_cost: np.ndarray  # [hours, year]; one year stands for all if traffic does not grow


class _Offers(NamedTuple):
    """What could be done this year, on each bridge that needs something."""

    bridge: np.ndarray
    treatments: np.ndarray  # [offer, element]
    cost: np.ndarray  # to the agency, with any set-up


class _Repairs(NamedTuple):
    treatments: np.ndarray  # [bridge, element]
    cost: np.ndarray  # to the agency, with any set-up
    score: np.ndarray  # agency and user cost for each year that the bridge gains


def _rules(bridges: BridgeArrays, stop: np.ndarray) -> _Rules:
    batch = bridges.to_batch()
    bridge = bridges.as_bridge()
    usable = np.take_along_axis(batch.usable, batch.tier[:, :, None, :], axis=3)
    window, usable = (np.clip(years, -1, _FAR).astype(np.int16) for years in (batch.window, usable))
    for e, element in enumerate(bridge.elements):
        window[np.isnan(element.condition), e] = _FAR  # what a bridge lacks never limits its life
    day_cost = batch.day_price / batch.discount[:, None]
    if not bridge.traffic_growth:
        day_cost = day_cost[..., :1].copy()
    lasts = batch.lasts[:, WINDOW_FLOOR].clip(-1, _FAR).astype(np.int16)
    hours = batch.hours.astype(np.int8)
    return _Rules(window, usable, lasts, batch.cost, batch.days, hours, day_cost)


def _per_year(cost: np.ndarray, gained: np.ndarray) -> np.ndarray:
    return np.where(gained > 0, cost / np.maximum(gained, 1), np.inf)


class _Agency:
    """The plans so far, and each element's state since its last work."""

    def __init__(self, bridges: BridgeArrays, run: Mapper) -> None:
        self.bridges = bridges
        self.bridge = bridges.as_bridge()
        self.rules = bridges.in_parts(run, _rules)
        self.plans = bridges.no_work().copy()
        self.replacement = replacement_index(bridges.policy)
        self.elements: Any = self.bridge.elements  # whose conditions are arrays
        self.promises = np.argwhere(self.plans != NO_WORK)
        self.since, self.state = np.zeros((2, *self.plans.shape[:2]), np.int16)
        self.earliest, self.latest = self.rules.window[:, :, 0].transpose(2, 0, 1).copy()
        self.sound_until = self.rules.lasts[:, :, 0].copy()
        self.may_replace = ~(self.plans[:, 0] == self.replacement).any(axis=1)

    def _open(self, t: int) -> np.ndarray:
        """[bridge, element] whether it needs a work, and the rules allow one this year."""
        is_open = (self.earliest <= t) & (self.latest <= self.bridge.horizon)
        b, e, year = self.promises[self.promises[:, 2] >= t].T
        comes_next = (year <= self.latest[b, e]) | (year == t)
        is_open[b[comes_next], e[comes_next]] = False
        return is_open & (self.bridges.columns["not_before"] <= t)[:, None]

    def _user_costs(self, b: np.ndarray, e: np.ndarray | int, t: int) -> np.ndarray:
        """[row, treatment] of a closure of its own."""
        day_cost = self.rules.day_cost[b, :, min(t, self.rules.day_cost.shape[2] - 1)]
        return self.rules.days[b, e] * np.take_along_axis(day_cost, self.rules.hours[b, e], axis=1)

    def _repairs(
        self, needy: np.ndarray, wanted: np.ndarray, most: np.ndarray, t: int, thrifty: bool
    ) -> _Repairs:
        """A work on each `wanted` [bridge, element]: the best for its cost, or the cheapest."""
        rules = self.rules
        (row, e) = np.nonzero(wanted)
        b = needy[row]
        is_closed = (self.plans[needy, :, t] != NO_WORK).any(axis=1)  # by a committed work
        setup = np.where(is_closed, 0.0, self.bridge.setup_cost)
        users = self._user_costs(b, e, t)
        new_latest = t + rules.window[b, e, 1:, 1]
        gained = new_latest - np.maximum(self.latest[b, e], t)[:, None]
        scores = _per_year(rules.cost[b, e] + users, gained)
        if thrifty:
            scores = np.where(scores < np.inf, rules.cost[b, e], np.inf)
        scores[rules.usable[b, e, self.state[b, e]] < (t - self.since[b, e])[:, None]] = np.inf
        scores[rules.cost[b, e] > (most - setup)[row, None]] = np.inf
        if self.bridge.replacement:
            scores[:, self.replacement] = np.inf
        worked = np.flatnonzero(scores.min(axis=1) < np.inf)
        row = row[worked]
        b = b[worked]
        e = e[worked]
        k = scores.argmin(axis=1)[worked]

        treatments = np.full(wanted.shape, NO_WORK, np.int8)
        latest = self.latest[needy]
        closure = np.zeros(treatments.shape)
        treatments[row, e] = k
        latest[row, e] = new_latest[worked, k]
        closure[row, e] = users[worked, k]
        cost = np.bincount(row, rules.cost[b, e, k], len(needy)) + setup
        delay = together(closure.max(axis=1), closure.sum(axis=1), self.bridge.overlap)
        score = _per_year(cost + delay, latest.min(axis=1) - self._due(needy, t))
        is_barred = cost > most
        if self.bridge.rules.whole_projects:
            stays_below = (self.sound_until[needy] < t) & (treatments == NO_WORK)
            is_barred |= stays_below.any(axis=1) & ~is_closed
        treatments[is_barred] = NO_WORK
        score[is_barred] = np.inf
        return _Repairs(treatments, cost, score)

    def offers(self, t: int, most: np.ndarray) -> _Offers:
        """`most` is by bridge: the dearest project that the year's money could pay for."""
        is_open = self._open(t)
        needy = np.flatnonzero(is_open.any(axis=1))
        treatments, cost, score = self._repairs(needy, is_open[needy], most[needy], t, False)
        again = np.flatnonzero((treatments == NO_WORK).all(axis=1))
        b = needy[again]
        is_due = is_open[b] & ((self.latest[b] <= t) | (self.sound_until[b] < t))
        treatments[again], cost[again], score[again] = self._repairs(b, is_due, most[b], t, True)
        if self.bridge.replacement:
            new_cost = self.rules.cost[needy, 0, self.replacement] + self.bridge.setup_cost
            replaces = (self._replacing(needy, new_cost, t) < score) & (new_cost <= most[needy])
            treatments[replaces] = self.replacement
            cost[replaces] = new_cost[replaces]
        has_work = (treatments != NO_WORK).any(axis=1)
        return _Offers(needy[has_work], treatments[has_work], cost[has_work])

    def _due(self, b: np.ndarray, t: int) -> np.ndarray:
        return np.maximum(self.latest[b].min(axis=1), t)

    def _replacing(self, b: np.ndarray, cost: np.ndarray, t: int) -> np.ndarray:
        """Its cost for each year gained. A bridge with works still promised is not replaced."""
        assert self.bridge.replacement is not None
        life = self.rules.window[b, :, 1 + self.replacement, 1].min(axis=1)
        gained = t + np.minimum(life, self.bridge.replacement.life_years) - self._due(b, t)
        scores = _per_year(cost + self._user_costs(b, 0, t)[:, self.replacement], gained)
        is_promised = np.isin(b, self.promises[self.promises[:, 2] >= t, 0])
        return np.where(self.may_replace[b] & ~is_promised, scores, np.inf)

    def lowest_condition(self, b: np.ndarray, t: int) -> np.ndarray:
        lowest = np.full(len(b), np.inf)
        for e, element in enumerate(self.elements):
            for state, (condition, factor) in starts_of(self.bridge, element).items():
                rows = np.flatnonzero((self.state[b, e] == state) & ~np.isnan(element.condition[b]))
                start = np.full(len(rows), condition) if state else condition[b[rows]]
                years_worn = t - self.since[b[rows], e]
                now = condition_after(element.deterioration, start, years_worn, factor)
                lowest[rows] = np.minimum(lowest[rows], now)
        return lowest.round(9)

    def deadlines(self, b: np.ndarray, t: int) -> np.ndarray:
        """The year by which each must be fixed, if that is to come and it would miss it."""
        year = self.bridges.columns["fix_by"][b]
        return np.where((t <= year) & (self.sound_until[b].min(axis=1) < year), year, _FAR)

    def do(self, b: np.ndarray, treatments: np.ndarray, t: int) -> None:
        """Add these works to the year's committed ones."""
        self.plans[b, :, t] = np.maximum(self.plans[b, :, t], treatments)
        b, e = np.nonzero(self.plans[:, :, t] != NO_WORK)
        self.since[b, e] = t
        self.state[b, e] = self.plans[b, e, t] + 1
        self.earliest[b, e], self.latest[b, e] = t + self.rules.window[b, e, self.state[b, e]].T
        self.sound_until[b, e] = t + self.rules.lasts[b, e, self.state[b, e]]
        self.may_replace[self.plans[:, 0, t] == self.replacement] = False


def _affordable(
    costs: np.ndarray, kinds: np.ndarray, shares: np.ndarray, spare: np.ndarray
) -> np.ndarray:
    """Take offers in turn, out of what is `spare` in each row. One that does not fit blocks none.

    `shares` is [kind, row]: how the cost of an offer of each kind falls on the rows.
    """
    waiting = np.arange(len(costs))
    taken = np.zeros(len(costs), bool)
    while True:
        waiting = waiting[costs[waiting] <= most_affordable(shares, spare)[kinds[waiting]]]
        if not len(waiting):
            return taken
        some = waiting[:_AT_ONCE]
        loads = (costs[some, None] * shares[kinds[some]]).cumsum(axis=0)
        count = max(int(((loads <= spare) | (loads == 0)).all(axis=1).sum()), 1)
        spare -= loads[count - 1]
        taken[some[:count]] = True
        waiting = waiting[count:]


def worst_first(bridges: BridgeArrays, budget: Budget, run: Mapper) -> np.ndarray:
    """Committed works come first, and money that is carried over is kept for those to come."""
    agency = _Agency(bridges, run)
    money = slice(budget.years)
    spare = budget.most[money] - budget.load(bridges.promised_payments())
    terms, kind = np.unique(bridges.pay_years, return_inverse=True)
    shares = np.array([budget.shares(pay_years)[:, money] for pay_years in terms.tolist()])
    for t in range(1, budget.years):
        most = most_affordable(shares[:, t], spare)[kind]
        bridge, treatments, cost = agency.offers(t, most)
        order = np.lexsort((agency.lowest_condition(bridge, t), agency.deadlines(bridge, t)))
        order = order[:0] if t in bridges.policy.blackout_years else order
        taken = order[_affordable(cost[order], kind[bridge[order]], shares[:, t], spare)]
        agency.do(bridge[taken], treatments[taken], t)
    return agency.plans
