import numpy as np
import pandas as pd

from bridgecp import network

ROWS = pd.DataFrame({"bridge_id": [f"B{n}" for n in range(2000)], "deck": 6, "substructure": 6})
ROWS = ROWS.assign(year_built=1900 + ROWS.index // 20, length_m=10 + ROWS.index / 10)


def conditions(rows, **filters):
    return network.plan(rows, **filters).bridges.set_index("bridge_id")


def test_lots_are_even_and_tell_nothing_of_age_size_or_each_other():
    placed = conditions(ROWS).assign(year_built=ROWS["year_built"].to_numpy())
    counts, _ = np.histogram(placed["deck"], 5, (5.5, 6.5))
    assert counts.sum() == 2000 and counts.min() > 350
    related = placed[["deck", "substructure", "year_built", "deck_area_m2"]].corr()["deck"]
    assert related[1:].abs().max() < 0.07


def test_conditions_stay_within_the_scale():
    placed = conditions(ROWS[:50].assign(deck=9, substructure=0))
    assert (placed["deck"].max(), placed["substructure"].min()) == (9, 0)
