"""What the notebooks need beyond the main interface.

Widgets and figures take seconds to import, so a run of a sweep loads them only if it uses them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bridgecp.display import Table
from bridgecp.whatif.sweeps import crossing

from . import conclusions
from .helpers import check_parameters, find, find_costs
from .links import ReportLinks
from .stored_runs import costs_table, read_runs, save_run

if TYPE_CHECKING:
    from .explorer import Explorer
    from .overlap_questions import OverlapQuestions
    from .paper_outputs import sensitivity_figures
    from .wear_questions import WearQuestions

__all__ = [
    "Explorer", "OverlapQuestions", "ReportLinks", "Table", "WearQuestions", "check_parameters",
    "conclusions", "costs_table", "crossing", "find", "find_costs", "read_runs", "save_run",
    "sensitivity_figures",
]  # fmt: skip

_MODULES = {
    "Explorer": "explorer",
    "OverlapQuestions": "overlap_questions",
    "WearQuestions": "wear_questions",
    "sensitivity_figures": "paper_outputs",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
