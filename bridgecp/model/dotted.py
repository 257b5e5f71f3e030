"""Dotted names of inputs, such as "elements.Bridge deck.treatments.II.cost".

Two names stand for no key of the file: `window.width` moves `upper`, and an element's `wear`
multiplies the speed at which it deteriorates, on a rate or on a curve.
"""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, TypeAdapter

from bridgecp.errors import InputError, checked, suggest

from . import values, wear
from .parts import Curve, Deterioration, Element, Window
from .protocols import BridgeFields
from .schema import model_in

_DETERIORATION: TypeAdapter[float | Curve] = TypeAdapter(Deterioration)
PARAMETERS = "parameters."
_DERIVED: dict[type, str] = {Window: "width", Element: "wear"}

_Step = tuple[Any, str | int]  # a section, list or mapping, and the key or index taken in it


def _steps(bridge: BridgeFields, name: str) -> list[_Step]:
    """The way down to an input: each container, with the key or index taken in it."""
    steps: list[_Step] = []
    node: object = bridge
    rest = values.text(name)
    if rest.startswith(PARAMETERS):  # any name may follow, so that `replace` can add a parameter
        return [(bridge, "parameters"), (bridge.parameters, rest.removeprefix(PARAMETERS))]
    while True:
        known: dict[str, str | int] = {}
        if isinstance(node, BaseModel):
            keys = [*type(node).model_fields, _DERIVED.get(type(node))]
            known = {key: key for key in keys if key}
        elif isinstance(node, tuple):
            known = {getattr(each, "name", None) or str(i + 1): i for i, each in enumerate(node)}
        # Names may hold dots themselves, so the longest that fits wins.
        label = max((key for key in known if f"{rest}.".startswith(f"{key}.")), key=len, default="")
        if not label:
            word = rest.split(".")[0]
            remedy = suggest(word, known) if known else _nothing_there(steps)
            raise InputError(f'"{name}" has an unknown part, "{word}"; {remedy}')
        steps.append((node, known[label]))
        if rest == label:
            return steps
        node = _child(bridge, *steps[-1])
        rest = rest[len(label) + 1 :]


def _nothing_there(steps: list[_Step]) -> str:
    parent, key = steps[-1]
    field = type(parent).model_fields.get(str(key)) if isinstance(parent, BaseModel) else None
    block = model_in(field.annotation) if field and getattr(parent, str(key)) is None else None
    if block is None:
        return "this bridge has nothing there."
    needed = ", ".join(name for name, each in block.model_fields.items() if each.is_required())
    return f"this bridge has no {key}, so add one to it first, with {needed}."


def _child(bridge: BridgeFields, node: Any, key: str | int) -> Any:
    if isinstance(key, int):
        return node[key]
    if key == "width":
        return None if None in (node.upper, node.lower) else node.upper - node.lower
    if key == "wear":
        return 1.0
    return node.window or bridge.window if key == "window" else getattr(node, key)


def value(bridge: BridgeFields, name: str) -> Any:
    node, key = _steps(bridge, name)[-1]
    if node is not bridge.parameters:
        return _child(bridge, node, key)
    if key not in (node or {}):
        remedy = "add it to the bridge's `parameters` first, with its usual value."
        remedy = suggest(key, node) if node else remedy
        raise InputError(f'"{name}" has an unknown part, "{key}"; {remedy}')
    return node[key]


def changed(bridge: BridgeFields, changes: Mapping[str, object]) -> dict[str, object]:
    """The bridge's data with the changes made. Parts that no change touches stay models."""
    data = dict(bridge.__dict__)
    ways = {name: _steps(bridge, name) for name in changes}
    # Whole parts before the values inside them; derived names last, as they build on the rest.
    for name in sorted(ways, key=lambda n: (ways[n][-1][1] in _DERIVED.values(), len(ways[n]))):
        node: Any = data
        for original, key in ways[name][:-1]:
            inner = node[key] if isinstance(key, int) else node.get(key)
            if inner is None and isinstance(original, Element) and key == "window":
                inner = data["window"]
            if not isinstance(inner, BaseModel | dict | list | tuple):
                raise InputError(f'"{name}" lies inside an input that is replaced too; drop one.')
            node[key] = list(inner) if isinstance(inner, list | tuple) else dict(inner)
            node = node[key]
        key = ways[name][-1][1]
        if ways[name][-1][0] is not bridge.parameters:
            _assign(node, key, changes[name], name)
        elif changes[name] is None:
            node.pop(key, None)
        else:
            node[key] = changes[name]
    return data


def _assign(node: Any, key: str | int, new: object, name: str) -> None:
    if key == "width":
        upper = checked(name, values.measure, node["lower"]) + checked(name, values.amount, new)
        node["upper"] = float(f"{upper:.15g}")
    elif key == "wear":
        old = node["deterioration"]
        old = checked(name, _DETERIORATION.validate_python, old)
        node["deterioration"] = wear.wearing_faster(old, checked(name, values.positive, new))
    else:
        node[key] = new
