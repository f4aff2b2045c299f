"""What a building is used for, and whether it stands in the way of sound at all.

The codes are those of the German cadastre (ALKIS), the English words OpenStreetMap's.
"""

import re
from collections.abc import Mapping
from typing import Any

from noiseapp.fileio.numbers import readings
from noiseapp.fileio.reading import Roof
from noiseapp.fileio.text import simplified

UNDERGROUND, PASSAGE, ALOFT = "unterirdisch", "Durchfahrt oder Arkade", "steht nicht auf dem Boden"
_WITH_DWELLINGS = {1311, 1312, 2310, 2320, 3100}
_UNSPECIFIED = 9998
GONE = "abgerissen oder zum Abriss bestimmt"
_GONE = r"abriss\w*|abbruch\w*|abgerissen|abgebrochen|ruckbau|demolished|razed|destroyed|ruins?"
_NO_OBSTACLE = {
    UNDERGROUND: r"(31001 )?2465|31002 2[01]00|tiefgarage|keller|unterirdisch\w*( \w+)?",
    PASSAGE: r"31002 2(400|610|620)|durchfahrt( .*)?|durchgang|passage|arkaden?",
    ALOFT: r"31002 2510|53001 18\d\d|auskragendes geschoss|bruck(e|en)|bridge",
}
_PLACEMENTS = {"rellage", "lage zur erdoberflache", "lagezurerdoberflache", "lagezurerd", "ofl", "location"}
_HEADROOM = 2.0


def is_residential(function: str) -> bool | None:
    if match := re.fullmatch(r"(?:(\d{5})_)?(\d{4})", function):
        kind, code = match[1] or "31001", int(match[2])
        if code == _UNSPECIFIED:
            return None
        return kind == "31001" and (1000 <= code < 1300 or code in _WITH_DWELLINGS)
    words = simplified(function)
    if re.search(
        r"^(false|nein|0|shed|barn|stable|cowshed|hangar|carport|roof|retail|commercial|office|supermarket"
        r"|farm auxiliary|silo|service|church|cathedral|chapel|parking)$|nicht ?wohn|(ware|green|boat)house"
        r"|garage|schuppen|scheune|stall|halle|industr|wirtschaft oder",
        words,
    ):
        return False
    dwellings = (
        r"^(true|tru|ja|1|detached|terrace|bungalow|dormitory|farm|[emz]fh|dhh)$"
        r"|(familien|reihen|doppel|bauern)haus|wohn|residential|house|apartments"
    )
    return True if re.search(dwellings, words) else None


def is_canopy(function: str) -> bool:
    return function in ("51009_1610", "51009_1611") or simplified(function) in ("uberdachung", "carport")


def roof_rise(attributes: Mapping[str, Any]) -> float:
    """OpenStreetMap's height is the ridge's, and its roof:height the rise from the eaves."""
    return min(readings(str(attributes.get("roof:height", ""))).values(), default=0)


def under_the_roof(ridge: float | None, rise: float, roof: Roof) -> float | None:
    if not (ridge and 0 < rise < ridge):
        return ridge
    return round(ridge - rise * {"mean": 0.5, "ridge": 0, "eaves": 1}[roof], 3)


def why_no_obstacle(function: str, attributes: Mapping[str, Any]) -> str | None:
    """The reason why sound passes over, under or through it."""
    said = {simplified(name): str(value) for name, value in attributes.items() if value not in (None, "")}
    words = {name: simplified(value) for name, value in said.items()}
    numbers = {name: min(readings(value).values(), default=None) for name, value in said.items()}
    uses = [simplified(function), *(f"31002 {words[name]}" for name in ("bauart", "bat") if name in words)]
    uses += [words[name] for name in ("bauart", "gebnutzbez") if name in words]
    for reason, pattern in _NO_OBSTACLE.items():
        if any(re.fullmatch(pattern, use) for use in uses):
            return reason
    if any(re.fullmatch(_GONE, value) for value in words.values()):
        return GONE
    placement = " ".join(words[name] for name in _PLACEMENTS & set(words))
    is_sunken = (numbers.get("layer") or 0) < 0 and not (
        numbers.get("height") or numbers.get("building levels")
    )
    if (
        re.search(r"\b1200\b|^unter|underground", placement)
        or words.get("parking") == "underground"
        or is_sunken
    ):
        return UNDERGROUND
    is_raised = (numbers.get("min height") or 0) >= _HEADROOM or (numbers.get("building min level") or 0) >= 1
    if is_raised or words.get("building") == "roof" or re.search(r"\b1400\b|aufgestand", placement):
        return ALOFT
    return UNDERGROUND if numbers.get("building levels") == 0 and not numbers.get("height") else None
