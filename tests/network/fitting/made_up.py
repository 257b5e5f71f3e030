"""Inspections of made-up bridges whose wear is known."""

import numpy as np
import pandas as pd

PAPER_RATES = {"Pier foundation": 1.212, "Girder": 1.212, "Bridge deck": 1.818}


def inspections(
    bridges,
    rates,
    spread,
    *,
    correlation=0.0,
    error=0.0,
    years=range(2000, 2021, 2),
    start=(65, 95),
    repair_below=60,
    step=0.1,
    seed=0,
):
    """Gamma wear, of which the share `correlation` is common to a bridge's elements.

    An element that is found below `repair_below` is repaired just after that inspection, and is as
    good as the best start at the next one. Inspectors add a normal `error`, and round to `step`.
    """
    random = np.random.default_rng(seed)
    variance = 10 * spread**2
    shape = (bridges, len(rates))
    condition = random.uniform(*start, shape)
    tables = []
    for year, gap in zip(years, np.diff(years, append=years[-1]), strict=True):
        rating = (step * np.round((condition + random.normal(0, error, shape)) / step)).round(6)
        table = pd.DataFrame(rating.clip(0.1 if step < 1 else 0), columns=list(rates))
        table.insert(0, "year", year)
        table.insert(0, "bridge_id", [f"B{n}" for n in range(bridges)])
        tables.append(table)
        common = random.gamma(correlation * gap / variance, variance, (bridges, 1))
        own = random.gamma((1 - correlation) * gap / variance, variance, shape)
        worn = condition - (common + own) * list(rates.values())
        condition = np.where(rating < repair_below, start[1], worn)
    return pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
