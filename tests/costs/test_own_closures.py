"""What is particular to a model that overrides `closure_cost`."""

import pytest

import bridgecp
from tests.conftest import case
from tests.costs.models import Crews, Crowded


def test_too_many_sets_are_refused_only_where_closures_are_shared():
    bridge = case("size-08x050-a.yaml")
    for task in (bridgecp.solve, bridgecp.rank, bridgecp.core.rank):
        with pytest.raises(bridgecp.InputError, match="65,536 sets and the limit is 4,096"):
            task(bridge.with_costs(Crews))
    alone = bridgecp.solve(bridge.with_costs(Crews), "traditional")
    assert alone.lcc == pytest.approx(bridgecp.solve(bridge, "traditional").lcc)


@pytest.mark.parametrize(("model", "optimum"), [(Crews, 5_122_899), (Crowded, 6_633_954)])
def test_the_time_limit_leaves_a_plan_and_a_true_bound(paper, model, optimum):
    result = bridgecp.solve(paper.with_costs(model), time_limit=0)
    assert result.status == "feasible" and 0 < result.bound <= optimum <= result.lcc
    assert bridgecp.evaluate(result.bridge, result.works).feasible
    assert not bridgecp.rank(result.bridge, time_limit=0).complete


def test_rules_that_leave_no_schedule_are_named(paper):
    result = bridgecp.solve(paper.replace({"rules.min_years_between": 25}).with_costs(Crews))
    assert result.status == "infeasible" and "rules.min_years_between" in result.reasons[0]


def test_the_dearest_work_takes_the_remainder_of_its_closure(paper):
    works = [("Pier foundation", 20, "II"), ("Girder", 20, "II"), ("Girder", 20, "II")]
    table = bridgecp.evaluate(paper.with_costs(Crowded), works).to_frame()
    assert table["user_cost"].tolist() == [0, (72 + 1.5 * 36) * 11_193, 0]
