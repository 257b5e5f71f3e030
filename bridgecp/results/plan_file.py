"""Reading a schedule that someone wrote down."""

from pathlib import Path

from bridgecp.core.works import Work
from bridgecp.errors import InputError
from bridgecp.files.bridge_file import YAML_ENDINGS, PathLike
from bridgecp.files.table import Source, heading_key
from bridgecp.files.yaml_file import read_yaml
from bridgecp.model.bridge import Bridge

from .given_works import as_works


def load_plan(path: PathLike, bridge: Bridge) -> list[Work]:
    """Read the works of a schedule from a file, for `evaluate`.

    Parameters
    ----------
    path : str or Path
        A CSV file or a workbook with the columns `element`, `year` and `treatment`, or a YAML or
        JSON list with those keys. An exported schedule is read too, and so is the output of
        `bridgecp solve --json`.
    bridge : Bridge
        The bridge whose elements and treatments the file names.

    Returns
    -------
    list of Work
        Names are spelled as in the bridge, and years are counted from now.

    Examples
    --------
    >>> bridge = bridgecp.load("params/river-crossing.xlsx")
    >>> works = bridgecp.load_plan("params/river-crossing-plan.csv", bridge)
    >>> len(works), bridgecp.evaluate(bridge, works).feasible
    (22, False)
    """
    path = Path(path)
    if path.suffix.lower() in YAML_ENDINGS:
        data, _, faults = read_yaml(path)
        for key in ("concurrent", "works"):  # so that the output of `solve --json` reads too
            data = data.get(key, data) if isinstance(data, dict) else data
        if not isinstance(data, list):
            faults.append(
                f"{path}: holds no list of works; give each an element, year and treatment."
            )
        if faults:
            raise InputError(*faults)
        return as_works(bridge, ((f"{path}: work {n}", row) for n, row in enumerate(data, 1)))
    names = {key: key for key in (*Work._fields, "bridge_id")} | {"level": "treatment"}
    table = Source.read(path).table(lambda heading: names.get(heading_key(heading)), Work._fields)
    rows = []
    element = None
    bridge_id = ""
    for line, row in table.rows():  # a cell left empty is as in the row above
        element = row.setdefault("element", element)
        bridge_id = row.setdefault("bridge_id", bridge_id)
        rows.append((f"{path}: {table.origin(line).position}", row))
    return as_works(bridge, rows)
