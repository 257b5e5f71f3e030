"""An inspection that can really occur, and the adaptive strategy's choices around it."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgecp.core.works import CONCURRENT

from .element import WAIT, WornElement
from .simulation import simulate
from .strategies import LookAhead

_PATHS = 200  # from which the inspection is picked
_CELLS = 16  # along each side of a map, at most


def _names(worn: WornElement) -> list[str | None]:
    """[choice] the treatment's name, or None for no work."""
    return [None, *(treatment.name for treatment in worn.element.treatments)]


class Inspection(NamedTuple):
    """What the agency knows in one year of one simulated path."""

    rule: LookAhead
    year: int
    start: NDArray[np.int64]  # [element]
    wear: NDArray[np.int64]

    def conditions(self) -> dict[str, float]:
        return {
            worn.element.name: round(worn.conditions(self.start[[n]], self.wear[[n]]).item(), 2)
            for worn, n in self.rule.column.items()
        }

    def last_treatments(self) -> dict[str, str | None]:
        return {
            worn.element.name: _names(worn)[worn.plain_start[self.start[n]]]
            for worn, n in self.rule.column.items()
        }

    def _scale(self, worn: WornElement) -> tuple[NDArray[np.int64], pd.Index]:
        """Years of wear that span the window and this inspection, and their conditions."""
        start = self.start[self.rule.column[worn]]
        last = int(np.clip(worn.life[start] + 2, 1, worn.size - 1))
        first = int(np.clip(worn.years_above(worn.upper)[start] - 2, 0, last - 1))
        found = self.wear[self.rule.column[worn]]
        years = np.linspace(min(first, found), max(last, found), _CELLS)
        wear = np.unique(years.round().astype(np.int64))
        conditions = worn.conditions(np.full(len(wear), start), wear)
        return wear, pd.Index(conditions, name=worn.element.name)

    def maps(self, across: WornElement, up: WornElement) -> dict[str, pd.DataFrame]:
        """For each element: its treatment, or None to wait, as two elements' conditions vary."""
        wear_across, columns = self._scale(across)
        wear_up, index = self._scale(up)
        cells = len(index) * len(columns)
        wear = np.tile(self.wear, (cells, 1))
        wear[:, self.rule.column[across]] = np.tile(wear_across, len(index))
        wear[:, self.rule.column[up]] = np.repeat(wear_up, len(columns))
        chosen = self.rule(self.year, np.tile(self.start, (cells, 1)), wear)
        maps = {}
        for worn in self.rule.chains:
            names = np.array(_names(worn))
            own = names[chosen[:, self.rule.column[worn]]].reshape(len(index), len(columns))
            maps[worn.element.name] = pd.DataFrame(own, index, columns, dtype=object)
        return maps


def typical_inspection(rule: LookAhead, year: int) -> Inspection:
    """The path that is nearest to the median wear, of those with the most works in that year."""
    seen = {}

    def watched(now: int, start: NDArray[np.int64], wear: NDArray[np.int64]) -> NDArray[np.int64]:
        chosen = rule(now, start, wear)
        if now == year:
            works = (chosen != WAIT).sum(axis=1)
            paths = np.flatnonzero(works == works.max())
            seen["start"] = start[paths]
            seen["wear"] = wear[paths]
        return chosen

    simulate(list(rule.column), watched, CONCURRENT, _PATHS)
    distance = abs(seen["wear"] - np.median(seen["wear"], axis=0)).sum(axis=1)
    nearest = distance.argmin()
    return Inspection(rule, year, seen["start"][nearest], seen["wear"][nearest])
