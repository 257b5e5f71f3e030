"""Finding a project's files, and checking the parameters that papermill gives a notebook."""

import ast
import os
from pathlib import Path
from typing import Any

from bridgecp import examples
from bridgecp.errors import InputError, suggest, warn

PathLike = str | os.PathLike[str]


def in_project(path: PathLike) -> Path:
    """Papermill runs in the caller's folder; JupyterLab and nbval run in the notebook's."""
    in_notebooks = Path.cwd().name == "notebooks" and not Path(path).exists()
    return Path("..") / path if in_notebooks else Path(path)


def find(path: PathLike) -> Path:
    """A project file such as "params/paper.yaml", from the project's folder or from notebooks/."""
    found, shipped = in_project(str(path)), examples.ROOT / str(path)
    if not found.exists() and Path(str(path)).parent.name == "params" and shipped.is_file():
        warn(f"{path} is not in this folder, so the example of that name in bridgecp is used.")
        return shipped
    return found


def _assigned(source: str) -> list[str]:
    assignments = (node for node in ast.parse(source).body if isinstance(node, ast.Assign))
    return [
        target.id for node in assignments for target in node.targets if isinstance(target, ast.Name)
    ]


def check_parameters() -> None:
    """Fail on a parameter that the notebook lacks; papermill alone would only warn."""
    from IPython import get_ipython

    shell = get_ipython()
    cells = shell.user_ns["In"] if shell else []
    for declared, injected in zip(cells[-3:-2], cells[-2:-1], strict=False):
        if injected.startswith("# Parameters\n"):
            known = _assigned(declared)
            unknown = [name for name in _assigned(injected) if name not in known]
            if unknown:
                raise InputError(
                    *(f'unknown parameter "{name}"; {suggest(name, known)}' for name in unknown)
                )


def declared_parameters(notebook: dict[str, Any]) -> list[str]:
    """The names in a notebook's cell of parameters."""
    cells = [c for c in notebook["cells"] if "parameters" in c["metadata"].get("tags", ())]
    return [name for cell in cells for name in _assigned("".join(cell["source"]))]
