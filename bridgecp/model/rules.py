"""A bridge's own rules: the usual constraints on its schedules, as the file states them."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import BeforeValidator

from .schema import Section, cell
from .values import Amount, Name, Switch, Year, text


def _groups(value: object) -> object:
    """One group may be given without the list round it."""
    is_flat = isinstance(value, list | tuple) and all(isinstance(name, str) for name in value)
    return [value] if is_flat and value else value


def merged_needs(pairs: Iterable[tuple[object, object]]) -> dict[str, object]:
    """Each element's needs as one list, however often and with whatever spaces it is named."""
    merged: dict[str, object] = {}
    for first, others in pairs:
        key = text(str(first))
        others = [others] if isinstance(others, str) else others
        earlier = merged.get(key)
        if isinstance(others, list | tuple) and isinstance(earlier, list | tuple):
            others = [*earlier, *others]
        merged[key] = others
    return merged


def _needs(value: object) -> object:
    return merged_needs(value.items()) if isinstance(value, dict) else value


class Rules(Section):
    """They bind the concurrent strategy only: the traditional one is the baseline."""

    apart: Annotated[tuple[tuple[Name, ...], ...], BeforeValidator(_groups)] = cell(
        "elements", "Optional: never in one year, such as Girder, Deck; Joints, Deck.", default=()
    )
    needs: Annotated[dict[Name, tuple[Name, ...]], BeforeValidator(_needs)] = cell(
        "elements", "Optional: done in the same year, such as Deck: Joints, Rails.", default={}
    )
    min_years_between: Year | None = cell(
        "years", "Optional: years with work lie at least this far apart.", default=None
    )
    max_yearly_cost: Amount | None = cell(
        "money", "Optional: the most that a year's works may cost, with set-up.", default=None
    )

    whole_projects: Switch = cell(
        "true/false", "Optional: a year's works leave no element below its window.", default=False
    )
    fix_by: Year | None = cell(
        "year", "Optional: after this year's works, no element is below its window.", default=None
    )

    @property
    def names(self) -> list[str]:
        """The rules that are in force."""
        fields = Rules.model_fields
        return [name for name, value in vars(self).items() if value != fields[name].default]

    def without(self, *names: str) -> "Rules":
        return self.model_copy(update={name: Rules.model_fields[name].default for name in names})
