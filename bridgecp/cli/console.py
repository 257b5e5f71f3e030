"""What the commands share: printing, and care for the user's files."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path

from bridgecp.errors import InputError


def show(*parts: object) -> None:
    print(*parts, sep="\n\n")


def show_json(data: Mapping[str, object]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def tell(*lines: str) -> None:
    for line in dict.fromkeys(lines):
        print(line, file=sys.stderr)


def keep_inputs(out: Path | None, *inputs: Path | None) -> None:
    if (
        out
        and out.exists()
        and any(path and path.exists() and out.samefile(path) for path in inputs)
    ):
        raise InputError(
            f"{out}: is an input of this command and would be lost; choose another --out."
        )


def writing(path: Path) -> str:
    """What to say once the file is written. Ask before writing it."""
    return f"Wrote {path}" + (", in place of the file of that name" if path.exists() else "")
