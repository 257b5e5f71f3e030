"""How a model reaches a bridge, and what is said of a faulty one."""

import json
import pickle
import warnings

import numpy as np
import pytest

import bridgecp
from tests.conftest import PAPER, ROOT
from tests.costs.models import Dearer, Declining, Rough

SHIPPED = ROOT / "params" / "cost_models.py"
SOURCE = """import bridgecp
class Twice(bridgecp.CostModel):
    def agency_cost(self, work):
        return 2 * super().agency_cost(work)
"""
TABLE_3 = [
    ("Pier foundation", 20, "II"), ("Pier foundation", 39, "III"), ("Girder", 20, "II"),
    ("Girder", 39, "III"), ("Bridge deck", 8, "II"), ("Bridge deck", 20, "I"),
    ("Bridge deck", 39, "II"),
]  # fmt: skip


def agency_cost(bridge):
    return bridgecp.evaluate(bridge, TABLE_3).agency_cost


def test_replace_keeps_a_model_and_none_takes_it_off(paper, write):
    mine = paper.with_costs(f"{write(SOURCE, 'my costs.py')}:Twice")
    assert agency_cost(mine.replace({"name": "another"})) == 2 * 2_536_000
    assert agency_cost(paper) == agency_cost(mine.with_costs(None)) == 2_536_000
    assert mine != paper == mine.with_costs(None)


def test_an_edited_file_is_read_again_and_a_pickle_needs_no_file(paper, write):
    path = write(SOURCE, "costs.py")
    before = paper.with_costs(f"{path}:Twice")
    after = paper.with_costs(f"{write(SOURCE.replace('2 *', '3 *'), 'costs.py')}:Twice")
    assert before.cost_model.digest != after.cost_model.digest
    path.unlink()
    assert agency_cost(pickle.loads(pickle.dumps(after))) == 3 * 2_536_000


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("costs.py", "name a Python file and a class"),
        ("missing.py:Twice", "missing.py: .* cannot be read"),
        ("costs.py:Twise", 'did you mean "Twice"'),
        ("broken.py:Twice", r"broken.py: is not valid Python: .*line 2"),
        (dict, "give a subclass"),
        (Dearer(None), "give the class, Dearer"),
    ],
)
def test_what_is_no_model(paper, write, tmp_path, monkeypatch, given, message):
    write(SOURCE, "costs.py")
    write("x = 1\nclass Twice(:\n", "broken.py")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(bridgecp.InputError, match=message):
        paper.with_costs(given)


def model_with(method, value):
    return type("Odd", (bridgecp.CostModel,), {method: lambda self, *given: value})


@pytest.mark.parametrize("value", [None, "5", float("nan"), float("inf"), -1, np.ones(2)])
@pytest.mark.parametrize(
    "method", ["discount", "agency_cost", "user_cost", "closure_cost", "condition_cost"]
)
def test_a_bad_result_names_the_method_its_arguments_and_the_value(paper, method, value):
    with pytest.raises(bridgecp.InputError, match=rf"Odd\.{method}\(.*\d.*\) returned") as error:
        bridgecp.solve(paper.with_costs(model_with(method, value)))
    assert repr(value) in str(error.value)


def test_only_a_discount_may_not_be_zero(paper):
    assert agency_cost(paper.with_costs(model_with("agency_cost", np.where(True, 0, 1)))) == 0
    with pytest.raises(bridgecp.InputError, match="above 0"):
        agency_cost(paper.with_costs(model_with("discount", 0)))


def test_a_commitments_own_cost_may_be_negative(paper):
    promised = [{"year": 8, "treatment": "II", "cost": -100}]
    bridge = paper.replace({"setup_cost": 1000, "elements.Bridge deck.committed": promised})
    first = bridgecp.evaluate(bridge.with_costs(Dearer), [("Bridge deck", 8, "II")])
    assert first.agency_cost == pytest.approx(1000 - 100 * 1.02**8)


def test_an_exception_in_a_method_reaches_the_user(paper):
    with pytest.raises(KeyError, match="carbon_price") as error:
        bridgecp.solve(paper.with_costs(f"{SHIPPED}:Carbon"))
    assert error.traceback[-1].name == "agency_cost"


