"""Finding a project's files, and checking the parameters that papermill gives a notebook."""

import ast
import os
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from bridgecp import examples
from bridgecp.errors import InputError, shown, suggest, warn

PathLike = str | os.PathLike[str]
_PAPERMILLS_HEADING = "# Parameters\n"


def in_project(path: PathLike) -> Path:
    """Papermill runs in the caller's folder; JupyterLab and nbval run in the notebook's."""
    in_notebooks = Path.cwd().name == "notebooks" and not Path(path).exists()
    return Path("..") / path if in_notebooks else Path(path)


def find(path: PathLike) -> Path:
    """A project file such as "params/paper.yaml", from the project's folder or from notebooks/.

    Parameters
    ----------
    path : path
        From the project's folder. If a file of params/ is missing, the example of that name in
        bridgecp is used, with a warning.

    Returns
    -------
    Path

    Examples
    --------
    >>> bridgecp.notebook.find("params/paper.yaml").exists()
    True
    """
    found = in_project(str(path))
    shipped = examples.ROOT / str(path)
    if not found.exists() and Path(str(path)).parent.name == "params" and shipped.is_file():
        warn(f"{path} is not in this folder, so the example of that name in bridgecp is used.")
        return shipped
    return found


def find_costs(costs: type | str | None) -> type | str | None:
    """A notebook's parameter `costs`, ready for `Bridge.with_costs`.

    Parameters
    ----------
    costs : str, type or None
        Text that names a file and a class in it. The file is looked for as `find` does, so its path
        counts from the project's folder. A class and None are returned as they are.

    Returns
    -------
    str, type or None

    Examples
    --------
    >>> costs = bridgecp.notebook.find_costs("params/cost_models.py:TwoCrews")
    >>> bridgecp.load("params/paper.yaml").with_costs(costs).cost_model.name
    'TwoCrews'
    """
    if not isinstance(costs, str):
        return costs
    file, _, name = costs.rpartition(":")
    return f"{find(Path(file).expanduser())}:{name}" if file else costs


def _assigned(source: str) -> dict[str, ast.expr | None]:
    """The names that a cell assigns, each with its expression."""
    assigned: dict[str, ast.expr | None] = {}
    for node in ast.parse(source).body:
        if isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            assigned |= {each.id: node.value for each in targets if isinstance(each, ast.Name)}
    return assigned


def _papermills_cells(history: list[str]) -> tuple[str, str]:
    """The notebook's cell of parameters, and the one that papermill put behind it.

    Papermill's is known by its heading. Both are empty if none has run since the last check.
    """
    for before, cell in reversed(list(pairwise(history[:-1]))):
        with suppress(SyntaxError):  # the history also has cells that failed
            if cell.startswith(_PAPERMILLS_HEADING) and _assigned(before) and _assigned(cell):
                return before, cell
        if "check_parameters()" in cell:
            break
    return "", ""


def _read_mapping(name: str, text: str) -> dict[str, object]:
    try:
        mapping = yaml.safe_load(text)
    except yaml.YAMLError:
        mapping = None
    if not isinstance(mapping, dict):
        example = f"""-p {name} '{{"horizon": 30}}'"""
        raise InputError(f"{name} is {shown(text)}, not names with values; write it as {example}.")
    return mapping


def check_parameters() -> None:
    """Check the parameters that papermill gave this notebook. Elsewhere it does nothing.

    A parameter that the notebook lacks is an `InputError`, where papermill alone would only warn.
    Papermill's `-p` passes a mapping as text, as in `-p changes '{"horizon": 30}'`. If the
    parameter's default is a mapping, that text is read, and the notebook gets the mapping.

    Examples
    --------
    >>> bridgecp.notebook.check_parameters()
    """
    from IPython import get_ipython

    shell = get_ipython()
    if shell is None:
        return
    variables = shell.user_ns
    defaults, given = map(_assigned, _papermills_cells(variables["In"]))
    if unknown := [name for name in given if name not in defaults]:
        raise InputError(
            *(f'unknown parameter "{name}"; {suggest(name, defaults)}' for name in unknown)
        )
    for name in given:
        if isinstance(defaults[name], ast.Dict) and isinstance(variables[name], str):
            variables[name] = _read_mapping(name, variables[name])


def declared_parameters(notebook: dict[str, Any]) -> list[str]:
    """The names in a notebook's cell of parameters."""
    cells = [c for c in notebook["cells"] if "parameters" in c["metadata"].get("tags", ())]
    return [name for cell in cells for name in _assigned("".join(cell["source"]))]
