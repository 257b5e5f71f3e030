"""Check random inputs at the edges against brute force: `make fuzz ARGS="SECONDS SEED"`.

Each round prints its seed. Hypothesis shrinks a failing input, and prints the smallest.
"""

import contextlib
import faulthandler
import itertools
import random
import sys
import time
import warnings

import hypothesis

from tests import edges

ROUNDS = [
    (edges.bridges, edges.check_bridge, contextlib.nullcontext, 500),
    (edges.long_bridges, edges.check_long_bridge, contextlib.nullcontext, 200),
    (edges.inventories, edges.check_inventory, contextlib.nullcontext, 60),
    (edges.bridges, edges.check_bridge, edges.plain_python, 200),
    (edges.long_bridges, edges.check_long_bridge, edges.plain_python, 60),
    (edges.inventories, edges.check_inventory, edges.plain_python, 10),
]


def main(seconds=600, first_seed=None):
    faulthandler.enable()
    warnings.simplefilter("ignore")
    end = time.time() + seconds
    for seed in itertools.count(random.randrange(10**9) if first_seed is None else first_seed):
        inputs, check, way, count = ROUNDS[seed % len(ROUNDS)]
        print(f"seed {seed}: {count} {inputs.__name__}", flush=True)
        settings = hypothesis.settings(
            max_examples=count,
            database=None,
            deadline=None,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        with way():
            hypothesis.seed(seed)(settings(hypothesis.given(inputs())(check)))()
        if time.time() > end:
            break
    print("Nothing was found.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
