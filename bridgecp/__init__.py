"""Least life-cycle cost schedules for concurrent maintenance of bridge elements.

The names listed here, and those in `bridgecp.core`, `bridgecp.plots`, `bridgecp.network` and
`bridgecp.notebook`, are the public interface. Each is imported on first use, so start-up is short.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__

if TYPE_CHECKING:
    from .adaptive.planning import adapt
    from .core.costs import CostModel
    from .core.problem import problem
    from .core.works import Work
    from .errors import Infeasible, InputError, InputWarning
    from .files.bridge_file import load, save
    from .model.bridge import Bridge
    from .optimise.comparing import Comparison, compare
    from .optimise.ranking import rank, schedules
    from .optimise.repair_or_replace import repair_or_replace
    from .optimise.solving import solve
    from .optimise.trade_off import frontier
    from .reports.bridge_report import report
    from .reports.exporting import export
    from .results.evaluation import evaluate
    from .results.plan_file import load_plan
    from .results.ranking import Ranking
    from .results.schedule import Evaluation, Result, Schedule
    from .whatif.risk_result import Risk
    from .whatif.sweep_table import savings
    from .whatif.sweeps import sensitivity, sweep
    from .whatif.uncertainty import risk

_MODULES = {
    "adaptive.planning": ["adapt"],
    "core.costs": ["CostModel"],
    "core.problem": ["problem"],
    "core.works": ["Work"],
    "errors": ["Infeasible", "InputError", "InputWarning"],
    "files.bridge_file": ["load", "save"],
    "model.bridge": ["Bridge"],
    "optimise.comparing": ["Comparison", "compare"],
    "optimise.ranking": ["rank", "schedules"],
    "optimise.repair_or_replace": ["repair_or_replace"],
    "optimise.solving": ["solve"],
    "optimise.trade_off": ["frontier"],
    "reports.bridge_report": ["report"],
    "reports.exporting": ["export"],
    "results.evaluation": ["evaluate"],
    "results.plan_file": ["load_plan"],
    "results.ranking": ["Ranking"],
    "results.schedule": ["Evaluation", "Result", "Schedule"],
    "whatif.sweep_table": ["savings"],
    "whatif.sweeps": ["sensitivity", "sweep"],
    "whatif.risk_result": ["Risk"],
    "whatif.uncertainty": ["risk"],
}

__all__ = [
    "Bridge", "Comparison", "CostModel", "Evaluation", "Infeasible", "InputError", "InputWarning",
    "Ranking", "Result", "Risk", "Schedule", "Work", "__version__", "adapt", "compare", "evaluate",
    "export", "frontier", "load", "load_plan", "problem", "rank", "repair_or_replace", "report",
    "risk", "save", "savings", "schedules", "sensitivity", "solve", "sweep",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in ("core", "plots", "network", "notebook"):
        return import_module(f"{__name__}.{name}")
    for module, names in _MODULES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "core", "network", "notebook", "plots"]
