"""Kept for copies of `notebooks/conftest.py`. The code is in `accelerator/compiling/`."""
