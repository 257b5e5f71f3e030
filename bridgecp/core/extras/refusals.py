"""What some tasks cannot take: a problem in place of a bridge, or a model's own `closure_cost`."""

from bridgecp.errors import InputError, shown
from bridgecp.model.bridge import Bridge

from .open_problem import OpenProblem


def check_is_bridge(given: object, task: str) -> None:
    """For a task that changes the bridge, under which a problem's constraints may not hold."""
    if isinstance(given, OpenProblem):
        raise InputError(
            f"{task} takes a bridge, not a problem; to vary inputs under your own constraints, add "
            "them in notebooks/02-scenario.ipynb and run the papermill sweep, `bridgecp sweep`."
        )
    if not isinstance(given, Bridge):
        raise InputError(f"the bridge is {shown(given)}; give what bridgecp.load returns.")


def refuse_own_closure_cost(bridge: Bridge, task: str) -> None:
    """For a task whose method rests on the paper's Eq. 15."""
    if bridge.cost_model and bridge.overrides("closure_cost"):
        raise InputError(
            f"{task} cannot follow the cost model {bridge.cost_model.name}, which overrides "
            "closure_cost; use solve, rank or sweep, or a model that does not override it."
        )
