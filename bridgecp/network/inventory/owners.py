"""FHWA's codes for a bridge's owner, in words: item 22 of the NBI, and SNBI's B.CL.01.

The words shorten those of the Recording and Coding Guide (FHWA-PD-96-001) and of the
Specifications for the National Bridge Inventory (FHWA-HIF-22-017).
"""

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
    "61|76|i": "Tribal government",
    "40|t": "Transit agency",
    "62|fl01": "Bureau of Indian Affairs",
    "68|fl02": "Bureau of Land Management",
    "69|fl03": "Bureau of Reclamation",
    "63|fl04": "Fish and Wildlife Service",
    "66|fl05": "National Park Service",
    "70|fl06": "Army Corps of Engineers",
    "64|fl07": "Forest Service",
    r"5[4-9]|6\d|7\d|f\d\d|fl?0?x|d\d\d|dx": "Federal agency",
    "80|u": "Unknown owner",
    "x": "Other owner",
}


def owner_in_words(code: str) -> str:
    """A code that is not known stays as it is."""
    matches = (words for codes, words in _OWNERS.items() if re.fullmatch(codes, bare(code)))
    return next(matches, code)
