"""Where compiled code is kept between runs."""

import contextlib
import getpass
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import platformdirs


def _homes() -> Iterator[Path]:
    yield Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "bridgecp"
    with contextlib.suppress(OSError, KeyError):
        # Cached code gets run, so a folder in the shared temporary directory must be our own.
        private = Path(tempfile.gettempdir()) / f"bridgecp-{getpass.getuser()}"
        private.mkdir(mode=0o700, exist_ok=True)
        if sys.platform == "win32" or private.owner() == getpass.getuser():
            yield private


@cache
def cache_folder(packages: frozenset[Path]) -> Path | None:
    """For an entry whose functions lie in these folders.

    Numba notices edits to the entry's own file only, so the cache is named for all their files. It
    is named for their place too, because each installation has machine code of its own.
    """
    files = sorted(
        path for each in {*packages, Path(__file__).parent} for path in each.glob("*.py")
    )
    sources = b"".join(bytes(path) + path.read_bytes() for path in files)
    version = hashlib.sha256(sources).hexdigest()[:16]
    for home in _homes():
        with contextlib.suppress(OSError):
            (home / version).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=home / version).close()
            return home / version
    return None


def is_cached(folder: Path | None, name: str) -> bool:
    """Whether the entry of this name has been compiled: its checksum is written last."""
    return folder is not None and (folder / f"{name}.sum").exists()
