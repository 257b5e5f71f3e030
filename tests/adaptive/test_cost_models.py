"""`adapt` under a cost model of one's own."""

import pytest

import bridgecp
from tests.costs.models import Crews, Dearer, Declining, Rough
from tests.oracle.uncertain_wear import Amounts, expected_lcc

from .test_correlation import short_lived
from .test_planning import assert_simulated, feasible_bridges, rows_of


class Uneven(Amounts):
    """A discount that is not exponential, and prices that rise and fall over the years."""

    def discount(self, year):
        return 1 / (1 + 0.2 * year)

    def agency(self, year, usual):
        return usual * (1 + year % 3 / 2)

    def user(self, year, usual):
        return usual * (2 - year % 2) + 40

    def condition(self, year, condition):
        return (1 + year % 4) * max(75 - condition, 0) ** 1.5


class UnevenModel(bridgecp.CostModel):
    """The same amounts, as a user would write them."""

    amounts = Uneven({"discount_rate": 0})

    def discount(self, year):
        return self.amounts.discount(year)

    def agency_cost(self, work):
        return self.amounts.agency(work.year, super().agency_cost(work))

    def user_cost(self, work):
        return self.amounts.user(work.year, super().user_cost(work))

    def condition_cost(self, element, year, condition):
        return self.amounts.condition(year, condition)


@pytest.mark.parametrize(
    ("model", "concurrent", "traditional"),
    [
        (Declining, 2_310_114.50, 2_932_902.85),
        (Dearer, 6_354_698.17, 8_108_092.98),
        (Rough, 5_520_653, 7_888_714),
    ],
)
def test_with_no_spread_the_papers_bridge_has_the_proven_optima(
    paper, model, concurrent, traditional
):
    """The optima are those of HiGHS."""
    study = bridgecp.adapt(paper.with_costs(model), 0, paths=2)
    assert (study.lcc, study.traditional_lcc) == pytest.approx((concurrent, traditional), abs=0.6)
    assert f"Cost model: {model.__name__}." in study.headline()
    assert study.to_dict()["cost_model"] == model.__name__


def test_with_no_spread_it_agrees_with_solve_under_every_key():
    found = list(feasible_bridges(range(24)))
    assert sum(bool(data.get("residual_value")) for _, data, _ in found) > 3
    for seed, _, usual in found:
        bridge = usual.concurrent.bridge.with_costs(UnevenModel)
        both = bridgecp.compare(bridge)
        study = bridgecp.adapt(bridge, 0, 1 + seed % 3, paths=2)
        lccs = [both.traditional.lcc, *3 * [both.concurrent.lcc]]
        assert [study.traditional_lcc, study.lcc] == pytest.approx(lccs[:2]), seed
        assert rows_of(study)["lcc"].tolist() == pytest.approx(lccs), seed
        overdue = rows_of(study)["overdue_cost"]["fixed"]
        assert overdue == pytest.approx(both.concurrent.overdue_cost), seed


@pytest.mark.parametrize(
    ("changes", "interval", "correlation"),
    [
        ({}, 1, 0),
        ({"residual_value": True, "horizon": 5}, 2, 0.6),
        ({"overlap": 0.5, "setup_cost": 70, "grace_years": 4, "horizon": 5}, 1, 1),
    ],
)
def test_against_plain_recursion(changes, interval, correlation):
    data = short_lived(**changes)
    data["elements"][0]["overdue_price"] = 30
    bridge = bridgecp.Bridge.from_dict(data).with_costs(UnevenModel)
    study = bridgecp.adapt(bridge, 0.25, interval, correlation=correlation)
    adaptive = expected_lcc(data, 0.25, interval, correlation=correlation, amounts=Uneven)
    traditional = expected_lcc(data, 0.25, interval, strategy="traditional", amounts=Uneven)
    assert (study.lcc, study.traditional_lcc) == pytest.approx((adaptive, traditional), rel=1e-5)
    assert_simulated(study, "adaptive", adaptive)
    assert_simulated(study, "traditional", traditional)


def test_a_price_that_changes_by_year_adds_states_only_under_residual_value(paper):
    dearer = paper.with_costs(Dearer)
    study = bridgecp.adapt(dearer.replace({"horizon": 20}), 0.3, paths=2)
    assert [len(worn.starts) for worn in study.rule.column] == [4, 4, 4]
    with pytest.raises(bridgecp.InputError, match="switch residual_value off"):
        bridgecp.adapt(dearer.replace({"residual_value": True}), 0.3)


def test_with_no_spread_yearly_prices_and_residual_value_are_still_proven(paper):
    bridge = paper.with_costs(Dearer).replace({"residual_value": True, "horizon": 30})
    study = bridgecp.adapt(bridge, 0, paths=2)
    assert (study.status, study.lcc) == ("optimal", pytest.approx(bridgecp.solve(bridge).lcc))


def test_an_own_closure_cost_is_refused_in_one_line(paper):
    with pytest.raises(bridgecp.InputError, match=r"^adapt cannot follow .* Crews, .*\.$"):
        bridgecp.adapt(paper.with_costs(Crews), 0.3)
