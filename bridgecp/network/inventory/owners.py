"""FHWA's codes for a bridge's owner, in words: item 22 of the NBI, and SNBI's B.CL.01."""

import re

from .codes import bare

_OWNERS = {
    "1|s01": "State highway agency",
    "2|l01": "County",
    "3|l02": "Town or township",
    "4|l03": "City",
    "11|s02": "State park or forest agency",
    "12|l04": "Local park or forest agency",
    "21|sx": "Other state agency",
    "25|lx": "Other local agency",
    "26|p": "Private owner",
    "27|r": "Railroad",
    "31|s03": "State toll authority",
    "32|l05": "Local toll authority",
    "61|i": "Tribal government",
    "66": "National Park Service",
    r"5[6-9]|6\d|7\d|f\d\d|fl?x|d\d\d|dx": "Federal agency",
    "80": "Unknown owner",
}


def owner_in_words(code: str) -> str:
    """A code that is not known stays as it is."""
    return next(
        (words for codes, words in _OWNERS.items() if re.fullmatch(codes, bare(code))), code
    )
