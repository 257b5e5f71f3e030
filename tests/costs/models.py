"""The cost models whose optima are in tests/cases/own-costs.json."""

import bridgecp


class Declining(bridgecp.CostModel):
    def discount(self, year):
        return 1 / (1.035 ** min(year, 30) * 1.03 ** max(year - 30, 0))


class Dearer(bridgecp.CostModel):
    def agency_cost(self, work):
        return super().agency_cost(work) * 1.02**work.year


class Rough(bridgecp.CostModel):
    def condition_cost(self, element, year, condition):
        return 5000 * max(70 - condition, 0)


class Crews(bridgecp.CostModel):
    def closure_cost(self, works):
        costs = [self.user_cost(work) for work in works]
        return max(max(costs), sum(costs) / 2)


class Crowded(bridgecp.CostModel):
    def closure_cost(self, works):
        costs = [self.user_cost(work) for work in works]
        return max(costs) + 1.5 * (sum(costs) - max(costs))


BY_NAME = {each.__name__.lower(): each for each in (Declining, Dearer, Rough, Crews, Crowded)}
