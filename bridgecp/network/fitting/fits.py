"""`fit`: a policy's wear from an agency's own inspections."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from bridgecp.adaptive.variability import COLUMNS, variability, variability_in_words
from bridgecp.display import Table, Tabular, records
from bridgecp.errors import InputError
from bridgecp.network.inventory import histories
from bridgecp.network.inventory.indexes import Grading
from bridgecp.network.inventory.mapping import MappingLike, load_mapping
from bridgecp.network.inventory.reading import read_inventory
from bridgecp.network.inventory.sources import InventoryLike
from bridgecp.network.policy import Policy, PolicyLike, load_policy
from bridgecp.parallel.progress import progress

from .curves import Ratings, with_curves, years_at_ratings
from .held_out import backtest, hindcast, mean_miss
from .intervals import mean_rate, short_spans, wear_intervals

_RATES = """Condition lost per year, with 95% confidence intervals (low, high).
Intervals with a rise in rating or a reconstruction are set aside as repairs.
What remains wore slowly, so true wear is faster; --curve allows for that."""
_INDEX_RATES = """Condition lost per year, with 95% confidence intervals (low, high).
A small rise in rating is taken as inspectors' error. Large or lasting rises count as repairs."""
_CURVES = """Years spent at each rating, with 95% confidence intervals (low, high).
Wear is fitted together with repairs, whose rate is a year for each element.
Ratings that were seen too seldom keep the policy's own years."""
_BANDS = """Years spent in each band of {:g} points, with 95% confidence intervals (low, high).
A band's rating is its middle. Bands that were seen too seldom keep the policy's own years."""


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Tabular):
    """The wear that `fit` found in past inspections.

    Attributes
    ----------
    rates : DataFrame
        For each element, its `rate` in points a year, its `spread` as a fraction, their 95%
        confidence intervals, and its `inspection_error` in points. What is unknown is NaN.
    policy : Policy
        The given policy, with the fitted wear put in.
    spreads : dict
        The spread of each element that has one, as `bridgecp.adapt` takes it.
    correlation : float or None
        Of the wear of two elements of one bridge. None if the inspections cannot show it.
    notes : tuple of str
        Why a spread or the correlation is missing.
    curves, backtest, hindcast : DataFrame or None
        Of a fit of curves: the years at each rating, and two tests on bridges that were held out.

    Examples
    --------
    >>> bridgecp.network.fit("params/synthetic-history.csv").rates["element"][0]
    'deck'
    """

    rates: pd.DataFrame
    policy: Policy
    unused_rows: int
    reading: str = ""
    curves: pd.DataFrame | None = None
    backtest: pd.DataFrame | None = None
    hindcast: pd.DataFrame | None = None
    correlation: float | None = None
    notes: tuple[str, ...] = ()
    _method: str = ""  # how the table was fitted, in words

    @property
    def spreads(self) -> dict[str, float]:
        known = self.rates.dropna(subset="spread")
        return dict(zip(known["element"], known["spread"], strict=True))

    @property
    def mean_miss(self) -> float | None:
        """Of the backtest's forecast shares."""
        return mean_miss(self.backtest, "forecast_share")

    @property
    def given_policy_mean_miss(self) -> float | None:
        return mean_miss(self.backtest, "given_policy_share")

    def to_frame(self) -> pd.DataFrame:
        return self.rates if self.curves is None else self.curves

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `--json` prints it."""
        tables = {
            name: records(getattr(self, name))
            for name in ("rates", "curves", "backtest", "hindcast")
        }
        figures = ("mean_miss", "given_policy_mean_miss", "unused_rows", "spreads", "correlation")
        return tables | {name: getattr(self, name) for name in figures} | {"notes": [*self.notes]}

    def display_frame(self) -> pd.DataFrame:
        if self.curves is None:
            return self.rates.drop(columns=COLUMNS)
        is_seen = self.curves.groupby("element")["intervals"].transform("any")
        return self.curves[is_seen].round({"years": 1, "low": 1, "high": 1, "repair_rate": 3})

    def footnote(self) -> str:
        lines = variability_in_words(self.rates.set_index("element"), self.correlation)
        return "\n".join(["", *lines, *self.notes])

    def checks(self) -> list[Table]:
        """The backtest and the hindcast, each under what it means."""
        if self.backtest is None or self.hindcast is None:
            return []
        if self.mean_miss is None or self.given_policy_mean_miss is None:
            return [Table(self.backtest, "There are too few bridges for a backtest.")]
        backtest = (
            "Backtest: fitted to half of the bridges, the share of the rest whose rating falls.\n"
            f"The mean miss is {100 * self.mean_miss:.1f} percentage points; the given policy's is "
            f"{100 * self.given_policy_mean_miss:.1f}.\n"
            "That tests shares of an inventory, not the date of any one bridge."
        )
        hindcast = "Hindcast: the rest at their last inspection, forecast from their first."
        shares = self.hindcast.rename(columns={"forecast": "forecast_share", "seen": "seen_share"})
        return [
            Table(self.backtest, backtest),
            Table(shares.replace("deck_area", "deck area"), hindcast),
        ]

    def headline(self) -> str:
        lines = [self._method]
        kept = self.rates.loc[~(self.rates["rate"] > 0), "element"].tolist()
        if kept and self.curves is None:
            lines.append(f"No wear was seen, so the policy keeps its own: {', '.join(kept)}.")
        if self.unused_rows:
            lines.append(f"Rows that could not be used: {self.unused_rows:,}.")
        return "\n".join(lines)


def _with_rates(policy: Policy, rates: pd.Series) -> Policy:
    elements = [
        dict(element) | ({"deterioration": float(f"{mean:.4g}")} if mean > 0 else {})
        for element, mean in zip(policy.elements, rates, strict=True)
    ]
    name = f"{policy.name} with fitted rates".strip()
    return Policy.from_dict(dict(policy) | {"name": name, "elements": elements})


def fit(
    inventories: InventoryLike | Sequence[InventoryLike],
    policy: PolicyLike = None,
    *,
    mapping: MappingLike = None,
    curve: bool = False,
) -> Fit:
    """Fit the wear of each of the policy's elements to past inspections, and measure its spread.

    Parameters
    ----------
    inventories : path, DataFrame, or a list of them
        A history, or files of several years. A row is dated by its `year` or its inspection.
    policy : path or Policy, optional
        Names the elements and the scale of their ratings. By default, the US example.
    mapping : path or dict, optional
        What the file's own headings and ratings stand for.
    curve : bool
        Fit the years spent at each rating, in place of one rate in points a year.

    Returns
    -------
    Fit

    Examples
    --------
    >>> fitted = bridgecp.network.fit("params/index-history.csv", "params/index-policy.yaml")
    >>> round(fitted.spreads["Girder"], 1), round(fitted.correlation, 1)
    (0.9, 0.4)
    """
    policy = load_policy(policy)
    layout = load_mapping(mapping, policy)
    sources = inventories if isinstance(inventories, list | tuple) else [inventories]
    read = [read_inventory(each, policy, layout, sized=False) for each in sources]
    if not read:
        remedy = "give a history table, or two or more years"
        raise InputError(f"there is no inventory to fit; {remedy}.")
    history = pd.concat([each.table.assign(file=each.file) for each in read], ignore_index=True)
    history["bridge"] = histories.bridge_keys(history, read[0].file)
    joined = replace(read[0], table=history)
    history = histories.without_stray_dates(joined, history["bridge"]).table
    grading = Grading.of(policy, history)
    history = histories.believable_ratings(history, policy.rating_columns, grading)
    unused = sum(len(each.skipped) for each in read) + int(history["time"].isna().sum())
    history = histories.newest_first(history.dropna(subset="time"), policy.rating_columns)
    history = history.sort_values(["time", "bridge"], kind="stable")
    tables = [wear_intervals(history, column, grading) for column in policy.rating_columns]
    rates = pd.DataFrame([mean_rate(table) for table in tables])
    rates.insert(0, "element", [element.name for element in policy.elements])
    if not rates["intervals"].any():
        problem = "no bridge is rated at two dates"
        remedy = "give a table with a year column, or NBI files of two or more years"
        if rates["repairs"].any():
            problem = "no bridge is rated at two dates without a rise in between"
            remedy = "if lower ratings are better, say so under `ratings` in a mapping"
        raise InputError(f"{', '.join(each.file for each in read)}: {problem}; {remedy}.")
    reading = "\n".join(dict.fromkeys(each.reading for each in read))
    measured = variability(short_spans(history, policy, grading), grading.step, grading.is_index)
    rates = rates.join(measured.table, on="element")
    result = Fit(
        rates, policy, unused, reading, correlation=measured.correlation, notes=measured.notes
    )
    if not curve:
        method = _INDEX_RATES if grading.is_index else _RATES
        return replace(result, policy=_with_rates(policy, rates["rate"]), _method=method)
    if grading.is_index:
        ratings = Ratings.of_index(policy, tables, grading, rates["inspection_error"].max())
    else:
        given = history[policy.rating_columns].stack().dropna()
        ratings = Ratings.of(policy, given, layout.word_ratings)
    seen = [ratings.with_states(table) for table in tables]
    pairs = progress(zip(policy.elements, seen, strict=True), len(seen), "Curves")
    years = pd.concat([years_at_ratings(*pair, ratings) for pair in pairs], ignore_index=True)
    return replace(
        result,
        policy=with_curves(policy, years, ratings),
        curves=years,
        backtest=backtest(policy, seen, ratings, {*years.dropna(subset="low")["element"]}),
        hindcast=hindcast(policy, history, ratings),
        _method=_BANDS.format(ratings.step) if ratings.are_bands else _CURVES,
    )
