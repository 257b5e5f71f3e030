"""YAML and JSON, read as typed.

Every scalar stays text until the schema says what it is, so `010`, `NO` and `1.5e6` mean what
they look like. The parser's events are walked without recursion, and aliases are never expanded.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from bridgecp.errors import InputError
from bridgecp.model.schema import Origin, Place

from .text import MAX_BYTES, decode, read_bytes

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_DEEPEST = 20
_MOST_VALUES = 250_000  # far more than 100 elements need; keeps the refusal of a huge file quick
_TAB_INDENT = re.compile(r"[ -]*\t")
_SURROGATES = re.compile(r"\\ud[89ab]\w\w\\ud[c-f]\w\w", re.IGNORECASE)  # JSON has them, YAML not


@dataclass
class _Open:
    """A list or mapping that is being read."""

    value: Any
    place: Place
    anchor: str | None
    size_before: int
    key: str | None = None
    merged: dict[str, object] = field(default_factory=dict)


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.size = 0
        self.line = 1
        self.stack = [_Open([], (), None, 0)]
        self.anchors: dict[str | None, tuple[object, int]] = {}
        self.origins: dict[Place, Origin] = {(): Origin(file)}
        self.repeats: list[str] = []

    def fault(self, problem: str) -> InputError:
        return InputError(f"{self.file}: line {self.line} {problem}.")

    def place(self) -> Place:
        top = self.stack[-1]
        step = len(top.value) if isinstance(top.value, list) else top.key or ""
        return (*top.place, step) if len(self.stack) > 1 else ()

    def take(self, event: Any) -> None:
        self.line = event.start_mark.line + 1
        if isinstance(event, yaml.NodeEvent) and self.stack[-1].value.__class__ is list:
            self.origins.setdefault(self.place(), Origin(self.file, f"line {self.line}"))
        if isinstance(event, yaml.ScalarEvent):
            empty = event.implicit[0] and event.value in ("", "~", "null", "Null", "NULL")
            self.size += len(event.value) + 1
            self.anchors[event.anchor] = (None if empty else event.value), len(event.value) + 1
            self.add(self.anchors[event.anchor][0])
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.fault(
                    f"uses *{event.anchor}, which is not defined above; quote or define it"
                )
            self.size += self.anchors[event.anchor][1]
            self.add(self.anchors[event.anchor][0])
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self.stack) > _DEEPEST:
                raise self.fault(f"is nested more than {_DEEPEST} deep; check its brackets")
            value: dict[str, object] | list[object] = (
                {} if isinstance(event, yaml.MappingStartEvent) else []
            )
            self.stack.append(_Open(value, self.place(), event.anchor, self.size))
            self.size += 2
        elif isinstance(event, yaml.CollectionEndEvent):
            done = self.stack.pop()
            value = done.merged | done.value if done.merged else done.value
            self.anchors[done.anchor] = value, self.size - done.size_before
            self.add(value)
        if self.size > MAX_BYTES:
            raise self.fault("takes the file past 5 MB once its aliases are expanded; use fewer")
        if len(self.origins) > _MOST_VALUES:
            raise self.fault("is past every limit of size; give at most 100 elements")

    def add(self, value: object) -> None:
        top = self.stack[-1]
        if isinstance(top.value, list):
            top.value.append(value)
        elif top.key is None:
            if not isinstance(value, str):
                raise self.fault("has a key that is not text; write it as key: value")
            top.key = value.strip()
            if top.key in top.value:
                self.repeats += self.fault(f'repeats the key "{value}"; keep one of the two').faults
            self.origins[self.place()] = Origin(self.file, f"line {self.line}")
        elif top.key == "<<":
            for other in value if isinstance(value, list) else [value]:
                if not isinstance(other, dict):
                    raise self.fault("merges something that is no mapping; write <<: *name")
                top.merged = other | top.merged
                top.key = None
        else:
            top.value[top.key] = value
            top.key = None


def read_yaml(path: Path) -> tuple[Any, dict[Place, Origin], list[str]]:
    """The file's data, the line of each value, and a fault for each repeated key."""
    text = decode(read_bytes(path), path).replace("\u00a0", " ")
    text = _SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    text = re.sub(r"(?m)^```\w*[ \t]*$|^[ \t]+$", "", text)
    reader = _Reader(str(path))
    try:
        for event in yaml.parse(text, _LOADER):
            reader.take(event)
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        mark = getattr(error, "problem_mark", None)
        reader.line = mark.line + 1 if mark else reader.line
        lines = text.split("\n")
        # The parser may stop some lines after the tab that caused it.
        tabbed = [
            n for n, line in enumerate(lines[: reader.line + 1], 1) if _TAB_INDENT.match(line)
        ]
        if tabbed:
            reader.line = tabbed[0]
            raise reader.fault("is indented with a tab; indent with spaces, not tabs") from None
        typed = lines[min(reader.line, len(lines)) - 1][:60]
        problem = getattr(error, "problem", None) or "it holds characters that are not text"
        remedy = "check the indentation, brackets and quotes on and above it"
        raise reader.fault(f"is not valid YAML ({problem}): {typed.strip()!r}; {remedy}") from None
    documents = [each for each in reader.stack[0].value if each is not None]
    if not documents:
        raise InputError(f"{path}: is empty; fill it in.")
    if len(documents) > 1:
        raise InputError(f"{path}: holds {len(documents)} documents; keep one.")
    return documents[0], reader.origins, reader.repeats


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def dump_yaml(data: Mapping[str, object]) -> str:
    return yaml.safe_dump(
        _plain(data), sort_keys=False, allow_unicode=True, default_flow_style=None, width=100
    )


def dump_json(data: Mapping[str, object]) -> str:
    """JSON that also reads as YAML, which allows no bare control characters."""
    text = json.dumps(data, indent=2, ensure_ascii=False)
    return re.sub("[\x7f-\x9f]", lambda letter: f"\\u{ord(letter[0]):04x}", text) + "\n"
