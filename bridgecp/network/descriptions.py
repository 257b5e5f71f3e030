"""What an engineer looks at in a bridge's record, in words."""

import numpy as np
import pandas as pd

from .inventory.headings import CONCERNS
from .policy import Policy, inspected_column


def _listed(parts: list[np.ndarray]) -> list[str]:
    """Each part is "", or ends in "; "."""
    return [text[:-2] for text in np.sum(parts, axis=0).tolist()]


def described(records: pd.DataFrame, policy: Policy) -> pd.DataFrame:
    """Each row's `place`, as "road over river", its `ratings`, `year_built` and `concerns`."""
    ratings = []
    for element in policy.elements:
        rows, values = pd.factorize(records[inspected_column(element.name)])  # -1 for none
        texts = [f"{element.name} {value:g}; " for value in values]
        ratings.append(np.array([*texts, ""], object)[rows])
    flags = records[["closed", *CONCERNS]] == 1
    flags["needs_posting"] &= ~(flags["posted"] | flags["closed"])
    concerns = [
        np.array(["", f"{name.replace('_', ' ')}; "], object)[flags[name].astype(int)]
        for name in flags
    ]
    road = records["name"].where(records["name"] != "", records["bridge_id"])
    columns = {
        "place": road + (" over " + records["crosses"]).where(records["crosses"] != "", ""),
        "ratings": _listed(ratings),
        "year_built": records["year_built"].astype("Int64"),
        "concerns": _listed(concerns),
    }
    return pd.DataFrame(columns, records.index)


def in_sentences(record: pd.Series, policy: Policy) -> str:
    """Of one `described` row, for a bridge that leaves its inventory."""
    sentences = [
        record["place"] != record["bridge_id"] and record["place"],
        pd.notna(record["year_built"]) and f"Built in {record['year_built']}",
        f"Ratings as inspected: {record['ratings']}",
        record["concerns"] and f"Concerns: {record['concerns']}",
        policy.rating_step and "Its starting conditions were drawn by lot within those ratings",
    ]
    return " ".join(f"{sentence}." for sentence in sentences if sentence)
