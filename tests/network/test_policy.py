import pytest

import bridgecp
from bridgecp import network
from tests.conftest import POLICY_1_1


def test_policy_faults_are_all_listed(write):
    text = POLICY_1_1.read_text()
    text = text.replace("cost_per_m2: 626", "price: 626").replace(
        "work_speed_kmh: 50", "work_speed_kmh: 500"
    )
    with pytest.raises(bridgecp.InputError) as caught:
        network.load_policy(write(text, "policy.yaml"))
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("scale: [0, 9]", "scale: [9, 0]", "lowest rating first"),
        ("scale: [0, 9]", "scale: [0, 8]", "effect is 9, above the scale"),
        ("rating_step: 1", "rating_step: 0", "not above 0"),
        ("lane_capacity_per_hour: 1600", "lane_capacity_per_hour: 0", "not above 0"),
        ("min_condition: 3.5", "min_condition: 9.5", "can never be met"),
        (", to_hour: 5", "", "without a usable to_hour"),
    ],
)
def test_faults_of_the_optional_keys(write, old, new, message):
    text = POLICY_1_1.read_text()
    with pytest.raises(bridgecp.InputError, match=rf"policy\.yaml: .*{message}"):
        network.load_policy(write(text.replace(old, new), "policy.yaml"))


def test_the_example_saves_and_loads_back_equal(tmp_path):
    network.load_policy().save(tmp_path / "policy.yaml")
    assert network.load_policy(tmp_path / "policy.yaml") == network.load_policy()
