"""A mapping: which of a file's own headings are which columns, and what its ratings mean."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bridgecp.errors import InputError, shown, suggest
from bridgecp.files.table import heading_key
from bridgecp.files.yaml_file import read_yaml
from bridgecp.model.schema import FORMAT, Document, Fault, Format, Origin, Place
from bridgecp.model.values import Measure, Name, measure
from bridgecp.model.values import text as one_line
from bridgecp.network.policy import Policy, rating_column

from .headings import FLAGS, PLAIN, numbered_column

MappingLike = Mapping[str, Any] | str | os.PathLike[str] | None


def loosely(text: object) -> str:
    """A heading or a word without its case, spacing and line breaks."""
    return "".join(unicodedata.normalize("NFKC", one_line(str(text))).casefold().split())


def heading_year(heading: str) -> int | None:
    year = re.fullmatch(r"((?:19|20)\d\d)(?:[.,]0)?", loosely(heading))
    return int(year[1]) if year else None


def _number(text: str) -> float | None:
    try:
        return measure(text)
    except ValueError:
        return None


class FileMapping(Document):
    format: Format = FORMAT
    columns: dict[Name, Name] | None = None  # plain column: the file's heading
    ratings: dict[Name, Measure | None] | None = None  # the file's rating: the policy's, or none
    year_columns: Name | None = None  # the element whose ratings are headed by years
    values: dict[Name, dict[Name, Name]] | None = None  # by column, what the file's texts stand for

    _items: frozenset[str] = frozenset()

    def is_item(self, column: str) -> bool:
        """Whether it names that column as an item of the NBI, which holds FHWA's codes."""
        return column in self._items

    def standing_for(self, column: str, text: str) -> str:
        given = (self.values or {}).get(column, {}).items()
        return next((meaning for word, meaning in given if loosely(word) == loosely(text)), text)

    def _faults(self, data: Mapping[str, object]) -> Iterator[Fault]:
        if self.columns is not None and "bridge_id" not in map(_column_named, self.columns):
            yield ("columns", "bridge_id"), "is missing; add the heading of the bridges' numbers."
        seen: dict[str | float | None, float | None] = {}
        for word, value in (self.ratings or {}).items():
            key = loosely(word) if _number(word) is None else _number(word)
            if seen.setdefault(key, value) != value:
                yield ("ratings", word), "is given twice, with different values; keep one."

    @cached_property
    def words(self) -> dict[str, float]:
        given = (self.ratings or {}).items()
        return {loosely(word): np.nan if value is None else value for word, value in given}

    @property
    def word_ratings(self) -> tuple[float, ...]:
        given = (self.ratings or {}).items()
        return tuple(value for word, value in given if value is not None and _number(word) is None)

    @cached_property
    def points(self) -> dict[float, float]:
        """The ratings that are numbers, lowest first. Those between lie on a line."""
        pairs = [(_number(word), value) for word, value in (self.ratings or {}).items()]
        return dict(sorted((a, b) for a, b in pairs if a is not None and b is not None))


def _as_text(data: object) -> object:
    """YAML reads 41 as a number, and `yes` as a switch."""
    if isinstance(data, Mapping):
        return {str(key): _as_text(value) for key, value in data.items()}
    return str(data) if isinstance(data, int) else data


def _column_named(name: str) -> str:
    """A mapping names a column by its plain name, or as an item of the NBI."""
    column = numbered_column(name) or heading_key(name)
    return "year" if column == "inspected" else column


def load_mapping(given: MappingLike, policy: Policy) -> FileMapping:
    """The mapping, with its elements named as the columns of their ratings."""
    if given is None:
        return FileMapping()
    origins: dict[Place, Origin]
    if isinstance(given, Mapping):
        data = dict(given)
        origins = {(): Origin("mapping")}
        faults = list[str]()
        if isinstance(data.get("ratings"), Mapping):
            data["ratings"] = {str(word): value for word, value in data["ratings"].items()}
    else:
        data, origins, faults = read_yaml(Path(given))
    if isinstance(data, dict):
        data |= {key: _as_text(data[key]) for key in ("columns", "values") if key in data}
    mapping = FileMapping.from_dict(data, origins, faults)
    elements = {heading_key(each.name): rating_column(each.name) for each in policy.elements}
    known = {name: name for name in PLAIN} | elements
    file = origins[()].file
    faults = [
        f'{file}: columns: unknown column "{name}"; {suggest(name, [*elements, *PLAIN])}'
        for name in mapping.columns or ()
        if _column_named(name) not in known
    ]
    faults += [
        f'{file}: values: "{name}" has no list of values; {suggest(name, [*FLAGS, "directions"])}'
        for name in mapping.values or ()
        if name not in (*FLAGS, "directions")
    ]
    yearly = mapping.year_columns
    if yearly and heading_key(yearly) not in elements:
        problem = f"year_columns is {shown(yearly)}, no element of the policy"
        faults.append(f"{file}: {problem}; {suggest(yearly, elements)}")
    if faults:
        raise InputError(*faults)
    given_columns = (mapping.columns or {}).items()
    columns = {known[_column_named(name)]: heading for name, heading in given_columns} or None
    items = {known[_column_named(name)] for name, _ in given_columns if numbered_column(name)}
    yearly = yearly and elements[heading_key(yearly)]
    if columns and yearly and (clash := {yearly, "year"} & set(columns)):
        twice = min(clash)
        problem = f'year_columns gives the {twice} already, and so does "{columns[twice]}"'
        raise InputError(f"{file}: {problem}; keep one.")
    mapping = mapping.model_copy(update={"columns": columns, "year_columns": yearly})
    mapping._items = frozenset(items)
    return mapping
