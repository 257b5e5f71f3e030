"""The commands for one bridge, and `init`. Each returns the exit status."""

from argparse import Namespace
from collections.abc import Callable
from importlib.util import find_spec
from typing import TypeVar

import bridgecp
from bridgecp.display import Table, Tabular, money
from bridgecp.examples import ROOT
from bridgecp.files.bridge_file import input_files
from bridgecp.files.output import make_folder, replacing
from bridgecp.model.money import exceeds
from bridgecp.results.schedule import summary_table
from bridgecp.results.words import (
    with_condition_heading,
)

from .console import keep_inputs, show, show_json, tell, writing

T = TypeVar("T")


def _or_best(search: Callable[[], T]) -> T:
    """The search's result or, after Ctrl-C, the best that it had."""
    try:
        return search()
    except KeyboardInterrupt as interrupt:
        if (best := vars(interrupt).get("best")) is None:
            raise
        return best


def _export(result: Tabular, given: Namespace) -> None:
    replaced = given.out.exists()
    said = writing(given.out)
    bridgecp.export(result, given.out)
    if replaced:
        tell(f"{said}.")


def _load(given: Namespace) -> bridgecp.Bridge:
    bridge = bridgecp.load(given.file).with_costs(given.costs)
    if getattr(given, "out", None):
        keep_inputs(given.out, *input_files(given.file))
    return bridge


def _status(given: Namespace, *results: bridgecp.Result) -> int:
    """Say what is unproven or infeasible. Only the first result decides the exit status."""
    for result in results:
        start = f"{given.file}: the {result.strategy} strategy"
        tell(*(f"{start} {result.failure}. {reason}" for reason in result.reasons))
        if result.status == "feasible":
            tell(f"{start} was stopped before a proof; the gap is {result.gap:.2%}.")
    return 3 if results[0].lcc is None else 0


def init(given: Namespace) -> int:
    written = 0
    make_folder(given.folder)
    for source in sorted([*ROOT.glob("notebooks/[!.]*.*"), *ROOT.glob("params/[!.]*.*")]):
        target = given.folder / source.relative_to(ROOT)
        if target.exists() or target.is_symlink():
            tell(f"Kept {target}, which exists.")
            continue
        with replacing(target) as draft:
            draft.write_bytes(source.read_bytes())
        written += 1
    print(f"Wrote {written} files. In {given.folder}, run: jupyter lab")
    if find_spec("jupyterlab") is None:
        print("JupyterLab is not installed here. First run: python -m pip install jupyterlab")
    return 0


def solve(given: Namespace) -> int:
    both = _or_best(lambda: bridgecp.compare(_load(given), given.time_limit))
    if given.out and both.concurrent.lcc is not None:
        _export(both, given)
    bridge = both.concurrent.bridge
    choice = None
    if given.explain and bridge.replacement and not bridge.overrides("closure_cost"):
        choice = bridgecp.repair_or_replace(bridge, time_limit=given.time_limit)
    if given.json:
        answer = both.to_dict()
        if choice:
            answer |= {"repair_lcc": choice.repair.lcc, "replace_lcc": choice.replace.lcc}
        show_json(answer)
    elif given.explain:
        why = Table(both.concurrent.explain(), "Why these years:")
        show(both.traditional, both.concurrent, *filter(None, [why, choice]), both)
    else:
        show(both.traditional, both.concurrent, both)
    return _status(given, both.concurrent, both.traditional)


def rank(given: Namespace) -> int:
    options = {"within": given.within, "strategy": given.strategy, "time_limit": given.time_limit}
    ranking = _or_best(lambda: bridgecp.rank(_load(given), given.top, **options))
    if given.out and ranking:
        _export(ranking, given)
    show_json(ranking.to_dict()) if given.json else show(ranking)
    if ranking.note:
        tell(f"{given.file}: {'infeasible' if ranking.complete else 'incomplete'}: {ranking.note}")
    return 0 if ranking else 3


def frontier(given: Namespace) -> int:
    corners = bridgecp.frontier(_load(given), given.time_limit)
    if given.out:
        _export(corners, given)
    show_json(corners.to_dict()) if given.json else show(corners)
    return 0


def evaluate(given: Namespace) -> int:
    bridge = _load(given)
    own = bridgecp.evaluate(bridge, bridgecp.load_plan(given.plan, bridge), given.strategy)
    best = _or_best(lambda: bridgecp.solve(bridge, given.strategy, given.time_limit))
    extra = None if best.lcc is None else (own.lcc or 0) - best.lcc
    if given.json:
        show_json(own.to_dict() | {"optimum": best.to_dict(), "extra_cost": extra})
    elif extra is None:
        show(own, best)
    else:
        name = "optimum" if best.status == "optimal" else "best plan found"
        side = "less" if exceeds(best.lcc, own.lcc) else "more"
        verdict = f"Your schedule costs {money(abs(extra), bridge.currency)} {side} than the {name}"
        verdict += "." if own.feasible else ", but it breaks rules, so the comparison is not fair."
        totals = summary_table({"yours": own, name: best}).rename(columns={"strategy": "schedule"})
        show(own, best, Table(with_condition_heading(totals, bridge), verdict))
    return _status(given, best)


def report(given: Namespace) -> int:
    from bridgecp.reports.bridge_report import write_report

    given.out = given.out or given.file.parent / f"{given.file.stem}.html"
    both = _or_best(lambda: bridgecp.compare(_load(given), given.time_limit))
    said = writing(given.out)
    write_report(both.concurrent.bridge, both, given.out, given.time_limit)
    print(said)
    return _status(given, both.concurrent, both.traditional)


def sweep(given: Namespace) -> int:
    from bridgecp.notebook.sweep_runs import RunsFailed, run_sweep

    for name in ("sweep.csv", "sweep-details.csv", "tables/table1-inputs.csv"):
        keep_inputs(given.out / name, given.grid, *input_files(given.file))
    try:
        table = run_sweep(_load(given), given.out, given.grid, given.workers)
    except RunsFailed as failure:
        tell(str(failure))
        return 1
    show(Table(bridgecp.savings(table)), f"Tables, figures and notebooks are in {given.out}")
    return 0


def risk(given: Namespace) -> int:
    options = {
        key: getattr(given, key) for key in ("confidence", "time_limit", "workers", "scheduler")
    }
    result = bridgecp.risk(_load(given), given.samples, given.seed, **options)
    if given.json:
        show_json(result.to_dict())
        tell(*result.caveats())
    else:
        parts: list[object] = [result, Table(result.by_element(), "The best plan, by element:")]
        if result.cautious and result.cautious.works != result.nominal.works:
            plan = result.cautious
            parts.append(
                f"{Table(plan.display_frame(), 'The cautious plan:')}\n{plan.footnote()}".strip()
            )
        show(*parts)
    return 0


def adapt(given: Namespace) -> int:
    keys = ("spread", "inspect_every", "margin", "paths", "seed", "correlation")
    study = bridgecp.adapt(_load(given), **{key: getattr(given, key) for key in keys})
    if given.json:
        show_json(study.to_dict())
    else:
        show(study)
    return 0
