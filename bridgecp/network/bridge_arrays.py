"""Many bridges under one policy, as arrays: no Python runs per bridge."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse

from bridgecp.accelerator import (
    NO_WORK,
    WINDOW_FLOOR,
    Batch,
    account,
    replacement_index,
    set_own_price,
    starts_of,
    to_batch,
)
from bridgecp.core.works import CONCURRENT
from bridgecp.model.bridge import Bridge
from bridgecp.model.wear import years_left
from bridgecp.parallel.cores import Mapper, chunks

from .payments import instalments
from .policy import Policy

T = TypeVar("T")

PART_SIZE = 900  # bridges that one core takes at a time

_COLUMNS = (
    "deck_area_m2", "length_m", "vehicles_per_day", "detour_km", "lanes", "directions",
    "truck_share", "urban", "overdue_price", "pay_years", "not_before", "fix_by",
)  # fmt: skip


class Committed(NamedTuple):
    """By bridge, the works that are promised."""

    plans: np.ndarray
    prices: np.ndarray  # None, or the `OwnPrices` of those that are not at the policy's
    owed: np.ndarray  # [bridge, year] still to be paid for works that are done


@dataclass(frozen=True)
class BridgeArrays:
    policy: Policy
    columns: dict[str, np.ndarray]  # of the inventory, without gaps
    committed: Committed | None

    @classmethod
    def of(cls, table: pd.DataFrame, policy: Policy, committed: Committed | None) -> "BridgeArrays":
        wanted = (
            *_COLUMNS,
            *policy.rating_columns,
            *policy.inspected_columns,
            *policy.mended_columns,
        )
        names = [name for name in wanted if name in table]
        return cls(policy, {name: table[name].to_numpy(float) for name in names}, committed)

    def __len__(self) -> int:
        return len(self.area)

    @property
    def area(self) -> np.ndarray:
        return self.columns["deck_area_m2"]

    @property
    def pay_years(self) -> np.ndarray:
        return self.columns["pay_years"].astype(int)

    @property
    def defers(self) -> bool:
        return "overdue_price" in self.columns

    def take(self, rows: np.ndarray | slice) -> "BridgeArrays":
        columns = {name: values[rows] for name, values in self.columns.items()}
        committed = self.committed and Committed(*(array[rows] for array in self.committed))
        return BridgeArrays(self.policy, columns, committed)

    def in_parts(
        self, run: Mapper, task: Callable[..., T], *by_bridge: np.ndarray, label: str = ""
    ) -> T:
        """Split the bridges, run `task(bridges, *by_bridge, stop)` on each part, and join."""
        parts = [
            (self.take(rows), *(array[rows] for array in by_bridge))
            for rows in chunks(len(self), PART_SIZE)
        ]
        return _joined(run(partial(_run_part, task), parts, label))

    def with_overdue_price(self, multiple: float) -> "BridgeArrays":
        price = multiple * self.columns["overdue_price"]
        return replace(self, columns=self.columns | {"overdue_price": price})

    def no_work(self) -> np.ndarray:
        """A plan for each bridge with nothing beyond what is committed."""
        if self.committed is not None:
            return self.committed.plans
        shape = len(self), len(self.policy.elements), self.policy.horizon + 1
        return np.full(shape, NO_WORK, np.int8)

    def payments(self, spending: np.ndarray) -> np.ndarray:
        """[bridge, year] what is paid, from the cost of the works that each bridge begins."""
        paid = spending.copy()
        for count in np.unique(self.pay_years[self.pay_years > 1]).tolist():
            rows = self.pay_years == count
            paid[rows] = spending[rows] @ instalments(count, spending.shape[1])
        return paid + self.committed.owed if self.committed else paid

    def promised_payments(self) -> np.ndarray:
        """[year] what is owed, and what the committed works cost with their set-up."""
        rows = np.flatnonzero((self.no_work() != NO_WORK).any(axis=(1, 2)))
        if not len(rows):
            return self.owed()
        some = self.take(rows)
        spending = account(some.to_batch(), some.no_work(), CONCURRENT).spending
        return some.payments(spending).sum(axis=0) - some.owed() + self.owed()

    def owed(self, weights: np.ndarray | None = None) -> np.ndarray:
        """[year] for works that are done, if each bridge stands for so many."""
        if self.committed is None:
            return np.zeros(self.policy.horizon + 1)
        return (np.ones(len(self)) if weights is None else weights) @ self.committed.owed

    def as_bridge(self) -> Bridge:
        """One bridge whose numbers are arrays."""
        return self.policy.bridges(self.columns)

    def one(self, row: int, name: str) -> Bridge:
        """One of them, as an ordinary bridge."""
        own = self.take(slice(row, row + 1))
        columns = {column: values[0] for column, values in own.columns.items()}
        prices = own.committed.prices[0] if own.committed else None
        return self.policy.bridge(columns | {"bridge_id": name}, own.no_work()[0], prices)

    def to_batch(self) -> Batch:
        bridge = self.as_bridge()
        batch = to_batch([bridge], copies=len(self))
        batch.is_open[np.arange(bridge.horizon + 1) < self.columns["not_before"][:, None]] = False
        batch.fix_by[:, WINDOW_FLOOR] = self.columns["fix_by"]
        if self.committed is not None:
            plans, prices, _ = self.committed
            batch.committed[:] = plans
            promised = plans[:, 0] == replacement_index(self.policy)
            batch.replace_in[promised.any(axis=1)] = promised[promised.any(axis=1)]
            for b in np.flatnonzero(prices.astype(bool)).tolist():
                for (e, year), cost in prices[b].items():
                    set_own_price(batch, bridge, (b, e, plans[b, e, year], year), cost)
        return batch

    def inspected_below_window(self) -> np.ndarray:
        """[bridge, element] whether it was inspected as below its window, and not mended."""
        lowers = [self.policy.lower(element) for element in self.policy.elements]
        return self.policy.standing_ratings(self.columns) < lowers

    def years_above(self, least: float | None = None) -> np.ndarray:
        """[bridge, element, state] whole years at or above a condition; by default the window's."""
        bridge = self.as_bridge()
        starts = [starts_of(bridge, element) for element in bridge.elements]
        years = np.full((len(self), len(starts), 1 + max(map(max, starts))), bridge.horizon)
        for e, element in enumerate(bridge.elements):
            floor = bridge.range(element)[1] if least is None else least
            is_present = ~np.isnan(element.condition)
            for state, (condition, factor) in starts[e].items():
                condition = condition if state else condition[is_present]
                left = years_left(element.deterioration, condition, floor, factor)
                years[is_present, e, state] = left
        return years


def _run_part(task: Callable[..., T], part: tuple[object, ...], stop: np.ndarray) -> T:
    return task(*part, stop)


def _joined(results: list[Any]) -> Any:
    """Tables by year are added up, and all else is stacked. A named tuple goes field by field."""
    first = results[0]
    if isinstance(first, tuple):
        return type(first)(*(_joined(list(field)) for field in zip(*results, strict=True)))
    if isinstance(first, pd.DataFrame) and first.index.name == "year":
        return sum(results[1:], first)
    if isinstance(first, pd.DataFrame):
        return pd.concat(results, ignore_index=True)
    if sparse.issparse(first):
        return sparse.vstack(results, format="csr")
    return np.concatenate(results)
