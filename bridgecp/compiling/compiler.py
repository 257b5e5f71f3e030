"""`Entry`, under the name by which copies of `notebooks/conftest.py` import it."""

from bridgecp.accelerator import Entry

__all__ = ["Entry"]
