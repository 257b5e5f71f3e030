"""Uncertain wear: the exact strategy beside plain recursion, and whole studies."""

import multiprocessing
import time
from functools import partial

import yaml

import bridgecp
from tests.oracle.uncertain_wear import expected_lcc

from .measure import CASES, PAPER, process, show, timed

_PATIENCE = 45  # seconds for plain recursion, which is far from done by then
_WEAR = (("30%", 0), ("90%", 0.4))  # spreads and correlations; real inspections show the second


def _plain_recursion(lcc: float) -> tuple[float, bool]:
    """Its seconds, and whether it finished. If it did, it must have found that LCC."""
    with multiprocessing.Pool(1) as pool:
        start = time.perf_counter()
        recursion = pool.apply_async(expected_lcc, (yaml.safe_load(PAPER.read_text()), 0.3))
        recursion.wait(_PATIENCE)
        seconds = time.perf_counter() - start
        if recursion.ready() and abs(lcc / recursion.get() - 1) > 1e-6:
            raise RuntimeError(f"bridgecp has {lcc} and plain recursion has {recursion.get()}")
        return seconds, recursion.ready()


def wear() -> None:
    paper = bridgecp.load(PAPER)
    # Two paths leave the exact strategy, and a little work for the other three.
    exact, study = timed(partial(bridgecp.adapt, paper, 0.3, paths=2))
    whole = timed(partial(bridgecp.adapt, paper, 0.3, paths=5000))[0]
    rows = [
        ("exact strategy", exact, True),
        ("plain recursion", *_plain_recursion(study.lcc)),
        ("study, 5,000 paths", whole, True),
    ]
    show("The paper's bridge at a spread of 30%", "work seconds finished", rows)

    bridges = [PAPER, PAPER.with_name("river-crossing.xlsx"), *CASES.glob("hard-20x050*")]
    runs = []
    for path in bridges:
        for spread, correlation in _WEAR:
            flags = ("--spread", spread, "--correlation", correlation)
            runs.append((path.stem, spread, correlation, *process("adapt", path, *flags)))
    show("Studies as whole processes", "bridge spread correlation seconds megabytes", runs)
