"""The base of every input model: frozen, strict about keys, and listing all faults at once."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Self, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from bridgecp.errors import InputError, shown, suggest

from . import values

FORMAT = 1

Place = tuple[str | int, ...]
Fault = tuple[Place, str]


class Origin(NamedTuple):
    """Where a value was typed: the file, and a line or a cell in it."""

    file: str
    position: str = ""


class _UnknownKey(str):
    """A problem that names its key itself, so that its place is the mapping that holds the key."""


def _known_format(value: object) -> int:
    if values.number(value) != FORMAT:
        raise ValueError(f"but this bridgecp reads format {FORMAT}; upgrade bridgecp")
    return FORMAT


Format = Annotated[int, BeforeValidator(_known_format)]


def cell(unit: str, description: str, **more: Any) -> Any:
    """A field that fits in one cell of the workbook, with its unit and its line of help."""
    return Field(title=unit, description=description, **more)


def at_most(limit: int) -> BeforeValidator:
    """Refuse an empty or overlong list before any of its entries is looked at."""

    def check(value: object) -> object:
        if isinstance(value, list | tuple) and not 1 <= len(value) <= limit:
            raise ValueError(f"with {len(value):,} entries; give 1 to {limit:,}")
        return value

    return BeforeValidator(check)


class Section(BaseModel):
    """A mapping in an input file.

    Validated with the context "salvage", whatever is faulty becomes None instead of raising,
    so that the rules between fields can still be checked on the rest.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _tidy_keys(cls, data: object, info: ValidationInfo) -> object:
        if not isinstance(data, dict):
            return data
        fields = cls.model_fields
        if info.context == "salvage":
            return {
                key: data.get(key)
                for key, field in fields.items()
                if field.is_required() or data.get(key) is not None
            }
        # A key left empty counts as absent.
        return {key: value for key, value in data.items() if value is not None or key not in fields}

    @field_validator("*", mode="wrap")
    @classmethod
    def _salvage(
        cls, value: object, handler: Callable[[object], object], info: ValidationInfo
    ) -> object:
        try:
            return handler(value)
        except ValidationError:
            if info.context == "salvage":
                return None
            raise


class Document(Section):
    """A whole input file."""

    def _faults(self, data: Mapping[str, object]) -> Iterator[Fault]:
        """Faults between fields. A field may be None here; `data` tells which were given."""
        return iter(())

    @model_validator(mode="after")
    def _no_faults(self, info: ValidationInfo) -> Self:
        if info.context != "salvage":
            for place, problem in self._faults(self.__dict__):
                raise ValueError(f"{'.'.join(map(str, place))} {problem}")
        return self

    @classmethod
    def from_dict(
        cls, data: object, origins: Mapping[Place, Origin] | None = None, known: Sequence[str] = ()
    ) -> Self:
        """Validate plain data, or raise InputError with the `known` faults and all others."""
        origins = origins or {(): Origin(cls.__name__.lower())}
        if not isinstance(data, dict):
            keys = ", ".join(key for key, field in cls.model_fields.items() if field.is_required())
            raise InputError(f"{origins[()].file}: holds {shown(data)}; write the keys {keys}.")
        try:
            document = cls.model_validate(data)
        except ValidationError as failure:
            faults = [_explain(cls, error) for error in failure.errors() if error["loc"]]
            faults += cls.model_validate(data, context="salvage")._faults(data)
            raise InputError(*known, *(_locate(f, data, origins) for f in faults)) from None
        if known:
            raise InputError(*known)
        return document


def _explain(root: type[BaseModel], error: Mapping[str, Any]) -> Fault:
    # The tags of unions, such as "<curve>", are no keys of the file.
    place = tuple(step for step in error["loc"] if step not in ("<rate>", "<curve>"))
    kind = error["type"]
    value = shown(error["input"])
    if kind == "missing":
        return place, "is missing; add it."
    if kind in ("extra_forbidden", "invalid_key"):
        remedy = suggest(place[-1], _keys_at(root, place[:-1]))
        if str(place[-1]).isdigit():
            remedy = "inside { }, write numbers without commas."
        return place, _UnknownKey(f'unknown key "{place[-1]}"; {remedy}')
    if kind == "value_error":
        return place, f"is {value}, {error['ctx']['error']}."
    if kind == "tuple_type":
        return place, f"is {value}, not a list; write its entries in [ ] or each after a dash."
    if kind in ("model_type", "dict_type"):
        keys = ", ".join(_keys_at(root, place))
        such_as = f" ({keys})" if keys else ""
        return place, f"is {value}, not a mapping; write keys with values{such_as}."
    return place, f"is {value}; {error['msg'].lower()}."


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    for step in place:
        if step in model.model_fields:
            inner = model_in(model.model_fields[str(step)].annotation)
            if inner is None:
                return []
            model = inner
    return list(model.model_fields)


def model_in(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)


def _locate(fault: Fault, data: object, origins: Mapping[Place, Origin]) -> str:
    """A fault as a sentence, with list entries called by their names."""
    place, problem = fault
    origin = next(origins[place[:n]] for n in range(len(place), -1, -1) if place[:n] in origins)
    unknown = isinstance(problem, _UnknownKey)
    path = ""
    for step in place[:-1] if unknown else place:
        if isinstance(data, list | tuple) and isinstance(step, int):
            data = data[step]
            data = dict(data) if isinstance(data, BaseModel) else data
            label = data.get("name") if isinstance(data, dict) else None
            path += f"[{label if label and isinstance(label, str) else step + 1}]"
        else:
            data = dict(data) if isinstance(data, BaseModel) else data
            data = data.get(step) if isinstance(data, dict) else None
            path += f".{step}" if path else str(step)
    subject = f"{path}: " if unknown and path else f"{path} " if path else ""
    position = f" ({origin.position})" if origin.position else ""
    return f"{origin.file}: {subject}{problem}{position}"
