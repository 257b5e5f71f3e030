import argparse
import platform
from functools import partial
from pathlib import Path
from typing import Any

import bridgecp
from bridgecp.accelerator import Entry
from bridgecp.parallel.cores import worker_count

from . import cost_models, fitting, inventory, ranking, rules, single, wear
from .measure import PAPER

parser = argparse.ArgumentParser("python -m benchmarks")
parser.add_argument("parts", nargs="*", help="which to run (default all)")
parser.add_argument(
    "--inventory", type=Path, help="Maryland's NBI file, for the parts that need one"
)
parser.add_argument("--history", type=Path, help="yearly ratings in a CSV file, for fitting")
parser.add_argument("--bridges", type=int, default=620_000, help="how many, for scale")
given = parser.parse_args()

parts: dict[str, Any] = {
    name: getattr(single, name) for name in ("search", "growth", "processes", "what_if")
}
parts |= {"rules": rules.rules, "core": ranking.core, "releases": ranking.releases}
parts |= {"cost_models": cost_models.cost_models, "wear": wear.wear, "coverage": fitting.coverage}
if given.history:
    parts["fitting"] = partial(fitting.fitting, given.history.resolve())
if given.inventory:
    parts["first_runs"] = partial(inventory.first_runs, given.inventory)
    parts["no_budget"] = partial(inventory.no_budget, given.inventory)
    parts["budget"] = partial(inventory.budget, given.inventory)
    parts["hard_budget"] = partial(inventory.hard_budget, given.inventory)
    parts["counties"] = partial(inventory.counties, given.inventory)
    parts["scale"] = partial(inventory.scale, given.inventory, given.bridges)
if set(given.parts) - set(parts):
    parser.error(f"the parts are {', '.join(parts)}; --inventory and --history add others")

print(f"{worker_count(None)} cores, {platform.machine()}, Python {platform.python_version()}")
Entry.plain_seconds = float("inf")  # so that what is timed in this process is compiled
bridgecp.rank(bridgecp.load(PAPER).replace({"rules.min_years_between": 2}))
for name in given.parts or parts:
    parts[name]()
