"""The command line: its arguments, and how failures become exit statuses."""

import argparse
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from bridgecp.errors import Infeasible, InputError, InputWarning, InternalError
from bridgecp.version import __version__

_BRIDGE = "a bridge: YAML, JSON or a workbook"
_OPTIONS: dict[str, dict[str, Any]] = {
    "--time-limit": {"default": 60, "metavar": "S", "help": "seconds for a search (default 60)"},
    "--json": {"action": "store_true", "help": "print JSON instead of tables"},
    "--costs": {"metavar": "FILE.py:CLASS", "help": "a cost model of your own"},
    "--strategy": {
        "default": "concurrent",
        "choices": ["concurrent", "independent", "traditional"],
    },
    "--workers": {"metavar": "N", "help": "local cores to use (default all)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on this Dask cluster"},
    "--policy": {"type": Path, "metavar": "P", "help": "policy file (default the US example)"},
    "--mapping": {
        "type": Path,
        "metavar": "M",
        "help": "what the file's own headings and ratings mean",
    },
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "bridgecp", description="Plan bridge maintenance at least life-cycle cost."
    )
    parser.add_argument("--version", action="version", version=f"bridgecp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, about: str, file: str | None, *options: str
    ) -> Callable[..., argparse.Action]:
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        if file == _BRIDGE:
            options = (*options, "--costs")
        if file:
            sub.add_argument("file", type=Path, metavar="FILE", help=file)
        for option in options:
            sub.add_argument(option, **_OPTIONS[option])
        return sub.add_argument

    bridge = _BRIDGE
    timed = "--time-limit", "--json"
    table = {
        "type": Path,
        "metavar": "PATH",
        "help": "also write the result to a .csv, .xlsx or .tex file",
    }
    folder = {"type": Path, "metavar": "DIR", "required": True, "help": "folder for the results"}
    cluster = ("--workers", "--scheduler")

    add = command("init", "copy the notebooks and example files into a folder", None)
    add("folder", type=Path, metavar="DIR")
    add = command("solve", "the best schedule under each strategy", bridge, *timed)
    add("--explain", action="store_true", help="say why each work falls where it does")
    add("--out", **table)
    add = command("rank", "the cheapest schedules, in order", bridge, *timed, "--strategy")
    add("--top", metavar="K", help="how many (default 10)")
    add("--within", metavar="X%", help="all within this share of the best")
    add("--out", **table)
    add = command("frontier", "agency cost against user cost", bridge, *timed)
    add("--out", **table)
    add = command("evaluate", "check and price your own schedule", bridge, *timed, "--strategy")
    add("plan", type=Path, metavar="PLAN", help="a table with the columns element, year, treatment")
    add = command("report", "a printable HTML page on the best plan", bridge, "--time-limit")
    add("--out", type=Path, metavar="PATH", help="the page (default FILE, ending in .html)")
    add = command(
        "sweep", "run the scenario notebook over a grid with papermill", bridge, "--workers"
    )
    add("--out", **folder)
    add("--grid", type=Path, metavar="PATH", help="the grid (default params/discount-rates.yaml)")
    add = command("risk", "sample the bridge's uncertainty block", bridge, *timed, *cluster)
    add("--samples", default=1000, metavar="N", help="default 1000")
    add("--seed", default=0, metavar="S", help="default 0")
    add("--confidence", default=0.95, metavar="P", help="for the cautious plan (default 0.95)")
    add = command("adapt", "the best way to act when wear is uncertain", bridge, "--json")
    add("--spread", required=True, metavar="X%", help="of ten years' wear, such as 30%%")
    add("--inspect-every", default=1, metavar="N", help="years between inspections (default 1)")
    add("--margin", default=0, metavar="N", help="works are due so many years sooner (default 0)")
    add("--paths", default=5000, metavar="N", help="of wear, to simulate (default 5000)")
    add("--seed", default=0, metavar="S", help="default 0")
    add("--correlation", default=0, metavar="C", help="of the elements' wear, 0 to 1 (default 0)")
    inventory = "NBI, SNBI, InfoBridge, GeoJSON or any table; also zipped, or a folder of tables"
    rules = ("--policy", "--mapping")
    command("check", "show what an inventory is read as", inventory, *rules, "--json")
    add = command("network", "plan a whole inventory", inventory, *rules, *timed, *cluster)
    add("--out", **folder)
    add("--budget", metavar="X", help="a yearly amount, a list such as 3M,4M,5M, or a table")
    add("--inflation", metavar="X%", help="each amount is in the money of its own year")
    add("--target", metavar="X%", help="the most deck that may be poor; alone, finds the budget")
    add("--target-year", metavar="Y", help="in this year (default 10 years from now)")
    add("--defer", action="store_true", help="let work be late, at the policy's overdue price")
    add("--carry-over", action="store_true", help="keep what a year does not spend")
    add("--scenario", action="append", metavar="X", help="another level budget; may be repeated")
    add("--committed", type=Path, metavar="PATH", help="a table of works already programmed")
    add("--after", type=Path, metavar="DIR", help="continue last year's run, which wrote DIR")
    add("--decisions", type=Path, metavar="PATH", help="a table of not_before, fix_by, pay_years")
    add("--no-sensitivity", action="store_true", help="do not plan at other overdue prices")
    add("--budget-time-limit", metavar="S", help="seconds for all work on budgets (default none)")
    for name in ("state", "owner", "county", "id"):
        add(f"--{name}", action="append", help=f"plan only this {name}; may be repeated")
    add("--nhs", action="store_true", help="plan only the National Highway System")
    add("--export", action="append", metavar="ID", help="also write this bridge to DIR/ID.yaml")
    add = command("fit", "fit deterioration to past ratings", None, *rules, "--json")
    add("files", type=Path, nargs="+", metavar="FILE", help="a history, or several years' files")
    add("--curve", action="store_true", help="fit the years at each rating, with a backtest")
    add("--out", type=Path, metavar="PATH", help="write the fitted policy here")
    add("--plot", type=Path, metavar="PATH", help="the backtest, as .png (default beside --out)")
    return parser


def _show_warning(
    message: Warning | str, category: type[Warning], *place: object, **more: object
) -> None:
    print(
        f"{'warning' if category is InputWarning else category.__name__}: {message}",
        file=sys.stderr,
    )


@contextmanager
def _tidy_on_sigterm() -> Iterator[None]:
    """Leave by an exception, so that drafts are removed as they are after Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 1 a notebook failed, 2 bad input, 3 infeasible, 70 our fault."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    arguments = _parser().parse_args(argv)
    try:
        home = "inventories" if arguments.command in ("check", "network", "fit") else "commands"
        commands = import_module(f"{__package__}.{home}")
        with warnings.catch_warnings(), _tidy_on_sigterm():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = _show_warning
            status = getattr(commands, arguments.command)(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(error, file=sys.stderr)
        return 3 if isinstance(error, Infeasible) else 2
    except InternalError as error:
        print(error, file=sys.stderr)
        return 70
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
