import argparse
import platform
from functools import partial
from pathlib import Path
from typing import Any

import bridgecp
from bridgecp.parallel.cores import worker_count

from . import inventory, single
from .measure import PAPER

parser = argparse.ArgumentParser("python -m benchmarks")
parser.add_argument("parts", nargs="*", help="which to run (default all)")
parser.add_argument(
    "--inventory", type=Path, default=PAPER.with_name("synthetic-nbi.txt"), help="an NBI file"
)
given = parser.parse_args()

parts: dict[str, Any] = {
    name: getattr(single, name) for name in ("search", "growth", "processes", "ranking", "what_if")
}
parts |= {name: partial(getattr(inventory, name), given.inventory) for name in ("scale", "budget")}
if set(given.parts) - set(parts):
    parser.error(f"the parts are {', '.join(parts)}")

print(f"{worker_count(None)} cores, {platform.machine()}, Python {platform.python_version()}")
bridgecp.solve(bridgecp.load(PAPER))
for name in given.parts or parts:
    parts[name]()
