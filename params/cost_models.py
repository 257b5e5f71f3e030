"""Three cost models to copy. Name one as "params/cost_models.py:Carbon", or import its class."""

from collections.abc import Sequence

import bridgecp
from bridgecp import Work


class DecliningRate(bridgecp.CostModel):
    """Discount at 3.5% a year up to year 30, and at 3% after it.

    Those are the rates of HM Treasury's Green Book up to year 75. The model takes no notice of the
    bridge's `discount_rate`.
    """

    def discount(self, year: int) -> float:
        early_years = min(year, 30)
        later_years = year - early_years
        return 1.035**-early_years * 1.03**-later_years


# Tonnes of CO2 for each work on the paper's bridge. These figures are made up.
TONNES = {
    ("Pier foundation", "I"): 420,
    ("Pier foundation", "II"): 190,
    ("Pier foundation", "III"): 60,
    ("Girder", "I"): 520,
    ("Girder", "II"): 260,
    ("Girder", "III"): 70,
    ("Bridge deck", "I"): 610,
    ("Bridge deck", "II"): 230,
    ("Bridge deck", "III"): 60,
}


class Carbon(bridgecp.CostModel):
    """The agency pays for each tonne of CO2, at the bridge's parameter `carbon_price`."""

    def agency_cost(self, work: Work) -> float:
        tonnes = TONNES[work.element, work.treatment]
        return super().agency_cost(work) + tonnes * self.bridge.parameters["carbon_price"]


class TwoCrews(bridgecp.CostModel):
    """Two crews share a closure, so it lasts at least half as long as all its works together."""

    def closure_cost(self, works: Sequence[Work]) -> float:
        user_costs = [self.user_cost(work) for work in works]
        return max(max(user_costs), sum(user_costs) / 2)
