"""For a file that is not understood: its headings, and a mapping to start from."""

import json
import re
from itertools import islice

from bridgecp.errors import InputError, shown
from bridgecp.files import units
from bridgecp.files.table import HEADER_WITHIN, Source, heading_key, unquoted
from bridgecp.network.policy import Policy

from .cells import as_text
from .guessing import Samples, guess_columns, is_number, single_spans
from .headings import MEASURE_OF, MEASURES, PLAIN, POSITION, built_in, is_item
from .mapping import heading_year

_SAMPLED = 2000  # rows
_MOST_LISTED = 60  # headings
# Shares of the way from the policy's lowest rating to its highest.
_WORDS = {"excellent": 1, "very good": 8 / 9, "good": 7 / 9, "satisfactory": 6 / 9, "fair": 5.5 / 9}
_WORDS |= {"poor": 4 / 9, "very poor": 3 / 9, "serious": 3 / 9, "critical": 2 / 9}
_WORDS |= {word[0]: _WORDS[word] for word in ("good", "fair", "poor")}
_FEW_GRADES = 4  # scales that end here mostly have 1 as their best
_NO_RATING = re.compile(r"\W+|unknown|none|not .*")


def samples(source: Source) -> Samples:
    """The likeliest header's headings, each with its values in the first rows."""
    widest = 0
    table = list[list[str]]()
    for _, _, rows in source.candidates(inventory=True):
        top = [[as_text(unquoted(cell)) for cell in cells] for _, cells in islice(rows, _SAMPLED)]
        filled = [sum(map(bool, cells)) for cells in top[:HEADER_WITHIN]]
        if filled and max(filled) > widest:
            widest = max(filled)
            header_at = next(at for at, count in enumerate(filled) if count > 0.6 * widest)
            # Under headings of groups, a fuller row repeats those that are merged down into it.
            below = top[header_at + 1 : header_at + 2]
            if below and filled[header_at] < widest and set(top[header_at]) & set(below[0]) - {""}:
                header_at += 1
            table = top[header_at:]
    header, *body = table or [[]]
    return {
        heading: [row[at] for row in body if at < len(row) and row[at]]
        for at, heading in enumerate(header)
        if heading and heading not in POSITION
    }


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _guess_line(column: str, heading: str) -> str:
    note = "guess"
    if len(kinds := MEASURES.get(column, {})) > 1:
        unit = units.heading_unit(heading)
        (metric, imperial) = kinds
        column = imperial if unit == kinds[imperial] else metric
        note += "" if unit else f"; if it is in {kinds[imperial]}, write {imperial}"
    return f"  {column}: {_quoted(heading)}  # {note}"


def _word_line(word: str, low: float, high: float) -> str:
    if word.casefold() in _WORDS:
        return f"  {_quoted(word)}: {low + _WORDS[word.casefold()] * (high - low):.3g}  # guess"
    if _NO_RATING.fullmatch(word.casefold()):
        return f"  {_quoted(word)}: null  # guess: no rating"
    return f"  {_quoted(word)}: FILL IN  # fill in a rating from {low:g} to {high:g}, or null"


def _rating_lines(seen: list[str], low: float, high: float) -> list[str]:
    words = [cell for cell in dict.fromkeys(seen) if not re.match(r"(?i)-?\d|n\b|n/?a$", cell)]
    numbers = [float(cell.replace(",", ".")) for cell in seen if is_number(cell)]
    words = list(dict.fromkeys(word.rstrip(".,;!") or word for word in words))
    lines = [_word_line(word, low, high) for word in words[:20]]
    is_low = bool(numbers) and max(numbers) <= _FEW_GRADES < high / 2
    if is_low:
        lines.append(
            f"  # Every rating is {_FEW_GRADES} or less. Is 1 the best on the file's scale? If "
            f"the scale is {low:g} (worst) to {high:g} (best) already, remove `ratings`."
        )
    if is_low or sum(not low <= number <= high for number in numbers) > len(numbers) / 2:
        lines += [
            f"  {number:g}: FILL IN  # fill in what this is on the scale of {low:g} to {high:g}"
            for number in dict.fromkeys([min(numbers), max(numbers)])
        ]
    if lines:
        return ["ratings:", *lines]
    return [f"# ratings: {{1: {high:g}, 5: {low:g}}}  # for another scale: its best, its worst"]


