"""What a building is used for, from the codes of the German cadastre (ALKIS) or from words."""

import re

from noiseapp.fileio.text import simplified

_WITH_DWELLINGS = {1311, 1312, 2310, 2320, 3100}
_UNSPECIFIED = 9998


def is_residential(function: str) -> bool | None:
    if match := re.fullmatch(r"(?:(\d{5})_)?(\d{4})", function):
        kind, code = match[1] or "31001", int(match[2])
        if code == _UNSPECIFIED:
            return None
        return kind == "31001" and (1000 <= code < 1300 or code in _WITH_DWELLINGS)
    words = simplified(function)
    if re.search(
        r"^(false|nein|0)$|nicht ?wohn|garage|schuppen|scheune|stall|halle|industr|wirtschaft oder", words
    ):
        return False
    return True if re.search(r"^(true|tru|ja|1)$|wohn|residential|house|apartments", words) else None


def is_canopy(function: str) -> bool:
    return function in ("51009_1610", "51009_1611") or simplified(function) in ("uberdachung", "carport")
