"""For a file that is not understood: its headings, and a mapping to start from."""

import json
import re
from itertools import islice
from typing import Any

from bridgecp.errors import InputError, shown
from bridgecp.files.table import HEADER_WITHIN, Source, heading_key, unquoted
from bridgecp.network.policy import Policy

from . import units
from .cells import as_text
from .headings import MEASURE_OF, MEASURES, PLAIN, POSITION, built_in
from .mapping import heading_year

_SAMPLED = 2000  # rows
_MOST_LISTED = 60  # headings
# In this order, each column takes the first free heading that fits.
_HINTS = {
    "latitude": r"\blat",
    "longitude": r"\b(lon|lng|long|longitude)\b",
    "year_built": r"built|opened|baujahr|bouwjaar|construct|建設|竣工",
    "year": r"(inspect|survey|insp)\w* (year|date)|^(year|date|jahr|année)$|inspected",
    "deck_area_m2": r"area|fläche|surface|面積",
    "length_m": r"\blen|\bspan\b|länge|longueur|longitud\b|lengte|lunghezza|長",
    "width_m": r"\bwid|breadth|breite|largeur|ancho|breedte|larghezza|幅|寬",
    "vehicles_per_day": r"\ba?adt\b|traffic|\bdtv\b|verkehr|交通量",
    "lanes": r"lanes",
    "detour_km": r"detour|bypass",
    "county": r"county",
    "owner": r"owner",
    "bridge_id": r"\b(id|no|nr|num|num\w+|ref|bin|key|asset|structure|site)\b|番号",
    "name": r"name|\bnom\b|nombre|road|carrie|名",
}
_ELEMENTS = {
    "deck": "deck|dk",
    "superstructure": "sup|girder",
    "substructure": "sub",
    "culvert": "culv",
}
RATING = r"rating|rtg|cond|state|grade|index|score|zustand|note\b|[ée]tat|estado|判定"
# Shares of the way from the policy's lowest rating to its highest.
_WORDS = {"excellent": 1, "very good": 8 / 9, "good": 7 / 9, "satisfactory": 6 / 9, "fair": 5.5 / 9}
_WORDS |= {"poor": 4 / 9, "very poor": 3 / 9, "serious": 3 / 9, "critical": 2 / 9}


def samples(source: Source) -> dict[str, list[str]]:
    """The likeliest header's headings, each with its distinct values in the first rows."""
    best: tuple[int, list[list[str]]] = 0, []
    for _, _, rows in source.candidates(inventory=True):
        top = [[as_text(unquoted(cell)) for cell in cells] for _, cells in islice(rows, _SAMPLED)]
        filled = [sum(map(bool, cells)) for cells in top[:HEADER_WITHIN]]
        if filled and max(filled) > best[0]:
            at = next(at for at, count in enumerate(filled) if count > 0.6 * max(filled))
            best = max(filled), top[at:]
    header, *body = best[1] or [[]]
    return {
        heading: list(dict.fromkeys(row[at] for row in body if at < len(row) and row[at]))
        for at, heading in enumerate(header)
        if heading and heading not in POSITION
    }


def _guesses(headings: list[str], policy: Policy, taken: dict[str, str]) -> dict[str, str]:
    words = {h: re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", h).casefold().strip() for h in headings}
    guesses: dict[str, str] = {}

    def take(column: str, *patterns: str) -> None:
        free = [h for h in headings if h not in (*taken.values(), *guesses.values())]
        fitting = [h for h in free if all(re.search(each, words[h]) for each in patterns)]
        if fitting and column not in [MEASURE_OF.get(name, name) for name in taken]:
            guesses[column] = fitting[0]

    names = [element.name for element in policy.elements]
    for name in names:
        take(name, _ELEMENTS.get(heading_key(name), re.escape(name.casefold())), RATING)
    for column, pattern in _HINTS.items():
        take(column, pattern)
    take("bridge_id", "^$" if "bridge_id" in guesses else "")
    if not set(names) & {*taken, *guesses}:
        take(names[0], RATING)
    return guesses


def _column_line(column: str, heading: str) -> str:
    quoted, note = json.dumps(heading, ensure_ascii=False), "guess"
    if len(kinds := MEASURES.get(column, {})) > 1:
        try:
            unit = units.heading_unit(heading)
        except ValueError:
            unit = None
        metric, imperial = kinds
        column = imperial if unit == kinds[imperial] else metric
        note += "" if unit else f"; if it is in {kinds[imperial]}, write {imperial}"
    return f"  {column}: {quoted}  # {note}"


def _rating_lines(seen: list[str], scale: tuple[float, float]) -> list[str]:
    low, high = scale
    words = [
        cell for cell in dict.fromkeys(seen) if not re.match(r"-?\d|n\b|n/?a$", cell.casefold())
    ]
    if words:
        lines = ["ratings:"]
        for word in words[:20]:
            share, quoted = _WORDS.get(word.casefold()), json.dumps(word, ensure_ascii=False)
            guess = (
                "?  # fill in" if share is None else f"{low + share * (high - low):.3g}  # guess"
            )
            lines.append(f"  {quoted}: {guess}")
        return lines
    return [f"# ratings: {{0: {low:g}, 100: {high:g}}}  # for another scale: its worst, its best"]


def not_understood(source: Source, policy: Policy, problem: str, scale: Any) -> InputError:
    found = samples(source)
    if not found:
        return InputError(f"{source.path}: is empty; give it a header and a row for each bridge.")
    if len(found) == 1:
        remedy = "separate them with commas, semicolons, tabs or bars; fixed widths are not read"
        return InputError(f"{source.path}: has no header of two columns or more; {remedy}.")
    names = [element.name for element in policy.elements]
    namer = built_in(names)
    known = {(namer(heading) or "").removeprefix("rating of "): heading for heading in found}
    # Under this heading, "State" is as often a condition as a part of a country.
    known = {name: h for name, h in known.items() if name in (*PLAIN, *names) and name != "state"}
    years = [heading for heading in found if heading_year(heading)]
    guesses = _guesses([heading for heading in found if heading not in years], policy, known)
    rated = [h for name, h in (known | guesses).items() if name in names] or years
    lines = ["columns:"]
    lines += [f"  {name}: {json.dumps(h, ensure_ascii=False)}" for name, h in known.items()]
    lines += [_column_line(column, heading) for column, heading in guesses.items()]
    lines += [
        f"  # {name}: its heading, if it has one" for name in names if name not in known | guesses
    ]
    if not {"length_m", "deck_area_m2"} & {MEASURE_OF.get(name, name) for name in known | guesses}:
        lines.append("  # length_m: its heading; or length_ft, deck_area_m2, deck_area_ft2")
    if years and rated is years:
        lines.append(f"year_columns: {names[0]}  # guess")
    lines += _rating_lines([cell for heading in rated for cell in found[heading]], scale)
    listed = [
        f"  {shown(heading)}: {', '.join(cell[:30] for cell in cells[:3])}"
        for heading, cells in found.items()
    ]
    more = [f"  and {len(listed) - _MOST_LISTED} more"] if len(listed) > _MOST_LISTED else []
    return InputError(
        "\n".join([
            f"{source.path}: {problem}. Its headings, with some of their values:",
            *listed[:_MOST_LISTED],
            *more,
            "Save the lines below as mapping.yaml, check the guesses, add --mapping mapping.yaml:",
            "",
            *lines,
        ])
    )  # fmt: skip
