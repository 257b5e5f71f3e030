import json

import numpy as np
import pytest
from scipy.optimize import linprog

import bridgecp
from bridgecp import plots
from tests import oracle
from tests.conftest import PAPER, drawn


def test_the_papers_frontier(paper, cli):
    corners = bridgecp.frontier(paper)
    expected = [[2_403_000, 2_719_899], [2_536_000, 2_272_179]]
    assert corners.to_frame()[["agency_cost", "user_cost"]].to_numpy().tolist() == expected
    assert drawn(plots.frontier(corners))["Best for some weight on users"].tolist() == expected
    found = json.loads(cli("frontier", PAPER, "--json")[1])
    assert found["complete"] and round(found["schedules"][1]["benefit_cost"], 2) == 3.37


def is_corner(point, others):
    """No mix of the other points is as good on both counts."""
    if not len(others):
        return True
    ones = np.ones((1, len(others)))
    return not linprog(ones[0], others.T, point + 1e-3, ones, [1]).success


def test_against_brute_force():
    several = 0
    for seed in range(90):
        data = oracle.random_renewable_bridge(seed, elements=(2, 3)) | {"discount_rate": 0.03}
        if seed % 3 == 0:
            data["rules"] = oracle.random_rules(data, seed)
        every = oracle.all_schedules(data, most=300) or []
        lccs = {works: lcc for lcc, _, works in every if oracle.keeps_rules(data, works)}
        if not lccs:
            continue
        free = {key: data[key] for key in data if key != "traffic"} | {"user_cost_per_day": 0}
        agency = {works: cost for cost, _, works in oracle.all_schedules(free, most=300)}
        points = np.unique(np.round([(agency[w], lccs[w] - agency[w]) for w in lccs], 4), axis=0)
        points = points[points[:, 1] < np.minimum.accumulate([np.inf, *points[:-1, 1]]) - 1e-3]
        corners = [p for n, p in enumerate(points) if is_corner(p, np.delete(points, n, 0))]
        found = bridgecp.frontier(bridgecp.Bridge.from_dict(data)).to_frame()
        assert found.iloc[:, :2].to_numpy() == pytest.approx(np.array(corners), abs=0.01), seed
        several += len(corners) > 2
    assert several > 5


def test_an_infeasible_bridge_has_no_frontier(paper):
    with pytest.raises(bridgecp.Infeasible, match="min_years_between"):
        bridgecp.frontier(paper.replace({"rules.min_years_between": 25}))


def test_the_label_says_what_is_on_the_agencys_side(paper):
    corners = bridgecp.frontier(bridgecp.load(PAPER.with_name("night-work.yaml")))
    label = "Agency cost + overdue cost - residual value"
    assert label in str(corners) and label in bridgecp.plots.frontier(corners).axes[0].get_xlabel()
    assert "overdue" not in str(bridgecp.frontier(paper))
