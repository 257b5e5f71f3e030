import random

import pytest

import bridgecp
from bridgecp.accelerator.batches import to_batch
from bridgecp.accelerator.search.arcflow import ArcFlow
from bridgecp.accelerator.search.graph import graph_of
from bridgecp.core.works import CONCURRENT
from tests import oracle
from tests.optimise.test_constraints import agrees_with_brute_force


def with_rules(seed, elements, horizon):
    """Most elements may wait, and cheaply, so that the rules bind."""
    make = oracle.random_renewable_bridge if seed % 2 else oracle.random_modern_bridge
    data, r = make(seed, elements, horizon), random.Random(seed)
    for element in data["elements"]:
        element["overdue_price"] = r.choice([100, 2000, 9000, 90_000])
    data["rules"] = {"whole_projects": seed % 4 != 0}
    if seed % 4 < 2:
        data["rules"]["fix_by"] = r.randint(1, data["horizon"])
    return data


@pytest.mark.slow
def test_against_brute_force():
    bound = 0
    for seed in range(300):
        data = with_rules(seed, (2, 3), (5, 7))
        if every := oracle.all_schedules(data, most=400):
            kept = [each for each in every if oracle.keeps_rules(data, each[2])]
            agrees_with_brute_force(bridge := bridgecp.Bridge.from_dict(data), kept, seed)
            assert bridgecp.evaluate(bridge, every[0][2]).feasible == (every[0] in kept), seed
            bound += bool(kept) and kept[0] != every[0]
    assert bound > 25


def test_longer_horizons_against_highs():
    """Here calendars dominate one another, which is where the search is most delicate."""
    for seed in range(24):
        bridge = bridgecp.Bridge.from_dict(with_rules(4 * seed + 2 + seed % 2, (3, 4), (14, 22)))
        model, batch = ArcFlow(), to_batch([bridge])
        model.add_bridge(0, batch, graph_of(batch, 0, CONCURRENT, 0), binary_works=True)
        highs, result = model.to_highs(60), bridgecp.solve(bridge)
        highs.run()
        best = highs.getObjectiveValue() if highs.getSolution().value_valid else None
        assert result.lcc == pytest.approx(best, rel=1e-7), seed


def test_grace_years_do_not_soften_them(paper):
    worn = paper.replace({"elements.Girder.condition": 50, "grace_years": 9})
    first_years = [
        next(w.year for w in bridgecp.solve(worn.replace(rule)).works if w.element == "Girder")
        for rule in ({}, {"rules.fix_by": 3}, {"rules.whole_projects": True})
    ]
    assert first_years[1] <= 3 < first_years[0] and first_years[2] == 9
