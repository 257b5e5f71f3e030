"""Which bridgecp this is: its release, and a digest of its code."""

import hashlib
from functools import cache
from pathlib import Path

__version__ = "1.5.0"


@cache
def code_digest() -> str:
    """The same for two installations only if their code is, whatever their line ends."""
    package = Path(__file__).parent
    names = sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py"))
    code = "".join(
        (package / name).read_text(encoding="utf-8")
        for name in names
        if not name.startswith("starter_files/")
    )
    return hashlib.sha256(code.encode()).hexdigest()
