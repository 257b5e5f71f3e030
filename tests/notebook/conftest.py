import shutil

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell

from tests.conftest import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a notebook's cells in this process, from notebooks/ of a new project."""
    shutil.copytree(ROOT / "params", tmp_path / "params")
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.setattr(InteractiveShell, "_instance", None)

    def cells_of(number, repeats=1, **parameters):
        [path], names = ROOT.glob(f"notebooks/{number}-*.ipynb"), {}
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                for _ in range(repeats):
                    exec(cell.source, names)
                names |= parameters if "parameters" in cell.metadata.get("tags", ()) else {}
        return names

    return cells_of
