"""The fair baseline, and the two parts of a saving."""

import json

import pytest

import bridgecp
from tests import oracle
from tests.conftest import PAPER, ROOT, case
from tests.costs.models import Crowded

NIGHT_WORK = ROOT / "params" / "night-work.yaml"


@pytest.mark.parametrize(
    ("name", "lccs"),
    [
        ("paper.yaml", [6_633_954, 6_633_954, 4_808_179]),
        (NIGHT_WORK, [7_541_014, 582_394, 582_394]),
        ("late-01.yaml", [2_139_445, 1_568_801, 1_433_979]),
        ("renew-02.yaml", [168_299_778, 81_779_101, 64_610_997]),
    ],
)
def test_known_bridges(name, lccs):
    both = bridgecp.compare(case(name))
    results = both.traditional, both.independent, both.concurrent
    assert [each.lcc for each in results] == pytest.approx(lccs, abs=1)
    assert both.saving_from_timing == pytest.approx(lccs[0] - lccs[1], abs=2)
    assert both.saving_from_coordination == pytest.approx(lccs[1] - lccs[2], abs=2)
    assert both.to_frame()["strategy"].tolist() == ["traditional", "concurrent"]


def test_with_queues_curves_and_replacement():
    tried = 0
    for data in map(oracle.random_renewable_bridge, range(40)):
        if every := oracle.all_schedules(data, "independent", most=300):
            tried += 1
            result = bridgecp.solve(bridgecp.Bridge.from_dict(data), "independent")
            assert result.lcc == pytest.approx(every[0][0], abs=1e-4)
    assert tried > 10


def test_rules_and_added_constraints_do_not_bind_it():
    bridge = case("late-01.yaml")
    problem = bridgecp.problem(bridge.replace({"rules": {"fix_by": 1, "min_years_between": 9}}))
    problem.addConstraint(lambda work: False, [(bridge.elements[0].name, 1)])
    both = bridgecp.compare(problem)
    assert both.independent.lcc == pytest.approx(1_568_801, abs=1)
    assert both.saving_from_timing > 0 and both.saving_from_coordination is None


def test_timing_is_not_credited_to_concurrent_maintenance():
    headline = bridgecp.compare(bridgecp.load(NIGHT_WORK)).headline()
    assert "Better timing saves US$ 6,958,620" in headline
    assert "coordination (sharing closures) saves nothing" in headline
    assert "is still possible" in headline and "Concurrent maintenance saves" not in headline


def test_the_papers_text_has_no_timing(paper):
    assert bridgecp.compare(paper).headline().splitlines()[0] == (
        "Concurrent maintenance saves NT$ 1,825,775: 1,120,616 by moving works, 705,159 by "
        "sharing closures that already met."
    )


def test_a_cost_model_can_make_coordination_a_loss():
    both = bridgecp.compare(case("tiny-01.yaml").with_costs(Crowded))
    assert both.saving_from_coordination < 0 and "rules" not in both.headline()


def test_the_commands(cli):
    answer = json.loads(cli("solve", PAPER, "--json")[1])
    assert (answer["independent"]["lcc"], answer["saving_from_timing"]) == (6_633_954, 0)
    assert "6,633,954" in cli("rank", PAPER, "--strategy", "independent", "--top", 1)[1]


def test_the_share_of_a_saving(paper):
    table = bridgecp.savings(bridgecp.sweep(paper, {"discount_rate": [0]}))
    assert table.columns[-1] == "saving_share"
    assert table["saving_share"].tolist() == pytest.approx(2 * [1_825_775 / 6_633_954])
