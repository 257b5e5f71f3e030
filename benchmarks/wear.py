"""Uncertain wear: the exact strategy beside plain recursion, and large bridges."""

import time
from functools import partial

import yaml

import bridgecp
from tests.oracle.uncertain_wear import expected_lcc

from .measure import CASES, PAPER, process, show, timed


def wear() -> None:
    paper = bridgecp.load(PAPER)
    # Two paths leave the exact strategy, and a little work for the other four.
    exact, study = timed(partial(bridgecp.adapt, paper, 0.3, paths=2))
    whole = timed(partial(bridgecp.adapt, paper, 0.3, paths=5000))[0]
    start = time.perf_counter()
    expected = expected_lcc(yaml.safe_load(PAPER.read_text()), 0.3)
    plain = time.perf_counter() - start
    if abs(study.lcc / expected - 1) > 1e-6:
        raise RuntimeError(f"bridgecp has {study.lcc} and plain recursion has {expected}")
    rows = [("exact strategy", exact), ("plain recursion", plain), ("study, 5,000 paths", whole)]
    show("The paper's bridge at a spread of 30%", "work seconds", rows)

    large = PAPER.with_name("river-crossing.xlsx"), *CASES.glob("hard-20x050*")
    runs = [(path.stem, *process("adapt", path, "--spread", "30%")) for path in large]
    show("Large bridges, as whole processes", "bridge seconds megabytes", runs)
