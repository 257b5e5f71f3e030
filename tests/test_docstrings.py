"""The help of the public interface: its form is NumPy's, and its examples run."""

import doctest
import inspect
import re
import typing

import matplotlib.pyplot as plt
import pytest

import bridgecp
from bridgecp.core.problem import BridgeProblem
from bridgecp.errors import Mismatch
from tests.conftest import ROOT

REFERENCE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
MODULES = (bridgecp, bridgecp.core, bridgecp.plots, bridgecp.network, bridgecp.notebook)


def parameters_of(thing):
    return set(inspect.signature(thing).parameters) - {"self"}


def called_in_the_reference(home):
    """The package's own functions in a class or a module that the reference shows with brackets.

    The reference puts the owner before one that has parameters: `study.advise(` is of a `Study`.
    """
    found = []
    for owner, name in sorted(set(re.findall(r"`(?:(\w+)\.)?(\w+)\(", REFERENCE))):
        function = getattr(home, name, None)
        if not inspect.isroutine(function):
            continue
        is_own = str(getattr(function, "__module__", "")).startswith("bridgecp")
        is_owner = owner and home.__name__.lower().endswith(owner.lower())
        if is_own and (is_owner or not parameters_of(function)):
            found.append(function)
    return found


def functions_and_classes():
    """Those that are exported, and the classes of results that only a function hands out."""
    found = []
    for module in MODULES:
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.ismodule(thing):
                found += called_in_the_reference(thing)
            elif callable(thing):
                found.append(thing)
    for function in (bridgecp.adapt, bridgecp.frontier, bridgecp.repair_or_replace):
        found.append(typing.get_type_hints(function)["return"])
    return [*found, Mismatch, BridgeProblem.addConstraint]


def by_name(things):
    return {f"{thing.__module__}.{thing.__qualname__}": thing for thing in things}


NAMED = by_name(functions_and_classes())
METHODS = by_name(
    method
    for thing in NAMED.values()
    if inspect.isclass(thing)
    for method in called_in_the_reference(thing)
)
EVERYTHING = NAMED | METHODS


def help_of(thing):
    """What Shift-Tab shows. A method may inherit its help, but a class must have its own."""
    if inspect.isclass(thing):
        return inspect.cleandoc(thing.__doc__ or "")
    return inspect.getdoc(thing) or ""


WITH_EXAMPLES = [name for name, thing in EVERYTHING.items() if ">>> " in help_of(thing)]


def sections_of(thing):
    """The text under each underlined heading. The text before the first is under "Summary"."""
    summary, *parts = re.split(r"(?m)^([A-Z][\w ]+)\n-{3,}\n", help_of(thing))
    return {"Summary": summary} | dict(zip(parts[::2], parts[1::2], strict=True))


def described_in(section):
    """The names of the entries that have an indented description. One entry may list several."""
    entries = re.findall(r"(?m)^([\w*][\w*, ]*?)(?: :.*)?\n    \S", section)
    return {name.strip(" *") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", EVERYTHING)
def test_the_help_has_numpys_form(name):
    thing = EVERYTHING[name]
    if name in METHODS and not parameters_of(thing):
        assert help_of(thing)  # the help of its class says the rest
        return
    sections = sections_of(thing)
    assert sections["Summary"].strip()
    assert ">>> " in sections.get("Examples", "")
    if inspect.isclass(thing):
        assert issubclass(thing, Exception) or {"Parameters", "Attributes"} & set(sections)
    elif inspect.signature(thing).return_annotation not in (None, "None"):
        assert {"Returns", "Yields"} & set(sections)
    if not inspect.isclass(thing) or "Parameters" in sections:
        assert described_in(sections.get("Parameters", "")) == parameters_of(thing)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_run(name, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init", ".")
    text = help_of(EVERYTHING[name])
    examples = doctest.DocTestParser().get_doctest(text, {"bridgecp": bridgecp}, name, name, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(examples)
    plt.close("all")
    assert outcome.attempted and not outcome.failed
