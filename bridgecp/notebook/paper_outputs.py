"""The paper's tables and figures, for any bridge, under their file names."""

import os
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from bridgecp import plots
from bridgecp.files.output import write_csv
from bridgecp.optimise.comparing import Comparison
from bridgecp.plots.style import save


def save_figures(figures: dict[str, Figure], folder: Path) -> None:
    for name, figure in figures.items():
        save(figure, folder / "figures" / f"{name}.png")


def write_case(comparison: Comparison, folder: Path) -> None:
    """Tables 1-3 and Figs 1-5."""
    old = comparison.traditional
    new = comparison.concurrent
    tables = {"table1-inputs": new.bridge, "table2-traditional": old, "table3-concurrent": new}
    for name, content in (tables | {"totals": comparison}).items():
        write_csv(folder / "tables" / f"{name}.csv", content.to_frame(), for_excel=True)
    figures = {
        "fig01-idea": plots.idea(),
        "fig02-traditional-works": plots.works(old),
        "fig03-traditional-condition": plots.condition(old),
        "fig04-concurrent-works": plots.works(new),
        "fig05-concurrent-condition": plots.condition(new),
    }
    save_figures(figures, folder)


def sensitivity_figures(
    table: pd.DataFrame, currency: str = "", folder: str | os.PathLike[str] | None = None
) -> dict[int, Figure]:
    """Figs 6-11 by number, from a sweep of one input. With a folder, they are saved there too.

    Parameters
    ----------
    table : DataFrame
        What `bridgecp.sweep` returns for one input.
    currency : str
        Shown beside the amounts, such as "NT$". Nothing is converted.
    folder : path, optional
        They are saved in its subfolder `figures`.

    Returns
    -------
    dict
        Each figure under its number in the paper.

    Examples
    --------
    >>> bridge = bridgecp.load("params/paper.yaml")
    >>> table = bridgecp.sweep(bridge, {"discount_rate": [0, 0.05]})
    >>> list(bridgecp.notebook.sensitivity_figures(table))
    [6, 7, 8, 9, 10, 11]
    """
    figures = {
        "fig06-traditional-costs": plots.costs(table, "traditional", currency),
        "fig07-concurrent-costs": plots.costs(table, "concurrent", currency),
        "fig08-lcc": plots.both_strategies(table, "lcc", currency),
        "fig09-user-cost": plots.both_strategies(table, "user_cost", currency),
        "fig10-agency-cost": plots.both_strategies(table, "agency_cost", currency),
        "fig11-benefit-cost": plots.benefit_cost(table),
    }
    if folder is not None:
        save_figures(figures, Path(str(folder)))
        for figure in figures.values():
            figure.set_layout_engine("none")  # saving laid it out, so showing it need not
    return dict(enumerate(figures.values(), 6))
