"""Numbers as people write them: decimal commas or points, grouped thousands, units, degrees and minutes."""

import math
import re
from collections.abc import Iterable

from calc.basics.errors import InputError
from calc.basics.german import plain
from noiseapp.fileio.text import quoted, tidy

Range = tuple[float, float]
ANY: Range = (-math.inf, math.inf)
_LONGEST = 60
_UNIT = re.compile(r" ?(m|meter|db ?\(?a?\)?|kw|m/s|hz|°)$", re.IGNORECASE)
_SIGNS = str.maketrans("−–‐‑’´", "----''")
_FORMS = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(\3\d{{3}})*)([{mark}]\d*)?"
        rf"|[{mark}]\d+)(e[+-]?\d{{1,2}})?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, group in (",.", ".,")
}
_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEOW-]?) ?({_PART}) ?[°º]? ?(?:(?<=[°º ])({_PART}) ?['′’´]? ?"
    rf"(?:(?<=['′’´ ])({_PART}) ?(?:[\"″”“]|''|´´|′′|’’)?)?)? ?([NSEOW]?)",
    re.ASCII,
)


def readings(text: str) -> dict[str, float]:
    """What `text` means by each decimal mark that it allows: "255.339" has two meanings, "43,3" one."""
    if len(text) > _LONGEST:
        return {}
    bare = _UNIT.sub("", tidy(text).translate(_SIGNS).removeprefix("'"))
    return {
        mark: float(re.sub(f"[^0-9eE+{mark}-]", "", bare).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(bare)
    }


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that these cells prove, if they agree on one."""
    found = (readings(cell) for cell in cells if isinstance(cell, str))
    marks = {mark for meanings in found if len(meanings) == 1 for mark in meanings}
    return marks.pop() if len(marks) == 1 else None


def parse_number(
    text: str, plausible: Range = ANY, *, mark: str | None = None, usual_mark: str | None = None
) -> float:
    """The number in `text`.

    Where it has two meanings, the first of these decides: the decimal `mark` of its column, the `plausible`
    range, the `usual_mark` of its table.
    """
    meanings = readings(text)
    if not meanings:
        raise InputError(f"{quoted(text)} ist keine Zahl.")
    values = set(meanings.values())
    if len(values) == 1:
        return values.pop()
    likely = [value for value in values if plausible[0] <= value <= plausible[1]]
    if mark is None and len(likely) == 1:
        return likely[0]
    if decisive := mark or usual_mark:
        return meanings[decisive]
    raise InputError(
        f"{quoted(text)} kann {plain(min(values))} oder {plain(max(values))} bedeuten. "
        "Bitte schreiben Sie die Zahl ohne Tausenderzeichen und nicht mit genau drei Nachkommastellen."
    )


def parse_angle(text: str) -> float | None:
    """Degrees from 53°32'28,1" N and the like, or None if `text` is no such angle."""
    match = _ANGLE.fullmatch(tidy(text)) if len(text) <= _LONGEST else None
    if match is None or not (re.search("[°ºNSEOW]", text) or match[4]):
        return None
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4))
    if degrees > 180 or minutes >= 60 or seconds > 60:
        return None
    sign = -1 if {match[1], match[5]} & {"S", "W", "-"} else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
