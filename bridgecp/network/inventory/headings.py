"""The plain columns of an inventory, and the built-in mappings of FHWA's headings to them."""

import re
from collections.abc import Sequence
from functools import lru_cache

from bridgecp.files.table import Namer, heading_key
from bridgecp.network.policy import rating_column

POSITION = ("geometry: longitude", "geometry: latitude")  # the headings given to a feature's point
DEGREES = ("latitude", "longitude")
TEXT = ("bridge_id", "name", "state", "owner", "county", "crosses")
YEARS = ("year_built", "year_reconstructed")
# Each measure, in metric units, and the plain columns that give it, each with its own unit.
MEASURES = {
    "length_m": {"length_m": "m", "length_ft": "ft"},
    "width_m": {"width_m": "m", "width_ft": "ft"},
    "deck_area_m2": {"deck_area_m2": "m²", "deck_area_ft2": "ft²"},
    "detour_km": {"detour_km": "km", "detour_mi": "mi"},
    "approach_width_m": {"approach_width_m": "m", "approach_width_ft": "ft"},
    "vehicles_per_day": {"vehicles_per_day": ""},
}
OF_ITEM_41 = ("closed", "posted", "needs_posting")
CONCERNS = ("posted", "needs_posting", "scour_critical", "narrow", "border")
FLAGS = ("urban", "nhs", "closed", "highway", *CONCERNS)
# A row is planned even if one of these cannot be read.
EXTRAS = ("lanes", "directions", "truck_share", "trucks_per_day", *DEGREES, *FLAGS)
MEASURE_OF = {column: measure for measure, columns in MEASURES.items() for column in columns}
PLAIN = (*TEXT, *MEASURE_OF, "year", *YEARS, *EXTRAS)
SPARE = (*EXTRAS, "inspected", "crosses")

# Item numbers of FHWA's Recording and Coding Guide (1995).
_ITEMS = {
    "1": "state", "3": "county", "5a": "record_type", "6a": "crosses", "7": "name",
    "8": "bridge_id",
    "16": "latitude", "17": "longitude", "19": "detour_km", "22": "owner", "26": "urban",
    "27": "year_built", "28a": "lanes", "29": "vehicles_per_day", "32": "approach_width_m",
    "41": "closed", "42a": "highway", "49": "length_m", "52": "width_m", "58": "deck",
    "59": "superstructure", "60": "substructure", "62": "culvert", "90": "inspected",
    "102": "directions", "104": "nhs", "106": "year_reconstructed", "109": "truck_share",
    "68": "narrow", "98a": "border", "113": "scour_critical",
}  # fmt: skip
_INFOBRIDGE_ITEMS = _ITEMS | {
    "19": "detour_mi", "32": "approach_width_ft", "49": "length_ft", "52": "width_ft",
    "cat29": "deck_area_ft2",
}  # fmt: skip
_COMPONENTS = ("deck", "superstructure", "substructure", "culvert")
_NBI = re.compile(r"[a-z_]+_(\d{3}[a-z]?)")
_INFOBRIDGE = re.compile(r"(\d+[a-z]?|cat\d+)\s*-\s*\w")
# NBI58, "Item 58" or "58: Deck". Such a heading says nothing of units, so it needs a mapping.
_NUMBER = r"0*(\d{1,3}[a-z]?)"
_NUMBERED = re.compile(rf"(?:nbi.?item|nbi|item)[\W_]?{_NUMBER}(?![^\W_])|{_NUMBER}(?:[:.)]\s|$)")
_SNBI = re.compile(r"\(?b[._ ]?([a-z]{1,3})[._ ]?(\d\d)(?![\da-z]|[._]\d)")


@lru_cache(maxsize=4096)
def snbi_tag(heading: str) -> str | None:
    """BC01 for B.C.01, however it is headed; None for a part of it, such as B.C.01.01."""
    text = heading.strip().casefold()
    found = _SNBI.match(text) or _SNBI.match(text[text.rfind("(") :])
    return f"B{found[1].upper()}{found[2]}" if found else None


def is_item(heading: str) -> bool:
    """Whether it heads a numbered item of FHWA's, read or not."""
    numbered = _NBI.fullmatch(heading_key(heading)) or _INFOBRIDGE.match(heading.casefold())
    return bool(numbered or snbi_tag(heading))


def is_infobridge(heading: str) -> bool:
    return _INFOBRIDGE.match(heading.casefold()) is not None


def nbi_column(heading: str) -> str | None:
    """The plain column of a heading of the NBI or of InfoBridge. Such a column holds codes."""
    if item := _INFOBRIDGE.match(heading.casefold()):
        return _INFOBRIDGE_ITEMS.get(item[1])
    item = _NBI.fullmatch(heading_key(heading))
    return _ITEMS.get(item[1].lstrip("0")) if item else None


def numbered_column(heading: str) -> str | None:
    """The plain column of the NBI's item whose number starts a heading of the agency's own."""
    item = _NUMBERED.match(heading.strip().casefold())
    return _ITEMS.get(item[1] or item[2]) if item else None


def built_in(elements: Sequence[str]) -> Namer:
    """Plain tables, NBI files and InfoBridge exports. Ratings go by the policy's elements."""
    rated = {heading_key(name): rating_column(name) for name in elements}
    plain = {name: name for name in PLAIN} | rated

    def column(heading: str) -> str | None:
        key = heading_key(heading)
        if heading in POSITION:
            return heading
        if re.fullmatch(r"\d{4}_nbi_structure_number", key):
            return "lasting_id"  # InfoBridge's link between years in which the number changed
        name = None if key in plain else nbi_column(heading)
        if name in TEXT and "code" in key and _INFOBRIDGE.match(heading.casefold()):
            return f"{name}_code"
        return rated.get(name) if name in _COMPONENTS else name or plain.get(key)

    return column
