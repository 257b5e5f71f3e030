"""What papermill gives a notebook. The shell is a stand-in that has run these cells."""

from types import SimpleNamespace

import pytest
from papermill.translators import translate_parameters

import bridgecp
from bridgecp import notebook

DECLARED = "discount_rate: float = 0\nchanges = {}\nname = ''"
CHECK = "notebook.check_parameters()"


def injected(**parameters):
    return translate_parameters("python3", "python", parameters)


@pytest.fixture
def check_after(monkeypatch):
    def check(*cells):
        variables = {"In": ["", *cells, CHECK]}
        for cell in cells:
            exec(cell.replace(CHECK, ""), variables)
        monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(user_ns=variables))
        notebook.check_parameters()
        return variables

    return check


@pytest.mark.parametrize("inserted", [[], ["import os"], ["x = 1", "y = 2"]])
def test_a_misspelt_parameter_is_found_behind_inserted_cells(check_after, inserted):
    with pytest.raises(bridgecp.InputError, match='did you mean "discount_rate"'):
        check_after(*inserted, DECLARED, injected(discount=0.03), *inserted)


def test_cells_that_are_not_papermills_are_left_alone(check_after):
    assert check_after("import os", f"# Parameters\n{DECLARED}")["changes"] == {}
    mended = check_after(DECLARED, injected(discount=0.03), CHECK, DECLARED)
    assert mended["discount_rate"] == 0


@pytest.mark.parametrize(
    "given", ['{"horizon": 30}', "{'horizon': 30}", "horizon: 30", {"horizon": 30}]
)
def test_a_mapping_is_read_from_text(check_after, given):
    variables = check_after(DECLARED, injected(changes=given, name="a: b"))
    assert variables["changes"] == {"horizon": 30} and variables["name"] == "a: b"


@pytest.mark.parametrize("text", ["horizon=30", '{"horizon": 30', "[30]"])
def test_other_text_gets_an_example(check_after, text):
    with pytest.raises(bridgecp.InputError, match="write it as -p changes"):
        check_after(DECLARED, injected(changes=text))
