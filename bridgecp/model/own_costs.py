"""A cost model of the user's own: how it is named and loaded, and the checks of its results.

The paper's model, which such a model subclasses, is `CostModel` in `core/costs.py`.
"""

import difflib
import hashlib
import inspect
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from numbers import Real
from pathlib import Path
from types import ModuleType
from typing import Any

from bridgecp.errors import InputError, shown, suggest, warn

from .cost_methods import METHODS, CostModelBase
from .protocols import BridgeFields

_EXAMPLE = '"my_costs.py:Carbon"'
_DECIMALS = 10  # of a condition, so that 93 - 30 × 1.1 reaches a model as 60, and not just below


@dataclass(frozen=True)
class OwnModel:
    """The class that a bridge carries. One that was named by text also has its file."""

    kind: type[CostModelBase]
    path: Path | None = None
    source: bytes = b""

    @property
    def name(self) -> str:
        return self.kind.__name__

    @property
    def digest(self) -> str:
        """It changes with the model's whole file. It is empty for a class that has no file."""
        source = self.source
        if self.path is None:
            with suppress(OSError, TypeError):
                source = Path(inspect.getfile(self.kind)).read_bytes()
        return hashlib.sha256(source).hexdigest() if source else ""

    def overrides(self, method: str) -> bool:
        """Whether a class defines it besides `CostModelBase` and `CostModel`."""
        return sum(method in vars(each) for each in self.kind.__mro__) > 2

    def for_bridge(self, bridge: BridgeFields) -> Any:
        """An instance, each of whose own methods has its results checked."""
        model = self.kind(bridge)
        for method in filter(self.overrides, METHODS):
            setattr(model, method, _with_checks(model, method))
        return model

    def __reduce__(self) -> tuple[Callable[..., "OwnModel"], tuple[object, ...]]:
        """A model from a file travels as its source, since a cluster's workers lack the file."""
        if self.path is None:
            return OwnModel, (self.kind,)
        return _from_source, (self.path, self.source, self.name)


def own_model(given: object) -> OwnModel:
    """From a subclass of `CostModel`, or from text that names a file and a class in it."""
    if isinstance(given, str | Path):
        model = _from_text(str(given))
    elif isinstance(given, CostModelBase):
        name = type(given).__name__
        raise InputError(f"the cost model is an instance of {name}; give the class, {name}.")
    elif _is_model(given):
        assert isinstance(given, type)
        model = OwnModel(given)
    else:
        remedy = f"give a subclass of bridgecp.CostModel, or text such as {_EXAMPLE}"
        raise InputError(f"the cost model is {shown(given)}; {remedy}.")
    _warn_of_misspelling(model)
    return model


def _is_model(given: object) -> bool:
    return isinstance(given, type) and issubclass(given, CostModelBase)


def _from_text(text: str) -> OwnModel:
    file, _, name = text.rpartition(":")
    if not file or not name.isidentifier():
        remedy = f"name a Python file and a class in it, such as {_EXAMPLE}"
        raise InputError(f"the cost model is {shown(text)}; {remedy}.")
    path = Path(file).expanduser()
    try:
        source = path.read_bytes()
    except OSError as error:
        problem = f"the cost model's file cannot be read ({error.strerror})"
        raise InputError(f"{path}: {problem}; check its name and folder.") from None
    return _from_source(path.resolve(), source, name)


def _from_source(path: Path, source: bytes, name: str) -> OwnModel:
    module = _run(path, source)
    models = {key: each for key, each in vars(module).items() if _is_model(each)}
    if name not in models:
        own = [key for key in models if key != "CostModel"]
        remedy = suggest(name, own) if own else f"write `class {name}(bridgecp.CostModel):`."
        raise InputError(f'{path}: has no subclass of bridgecp.CostModel called "{name}"; {remedy}')
    return OwnModel(models[name], path, source)


@cache
def _run(path: Path, source: bytes) -> ModuleType:
    """Run the source as it was read. An import could take stale bytecode after a quick edit."""
    try:
        code = compile(source, path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path}: is not valid Python: {error}; correct it.") from None
    module = ModuleType(f"bridgecp_costs_{hashlib.sha256(bytes(path) + source).hexdigest()[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(code, vars(module))
    return module


def _warn_of_misspelling(model: OwnModel) -> None:
    """A method under a wrong name would silently leave the paper's equation in force."""
    others = [name for name in dir(model.kind) if name not in METHODS and name[0] != "_"]
    others = [name for name in others if callable(getattr(model.kind, name))]
    for method in METHODS:
        near = difflib.get_close_matches(method, others, n=1, cutoff=0.85)
        if near and not model.overrides(method):
            warn(f'{model.name}.{near[0]} is no method of a cost model; did you mean "{method}"?')


def _with_checks(model: CostModelBase, method: str) -> Callable[..., float]:
    own = getattr(model, method)

    def call(*arguments: Any, **named: object) -> float:
        if method == "closure_cost" and arguments:
            arguments = (list(dict.fromkeys(arguments[0])),)  # a given plan may repeat a work
        if method == "condition_cost" and len(arguments) == 3:
            arguments = (*arguments[:2], round(arguments[2], _DECIMALS))
        value = own(*arguments, **named)
        if type(value) in (float, int) and 0 < value < math.inf:
            return value
        return _checked(model, method, (*arguments, *named.values()), value)

    return call


def _checked(model: CostModelBase, method: str, arguments: tuple[Any, ...], value: Any) -> float:
    if getattr(value, "shape", None) == ():  # one of NumPy's single numbers
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        remedy = "return a finite number"
    elif method == "discount" and value <= 0:
        remedy = "return a number above 0"
    elif value < 0 and not (method == "agency_cost" and _has_own_cost(model.bridge, *arguments)):
        remedy = "return 0 or more"
    else:
        return float(value)
    call = f"{type(model).__name__}.{method}({', '.join(map(repr, arguments))})"
    raise InputError(f"{model.bridge.name or 'bridge'}: {call} returned {value!r}; {remedy}.")


def _has_own_cost(bridge: BridgeFields, work: tuple[str, int, str]) -> bool:
    """Whether the work is committed at a cost of its own, which may be negative."""
    name, year, treatment = work
    owners = [element for element in bridge.elements if element.name == name]
    commitment = owners[0].commitment_to(year, treatment) if owners else None
    return commitment is not None and commitment.cost is not None
