"""Loading and saving bridges."""

import os
from contextlib import suppress
from pathlib import Path

from bridgecp.display import frame
from bridgecp.errors import InputError, warn
from bridgecp.model.bridge import Bridge
from bridgecp.model.schema import FORMAT

from .element_table import COLUMNS, element_rows, read_elements
from .output import write_csv, write_text
from .table import Source
from .workbook import read_workbook, write_bridge_workbook
from .yaml_file import dump_json, dump_yaml, read_yaml

PathLike = str | os.PathLike[str]
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_LARGER_THAN_A_BRIDGE = 1_000_000  # bytes
YAML_ENDINGS = (".yaml", ".yml", ".json")


def load(path: PathLike) -> Bridge:
    """Read a bridge from a file, and validate it.

    Parameters
    ----------
    path : str or path
        A YAML file, a JSON file or a workbook. docs/bridge-file.md lists the keys.

    Returns
    -------
    Bridge

    Raises
    ------
    InputError
        If the file cannot be read or has faults. The error lists every fault.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> [element.name for element in bridge.elements]
    ['Pier foundation', 'Girder', 'Bridge deck']
    """
    path = Path(path)
    if path.suffix.lower() in _WORKBOOKS:
        return read_workbook(path)
    if path.suffix.lower() in (".csv", ".tsv"):
        remedy = f'name it in a YAML file as "elements: {path.name}", and load that'
        raise InputError(f"{path}: a CSV holds only the table of elements; {remedy}.")
    data, origins, faults = read_yaml(path)
    for table in _named_table(path, data):
        data["elements"] = read_elements(Source.read(table), origins, faults)
    return Bridge.from_dict(data, origins, faults)


def _named_table(path: Path, data: object) -> list[Path]:
    name = data.get("elements") if isinstance(data, dict) else None
    return [path.parent / name.replace("\\", "/")] if isinstance(name, str) else []


def input_files(path: Path) -> list[Path]:
    """The files that a bridge was loaded from."""
    if path.suffix.lower() in _WORKBOOKS:
        return [path]
    return [path, *_named_table(path, read_yaml(path)[0])]


def suffix_among(path: Path, *known: str) -> str:
    if path.suffix.lower() not in known:
        raise InputError(f"{path}: cannot be written in that form; end it in {' or '.join(known)}.")
    return path.suffix.lower()


def save(bridge: Bridge, path: PathLike, elements_csv: str | None = None) -> None:
    """Write a bridge to a file that `load` can read.

    A bridge file never names code. If the bridge carries a cost model, the file leaves the model
    out, and there is a warning.

    Parameters
    ----------
    bridge : Bridge
        The bridge to write.
    path : str or path
        The file. Its ending chooses the form: .yaml, .yml, .json or .xlsx.
    elements_csv : str, optional
        The name of a CSV file, beside the YAML or JSON file, to hold the table of elements.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> bridgecp.save(bridge, "mine.yaml", elements_csv="elements.csv")
    >>> bridgecp.load("mine.yaml") == bridge
    True
    """
    path = Path(path)
    suffix = suffix_among(path, *YAML_ENDINGS, *([] if elements_csv else [".xlsx"]))
    if bridge.cost_model:
        warn(
            f"{path}: a bridge file never names code, so the cost model {bridge.cost_model.name} "
            "is not in it; after loading the file, give the model again with with_costs or --costs."
        )
    if suffix == ".xlsx":
        return write_bridge_workbook(bridge, path)
    data = {"format": FORMAT} | bridge.model_dump(exclude_defaults=True)
    if elements_csv:
        cells = [[_as_text(cell) for cell in row] for row in element_rows(bridge)]
        write_csv(path.parent / elements_csv, frame(cells, list(COLUMNS)), for_excel=True)
        data["elements"] = elements_csv
    write_text(path, dump_json(data) if suffix == ".json" else dump_yaml(data))


def _as_text(cell: object) -> object:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else cell


def is_bridge_file(path: Path) -> bool:
    """Whether it has the form of one, valid or not, and so is no inventory."""
    if not path.is_file() or path.stat().st_size > _LARGER_THAN_A_BRIDGE:
        return False
    with suppress(InputError):
        if path.suffix.lower() in _WORKBOOKS:
            return {"Bridge", "Elements"} <= set(Source.read(path).sheets)
        if path.suffix.lower() in YAML_ENDINGS:
            data = read_yaml(path)[0]
            keys = set(data) if isinstance(data, dict) else set()
            return {"elements", "horizon"} <= keys and "poor_below" not in keys  # as a policy has
    return False
