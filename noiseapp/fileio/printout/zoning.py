"""A receiver's area and label, from the words and limits that a report gives it."""

import re

from calc.assessment import TA_LAERM_LIMITS
from calc.project import Area
from noiseapp.fileio.printout.reader import Entry

_AREA_WORDS: dict[Area, str] = {
    "WR": r"reines? wohn",
    "WA": r"allg(emeines?|\.) ?wohn",
    "WS": "kleinsiedlung",
    "MD": r"dorf(-|gebiet|$| ?/| und| u\.)",
    "MI": r"misch(-|geb|$)",
    "MK": r"kern(-|gebiet)",
    "MU": r"urbane",
    "AB": "au(ß|ss|b)en-? ?bereich",
    "GE": "gewerbe(-|geb|$)",
    "GI": "industrie(-|geb|$)",
    "KUR": r"kur(-|gebiet)|kranken(haus|häuser)|pflege(anstalt|heim)",
}
_ABBREVIATION = re.compile(r"(?<![\w-])(WR|WA|WS|MD|MI|MK|MU|AB|GE|GI)e?(?![\w-])")
_AREAS_BY_RISING_LIMIT: tuple[Area, ...] = ("WR", "WA", "MI", "GE", "GI")


def area_in(text: str) -> Area | None:
    if abbreviated := _ABBREVIATION.search(text):
        return next(area for area in _AREA_WORDS if area == abbreviated[1])
    return next(
        (area for area, words in _AREA_WORDS.items() if re.search(rf"\b(?:{words})", text, re.I)), None
    )


def area_for(limit: float, by_night: bool) -> Entry:
    """The area of that limit; for a value in between, the stricter area with the value as its own."""
    values = {area: TA_LAERM_LIMITS[area][by_night] for area in _AREAS_BY_RISING_LIMIT}
    area: Area = next((a for a in reversed(values) if values[a] <= limit), "WR")
    return {"area": area} | (
        {} if values[area] == limit else {"limit_night" if by_night else "limit_day": limit}
    )


def label_key(label: str) -> str:
    """The same for "IO 01", "IO-1" and the misrecognised "I01"."""
    squeezed = re.sub(r"[\s_.-]", "", label).upper()
    return re.sub(r"(?<![\d])0+(?=\d)", "", re.sub(r"^(?:[IL|][0O]|1O)(?=[\dA-Z])", "IO", squeezed))
