"""A folder of results that all belong to one run.

A hidden record lists the files that we wrote, each with a digest. That is how the next run tells
its own stale files, which it removes, from the user's, which it never loses.
"""

import hashlib
import itertools
import json
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bridgecp.errors import InputError, warn

from .output import make_folder, write_text

RECORD = ".bridgecp.json"
_DRAFT = ".draft-"


def _digest(path: Path) -> str | None:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def _read_record(folder: Path) -> tuple[dict[str, str], dict[str, Any]]:
    """The files and the facts of the last run. A record that cannot be read claims no file."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        files = dict(record["files"])
        facts = dict(record["about"])
        inside = [n for n in files if (folder / n).resolve().is_relative_to(folder.resolve())]
    except (OSError, ValueError, KeyError, TypeError):
        return {}, {}
    return {name: files[name] for name in inside}, facts


def write_record(folder: Path, facts: Mapping[str, object]) -> dict[str, str | None]:
    """Record all of a new folder's files as ours."""
    paths = [path for path in folder.rglob("*") if path.is_file() and path.name != RECORD]
    files = {path.relative_to(folder).as_posix(): _digest(path) for path in paths}
    text = json.dumps({"about": facts, "files": files}, indent=2, sort_keys=True)
    write_text(folder / RECORD, text + "\n")
    return files


def recorded(folder: Path, *names: str) -> dict[str, Any] | None:
    """What the last run said about itself, if these files of it are as it left them."""
    files, facts = _read_record(folder)
    intact = all(name in files and _digest(folder / name) == files[name] for name in names)
    return facts if intact else None


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not name.exists())


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move or, after a failure or Ctrl-C, none."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
    except BaseException as error:
        for source, target in reversed(begun):
            if not (source.exists() or source.is_symlink()):
                target.replace(source)
        if isinstance(error, OSError):
            remedy = "close it if it is open, or choose another folder"
            problem = f"cannot be replaced ({error.strerror}), so the earlier results are kept"
            raise InputError(f"{error.filename}: {problem}; {remedy}.") from None
        raise


def _replace_set(folder: Path, new: Path, old: Path, files: dict[str, str | None]) -> None:
    before = _read_record(folder)[0]
    moves = []
    notes = []
    for name in sorted({*before, *files}):
        path = folder / name
        if not path.exists():
            continue
        was_ours = name in before
        whose = "was edited after bridgecp wrote it" if was_ours else "is not on record as ours"
        if path.is_file() and _digest(path) in {before.get(name), files.get(name)} - {None}:
            moves.append((path, old / name))
        elif name in files:
            moves.append((path, _spare_name(path)))
            notes.append(f"{path} {whose}, so it is kept as {moves[-1][1].name}.")
        else:
            notes.append(f"{path} {whose}, so it is kept; it belongs to an earlier run.")
    if (folder / RECORD).exists():
        moves.append((folder / RECORD, old / RECORD))
    _move_all(moves + [(new / name, folder / name) for name in (*files, RECORD)])
    for note in notes:
        warn(note)


@contextmanager
def result_set(folder: Path, facts: Mapping[str, object] | None = None) -> Iterator[Path]:
    """An empty folder to write to. If all goes well, its files replace the last run's."""
    make_folder(folder)
    for stale in folder.glob(f"{_DRAFT}*"):  # of a run that was killed
        if (stale / "new").is_dir():
            shutil.rmtree(stale, ignore_errors=True)
    # Not a TemporaryDirectory: on Windows only its owner could open the files that were made in it.
    scratch = folder / f"{_DRAFT}{uuid.uuid4().hex[:8]}"
    new = scratch / "new"
    try:
        make_folder(new)
        yield new
        _replace_set(folder, new, scratch / "old", write_record(new, facts or {}))
    except InputError as error:
        faults = (fault.replace(str(new), str(folder)) for fault in error.faults)
        raise type(error)(*faults) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def clear(folder: Path) -> None:
    """Remove a run's files, and its folder too unless the user has something in it."""
    if (folder / RECORD).exists():
        with result_set(folder):
            pass
        (folder / RECORD).unlink()
        for emptied in [*sorted(folder.rglob("*"), reverse=True), folder]:
            with suppress(OSError):
                emptied.rmdir()
