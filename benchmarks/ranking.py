"""The core's rankings, what a hand-over loses, and one bridge beside the last release."""

import json
import statistics
import subprocess
import sys
import time
from functools import partial
from unittest import mock

import bridgecp
from bridgecp.optimise import ranking

from .measure import CASES, LAST_RELEASE, PAPER, ROOT, release, show, timed

_TURNS = 6  # the least time of so many is taken, since a machine's speed drifts
# Both releases run this in turns, each with its search compiled. It prints seconds by work.
_WORKS = """
import json, pathlib, sys, timeit, bridgecp
from bridgecp.compiling.compiler import Entry
Entry.plain_seconds = float("inf")
paper, cases = bridgecp.load(sys.argv[1]), pathlib.Path(sys.argv[2])

def best(call, *given):
    return min(timeit.repeat(lambda: call(*given), number=1, repeat=3))

def constrained(holds):
    problem = bridgecp.problem(paper)
    for year in range(1, 51):
        problem.addConstraint(holds, [("Girder", year), ("Bridge deck", year)])
    return problem

seconds = {"solve, the paper": best(bridgecp.solve, paper)}
for kind in ("size", "hard", "renew", "ruled"):
    bridges = map(bridgecp.load, sorted(cases.glob(f"{kind}-*")))
    seconds[f"solve, all {kind}-*"] = sum(best(bridgecp.solve, each) for each in bridges)
seconds["ten best, the paper"] = best(bridgecp.rank, paper)
seconds["ten best, girder and deck apart"] = best(
    bridgecp.rank, constrained(lambda girder, deck: not (girder and deck))
)
seconds["ten best, no girder without the deck"] = best(
    bridgecp.rank, constrained(lambda girder, deck: not girder or bool(deck))
)
print(json.dumps(seconds))
"""


def core() -> None:
    rows = []
    for percent in range(11):
        bridge = bridgecp.load(PAPER).replace({"discount_rate": percent / 100})
        start = time.process_time()
        bridgecp.core.rank(bridge, top=10)
        rows.append((percent, time.process_time() - start))
    show("The paper's ten best, by the core", "percent processor_seconds", rows)

    problem = bridgecp.problem(bridgecp.load(PAPER))
    for year in range(1, 51):
        pair = [("Girder", year), ("Bridge deck", year)]
        problem.addConstraint(lambda girder, deck: not (girder and deck), pair)
    by_the_core, best = timed(partial(bridgecp.core.rank, problem))
    by_the_accelerator, ranked = timed(partial(bridgecp.rank, problem))
    both = [("core.rank", by_the_core, best[0][0]), ("rank", by_the_accelerator, ranked[0].lcc)]
    show("The ten best with the girder and the deck apart", "function seconds lcc", both)

    losses = []
    for kind in ("size-03x050", "late", "practical", "queue"):
        for path in sorted(CASES.glob(f"{kind}-*")):
            rank = partial(bridgecp.rank, bridgecp.load(path))
            with mock.patch.object(ranking, "_MOST_ELEMENTS", 0):
                at_once = timed(rank)[0]
            losses.append(timed(rank)[0] - at_once)
    row = len(losses), statistics.median(losses), max(losses)
    show("Seconds lost by trying the core first", "bridges median most", [row])


def releases() -> None:
    command = [sys.executable, "-c", _WORKS, str(PAPER), str(CASES)]
    turns = _TURNS * [ROOT, release()]
    runs = [json.loads(subprocess.check_output(command, cwd=cwd)) for cwd in turns]
    rows = []
    for work in runs[0]:
        ours, theirs = (min(run[work] for run in runs[side::2]) for side in (0, 1))
        rows.append((work, ours, theirs, ours / theirs))
    show(f"Beside {LAST_RELEASE}", "work seconds its_seconds ratio", rows)
