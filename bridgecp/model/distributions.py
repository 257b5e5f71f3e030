"""How an uncertain input may vary."""

from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from . import values
from .schema import Section

_Parameters = tuple[Annotated[float, BeforeValidator(values.number_or_percent)], ...] | None
DISTRIBUTIONS = {
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
}


class Distribution(Section):
    """How one input may vary. Exactly one field is set, to the parameters in DISTRIBUTIONS."""

    uniform: _Parameters = None
    triangular: _Parameters = None
    normal: _Parameters = None
    lognormal: _Parameters = None

    def chosen(self) -> tuple[str, tuple[float, ...]]:
        return next((kind, given) for kind, given in self if given is not None)

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if sum(given is not None for _, given in self) != 1:
            raise ValueError(f"not one distribution; give one of {', '.join(DISTRIBUTIONS)}")
        kind, given = self.chosen()
        names = DISTRIBUTIONS[kind]
        typed = f"with {kind} [{', '.join(f'{value:g}' for value in given)}]"
        if len(given) != len(names):
            raise ValueError(f"{typed}; write [{', '.join(names)}]")
        if names[0] == "low" and list(given) != sorted(given):
            raise ValueError(f"{typed}; write {' ≤ '.join(names)}")
        if names[0] == "mean" and given[1] < 0:
            raise ValueError(f"{typed}; write an sd of 0 or more")
        if kind == "lognormal" and given[0] <= 0:
            raise ValueError(f"{typed}; write the mean of the value itself, above 0")
        return self
