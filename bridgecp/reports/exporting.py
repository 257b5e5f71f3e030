"""A result as a CSV file, a workbook or a LaTeX table."""

from pathlib import Path

import pandas as pd

from bridgecp.display import Tabular
from bridgecp.files.bridge_file import PathLike, suffix_among
from bridgecp.files.latex import latex_table
from bridgecp.files.output import write_csv, write_text
from bridgecp.files.sheets import write_sheets
from bridgecp.optimise.comparing import Comparison
from bridgecp.results.schedule import Schedule


def export(result: Tabular | pd.DataFrame, path: PathLike) -> None:
    """Write a result to a CSV file, a workbook or a LaTeX table.

    Parameters
    ----------
    result : Schedule, Comparison, Ranking or DataFrame
        Anything else that has `to_frame` will do too.
    path : str or Path
        Its ending, `.csv`, `.xlsx` or `.tex`, chooses the form. A workbook holds all the result's
        tables. The other forms hold the main one, which for a comparison is the concurrent plan.
        A `.tex` file holds a `tabular` for `booktabs`, with numbers as they are printed.

    Examples
    --------
    >>> result = bridgecp.solve(bridgecp.load("params/paper.yaml"))
    >>> bridgecp.export(result, "plan.tex")
    >>> "Girder & 20 & II & 72 & 504,000" in open("plan.tex").read()
    True
    """
    path = Path(path)
    main = result.concurrent if isinstance(result, Comparison) else result
    sheets = {"Table": main if isinstance(main, pd.DataFrame) else main.to_frame()}
    suffix = suffix_among(path, ".csv", ".xlsx", ".tex")
    if suffix == ".tex":
        return write_text(path, latex_table(sheets["Table"]))
    if suffix == ".csv":
        return write_csv(path, sheets["Table"], for_excel=True)
    if isinstance(main, Schedule):
        sheets = {"Plan": sheets["Table"], "Reasons": main.explain(), "Years": main.by_year()}
    if isinstance(result, Comparison):
        sheets |= {"Traditional plan": result.traditional.to_frame(), "Totals": result.to_frame()}
    write_sheets(path, sheets)
