"""Rules beside HiGHS, which gets them as rows."""

import statistics
import time
from functools import partial

import bridgecp
from bridgecp.accelerator import NEVER, ArcFlow, graph_of, to_batch
from bridgecp.core.works import CONCURRENT

from .measure import CASES, show, timed


def _with_rule_rows(bridge: bridgecp.Bridge) -> ArcFlow:
    model = ArcFlow()
    batch = to_batch([bridge])
    rules = bridge.rules
    model.add_bridge(0, batch, graph_of(batch, 0, CONCURRENT, NEVER), binary_works=True)
    names = [element.name for element in bridge.elements]
    years = range(1, bridge.horizon + 1)

    def works(name: str, year: int, weight: float = 1) -> list[tuple[int, float]]:
        own = (0, names.index(name), year)
        return [(column, weight) for work, column in model.works.items() if work[:3] == own]

    def closures(year: int) -> list[int]:
        return [each[0, year] for each in (model.closed, model.replaced) if (0, year) in each]

    for year in years:
        for group in rules.apart:
            model.row(0, 1, (term for name in group for term in works(name, year)))
        for first, others in rules.needs.items():
            for other in others:
                model.row(0, 1, works(other, year) + works(first, year, -1))
        if rules.min_years_between:
            span = range(year, year + rules.min_years_between)
            model.row(0, 1, ((column, 1) for t in span for column in closures(t)))
        if most := rules.max_yearly_cost:
            costs = [
                (c, batch.cost[0, e, k]) for (_, e, t, k), c in model.works.items() if t == year
            ]
            if (0, year) in model.closed:
                costs.append((model.closed[0, year], bridge.setup_cost))
            if bridge.replacement and (0, year) in model.replaced:
                costs.append((model.replaced[0, year], bridge.replacement.cost + bridge.setup_cost))
            model.row(0, 1, ((column, cost / most) for column, cost in costs))
    return model


def rules() -> None:
    rows = []
    for path in sorted(CASES.glob("ruled-*")):
        bridge = bridgecp.load(path)
        ours, result = timed(partial(bridgecp.solve, bridge))
        highs = _with_rule_rows(bridge).to_highs(120)
        start = time.perf_counter()
        highs.run()
        theirs = time.perf_counter() - start
        found = highs.getInfo().objective_function_value
        if abs(found / result.lcc - 1) > 1e-6:
            raise RuntimeError(f"{path.stem}: bridgecp has {result.lcc} and HiGHS has {found}")
        rows.append((path.stem, ours, theirs, theirs / ours))
    show("Rules", "case seconds highs_seconds times_faster", rows)
    ratios = [row[-1] for row in rows]
    mean = statistics.geometric_mean(ratios)
    print(f"ruled: {mean:.0f} times faster in geometric mean, least {min(ratios):.1f}")
