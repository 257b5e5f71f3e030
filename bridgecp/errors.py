"""What the package raises and warns about when the input is at fault."""

import difflib
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

MOST_FAULTS_SHOWN = 100


class InputError(ValueError):
    """The error for bad input. It lists every fault that was found, not just the first.

    Attributes
    ----------
    faults : tuple of str
        One sentence for each fault, which names the file, the place, the value and the remedy.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml").replace({"name": "Mine"})
    >>> try:
    ...     bridge.replace({"setup_cost": -5})
    ... except bridgecp.InputError as error:
    ...     print(error.faults)
    ('Mine: setup_cost is -5, which is negative; write 0 or more.',)
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        hidden = len(self.faults) - MOST_FAULTS_SHOWN
        more = [f"... and {hidden:,} more faults."] if hidden > 0 else []
        return "\n".join([*self.faults[:MOST_FAULTS_SHOWN], *more])

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [f"InputError: {self}"]


class Infeasible(InputError):
    """The error of a task that needs a schedule to start from, when the bridge has none.

    `solve` does not raise it, but returns a result whose status is "infeasible".

    Attributes
    ----------
    faults : tuple of str
        The reasons why there is no schedule.

    Examples
    --------
    >>> closed = bridgecp.load("params/paper.yaml").replace({"blackout_years": list(range(1, 11))})
    >>> try:
    ...     bridgecp.frontier(closed)
    ... except bridgecp.Infeasible:
    ...     print("There is no schedule.")
    There is no schedule.
    """


class InternalError(RuntimeError):
    """A result failed the package's own check. No input should cause this."""

    def __str__(self) -> str:
        return f"Internal error: {self.args[0]}. No result is given; please report this."


class Mismatch(InternalError):
    """The error when a search and the core disagree about a schedule.

    The usual cause is an edit of an equation in `bridgecp/core`, which the search does not follow.

    Examples
    --------
    >>> from bridgecp.errors import Mismatch
    >>> issubclass(Mismatch, RuntimeError), issubclass(Mismatch, bridgecp.InputError)
    (True, False)
    """

    def __str__(self) -> str:
        return (
            f"No result is given, because {self.args[0]}. If you have edited bridgecp/core, undo "
            "the edit. To change a cost, subclass bridgecp.CostModel: every function follows that. "
            "If you have edited nothing, please report this."
        )

    def _render_traceback_(self) -> list[str]:
        return [f"Mismatch: {self}"]


class InputWarning(UserWarning):
    """The warning that an input was used, in a way that its author should know about.

    Examples
    --------
    >>> import warnings
    >>> mine = bridgecp.load("params/paper.yaml").with_costs("params/cost_models.py:TwoCrews")
    >>> with warnings.catch_warnings(action="error", category=bridgecp.InputWarning):
    ...     bridgecp.save(mine, "mine.yaml")
    Traceback (most recent call last):
    bridgecp.errors.InputWarning: mine.yaml: a bridge file never names code, ...
    """


_SAID: ContextVar[list[str] | None] = ContextVar("said", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list of what `warn` says within. The warnings are given as usual too."""
    said: list[str] = []
    token = _SAID.set(said)
    try:
        yield said
    finally:
        _SAID.reset(token)


def warn(message: str) -> None:
    if (said := _SAID.get()) is not None:
        said.append(message)
    # A made-up location keeps the package's own path and source line out of notebooks.
    warnings.warn_explicit(message, InputWarning, "bridgecp", 0)


def suggest(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    by_case = {name.casefold(): name for name in known}
    typed = str(word).casefold()
    near = difflib.get_close_matches(typed, by_case, n=1)
    near = near or [name for name in by_case if len(typed) > 2 and name.startswith(typed)]
    if near:
        return f'did you mean "{by_case[near[0]]}"?'
    more = ", ..." if len(by_case) > 25 else ""
    return f"use one of: {', '.join(list(by_case.values())[:25])}{more}."


def shown(value: object) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, dict):
        return "a mapping"
    if isinstance(value, list | tuple):
        return "a list"
    if value is None or value == "":
        return "empty"
    text = str(value)
    text = text if len(text) <= 60 else text[:57] + "..."
    plain = not isinstance(value, str) or text.lstrip("-").replace(".", "", 1).isdigit()
    return text if plain else f'"{text}"'


def as_spelled(kind: str, typed: str, names: Sequence[str], owner: str) -> str:
    """The one of the names that was meant, whatever its case."""
    matches = [typed] if typed in names else [n for n in names if n.casefold() == typed.casefold()]
    if len(matches) != 1:
        remedy = suggest(typed, names)
        raise InputError(f"{kind} is {shown(typed)}, which the {owner} does not have; {remedy}")
    return matches[0]


def checked(name: str, parse: Callable[[Any], T], value: object) -> T:
    """An argument, read by one of the parsers in `values`."""
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(f"{name} is {shown(value)}, {error}.") from None
