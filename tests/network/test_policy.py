import numpy as np
import pytest

import bridgecp
from bridgecp import network
from tests.conftest import POLICY_1_1, real
from tests.network.helpers import policy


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


def test_the_examples_wear_is_marylands():
    files = [real(f"MD{year}.txt") for year in ("07", "17", "22")]
    curves = network.fit(files, curve=True).curves.query("source == 'fitted' and rating >= 4")
    for element in network.load_policy().elements:
        fitted = curves[curves["element"] == element.name]
        own = np.diff(element.deterioration.ages)[(9 - fitted["rating"]).astype(int)]
        assert own == pytest.approx(fitted["years"].tolist(), rel=0.02, abs=0.1)


def test_maryland_under_the_example():
    programme = network.plan(real("MD22.txt"))
    works, area = programme.works, programme.bridges["deck_area_m2"].sum()
    assert 10 < works["cost"].sum() / 50 / area < 90
    assert works.groupby(["bridge_id", "year"])["cost"].sum().min() > 100_000
    replaced = works.query("treatment == 'replacement'")
    assert len(replaced) > 10 and set(replaced["work_type"]) == {"reconstruction"}
    lccs = programme.bridges.set_index("bridge_id")["concurrent_lcc"]
    for name in replaced["bridge_id"]:
        assert bridgecp.solve(programme.bridge(name)).lcc == pytest.approx(lccs[name])


def test_work_types():
    deck = network.load_policy().elements[0].model_dump()
    deck["treatments"][0]["work_type"] = "rehab"
    with pytest.raises(bridgecp.InputError, match=r'work_type is "rehab".*mean "rehabilitation"'):
        policy(elements=[deck])
