"""What the HTML reports share: the templates, tables, figures and the list of inputs."""

import base64
import re
from collections.abc import Iterator
from functools import partial

import jinja2
import pandas as pd
from markupsafe import Markup, escape
from matplotlib.figure import Figure
from pydantic import BaseModel

from bridgecp import plots
from bridgecp.display import about, html_table, in_round_sums, money
from bridgecp.model.parts import Curve
from bridgecp.plots.style import input_label, input_value, png
from bridgecp.version import __version__

_UNLISTED = ("format", "name", "description", "example", "treatments", "uncertainty")
_NEUTRAL = {  # values that change nothing
    "whole_projects": False,
    "residual_value": False,
    "traffic_growth": 0,
    "setup_cost": 0,
    "grace_years": 1,
    "overlap": 1,
}
_IN_WORDS = {
    "blackout_years": "Years in which no work is allowed",
    "grace_years": "No element's first work is due before",
    "residual_value": "Life left at the horizon counts as residual value",
    "replacement.year": "Replacement is committed to",
    "rules.apart": "Elements that must not be worked on in the same year",
    "rules.needs": "A work on the first element requires works on the others that year",
    "rules.min_years_between": "Minimum years between closures",
    "rules.max_yearly_cost": "Maximum agency cost in one year",
    "rules.whole_projects": "A closure leaves no element below its window",
    "rules.fix_by": "No element may be below its window after the works of",
    "start_year": "Today's year",
}


def _figure(figure: Figure, description: str) -> Markup:
    image = base64.b64encode(png(figure)).decode()
    return Markup('<img alt="{}" src="data:image/png;base64,{}">').format(description, image)


def _table(table: pd.DataFrame) -> Markup:
    return Markup(
        f'<div class="scroll">{html_table(table)}</div>' if len(table) else "<p>None.</p>"
    )


def _prose(currency: str, text: str) -> Markup:
    """With calendar years alone where those are known, and each sum kept on one line."""
    text = str(escape(re.sub(r"\byears? [\d-]+ \((\d{4}(-\d{4})?)\)", r"\1", text)))
    sums = rf"{re.escape(escape(currency))} -?\d[\d,.]*\b( [mbtr]+illion)?"
    return Markup(re.sub(sums, r'<span class="sum">\g<0></span>', text) if currency else text)


def render(package: str, template: str, currency: str, **context: object) -> str:
    """A page from the `templates` folder of a package. It may extend this package's page.html."""
    pages = jinja2.Environment(
        loader=jinja2.ChoiceLoader([*map(jinja2.PackageLoader, (package, "bridgecp.reports"))]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    pages.filters |= {"figure": _figure, "table": _table, "money": money, "about": about}
    pages.filters["prose"] = partial(_prose, currency)
    pages.filters["sums"] = lambda table: _table(in_round_sums(table))
    return pages.get_template(template).render(version=__version__, plots=plots, **context)


def _year(start_year: int | None, year: int) -> str:
    return str(start_year + year) if start_year else f"year {year}"


def _settings(
    part: BaseModel, start_year: int | None, above: str = ""
) -> Iterator[tuple[str, str]]:
    for key, value in part:
        name = above + key
        if key in _UNLISTED or value in (None, (), "", {}) or _NEUTRAL.get(key) == value:
            continue
        if key == "elements":
            for element in value:
                yield from _settings(element, start_year, f"elements.{element.name}.")
        elif key == "parameters":
            for parameter, number in value.items():
                yield f"{name}.{parameter}", input_value(name, number)
        elif isinstance(value, Curve):
            points = zip(value.conditions, value.ages, strict=True)
            yield name, ", ".join(f"{condition:g} at age {age:g}" for condition, age in points)
        elif isinstance(value, BaseModel):
            yield from _settings(value, start_year, f"{name}.")
        elif key == "pay_years":
            yield name, ", ".join(f"{step.years} from {step.from_m2:,g} m²" for step in value)
        elif key == "apart":
            yield name, "; ".join(", ".join(group) for group in value)
        elif key == "needs":
            yield name, "; ".join(f"{one}: {', '.join(others)}" for one, others in value.items())
        elif key == "committed":
            prices = ["" if work.cost is None else f" at {money(work.cost)}" for work in value]
            pairs = zip(value, prices, strict=True)
            yield (
                name,
                ", ".join(f"{w.treatment} in {_year(start_year, w.year)}{own}" for w, own in pairs),
            )
        elif key == "blackout_years":
            yield name, ", ".join(_year(start_year, year) for year in value)
        elif key in ("grace_years", "fix_by", "year"):
            yield name, _year(start_year, value)
        elif isinstance(value, tuple | bool) or key == "start_year":
            yield name, {"True": "yes", "False": "no"}.get(str(value), str(value).strip("(,)"))
        elif key != "condition":
            yield name, input_value(name, value)


def settings_table(document: BaseModel) -> pd.DataFrame:
    """The inputs of a bridge or a policy that matter, apart from its treatments."""
    settings = _settings(document, getattr(document, "start_year", None))
    rows = [(_IN_WORDS.get(name) or input_label(name), value) for name, value in settings]
    return pd.DataFrame(rows, columns=["input", "value"])
