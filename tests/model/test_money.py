import numpy as np
import pytest

from bridgecp.errors import InternalError
from bridgecp.model import money
from bridgecp.model import wear as windows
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


@pytest.mark.parametrize(
    ("amount", "limit", "expected"),
    [
        (100_000 / 3, 33_333.33, False),
        (33_333.34, 33_333.33, True),
        (0.904, 0.9, True),  # in millions
        (0.1 + 0.2, 0.3, False),
        (1e15 + 1, 1e15, False),
        (1e-10, 0, False),
        (0.001, 0, True),
    ],
)
def test_when_one_amount_exceeds_another(amount, limit, expected):
    assert money.exceeds(amount, limit) == expected
