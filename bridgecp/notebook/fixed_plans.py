"""The best plans of the unchanged bridge, which a sweep prices again at each of its points.

They are the same in every run. So `bridgecp sweep` solves them once, and leaves them in the
folder of each run while its notebook executes.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bridgecp.core.problem import Terms, domains_of
from bridgecp.core.works import Work
from bridgecp.errors import InputError
from bridgecp.files.output import write_text
from bridgecp.model.bridge import Bridge
from bridgecp.optimise.comparing import Comparison
from bridgecp.optimise.solving import solve_terms
from bridgecp.results.evaluation import evaluate
from bridgecp.results.schedule import Result

from .identity import identity

_FILE = "proven-plans.json"


@contextmanager
def plans_left_in(folder: Path, comparison: Comparison) -> Iterator[None]:
    """Only proven plans are left: a notebook with a longer time limit may improve on the others."""
    results = [comparison.traditional, comparison.concurrent]
    plans = {result.strategy: result.works for result in results if result.status == "optimal"}
    content = {"of": identity(comparison.concurrent.bridge), "plans": plans}
    write_text(folder / _FILE, json.dumps(content))
    try:
        yield
    finally:
        (folder / _FILE).unlink(missing_ok=True)


def _proven_plans(bridge: Bridge, folder: Path | None) -> dict[str, list[Work]]:
    """By strategy. There are none if the notebook has changed the bridge that the sweep gave it."""
    if folder is None or not (folder / _FILE).exists():
        return {}
    content = json.loads((folder / _FILE).read_bytes())
    if content["of"] != identity(bridge):
        return {}
    return {name: [Work(*work) for work in works] for name, works in content["plans"].items()}


def _solved(terms: Terms, scenario: Bridge, time_limit: float) -> Result:
    try:
        return solve_terms(terms, time_limit)
    except KeyError as error:
        only_in_scenario = scenario.parameters.keys() - terms.bridge.parameters.keys()
        for name in only_in_scenario.intersection(error.args):
            raise InputError(
                f"parameters.{name} is set only in the changes, but the cost model needs it for "
                f"the fixed plans of the unchanged file too; add `parameters: {{{name}: 0}}`, with "
                "its usual value, to the bridge file."
            ) from None
        raise


def fixed_plans(
    bridge: Bridge, ranked: Terms, folder: Path | None, time_limit: float
) -> list[Result]:
    """The traditional plan, then the concurrent one under the constraints of the ranking."""
    known = domains_of(bridge)  # the scenario may have another horizon
    added = tuple(each for each in ranked.added if all(name in known for name in each.variables))
    proven = _proven_plans(bridge, folder)
    results = []
    for terms in (Terms(bridge, "traditional"), Terms(bridge, "concurrent", added)):
        if terms.strategy in proven and not terms.added:
            priced = evaluate(bridge, proven[terms.strategy], terms.strategy)
            results.append(Result.of(priced, "optimal", priced.lcc))
        else:
            results.append(_solved(terms, ranked.bridge, time_limit))
    return results
