"""Optima under five cost models, which HiGHS proved."""

import json

import pytest

import bridgecp
from tests.conftest import CASES, case
from tests.costs import models

KNOWN = json.loads((CASES / "own-costs.json").read_text())


@pytest.mark.parametrize("known", KNOWN, ids=lambda each: f"{each['file']}-{each['model']}")
def test_known_optima(known):
    bridge = case(known["file"]).with_costs(models.BY_NAME[known["model"]])
    for strategy in ("concurrent", "traditional"):
        result = bridgecp.solve(bridge, strategy)
        assert result.status == "optimal"
        assert result.lcc == pytest.approx(known[strategy], abs=0.01)
        assert bridgecp.evaluate(bridge, result.works, strategy).lcc == pytest.approx(result.lcc)
