"""Damage sample files at random and read them: `make fuzz-readers ARGS="SECONDS SEED"`.

Any outcome but a result or an InputError is a fault, and its input is kept in build/fuzz. Each
input gets 20 seconds, and the process 4 GB. This needs a Unix.
"""

import gzip
import io
import random
import re
import resource
import signal
import sys
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import bridgecp
from bridgecp import network
from bridgecp.model import values
from bridgecp.network.budget.amounts import read_budget
from tests.conftest import CASES, INVENTORIES, PAPER, ROOT, SYNTHETIC

OUT = ROOT / "build" / "fuzz"
TOKENS = [
    *(b"", b"0", b"-1", b"1e15", b"1e308", b"1e-300", b"9" * 400, b"nan", b"inf", b"null", b"N"),
    *(b",", b";", b"\t", b'"', b"'", b"\n", b"\r", b"\0", b"[", b"]", b"{", b"}", b": ", b"[]"),
    *(b"*a", b"&a ", b"<<: ", b"1,234", b"1.234,5", b"5%", b"12 ft", b"2020-02-31"),
    *(b"true", b"- ", b"{}", b"31/12/99", b"\xff\xfe", b"(ft)", b"2012"),
    *(b"\xe9", "²".encode(), "٣".encode(), "橋".encode(), b"\\ud800", b"=1+1", b"Total"),
]  # fmt: skip


def damaged(data, r):
    if data.startswith(b"PK") and r.random() < 0.9:
        old, packed = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        victim = r.choice([name for name in old.namelist() if "sheet" in name or "Strings" in name])
        with zipfile.ZipFile(packed, "w") as new:
            for name in old.namelist():
                new.writestr(name, damaged(old.read(name), r) if name == victim else old.read(name))
        return packed.getvalue()
    for _ in range(r.choice([1, 1, 2, 4])):
        words = list(re.finditer(rb"[\w.%-]+", data))
        a, b = (
            r.choice(words).span()
            if words and r.random() < 0.7
            else sorted(r.randrange(len(data) + 1) for _ in "ab")
        )
        new = r.choice(
            [
                *TOKENS,
                data[a:b] * 2,
                r.randbytes(2),
                *(w[0] for w in r.sample(words, min(9, len(words)))),
            ]
        )
        data = data[:a] + new + data[r.choice([a, b, b, b]) :]
    return data


def targets():
    paper, short = (
        bridgecp.load(PAPER),
        network.Policy.from_dict(dict(network.load_policy()) | {"horizon": 6}),
    )
    few = b"\n".join(SYNTHETIC.read_bytes().splitlines()[:6])
    three, own = INVENTORIES / "three.csv", INVENTORIES / "own-headings.csv"

    def solve(path):
        return str(bridgecp.compare(bridgecp.load(path), time_limit=0.05))

    def plan(path, rules=short, **more):
        programme = network.plan(path, rules, time_limit=0.05, **more)
        return str(programme), programme.bridge(programme.bridges["bridge_id"][0])

    def elements(path):
        (OUT / "b.yaml").write_text(
            PAPER.read_text().split("elements:")[0] + f"elements: {path.name}"
        )
        return solve(OUT / "b.yaml")

    yield from (
        (path.suffix, path.read_bytes(), solve)
        for path in (PAPER, ROOT / "params/night-work.yaml", CASES / "queue-03.yaml")
    )
    yield from ((path.suffix, path.read_bytes(), solve) for path in CASES.glob("format-1/bridge.*"))
    yield ".csv", (CASES / "format-1/elements.csv").read_bytes(), elements
    yield (
        ".csv",
        b"element,year,treatment\nGirder,20,II\n,39,III\n",
        lambda p: bridgecp.evaluate(paper, bridgecp.load_plan(p, paper)),
    )
    yield ".csv", b'Year,Budget\n1,"1,000"\n2,5.5\n', lambda path: read_budget(path, 2, 2020)
    yield ".txt", b"1000;2,000", lambda path: read_budget(path.read_text(errors="replace"), 2, None)
    yield (
        ".txt",
        b"NT$ 1,950.5",
        lambda path: bridgecp.errors.checked(
            "it", values.number_or_percent, path.read_text(errors="replace")
        ),
    )
    yield (
        ".yaml",
        (ROOT / "params/us-policy.yaml").read_bytes().split(b"format: 1")[1],
        lambda path: plan(three, path),
    )
    yield (
        ".csv",
        b"bridge_id,element,year,treatment\nA,deck,2,repair\n",
        lambda path: plan(three, committed=path),
    )
    mapping = b"columns: {bridge_id: Asset no., length_ft: Width, deck: State}\n"
    mapping += b"ratings: {Good: 7, Fair: 5, 1: 4, 2: 3}\n"
    yield ".yaml", mapping, lambda path: plan(own, mapping=path)
    yield from ((".txt", data, plan) for data in (few, few, gzip.compress(few)))
    for path in INVENTORIES.iterdir():
        yield path.suffix, path.read_bytes(), plan
    for name in ("gone.csv", "stacked-nbi.txt", "infobridge-dates.csv"):
        yield (
            ".csv",
            (INVENTORIES / name).read_bytes(),
            lambda path: str(network.fit(path, short, curve=True)),
        )


def too_slow(*_):
    raise RuntimeError("over the time limit")


def main(seconds=300, seed=0):
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
    signal.signal(signal.SIGALRM, too_slow)
    warnings.simplefilter("ignore")
    OUT.mkdir(parents=True, exist_ok=True)
    bridgecp.solve(bridgecp.load(PAPER))
    r, samples, faults, count, end = (
        random.Random(seed),
        list(targets()),
        set(),
        0,
        time.time() + seconds,
    )
    while time.time() < end:
        suffix, data, read = r.choice(samples)
        path, count = Path(OUT, f"input{suffix}"), count + 1
        path.write_bytes(damaged(data, r))
        signal.alarm(20)
        try:
            read(path)
        except bridgecp.InputError:
            pass
        except Exception as error:
            ours = [
                f for f in traceback.extract_tb(error.__traceback__) if "bridgecp" in f.filename
            ]
            if (
                place
                := f"{type(error).__name__} at {Path(ours[-1].filename).name}:{ours[-1].lineno}"
            ) not in faults:
                faults.add(place)
                print(
                    place,
                    str(error)[:90],
                    path.replace(OUT / f"{seed}-{count}{suffix}").name,
                    flush=True,
                )
        signal.alarm(0)
    print(f"{count:,} inputs, {len(faults)} kinds of fault")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
