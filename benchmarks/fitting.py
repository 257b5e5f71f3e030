"""`fit`: its speed beside reading the file with pandas, and how often its intervals hold."""

import warnings
from pathlib import Path

from bridgecp import InputWarning, network
from tests.network.fitting.made_up import inspections

from .measure import ROOT, process, python, show

_HISTORIES = 200  # made up for each spread


def fitting(history: Path) -> None:
    """`history` is a CSV file of yearly ratings, such as Maryland's."""
    rows = [
        ("pandas.read_csv", *python("-c", f"import pandas; pandas.read_csv({str(history)!r})")),
        ("fit", *process("fit", history)),
        ("fit --curve", *process("fit", history, "--curve")),
    ]
    show(f"{history.name}, as whole processes", "work seconds megabytes", rows)


def coverage() -> None:
    policy = network.load_policy(ROOT / "params" / "index-policy.yaml")
    rows = []
    for spread in (0.3, 0.9, 1.5):
        histories = (
            inspections(300, {"Girder": 1.0}, spread, error=1.4, seed=seed)
            for seed in range(_HISTORIES)
        )
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            fits = [network.fit(history, policy).rates.iloc[1] for history in histories]
        mean = sum(fit["spread"] for fit in fits) / len(fits)
        held = sum(fit["spread_low"] <= spread <= fit["spread_high"] for fit in fits)
        rows.append((spread, mean, held / len(fits)))
    title = f"{_HISTORIES} made-up histories of 300 bridges on an index, for each spread"
    show(title, "true_spread mean_estimate held_share", rows)
