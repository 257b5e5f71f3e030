"""Cells that say yes or no, or hold one of FHWA's codes. Each reader raises ValueError in doubt."""

import re

import numpy as np

_YES = r"y|yes|true|1|x|ja|oui|s[ií]|是"
_NO = r"n|no|false|0|nein|non|nee|否"
# By column: what means yes, and what means no, in words and then in the NBI's codes.
_WORDS = {
    "urban": (r"u|(?!.*\bno[nt]\b).*urban.*", r"r|.*rural.*|.*\bno[nt]\W+urban.*"),
    "nhs": (r"(?!.*\bno[nt]\b).*\bnhs\b.*", r".*\bno[nt]\b.*"),
    "closed": (
        r"(?!(\w\W+)?(open|posted|not)\b).*\bclosed\b.*",
        r".*\b(open|posted|not closed)\b.*",
    ),
    "highway": (r".*(highway|interchange|overpass).*", r".*(rail|pedestrian|building|other).*"),
}
_CODES = {
    "urban": (r"1[1-9]", "[1-9]"),  # item 26
    "nhs": ("1", "0"),  # item 104
    "closed": ("k", "[a-z]"),  # item 41
    "highway": ("[145678]", "[0239]"),  # item 42A
}
_CODE = re.compile(r"(\d+|[a-z])(?:[.,]0+)?(?:-t|\s*[-–:=(]\s*[^\d\s].*|\s+[^\d\s].*)?")
_EAST, _SOUTH = ("66", "69"), ("60",)  # Guam and the Northern Marianas; American Samoa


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


def flag(column: str, text: str, coded: bool) -> float:
    text = text.casefold()
    meanings = [(bare(text), *_CODES[column])] if coded else []
    for cell, yes, no in [*meanings, (text, *_WORDS[column]), (bare(text), _YES, _NO)]:
        if re.fullmatch(yes, cell):
            return 1.0
        if re.fullmatch(no, cell):
            return 0.0
    raise ValueError("neither yes nor no; write one of the two")


def directions(text: str, coded: bool) -> float:
    """Item 102 has 3 for one lane that is used both ways, and 0 for no road."""
    text, code = text.casefold(), bare(text)
    if re.search(r"(2|two)\W*way", text) or code in ("2", "both") or (coded and code == "3"):
        return 2.0
    if re.search(r"(1|one)\W*way", text) or code == "1":
        return 1.0
    if code == "0":
        return np.nan
    raise ValueError("neither 1 nor 2; write how many directions the traffic has")


def degrees(value: float, limit: int, coded: bool) -> float:
    """Items 16 and 17 run degrees, minutes and hundredths of seconds together."""
    if coded and abs(value) > limit:
        whole, rest = divmod(abs(value), 1e6)
        minutes, seconds = divmod(rest / 100, 100)
        if minutes >= 60 or seconds >= 60:
            raise ValueError("with minutes or seconds over 59; correct it")
        value = round(whole + minutes / 60 + seconds / 3600, 7)
    if abs(value) > limit:
        raise ValueError(f"outside ±{limit}; give positions in degrees (WGS 84)")
    return np.nan if coded and value == 0 else value


def hemispheres(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The signs of latitude and longitude, which the NBI leaves out."""
    codes = states.astype("U2")
    return np.where(np.isin(codes, _SOUTH), -1, 1), np.where(np.isin(codes, _EAST), 1, -1)
