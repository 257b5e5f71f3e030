"""The accelerator: the core's model as arrays, and a compiled search that proves the best plan.

The core is the model, and python-constraint ranks the paper's bridge without anything in here. The
accelerator gives the same answers for what is too large for that: many elements, rules, sweeps of
thousands of points, and whole inventories. A *plan* is a schedule as an array.

    batches, model_tables   from bridges and their cost models to arrays, and from plans to works
    stacked                 one bridge that stands for many, with arrays for numbers
    search/                 arrays in, plans and lower bounds out
    conflicts               how the search keeps rules and added constraints
    listing                 the next best schedules, for a ranking
    cross_check             the core prices and checks what the search returns
    compiling/              runs one source as plain Python, or compiled by Numba

The rest of the package imports only the names below, and only from here.
"""

from typing import TYPE_CHECKING

from .batches import (
    day_prices,
    plan_of,
    replacement_index,
    set_own_price,
    starts_of,
    to_batch,
    works_of,
)
from .compiling.compiler import Entry, QuietEntry, inlined, is_compiling
from .conflicts import conflicts_of
from .cross_check import CrossCheck
from .listing import Listing
from .search.arrays import (
    NEVER,
    NO_REPLACEMENT,
    NO_WORK,
    OTHER_FLOOR,
    WINDOW_FLOOR,
    Batch,
    PlanCosts,
    account,
)
from .search.engine import Found, guess_batch, search_batch, tie_margin, year_replaced
from .search.graph import graph_of, last_years
from .search.rounds import cost_of
from .search.stopping import Stopped, new_stop, stoppable
from .search.threads import ALLOWANCE, usable_cores
from .stacked import StackedElement, StackedReplacement, StackedTreatment

if TYPE_CHECKING:
    from .search.arcflow import ArcFlow

__all__ = [  # noqa: RUF022
    # Bridges as arrays
    "Batch", "to_batch", "set_own_price", "day_prices", "starts_of", "WINDOW_FLOOR", "OTHER_FLOOR",
    "StackedElement", "StackedTreatment", "StackedReplacement",
    # Plans, and what they cost
    "plan_of", "works_of", "account", "PlanCosts", "NO_WORK",
    "replacement_index", "year_replaced", "NO_REPLACEMENT", "NEVER",
    # The search
    "search_batch", "guess_batch", "Found", "conflicts_of", "tie_margin", "Listing", "CrossCheck",
    # A bridge's graph, and its integer programme for HiGHS
    "graph_of", "last_years", "cost_of", "ArcFlow",
    # Stopping a search, and sharing the cores
    "new_stop", "stoppable", "Stopped", "ALLOWANCE", "usable_cores",
    # Compiling a loop
    "Entry", "QuietEntry", "inlined", "is_compiling",
]  # fmt: skip


def __getattr__(name: str) -> "type[ArcFlow]":
    if name != "ArcFlow":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .search.arcflow import ArcFlow  # on first use, since it loads HiGHS

    return ArcFlow
