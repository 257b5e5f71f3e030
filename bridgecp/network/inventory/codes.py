"""Cells that say yes or no, or hold one of FHWA's codes.

A cell is read only if all of it is a known form, or a known code with a label after it. Each reader
raises ValueError for anything else.
"""

import re
from typing import NamedTuple

import numpy as np


class Forms(NamedTuple):
    """Each is a list, parted by bars. Words are in lower case, without punctuation."""

    yes: str
    no: str


_ANY_COLUMN = Forms("y|yes|true|1|x|ja|oui|si|sí|是", "n|no|false|0|nein|non|nee|否")
_WORDS = {
    "urban": Forms(
        "u|urban|urban area|urbanized|urbanised|urbanized area|small urban|large urban|suburban",
        "r|rural|rural area|non urban|nonurban|not urban",
    ),
    "nhs": Forms(
        "nhs|on|on nhs|on the nhs|nhs yes|nhs route|interstate nhs",
        "off|off nhs|off the nhs|non nhs|not nhs|not on nhs|not on the nhs|nhs no",
    ),
    "closed": Forms(
        "closed|closed to traffic|closed to all traffic|bridge closed|temporarily closed|"
        "bridge closed to all traffic",
        "open|not closed|open to traffic|open no restriction|posted|posted for load|restricted|"
        "open would be posted or closed except for temporary shoring",
    ),
    "highway": Forms(
        "highway|highway pedestrian|highway railroad|interchange|overpass",
        "non highway|not highway|building|rail|railroad|railway|pedestrian|"
        "pedestrian bicycle|other",
    ),
    "posted": Forms(
        "posted|posted for load|restricted",
        "open|not posted|unposted|closed|open no restriction|bridge closed to all traffic|"
        "open would be posted or closed except for temporary shoring",
    ),
    "needs_posting": Forms("needs posting|posting recommended", "open|posted|closed"),
    "scour_critical": Forms(
        "scour critical|critical",
        "not scour critical|not critical|stable|foundations stable|"
        "foundations stable protection required|foundations stable scour above top of footing|"
        "bridge not over waterway|not evaluated over tidal waters|evaluation not yet made|"
        "countermeasures installed for mitigation",
    ),
    "narrow": Forms("narrow", "not narrow"),
    "border": Forms("border", "not border"),
}
_CODES = {
    "urban": Forms("11|12|14|16|17|19", "1|2|6|7|8|9"),  # item 26
    "nhs": Forms("1", "0"),  # item 104
    "closed": Forms("k", "a|b|d|e|g|p|r"),  # item 41
    "posted": Forms("p|r", "a|b|d|e|g|k"),  # item 41; D is shored, and has no limit
    "needs_posting": Forms("b", "a|d|e|g|k|p|r"),  # item 41
    "highway": Forms("1|4|5|6|7|8", "0|2|3|9"),  # item 42A
    "scour_critical": Forms("0|1|2|3", "4|5|6|7|8|9|n|t|u"),  # item 113
    "narrow": Forms("0|1|2|3", "4|5|6|7|8|9|n"),  # item 68
}
_WAYS = Forms(  # "yes" is two ways
    "2|2 way|two way|twoway|2 way traffic|two way traffic|both|both ways|both directions",
    "1|1 way|one way|oneway|1 way traffic|one way traffic",
)

_CODE = re.compile(r"(\d+|[a-z])(?:[.,]0+)?(?:-t|(\s*[-–:=(]\s*|\s+)([^\d\s].*))?")
_EAST = ("66", "69")  # Guam and the Northern Marianas
_SOUTH = ("60",)  # American Samoa


def bare(text: str) -> str:
    """The code alone, however it is spelled. Other text is only put in lower case.

    "06", "6.0" and "6 - Fair" give "6", and "K Closed" gives "k".
    """
    text = text.casefold()
    coded = _CODE.fullmatch(text)
    return (coded[1].lstrip("0") or "0") if coded else text


def code_or_name(text: str) -> str:
    """What tells states, counties or owners apart. Their codes are numbers, never letters."""
    return bare(text) if text[:1].isdigit() else text.casefold()


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _meaning(text: str, words: Forms, codes: Forms | None) -> float | None:
    """1 or 0. With FHWA's `codes`, any label may follow. Without, a mark must set it off."""

    def look_up(form: str, forms: Forms) -> float | None:
        return 1.0 if form in forms.yes.split("|") else 0.0 if form in forms.no.split("|") else None

    coded = _CODE.fullmatch(re.sub(r"^(\d+\s*[-–:=]\s+)\d", r"\1n", text.casefold()))
    code = coded and (coded[1].lstrip("0") or "0")
    if codes and code and (meaning := look_up(code, codes)) is not None:
        return meaning
    if (meaning := look_up(_words(text), words)) is not None or not (coded and code):
        return meaning
    meaning = look_up(code, words)
    label = look_up(_words(coded[3] or ""), words)
    is_set_off = coded[3] is None or bool(coded[2].strip())
    return meaning if meaning == label or (is_set_off and label is None) else None


def flag(column: str, text: str, coded: bool) -> float:
    if column == "border" and coded:  # item 98A is the other state's code
        return float(bare(text) not in ("0", "n"))
    words = Forms(*map("|".join, zip(_WORDS[column], _ANY_COLUMN, strict=True)))
    meaning = _meaning(text, words, _CODES.get(column) if coded else None)
    if meaning is None:
        raise ValueError(f"neither yes nor no; write one of the two, or {_how_to_map(column)}")
    return meaning


def directions(text: str, coded: bool) -> float:
    """Item 102 has 3 for one lane that is used both ways, and 0 for no road."""
    if bare(text) == "0":
        return np.nan
    meaning = _meaning(text, _WAYS, Forms("2|3", "1") if coded else None)
    if meaning is None:
        raise ValueError(f"neither 1 nor 2; write one of the two, or {_how_to_map('directions')}")
    return 1 + meaning


def _how_to_map(column: str) -> str:
    example = 1 if column == "directions" else "yes"
    return f"say what it means in a mapping, as `values: {{{column}: {{that text: {example}}}}}`"


def degrees(value: float, limit: int, coded: bool) -> float:
    """Items 16 and 17 run degrees, minutes and hundredths of seconds together.

    A whole number too short to hold the degrees is no position.
    """
    if coded and value.is_integer() and abs(value) < 1e6:
        return np.nan
    if coded and abs(value) > limit:
        whole, rest = divmod(abs(value), 1e6)
        minutes, seconds = divmod(rest / 100, 100)
        if minutes >= 60 or seconds >= 60:
            raise ValueError("with minutes or seconds over 59; correct it")
        value = round(whole + minutes / 60 + seconds / 3600, 7)
    if abs(value) > limit:
        raise ValueError(f"outside ±{limit}; give positions in degrees (WGS 84)")
    return value


def hemispheres(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The signs of latitude and longitude, which the NBI leaves out."""
    codes = states.astype("U2")
    return np.where(np.isin(codes, _SOUTH), -1, 1), np.where(np.isin(codes, _EAST), 1, -1)
