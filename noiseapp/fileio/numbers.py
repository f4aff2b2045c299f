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
_PLAUSIBLE: dict[str, Range] = {
    "mügrund": (0, 400),
    "münhn": (-500, 3000),
    "kw": (20, 50_000),
    **dict.fromkeys(("db", "dbjem", "dbjem²"), (-200, 200)),
    "km/h": (0, 300),
    "m/s": (0, 100),
    "h": (0, 24),
    "%": (0, 100),
    "°": (-360, 360),
    "°c": (-100, 100),
}
_SPELLINGS = {"meter": "m", "m2": "m²", "qm": "m²", "std": "h", "sekunden": "s"} | dict.fromkeys(
    ("mnhn", "münn", "mnn"), "münhn"
)
_FACTORS: dict[str, float] = {"mw kw": 1000, "km m": 1000, "min h": 1 / 60} | dict.fromkeys(
    ("m mügrund", "m münhn", "mügrund m", "db dbjem", "db dbjem²"), 1
)
"""By the written unit and the field's."""
_UNITS_OF_ANY_FIELD = ("m", "m²", "db", "kw")
_DECORATION = re.compile(r"^(?:'|† ?|ca\.? ?)| ?(?:\*+\)?|†|[¹²³]\))$", re.IGNORECASE)
_HUB_WORDS = re.compile(r"^(?:nh|nabenhöhe|nabe) ?[:=]? ?| ?fundament(?:erhöhung)?$", re.IGNORECASE)
_FIGURE_AND_UNIT = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d+)?) ?(.*)", re.ASCII | re.IGNORECASE)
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


def parse_entry(
    text: str, unit: str = "", plausible: Range | None = None, *, counts: bool = False, hub: bool = False
) -> float:
    """A number that someone has typed into a field for `unit`. `static/web/number_entry.js` reads the same.

    `plausible`, by default the unit's range, decides what "4.200" means. Where it does not, a comma is
    decimal, and a dot groups thousands if the field `counts`. A `hub` height may be written "NH 166" or,
    with its raised foundation, "166+3".
    """
    terms = summands(text, hub=hub)
    if len(terms) > 2 or "" in terms:
        raise InputError(f"{quoted(text)} ist keine Zahl.")
    plausible = plausible or _PLAUSIBLE.get(_unit_key(unit), ANY)
    return _rounded(sum(_term(term, unit, plausible, counts) for term in terms))


def summands(text: str, *, hub: bool) -> list[str]:
    """Without what people write around a number: as a hub height, "ca. NH 166+3*" is 166 and 3."""
    bare = _DECORATION.sub("", tidy(text).translate(_SIGNS)) if len(text.strip()) <= _LONGEST else ""
    return re.split(r"(?<=[\dm]) ?\+ ?", _HUB_WORDS.sub("", bare)) if hub else [bare]


def _term(text: str, unit: str, plausible: Range, counts: bool) -> float:
    match = _FIGURE_AND_UNIT.fullmatch(text)
    figure, written = match.groups() if match else ("", "")
    factor, meanings = _factor(_unit_key(written), _unit_key(unit)), readings(figure)
    if not meanings or factor is None:
        raise InputError(f"{quoted(text)} ist keine Zahl{f' in {unit}' if meanings and unit else ''}.")
    as_written = plausible[0] / factor, plausible[1] / factor
    try:
        return factor * parse_number(figure, as_written, usual_mark="," if counts or "," in figure else None)
    except InputError:
        either = " oder ".join(plain(factor * value) for value in sorted(meanings.values()))
        raise InputError(f"{quoted(text)} kann {either} bedeuten. Bitte schreiben Sie {either}.") from None


def _unit_key(unit: str) -> str:
    key = re.sub("[ .()]", "", unit.lower().replace("über", "ü")).replace("dba", "db")
    return _SPELLINGS.get(key, key)


def _factor(written: str, wanted: str) -> float | None:
    if written in ("", wanted) or (not wanted and written in _UNITS_OF_ANY_FIELD):
        return 1
    return _FACTORS.get(f"{written} {wanted}")


def _rounded(value: float) -> float:
    """Without the binary noise of a sum or a product."""
    return float(f"{value:.15g}")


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
