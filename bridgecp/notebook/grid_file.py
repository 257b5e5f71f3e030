"""The grid file of `bridgecp sweep`, and its points."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from bridgecp.errors import InputError
from bridgecp.files.yaml_file import read_yaml
from bridgecp.model.bridge import Bridge
from bridgecp.model.schema import FORMAT, Document, Fault, Format
from bridgecp.whatif.sweeps import as_read, check_values, grid_points
from bridgecp.whatif.variants import vary

MAX_RUNS = 1000

Point = dict[str, object]  # a value for each swept input, by its dotted name


class Grid(Document):
    """A file of values to sweep, by dotted name."""

    format: Format = FORMAT
    grid: dict[str, tuple[Any, ...]]

    def _faults(self, data: Mapping[str, object]) -> Iterator[Fault]:
        if self.grid and (count := np.prod([float(len(v)) for v in self.grid.values()])) > MAX_RUNS:
            yield (
                ("grid",),
                f"has {count:,.0f} points, over {MAX_RUNS:,}; use bridgecp.sweep in Python.",
            )


def _plain(variant: Bridge, name: str, value: object) -> object:
    """As papermill can pass it: a number for "3%", and a list or None as it is."""
    return as_read(variant, name, value) if np.isscalar(value) else json.loads(json.dumps(value))


def read_points(bridge: Bridge, path: Path) -> list[Point]:
    """Each combination of the file's values that makes a valid bridge."""
    grid = Grid.from_dict(*read_yaml(path)).grid
    try:
        points = grid_points(bridge, grid)
        variants = vary(bridge, points)
        check_values(points, [each if isinstance(each, str) else None for each in variants])
    except InputError as error:
        raise InputError(*(f"{path}: {fault}" for fault in error.faults)) from None
    return [
        {name: _plain(variant, name, value) for name, value in point.items()}
        for point, variant in zip(points, variants, strict=True)
        if isinstance(variant, Bridge)
    ]


def count_varying(points: list[Point]) -> int:
    """How many inputs have more than one value."""
    first = points[0]
    return sum(any(point[name] != first[name] for point in points) for name in first)
