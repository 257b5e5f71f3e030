"""The manual's examples run in a new project, and print what the manual shows."""

import re

import matplotlib.pyplot as plt
import pytest

from bridgecp.cli import main

from .conftest import ROOT

# A block of Python, and the block of text right after it, if there is one.
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


@pytest.fixture
def run_page(tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    capsys.readouterr()

    def run(name):
        examples = EXAMPLE.findall((ROOT / name).read_text(encoding="utf-8"))
        assert examples
        scope = {"__name__": "__main__"}
        for code, shown in examples:
            exec(code, scope)
            assert capsys.readouterr().out.split() == shown.split(), code

    yield run
    plt.close("all")


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "docs/model.md",
        "docs/cost-models.md",
        "docs/what-if.md",
        "docs/architecture.md",
    ],
)
def test_a_page_prints_what_it_shows(run_page, name):
    run_page(name)


def test_the_tutorial_ends_with_a_figure_and_a_table(run_page, tmp_path):
    run_page("docs/tutorial.md")
    assert plt.imread(tmp_path / "saving.png").shape[:2] == (800, 1200)
    assert "27.5" in (tmp_path / "saving.tex").read_text(encoding="utf-8")
