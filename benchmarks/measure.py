"""Timing calls and whole processes, and printing the figures."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from bridgecp.display import Table, frame

ROOT = Path(__file__).parent.parent
PAPER = ROOT / "params" / "paper.yaml"
CASES = ROOT / "tests" / "cases"
LAST_RELEASE = "1.4.0"
_COMMITS = {"1.0.0": "aac2da8", "1.2.0": "f79b42b", "1.4.0": "3880402"}
# A child's peak memory starts at its parent's, so a small process stands between the two.
_WATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.run(sys.argv[1:]).returncode
print(status, time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def timed(call: Callable[[], Any]) -> tuple[float, Any]:
    """The median of up to 9 runs, within about a second, and the last result."""
    times: list[float] = []
    while len(times) < 9 and sum(times) < 1:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def python(*arguments: object, cwd: Path = ROOT, **environment: str) -> tuple[float, float]:
    """Seconds and peak megabytes of one Python process."""
    command = [sys.executable, *map(str, arguments)]
    run = subprocess.run(
        [sys.executable, "-c", _WATCH, *command],
        capture_output=True,
        cwd=cwd,
        env=os.environ | {"PYTHONPATH": str(cwd)} | environment,  # a sweep's kernels run elsewhere
    )
    status, seconds, peak = map(float, run.stdout.split()[-3:])
    if status != 0:
        raise RuntimeError(f"this failed: {' '.join(command)}")
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def process(*arguments: object, cwd: Path = ROOT, **environment: str) -> tuple[float, float]:
    """The same for one command of the `bridgecp` that is in `cwd`."""
    return python("-m", "bridgecp", *arguments, cwd=cwd, **environment)


@cache
def release(version: str = LAST_RELEASE) -> Path:
    """An earlier release with its own examples, taken from the history."""
    folder = ROOT / "build" / f"release-{version}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", _COMMITS[version]], cwd=ROOT)
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return folder


def show(title: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
    print(f"\n{Table(frame(rows, columns.split()), title)}", flush=True)