def _recognised(found: Samples, elements: list[str]) -> dict[str, str]:
    """The headings that need no guess, by their column."""
    column_of = built_in(elements)
    known = {}
    for heading in found:
        name = (column_of(heading) or "").removeprefix("rating of ").removesuffix("_code")
        # A plain "State" is as often a condition as a part of a country.
        if name in (*PLAIN, *elements) and (name != "state" or is_item(heading)):
            known[name] = heading
    return known


def _mapping_lines(found: Samples, policy: Policy) -> list[str]:
    elements = [element.name for element in policy.elements]
    known = _recognised(found, elements)
    years = [heading for heading in found if heading_year(heading)]
    free = {h: cells for h, cells in found.items() if h not in (*years, *known.values())}
    guesses = guess_columns(free, elements, known, has_ratings=bool(years))
    if years and not set(elements) & {*known, *guesses}:  # the headings give the years
        known.pop("year", None)
        guesses.pop("year", None)
    columns = known | guesses
    lines = ["columns:"]
    lines += [f"  {name}: {_quoted(heading)}" for name, heading in known.items()]
    lines += [_guess_line(column, heading) for column, heading in guesses.items()]
    rated = [heading for name, heading in columns.items() if name in elements]
    if len(rated) > len(set(rated)):
        note = "One rating is of the whole bridge, so it is given to each of its elements."
        lines.append(f"  # {note}")
    hint = "if it has one" if rated or years else "to fill in for one element at least"
    lines += [f"  # {name}: its heading, {hint}" for name in elements if name not in columns]
    if "bridge_id" not in columns:
        lines.append("  # bridge_id: its heading, to fill in")
    if not {"length_m", "deck_area_m2"} & {MEASURE_OF.get(name) for name in columns}:
        others = "length_ft, deck_area_m2, deck_area_ft2"
        lines.append(f"  # length_m: its heading, to fill in; or {others}")
        lines += [
            f"  # Is {_quoted(heading)} one span, or the whole bridge? If one, add a total."
            for heading in single_spans(free)
        ]
    if years and not rated:
        lines.append(f"year_columns: {elements[0]}  # guess")
    ratings = [cell for heading in rated or years for cell in found[heading]]
    return lines + _rating_lines(ratings, *policy.likely_scale)


def not_understood(source: Source, policy: Policy, problem: str) -> InputError:
    found = samples(source)
    if not found:
        return InputError(f"{source.path}: is empty; give it a header and a row for each bridge.")
    if len(found) == 1:
        remedy = "separate them with commas, semicolons, tabs or bars; fixed widths are not read"
        return InputError(f"{source.path}: has no header of two columns or more; {remedy}.")
    if {"cs1", "cs2", "cs3"} <= {heading_key(heading) for heading in found}:
        return InputError(
            f"{source.path}: is element-level data (quantities in condition states), which is not "
            "read; give the inventory, with a row of ratings for each bridge."
        )
    lines = [f"{source.path}: {problem}. Its headings, with some of their values:"]
    for heading, cells in list(found.items())[:_MOST_LISTED]:
        examples = list(dict.fromkeys(cells))[:3]
        lines.append(f"  {shown(heading)}: {', '.join(cell[:30] for cell in examples)}")
    if len(found) > _MOST_LISTED:
        lines.append(f"  and {len(found) - _MOST_LISTED} more")
    advice = "Save the lines below as mapping.yaml, check the guesses, add --mapping mapping.yaml:"
    lines.append(advice)
    return InputError("\n".join([*lines, "", *_mapping_lines(found, policy)]))
