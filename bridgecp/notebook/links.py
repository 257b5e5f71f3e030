"""Links from a notebook to the files that it wrote."""

import os
from pathlib import Path
from urllib.parse import quote

from .helpers import PathLike

# JupyterLab opens a plain link in a tab of its own: a workbook as text, which fails, and a page as
# it was when that tab was first opened. It leaves a link with `download` to the browser. A link to
# a page drops that attribute as it is clicked, so the browser shows the page.
_DOWNLOAD = '<a href="{address}" download>{words}</a>'
_OPEN = """<a href="{address}" download onclick="this.removeAttribute('download');
this.target = '_blank'">{words}</a>"""


class ReportLinks:
    """Shows in a notebook as two links: one opens a report, and one downloads a workbook.

    Parameters
    ----------
    report, workbook : path
        The HTML page and the workbook, within the folder that JupyterLab serves.

    Examples
    --------
    >>> bridgecp.notebook.ReportLinks("output/report.html", "output/plan.xlsx")
    The report is output/report.html, and the workbook is output/plan.xlsx.
    """

    def __init__(self, report: PathLike, workbook: PathLike) -> None:
        self.report = Path(report)
        self.workbook = Path(workbook)

    def __repr__(self) -> str:
        report = self.report.as_posix()
        return f"The report is {report}, and the workbook is {self.workbook.as_posix()}."

    def _repr_html_(self) -> str:
        report = _OPEN.format(address=_address(self.report), words="the report")
        workbook = _DOWNLOAD.format(address=_address(self.workbook), words="the workbook")
        return f"<p>Open {report}, or download {workbook}.</p>"


def _address(path: Path) -> str:
    """JupyterLab follows a link from the notebook's folder, which is the working folder."""
    if path.is_absolute() and path.drive == Path.cwd().drive:
        path = Path(os.path.relpath(path))
    return quote(path.as_posix())
