"""Wear and repair, fitted together as a Markov chain in continuous time.

State 0 is the best rating. An element falls one state at a time, at a rate for each state. It is
repaired at another rate for each state, and then lands in a better state, each of which has a
weight. With Q the matrix of those rates, the chance of being in state j d years after state i is
entry (i, j) of exp(Q d). The fit is the most likely Q. A share of repairs is recorded as a
reconstruction, so an interval with such a record had a repair, whatever its ratings.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, optimize, sparse, special

# Where the data says nothing, a parameter stays near its start. That pull is slight: one standard
# deviation is a factor of 20.
_PULL = 1 / 3.0**2
_FASTEST = np.log(12.0)  # of any rate, a year
_SLOWEST = -12.0
_NEVER = 1e-200


class Rates(NamedTuple):
    wear: np.ndarray  # [state] falls a year; 0 for the worst
    repair: np.ndarray  # [state] repairs a year; 0 for the best
    landing: np.ndarray  # [state, state] where a repair leads; each row but the first sums to 1
    recorded: float  # the share of repairs that are recorded

    @classmethod
    def of(cls, logs: np.ndarray) -> "Rates":
        """From the parameters that are fitted, which are logarithms."""
        wear, repair, weight = np.exp(logs[:-1]).reshape(3, -1)
        weights = np.tril(np.tile([*weight, 0.0], (len(weight) + 1, 1)), -1)
        landing = weights / np.maximum(weights.sum(axis=1, keepdims=True), _NEVER)
        return cls(np.r_[wear, 0.0], np.r_[0.0, repair], landing, special.expit(logs[-1]))

    @property
    def repairs(self) -> np.ndarray:
        return self.repair[:, None] * self.landing

    @property
    def matrix(self) -> np.ndarray:
        """Q."""
        return np.diag(self.wear[:-1], 1) + self.repairs - np.diag(self.wear + self.repair)


class _Chances:
    """Entries of exp(Q d) for many d at once, and their derivatives by Q.

    By uniformisation: exp(Q d) is the mean of step^n, where step = I + Q / pace and n has a Poisson
    distribution of mean pace × d. All d share the same powers.
    """

    def __init__(
        self, matrix: np.ndarray, before: np.ndarray, after: np.ndarray, years: np.ndarray
    ) -> None:
        self.size = len(matrix)
        self.pace = max(-matrix.diagonal().min(), 1e-9)
        self.step = np.eye(self.size) + matrix / self.pace
        self.entries = before * self.size + after
        means, rows = np.unique(self.pace * years[:, None], return_inverse=True)
        n = np.arange(int(means[-1] + 6 * np.sqrt(means[-1])) + self.size + 5)
        poisson = np.exp(special.xlogy(n, means[:, None]) - means[:, None] - special.gammaln(n + 1))
        self.weights = poisson[rows.ravel()]
        powers = [np.eye(self.size)]
        for _ in n[1:]:
            powers.append(powers[-1] @ self.step)
        self.powers = np.array(powers)
        self.values = (self.weights * self.powers[:, before, after].T).sum(axis=1)

    def slope(self, factors: np.ndarray) -> np.ndarray:
        """The derivative of Σ factors × values by each entry of Q, from the last power back."""
        cells = (factors, (self.entries, np.arange(len(factors))))
        by_power = sparse.csr_array(cells, (self.size**2, len(factors))) @ self.weights
        slope, later = np.zeros((2, self.size, self.size))
        for n in range(len(self.powers) - 1, 0, -1):
            later = by_power[:, n].reshape(later.shape) + later @ self.step.T
            slope += self.powers[n - 1].T @ later
        return slope / self.pace


class Chain:
    """The fit to `intervals`, which have `bridge`, `years`, `start`, `end` and `rebuilt`."""

    def __init__(self, intervals: pd.DataFrame, usual_years: np.ndarray) -> None:
        """`usual_years` at each state are where the search starts."""
        months = np.maximum((12 * intervals["years"]).round(), 1)
        alike = intervals.groupby(["start", "end", months, "rebuilt"])
        counts = alike.size()
        self.kind = alike.ngroup()
        self.bridges = intervals["bridge"]
        start, end, months, self.rebuilt = map(np.array, zip(*counts.index, strict=True))
        self.seen = (start, end, months / 12)
        self.counts = counts.to_numpy(float)
        free = len(usual_years) - 1
        wear = np.minimum(-np.log(usual_years[:-1]), _FASTEST)
        # Repairs are fitted only at and below the best rating at which one was seen. Otherwise
        # the search would explain uneven falls by quick wear and repairs that never happened.
        repaired_from = start[(end < start) | self.rebuilt].min(initial=free + 1)
        is_repairable = np.arange(1, free + 1) >= repaired_from
        repair = np.where(is_repairable, np.log(0.01), _SLOWEST)
        self.first = np.r_[wear, repair, np.zeros(free), -2.0]
        limits = [(_SLOWEST, _FASTEST)] * free
        limits += [(_SLOWEST, fastest) for fastest in np.where(is_repairable, _FASTEST, _SLOWEST)]
        limits += [(-12, 12)] * (free + 1)
        self.logs = optimize.minimize(self._loss, self.first, jac=True, bounds=limits).x
        self.rates = Rates.of(self.logs)

    def _likelihoods(self, rates: Rates) -> tuple[np.ndarray, _Chances, _Chances]:
        """Of each kind of interval; and the chances in all, and with no repair recorded."""
        every = unrecorded = _Chances(rates.matrix, *self.seen)
        if self.rebuilt.any():
            unrecorded = _Chances(rates.matrix - rates.recorded * rates.repairs, *self.seen)
        chances = np.where(self.rebuilt, every.values - unrecorded.values, unrecorded.values)
        return np.maximum(chances, _NEVER), every, unrecorded

    def _loss(self, logs: np.ndarray) -> tuple[float, np.ndarray]:
        """Minus the log-likelihood, and its gradient."""
        rates = Rates.of(logs)
        chances, every, unrecorded = self._likelihoods(rates)
        factors = self.counts / chances * (chances > _NEVER)
        by_unrecorded = unrecorded.slope(np.where(self.rebuilt, -factors, factors))
        by_entry = by_unrecorded
        recorded = 0.0
        if self.rebuilt.any():
            by_entry = by_entry + every.slope(factors * self.rebuilt)
            recorded = rates.recorded
        by_move = by_entry - by_entry.diagonal()[:, None]  # a move also lowers its row's diagonal
        by_repair = (by_move - recorded * by_unrecorded) * rates.repairs
        from_state = by_repair.sum(axis=1)
        gradient = np.r_[
            by_move.diagonal(1) * rates.wear[:-1],
            from_state[1:],
            (by_repair.sum(axis=0) - from_state @ rates.landing)[:-1],
            -(by_unrecorded * rates.repairs).sum() * recorded * (1 - recorded),
        ]
        drift = logs - self.first
        return _PULL * drift @ drift / 2 - self.counts @ np.log(chances), _PULL * drift - gradient

    def wear_errors(self) -> np.ndarray:
        """[state] standard errors of the wear rates' logarithms, with bridges as the units."""
        nudges = 1e-5 * np.eye(len(self.logs))
        base, *nudged = (
            np.log(self._likelihoods(Rates.of(self.logs + nudge))[0]) for nudge in (0, *nudges)
        )
        scores = (np.array(nudged) - base).T / 1e-5  # [kind of interval, parameter]
        information = scores.T @ (scores * self.counts[:, None]) + _PULL * np.eye(len(self.logs))
        cells = (np.ones(len(self.kind)), (self.bridges.factorize()[0], self.kind))
        influence = sparse.csr_array(cells) @ (scores @ np.linalg.inv(information))
        return np.r_[np.sqrt((influence**2).sum(axis=0))[: len(self.rates.wear) - 1], np.nan]

    def forecast(self, start: np.ndarray, years: np.ndarray) -> np.ndarray:
        """[row, state] the chance of each state so many years after a start."""
        months, rows = np.unique(np.round(12 * years), return_inverse=True)
        return linalg.expm(self.rates.matrix * months[:, None, None] / 12)[rows, start]
