"""Figures, drawn with seaborn. Each function returns a Matplotlib figure.

Those that draw on one set of axes take `ax`, to draw on yours instead.
"""

from importlib import import_module
from typing import Any

from .schedule import condition, frontier, idea, spending, works
from .sensitivity import benefit_cost, both_strategies, costs, lcc_curve, risk, saving_map, tornado
from .traffic import queue

__all__ = [
    "backtest", "benefit_cost", "both_strategies", "budget_cost", "condition", "coordination",
    "costs", "frontier", "hindcast", "idea", "lcc_curve", "outlook", "poor_share", "queue", "risk",
    "saving_map", "scenarios", "spending", "tornado", "works", "yearly_spending",
]  # fmt: skip

# The figures of inventories lie with the rest of that code, and load on first use.
_OF_INVENTORIES = {
    "programmes": ("budget_cost", "outlook", "poor_share", "scenarios", "yearly_spending"),
    "coordination": ("coordination",),
    "fits": ("backtest", "hindcast"),
}


def __getattr__(name: str) -> Any:
    for module, names in _OF_INVENTORIES.items():
        if name in names:
            return getattr(import_module(f"bridgecp.network.plots.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
