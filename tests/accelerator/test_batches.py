import numpy as np
import pytest

import bridgecp
from bridgecp.accelerator import StackedElement, to_batch
from bridgecp.core import windows
from bridgecp.model.parts import Start
from tests import oracle


@pytest.mark.parametrize(
    "wear", [1.1, 0.3, {"ages": [2, 5, 9.5, 14], "conditions": [92, 86, 75, 62]}]
)
def test_windows_of_many_conditions_are_exact_in_the_core_and_in_arrays(wear):
    conditions = np.arange(500, 1000) / 10
    treatments = [{"name": "new", "effect": 99, "cost": 1, "days": 1}]
    data = {"horizon": 5, "discount_rate": 0, "user_cost_per_day": 1}
    data["window"] = {"upper": 66.6, "lower": 60}
    data["elements"] = [
        {"name": "a", "condition": 70, "deterioration": wear, "treatments": treatments}
    ]
    expected = [
        oracle.window(data, {"deterioration": wear}, 0, {"effect": c}) for c in conditions.tolist()
    ]
    bridge = bridgecp.Bridge.from_dict(data)
    [element] = bridge.elements
    assert [
        windows.window(bridge, element, 0, Start(c, 1.0)) for c in conditions.tolist()
    ] == expected
    stacked = StackedElement.model_construct(**dict(element) | {"condition": conditions})
    many = bridge.model_copy(update={"elements": (stacked,)})
    assert list(map(tuple, to_batch([many], len(conditions)).window[:, 0, 0])) == expected
