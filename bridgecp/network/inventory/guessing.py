"""Guessing which heading is which column: by its words, and only if its values fit."""

import re
from collections.abc import Callable

from bridgecp.files import dates, units
from bridgecp.files.table import heading_key

from .headings import MEASURE_OF, PLAIN, is_item, numbered_column

Samples = dict[str, list[str]]  # by heading, its cells that are not empty
Check = Callable[[list[str]], bool]

RATING = r"rating|rtg|cond|state|grade|index|score|zustand|note\b|[ée]tat|estado|判定"
_ELEMENTS = {
    "deck": "deck|dk",
    "superstructure": "sup|super|superstr|superstruct|superstructure|girders?|beams?",
    "substructure": "sub|substr|substruct|substructure",
    "culvert": "culv|culvert",
}
_OTHER_RATING = r"suff|operating|inventory|load|eval|appr|channel|scour|^state (code|name)$"
_SPAN_COUNT = r"\b(no|nr|num\w*|count)\b.*\bspan|\bspans\b|\bspan (count|no|nr|num\w*|id)\b"
_ONE_SPAN = r"^(?!.*\b(total|overall)\b).*\bspan\b"
_ID = r"\b(id\w*|no|nr|num\w*|ref\w*|bin|key|code|asset|structure|site)\b|id$|番号"
_ROW_NUMBER = r"^(object ?id|[fo]id|row|index|global ?id)\b"  # unique, but not the agency's own
_LABEL = r"\b(no|nr|num|number|id|ref|code|type|index)\b"  # numbers a thing, and measures nothing
_PART = r"\b(span|element|component|member)\b"


def is_number(cell: str) -> bool:
    return re.fullmatch(r"-?\d+([.,]\d+)?", cell) is not None


def _mostly(fits: Callable[[str], object]) -> Check:
    return lambda cells: sum(bool(fits(cell)) for cell in cells) > 0.7 * len(cells)


def _is_date(cell: str) -> bool:
    try:
        return dates.read_date(cell, dates.DateStyle(None, True)) > 0
    except ValueError:
        return False


def _within(limit: int) -> Check:
    return _mostly(lambda cell: is_number(cell) and abs(float(cell.replace(",", "."))) <= limit)


def _are_degrees(limit: int) -> Check:
    return lambda cells: _within(limit)(cells) and _mostly(re.compile(r"[.,]\d").search)(cells)


def _are_ratings(cells: list[str]) -> bool:
    """Numbers that are no years, or a few words."""
    are_numbers = _mostly(lambda cell: re.match(r"\d{1,3}\b(?![-/])|[Nn]\b", cell))(cells)
    return are_numbers or (0 < len(set(cells)) <= 12 and not _mostly(_is_date)(cells))


_AMOUNTS = _mostly(lambda cell: re.fullmatch(r"\d[\d.,' ]*", units.split_unit(cell)[0]))
_WORDY = _mostly(re.compile(r"[^\W\d_]").search)
# In this order, each column takes the first free heading whose words and values fit.
_HINTS: dict[str, tuple[str, Check]] = {
    "latitude": (r"\b(lat|latitude)\b|緯度|纬度", _are_degrees(90)),
    "longitude": (r"\b(lon|lng|long|longitude)\b|経度|經度|经度", _are_degrees(180)),
    "year_built": (r"built|opened|baujahr|bouwjaar|construct|建設|架設|竣工", _mostly(_is_date)),
    "year": (r"insp|survey|^(year|date|jahr|année)$|点検|檢測", _mostly(_is_date)),
    "deck_area_m2": (r"\barea\b|fläche|surface|面積", _AMOUNTS),
    "length_m": (
        r"\b(len|length)\b|\bspan\b|länge|longueur|longitud\b|lengte|lunghezza|長",
        _AMOUNTS,
    ),
    "approach_width_m": (r"\bappr(oach)?\b.*\b(wid|width)\b", _AMOUNTS),
    "width_m": (r"\b(wid|width)\b|breadth|breite|largeur|ancho|breedte|larghezza|幅|寬", _AMOUNTS),
    "vehicles_per_day": (r"\ba?adt\b|traffic|\bdtv\b|verkehr|交通量", _AMOUNTS),
    "lanes": (r"\blanes\b", _within(99)),
    "detour_km": (r"detour|bypass", _AMOUNTS),
    "crosses": (r"\b(cross\w*|intersect\w*|features?|obstacle)\b", _WORDY),
    "county": (r"\bcounty\b", bool),
    "owner": (r"\bowner(ship)?\b", bool),
    "state": (r"^(state (name|code)|province)$", bool),
}
_NOT_THESE = {
    "year": r"next|due|freq|interval|cycle",
    "length_m": rf"detour|bypass|max|count|appr|\bof\b.*\bspan|{_LABEL}",
    "deck_area_m2": _LABEL,
    "width_m": rf"sidewalk|curb|kerb|median|lane|shoulder|channel|{_LABEL}",
    "latitude": r"\bund|clear",
    "crosses": r"carrie",
    "name": r"county|owner|inspector",
    "vehicles_per_day": r"year|truck|future|lanes|direction",
}


