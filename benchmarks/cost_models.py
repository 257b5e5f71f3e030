"""Searches and rankings under a cost model, beside the same under the paper's model."""

from functools import partial

import bridgecp
from tests.costs.models import Crews, Crowded, Dearer, Declining, Rough

from .measure import CASES, PAPER, show, timed


def _name(model: type[bridgecp.CostModel] | None) -> str:
    return model.__name__ if model else "the paper's"


def cost_models() -> None:
    model: type[bridgecp.CostModel] | None
    large = bridgecp.load(CASES / "size-12x050-a.yaml")
    searches = []
    for model in (None, Declining, Dearer, Rough):
        seconds, result = timed(partial(bridgecp.solve, large.with_costs(model)))
        searches.append((_name(model), seconds, result.status))
    show("solve, on size-12x050-a", "model seconds status", searches)

    paper = bridgecp.load(PAPER)
    rankings = []
    for model in (None, Crews, Crowded):
        seconds, ranking = timed(partial(bridgecp.rank, paper.with_costs(model), top=10))
        rankings.append((_name(model), seconds, ranking.complete))
    show("The paper's ten best, by the cost of a closure", "model seconds proven", rankings)
