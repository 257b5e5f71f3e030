import numpy as np
import pytest

from bridgecp.errors import InternalError
from bridgecp.model import money, windows
from bridgecp.model.parts import Curve
from tests import oracle


def test_a_bound_above_its_plan_is_no_gap_of_zero():
    assert money.gap(200, 150) == 0.25
    with pytest.raises(InternalError, match="above its plan"):
        money.gap(0, 713_005)


@pytest.mark.parametrize(
    "wear", [1.1, 0.3, {"ages": [2, 5, 9.5, 14], "conditions": [92, 86, 75, 62]}]
)
def test_windows_of_many_conditions_are_exact(wear):
    conditions = np.arange(500, 1000) / 10
    data, curve = (
        {"window": {"upper": 66.6, "lower": 60}},
        Curve(**wear) if isinstance(wear, dict) else wear,
    )
    expected = [
        oracle.window(data, {"deterioration": wear}, 0, {"effect": c}) for c in conditions.tolist()
    ]
    assert list(zip(*windows.next_window(curve, conditions, 66.6, 60), strict=True)) == expected