def _likeliest_id(free: Samples, words: dict[str, str], is_history: bool) -> str | None:
    """An ID is nearly unique. In a history it recurs, and is the most varied of its kind."""
    rows = max(map(len, free.values()), default=0)

    def merit(heading: str) -> tuple[bool, bool, float]:
        is_own = not re.search(f"{_ROW_NUMBER}|{_PART}", words[heading])
        return bool(re.search(_ID, words[heading])), is_own, len(set(free[heading])) / rows

    fitting = []
    for heading, cells in free.items():
        is_unique = len(set(cells)) > 0.9 * rows
        is_coded = _mostly(lambda cell: re.search(r"\d", cell))(cells)
        if is_unique or (is_history and is_coded and re.search(_ID, words[heading])):
            fitting.append(heading)
    return max(fitting, key=merit, default=None)


def _words(heading: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", heading).casefold().strip()


def single_spans(found: Samples) -> list[str]:
    """The headings that may give the length of one span, in a file that counts spans."""
    counts = [heading for heading in found if re.search(_SPAN_COUNT, _words(heading))]
    lengths = [heading for heading in found if re.search(_ONE_SPAN, _words(heading))]
    return [heading for heading in lengths if counts and heading not in counts]


def guess_columns(
    found: Samples, elements: list[str], known: dict[str, str], has_ratings: bool
) -> dict[str, str]:
    """A heading for each column that is not `known`, where one fits."""
    words = {heading: _words(heading) for heading in found}
    spans = single_spans(found)
    free = {h: cells for h, cells in found.items() if not is_item(h) and h not in spans}
    guesses: dict[str, str] = {}
    for heading in [heading for heading in free if not heading.isdigit()]:
        item = (numbered_column(heading) or "").replace("inspected", "year")
        if item in (*PLAIN, *elements) and item not in known:
            guesses.setdefault(item, heading)
            del free[heading]
    taken = {MEASURE_OF.get(name, name) for name in (*known, *guesses)}

    def take(column: str, fits: Check, *patterns: str) -> None:
        for heading, cells in free.items() if column not in taken else ():
            is_named = all(re.search(pattern, words[heading]) for pattern in patterns)
            is_other = column in _NOT_THESE and re.search(_NOT_THESE[column], words[heading])
            is_other = is_other or (column in elements and re.search(_OTHER_RATING, words[heading]))
            if is_named and not is_other and fits(cells):
                guesses[column] = heading
                del free[heading]
                return

    for name in elements:
        own = _ELEMENTS.get(heading_key(name), re.escape(name.casefold()))
        take(name, _are_ratings, rf"\b({own})(\b|cond|rat|rtg)", rf"{RATING}|^({own})$")
    for column, (pattern, fits) in _HINTS.items():
        take(column, fits, pattern)
    is_history = "year" in taken or "year" in guesses
    if "bridge_id" not in taken and (number := _likeliest_id(free, words, is_history)):
        guesses["bridge_id"] = number
        del free[number]
    take("name", _WORDY, r"name\b|\b(nom|nombre|road|carrie[ds])\b|名")
    if not has_ratings and not set(elements) & {*taken, *guesses}:
        free = {h: cells for h, cells in free.items() if words[h] != "state" or _WORDY(cells)}
        take(elements[0], _are_ratings, RATING)
        if overall := guesses.get(elements[0]):  # it is the lowest, of whichever element
            guesses |= {name: overall for name in elements if heading_key(name) != "culvert"}
    return guesses