def test_a_model_is_asked_only_about_conditions_that_can_occur(paper):
    seen = set()

    class Spy(bridgecp.CostModel):
        def condition_cost(self, element, year, condition):
            seen.add((year, condition))
            return 0

    bridgecp.compare(paper.with_costs(Spy))
    assert {year for year, _ in seen} == set(range(1, 51))
    assert min(condition for _, condition in seen) >= 60


def test_a_misspelt_method_is_warned_of(paper):
    with pytest.warns(bridgecp.InputWarning, match='Odd.agency_costs .* "agency_cost"'):
        paper.with_costs(model_with("agency_costs", 1))


@pytest.mark.parametrize("ending", ["yaml", "json", "xlsx"])
def test_a_file_keeps_the_parameters_but_not_the_model(paper, tmp_path, ending):
    numbers = {"carbon_price": 1234.5, "name": -2, "a.b": "3%", "width": 0}
    bridge = paper.replace({f"parameters.{name}": value for name, value in numbers.items()})
    with pytest.warns(bridgecp.InputWarning, match="cost model Dearer is not in it"):
        bridgecp.save(bridge.with_costs(Dearer), tmp_path / f"b.{ending}")
    assert bridgecp.load(tmp_path / f"b.{ending}") == bridge
    assert bridge.parameters == numbers | {"a.b": 0.03}
    assert bridge.replace({"parameters.name": None}).parameters.keys() == numbers.keys() - {"name"}


def test_a_parameter_is_a_number_with_a_known_name(paper):
    with pytest.raises(bridgecp.InputError, match=r'parameters\.price is "high", not a number'):
        paper.replace({"parameters.price": "high"})
    mine = paper.replace({"parameters.price": 1}).with_costs(Dearer)
    with pytest.raises(bridgecp.InputError, match='did you mean "price"'):
        bridgecp.sweep(mine, {"parameters.prise": [1, 2]})


def test_sweeps_and_risk_vary_a_parameter(paper):
    mine = paper.replace({"parameters.carbon_price": 0}).with_costs(f"{SHIPPED}:Carbon")
    tonnes = 190 + 60 + 260 + 70 + 230 + 610 + 230  # of Table 3
    table = bridgecp.sweep(mine, {"parameters.carbon_price": [0, 1]})
    lccs = table.query("strategy == 'concurrent' and basis == 'fixed'")["lcc"]
    assert lccs.tolist() == [4_808_179, 4_808_179 + tonnes]
    uncertain = mine.replace({"uncertainty": {"parameters.carbon_price": {"uniform": [1, 2]}}})
    assert bridgecp.risk(uncertain, 3).samples["concurrent_lcc"].gt(4_808_179 + 1000).all()


def test_an_input_that_nothing_reads_is_warned_of(paper):
    with pytest.warns(bridgecp.InputWarning, match="only a cost model reads parameters"):
        bridgecp.sweep(paper, {"parameters.carbon_price": [0, 1]})
    with pytest.warns(bridgecp.InputWarning, match=r"Declining\.discount does not depend on it"):
        bridgecp.sensitivity(paper.with_costs(Declining), {"discount_rate": (0, 0.1)})
    with warnings.catch_warnings(action="error"):
        bridgecp.sweep(paper.with_costs(Dearer), {"discount_rate": [0, 0.1]})


def test_a_condition_cost_has_its_own_heading(paper):
    both = bridgecp.compare(paper.with_costs(Rough))
    assert "Condition cost" in str(both) and "Overdue" not in f"{both}{both.concurrent}"
    assert both.to_frame()["overdue_cost"].gt(0).all()


def test_the_command_names_the_model(cli):
    status, out, _ = cli("solve", PAPER, "--costs", f"{SHIPPED}:DecliningRate", "--json")
    answer = json.loads(out)
    assert (status, answer["cost_model"]) == (0, "DecliningRate")
    assert answer["concurrent"]["lcc"] == pytest.approx(2_310_114.50, abs=0.01)
