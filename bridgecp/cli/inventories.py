"""The commands for a whole inventory. Each returns the exit status."""

from argparse import Namespace
from pathlib import Path

from bridgecp import network as inventories
from bridgecp import plots
from bridgecp.errors import InputError
from bridgecp.files.bridge_file import is_bridge_file, load, suffix_among
from bridgecp.files.output import make_folder
from bridgecp.network.budget.amounts import names_a_file
from bridgecp.network.inventory.choosing_rows import Filters
from bridgecp.network.inventory.headings import is_item
from bridgecp.network.outputs.folder import FILES, export_names
from bridgecp.network.planning import plan_job, prepare
from bridgecp.network.request import Funding
from bridgecp.network.summary import in_brief
from bridgecp.plots.style import save

from .console import keep_inputs, show, show_json, tell, writing


def check(given: Namespace) -> int:
    if is_bridge_file(given.file):
        bridge = load(given.file)
        if given.json:
            show_json({"bridge": bridge.name, "valid": True})
        else:
            show(f"{given.file}: is a valid bridge file.", bridge)
        return 0
    result = inventories.check(given.file, given.policy, mapping=given.mapping)
    if given.json:
        show_json(result.to_dict())
    else:
        show(result, result.left_out())
    return 0


def network(given: Namespace) -> int:
    make_folder(given.out)
    budget = Path(given.budget) if names_a_file(given.budget) else None
    inputs = given.file, given.policy, given.mapping, given.committed, given.decisions, budget
    for name in (*FILES, *export_names(given.export or []).values()):
        keep_inputs(given.out / name, *inputs)
    filters = Filters(given.state, given.owner, given.county, given.id, given.nhs)
    asked = given.budget, given.target, given.target_year, given.scenario
    funding = Funding.of(*asked, given.defer, given.carry_over, given.inflation)
    tables = given.committed, given.decisions, given.after
    job = prepare(given.file, given.policy, given.mapping, filters, funding, *tables)
    for bridge_id in given.export or ():  # an unknown one is refused before the wait
        job.inventory.row_of(bridge_id)
    limits = given.time_limit, given.budget_time_limit
    programme = plan_job(job, *limits, given.workers, given.scheduler, not given.no_sensitivity)
    if programme.lcc is None and given.after and given.after.samefile(given.out):
        tell(f"{given.out}: is left as it was, so that last year's run can still be continued.")
    else:
        programme.write(given.out, given.export or ())
    if given.json:
        show_json(programme.to_dict())
    # Everyone knows FHWA's headings. Of any other file, a misread column should catch the eye.
    items = [is_item(heading) for heading, _ in programme.inventory.headings.values()]
    reading = [] if 2 * sum(items) > len(items) else [programme.reading]
    if programme.lcc is None:
        tell(*reading, *programme.verdict())
        return 3
    if not given.json:
        written = f"The rest is in report.html, programme.xlsx and the tables, in {given.out}"
        show(*reading, *in_brief(programme), written)
    return 0


def fit(given: Namespace) -> int:
    plot = given.plot
    if plot and not given.curve:
        raise InputError(f"--plot is {plot}, but only a fit of curves has a backtest; add --curve.")
    if given.curve and given.out and not plot:
        plot = given.out.with_name(f"{given.out.stem}-backtest.png")
    if plot:
        suffix_among(plot, ".png")
    keep_inputs(given.out, *given.files, given.policy, given.mapping)
    result = inventories.fit(given.files, given.policy, mapping=given.mapping, curve=given.curve)
    written = []
    if plot:
        beside = plot.with_name(f"{plot.stem.removesuffix('-backtest')}-hindcast.png")
        for path, draw in ((plot, plots.backtest), (beside, plots.hindcast)):
            written.append(f"{writing(path)}.")
            save(draw(result), path)
    if given.out:
        written.append(f"{writing(given.out)}; give it to --policy.")
        result.policy.save(given.out)
    if given.json:
        show_json(result.to_dict())
        tell(*written)
        return 0
    show(result.reading, result, *result.checks(), *written)
    return 0
