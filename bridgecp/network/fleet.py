"""Many bridges under one policy, as arrays: no Python runs per bridge."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgecp.model.bridge import Bridge
from bridgecp.model.windows import years_left
from bridgecp.optimise.batches import to_batch
from bridgecp.parallel.cores import chunks
from bridgecp.search.arrays import Batch

from .policy import Policy, rating_column

BATCH = 900

_COLUMNS = (
    "deck_area_m2", "length_m", "vehicles_per_day", "detour_km", "lanes", "directions",
    "truck_share", "urban", "overdue_price",
)  # fmt: skip


@dataclass(frozen=True)
class Fleet:
    policy: Policy
    columns: dict[str, np.ndarray]  # of the inventory, without gaps
    committed: np.ndarray | None  # a plan for each bridge

    @classmethod
    def of(cls, table: pd.DataFrame, policy: Policy, committed: np.ndarray | None) -> "Fleet":
        names = [name for name in (*_COLUMNS, *policy.rating_columns) if name in table]
        return cls(policy, {name: table[name].to_numpy(float) for name in names}, committed)

    def __len__(self) -> int:
        return len(self.area)

    @property
    def area(self) -> np.ndarray:
        return self.columns["deck_area_m2"]

    @property
    def defers(self) -> bool:
        return "overdue_price" in self.columns

    def take(self, rows: np.ndarray | slice) -> "Fleet":
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Fleet(self.policy, columns, None if self.committed is None else self.committed[rows])

    def parts(self) -> list[slice]:
        return chunks(len(self), BATCH)

    def with_overdue_price(self, multiple: float) -> "Fleet":
        price = multiple * self.columns["overdue_price"]
        return replace(self, columns=self.columns | {"overdue_price": price})

    def bridges(self) -> Bridge:
        return self.policy.bridges(self.columns)

    def to_batch(self) -> Batch:
        batch = to_batch([self.bridges()], copies=len(self))
        if self.committed is not None:
            batch.committed[:] = self.committed
        return batch

    def years_above(self, least: float | None = None) -> np.ndarray:
        """[bridge, element, state] whole years at or above a condition; by default the window's."""
        policy = self.policy
        states = 1 + max(len(element.treatments) for element in policy.elements)
        years = np.full((len(self), len(policy.elements), states), policy.horizon)
        for e, element in enumerate(policy.elements):
            wear, floor = element.deterioration, policy.lower(element) if least is None else least
            now = self.columns[rating_column(element.name)]
            years[~np.isnan(now), e, 0] = years_left(wear, now[~np.isnan(now)], floor)
            for k, treatment in enumerate(element.treatments):
                years[:, e, 1 + k] = years_left(wear, treatment.effect, floor)
        return years
