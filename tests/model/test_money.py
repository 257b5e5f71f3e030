import pytest

from bridgecp.errors import InternalError
from bridgecp.model import money


def test_a_bound_above_its_plan_is_no_gap_of_zero():
    assert money.gap(200, 150) == 0.25
    with pytest.raises(InternalError, match="above its plan"):
        money.gap(0, 713_005)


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
