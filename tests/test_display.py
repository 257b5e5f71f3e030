import pytest

from bridgecp.display import about, label


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        (1_423_045_535, "1.42 billion"), (86_664_513, "86.7 million"), (999_600, "1.00 million"),
        (449_951, "450,000"), (-5_071_000, "-5.07 million"), (18.74, "18.7"), (99.97, "100"), (0,
        "0"),
    ],
)  # fmt: skip
def test_three_significant_figures(amount, words):
    assert about(amount) == words


def test_a_swept_input_is_headed_by_its_own_name():
    assert label("parameters.carbon_price") == "Carbon price"
    assert label("traffic.vehicles_per_day") == "Vehicles per day"
    assert label("elements.Pier No. 3.wear") == "Elements.Pier No. 3.wear"
