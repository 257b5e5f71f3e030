"""Tests of a fit on bridges that it was not fitted to: the backtest and the hindcast."""

import numpy as np
import pandas as pd

from bridgecp.model.rating_chain import Chain
from bridgecp.model.wear import condition_after
from bridgecp.network.policy import Policy, RatedElement
from bridgecp.parallel.progress import progress

from .curves import Ratings, years_at_ratings
from .intervals import intervals

_BACKTEST = "element rating intervals mean_years observed_share forecast_share given_policy_share"


def held_out(bridges: pd.Series) -> set[str]:
    """Every other bridge in order of ID, so that both halves span the same owners and districts."""
    return set(sorted(bridges.unique())[1::2])


def _falls_under(
    policy: Policy, element: RatedElement, seen: pd.DataFrame, ratings: Ratings
) -> np.ndarray:
    """For each interval, the chance of losing a point if the policy plans the element."""
    rating = seen["rating"].to_numpy()
    edge = rating - ratings.step / 2
    # Whatever starts below this condition is past the edge by the end of the interval.
    critical = condition_after(element.deterioration, edge, -seen["years"].to_numpy())
    if policy.rating_step is None and not ratings.are_bands:
        return (rating < critical).astype(float)
    above_all = critical > (policy.scale[1] if policy.scale else np.inf)
    return np.where(above_all, 1, np.minimum((critical - edge) / ratings.step, 1))


def backtest(
    policy: Policy, seen: list[pd.DataFrame], ratings: Ratings, fitted: set[str]
) -> pd.DataFrame:
    """By `fitted` element and rating, the share of held-out intervals that end lower."""
    tested = held_out(pd.concat([each["bridge"] for each in seen]))
    tables = []
    for element, own in progress(zip(policy.elements, seen, strict=True), len(seen), "Backtest"):
        is_tested = own["bridge"].isin(tested)
        if element.name not in fitted or is_tested.all() or not is_tested.any():
            continue
        rows = own[is_tested].assign(element=element.name)
        rows = rows[~rows["repaired"]] if ratings.are_bands else rows
        start = rows["start"].to_numpy()
        rows["rating"] = ratings.values()[start]
        rows["fell"] = rows["end"] > start
        if ratings.are_bands:  # noise crosses their edges, so count the share of a band lost
            rows["fell"] = (rows["before"] - rows["after"]) / ratings.step
            stays = years_at_ratings(element, own[~is_tested], ratings)["years"].to_numpy()
            rows["forecast"] = rows["years"] / stays[start]
        else:
            chain = Chain(own[~is_tested], ratings.years_under(element))
            is_lower = np.arange(ratings.size) > start[:, None]
            chances = chain.forecast(start, rows["years"].to_numpy())
            rows["forecast"] = (chances * is_lower).sum(axis=1)
        rows["given"] = _falls_under(policy, element, rows, ratings)
        table = rows.groupby(["element", "rating"]).agg(
            intervals=("years", "size"),
            mean_years=("years", "mean"),
            observed_share=("fell", "mean"),
            forecast_share=("forecast", "mean"),
            given_policy_share=("given", "mean"),
        )
        tables.append(table[::-1].reset_index())
    if not tables:
        return pd.DataFrame(columns=_BACKTEST.split())
    return pd.concat(tables, ignore_index=True)


def mean_miss(table: pd.DataFrame | None, column: str) -> float | None:
    """Between forecast and observed shares, weighted by the number of intervals."""
    if table is None or table.empty:
        return None
    misses = (table[column] - table["observed_share"]).abs()
    return float(np.average(misses, weights=table["intervals"]))


def hindcast(policy: Policy, history: pd.DataFrame, ratings: Ratings) -> pd.DataFrame:
    """The held-out bridges' good, fair and poor shares at their last date, from their first.

    The forecast is by one more chain, of each bridge's lowest rating. Repairs go on as they did.
    """
    history = history.assign(lowest=history[policy.rating_columns].min(axis=1))
    seen = ratings._replace(noise_share=0).with_states(intervals(history, "lowest"))
    is_tested = seen["bridge"].isin(held_out(seen["bridge"]))
    rows = []
    if is_tested.any():
        chain = Chain(seen[~is_tested], ratings.years_under(policy.elements[0]))
        by_bridge = seen[is_tested].groupby("bridge")
        spans = by_bridge.agg({"start": "first", "end": "last", "years": "sum"})
        forecast = chain.forecast(spans["start"].to_numpy(), spans["years"].to_numpy())
        areas = history["deck_area_m2"].fillna(history["length_m"] * history["width_m"])
        weights = {"bridges": pd.Series(1.0, spans.index)}
        weights["deck_area"] = areas.groupby(history["bridge"]).last()[spans.index].fillna(0)
        conditions = np.array(["poor", "fair", "good"])[policy.grades(ratings.values())]
        for by, weight in weights.items():
            for condition in ("good", "fair", "poor") if weight.any() else ():
                is_in = conditions == condition
                shares = [forecast @ is_in, is_in[spans["end"]]]
                rows.append((by, condition, *np.average(shares, axis=1, weights=weight)))
    return pd.DataFrame(rows, columns=["by", "condition", "forecast", "seen"])
