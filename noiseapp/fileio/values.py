"""A block's cells as numbers and text, each read in the light of its column and table."""

import re
from functools import lru_cache

from calc.basics.errors import InputError
from calc.geometry.crs import looks_like_degrees
from noiseapp.fileio.headings import BAND_KEYS, LEVEL_KEYS, SURCHARGE_KEYS
from noiseapp.fileio.layout import Block
from noiseapp.fileio.numbers import ANY, Range, decimal_mark, parse_angle, parse_number, readings, summands
from noiseapp.fileio.table import Cell, Row, cell_text, column_letter
from noiseapp.fileio.text import quoted
from noiseapp.fileio.vocabulary import says_nothing

_POSSIBLE: dict[str, Range] = {
    "ground": (-50, 3000),
    "elevation": (-50, 3300),
    "hub_height": (5, 400),
    "height": (0, 400),
    "eaves": (-50, 3300),
    "storeys": (0, 100),
    "minutes": (0, 60),
    **dict.fromkeys(("limit_day", "limit_night", "limits"), (20, 90)),
    **dict.fromkeys(LEVEL_KEYS, (50, 130)),
    **dict.fromkeys(BAND_KEYS, (0, 130)),
    **dict.fromkeys(SURCHARGE_KEYS, (0, 10)),
    "rated_power": (0.1, 50_000),
    "rotor_diameter": (1, 400),
    "reflection_loss": (0, 200),
}
"""What a key can hold at all. It tells 1.050 from 1050; `calc.project.plausibility` says what is usual."""
_ABOVE = r" ?m? ?(ü\.?|ue\.?|über)? ?"
_SEA_LEVEL = re.compile(rf"{_ABOVE}NH?N$", re.IGNORECASE)
_GROUND_LEVEL = re.compile(rf"{_ABOVE}(Gr\.?|Grund|GOK)$", re.IGNORECASE)
_FOOTNOTE = re.compile(r" ?(\*+\)?|[¹²³⁴⁵]⁾?\)?)$| \(?\d\)$")
_ZONE_IN_FRONT = re.compile(r"^(3[23]) ?[NUT]?[ :-](?=\d{3}[. ]?\d{3}(?![. ]?\d{3}\b))")
_AXIS_LETTER = re.compile(r"^[NEORH][ :]*(?=\d[\d. ]{5})|(?<=\d{3}) ?m? ?[NEO]$")
_SCIENTIFIC = re.compile(r"\d[.,]?(\d*)e\+?(\d+)", re.IGNORECASE)


def possible_range(key: str) -> Range:
    return _POSSIBLE[key]


@lru_cache(maxsize=65536)
def rough_number(cell: Cell, key: str) -> float | None:
    """The likeliest number in a cell on its own: good enough to judge a column by."""
    if isinstance(cell, float):
        return cell
    if key in ("x", "y"):
        angle = parse_angle(cell)
        found = [angle] if angle is not None else readings(_bare_coordinate(cell)).values()
        return min(found, key=lambda value: not (value > 1e5 or 5 < value < 56), default=None)
    low, high = _POSSIBLE[key]
    parts = [readings(part).values() for part in _summands(cell, key)]
    if not parts or not all(parts):
        return None
    return sum(min(found, key=lambda value: (not low <= value <= high, value)) for found in parts)


def rough_numbers(cell: Cell, key: str) -> list[float]:
    """Of a cell such as "55 / 40"; none unless each part is a number."""
    found = [rough_number(part, key) for part in (cell.split("/") if isinstance(cell, str) else [cell])]
    return [] if None in found else [value for value in found if value is not None]


def _summands(text: str, key: str) -> list[str]:
    """None if the cell says that it is another height than its column's."""
    if key == "minutes":
        return [text.rstrip("'\"′″’”´ ")]
    text = _FOOTNOTE.sub("", text.strip())
    own, other = (_SEA_LEVEL, _GROUND_LEVEL)[:: 1 if key in ("ground", "elevation") else -1]
    return [] if other.search(text) else summands(own.sub("", text), hub=key == "hub_height")


def _bare_coordinate(text: str) -> str:
    return _AXIS_LETTER.sub("", _ZONE_IN_FRONT.sub(_joined_zone(text), _FOOTNOTE.sub("", text)))


class Values:
    def __init__(
        self,
        block: Block,
        columns: dict[str, int],
        rows: list[Row],
        parts: dict[str, list[int]] | None = None,
    ) -> None:
        self._block, self.columns, self._parts = block, columns, parts or {}
        numeric = [key for key in columns if key in (*_POSSIBLE, "x", "y")]
        cells = {key: [row[columns[key]] for row in rows] for key in numeric}
        self._marks = {key: decimal_mark(cells[key]) for key in numeric}
        proven = {mark for mark in self._marks.values() if mark}
        by_separator = {";": ",", ",": "."}.get(block.table.separator or "")
        self._usual_mark = proven.pop() if len(proven) == 1 else by_separator if not proven else None
        self._rounded = {key for key in "xy" if key in cells and _all_rounded(cells[key])}
        self.remarks: list[str] = []
        """On cells that were read, but say more than their number. The caller empties it."""

    def cell(self, row: Row, key: str) -> Cell:
        return row[self.columns[key]] if key in self.columns else ""

    def heading(self, key: str) -> str:
        return self._block.heading(self.columns[key]) if key in self.columns else ""

    def text(self, row: Row, key: str) -> str | None:
        text = cell_text(self.cell(row, key))
        if says_nothing(text):
            return None
        parts = [cell_text(row[column]) for column in self._parts.get(key, ())]
        return " ".join(filter(None, [text, *parts])) if key == "name" else "-".join([*parts, text])

    def number(self, row: Row, key: str, usual: Range | None = None) -> float | None:
        cell = self.cell(row, key)
        if isinstance(cell, float):
            return cell
        return None if says_nothing(cell) else self._sum(cell, key, usual or _POSSIBLE[key])

    def numbers(self, row: Row, key: str) -> list[float]:
        """Of a cell such as "55 / 40"."""
        text = self.text(row, key)
        return [self._sum(part, key, _POSSIBLE[key]) for part in text.split("/")] if text else []

    def _sum(self, text: str, key: str, plausible: Range) -> float:
        parts = _summands(text, key)
        if not parts:
            raise self.fault(key, f"{quoted(text)} ist eine andere Höhe als die der Spalte.")
        value = round(sum(self._parse(part, key, plausible) for part in parts), 9)
        if len(parts) > 1 or _FOOTNOTE.search(text.strip()):
            why = "als Summe gelesen" if len(parts) > 1 else "ohne seine Fußnote gelesen"
            self.remarks.append(str(self.fault(key, f"{quoted(text.strip())} wurde {why}.")))
        return value

    def point(self, row: Row) -> tuple[float, float]:
        cells = {key: self._coordinate_cell(row, key) for key in "xy"}
        meanings = [[cell] if isinstance(cell, float) else readings(cell).values() for cell in cells.values()]
        plausible = ANY
        if all(meanings):
            x, y = map(min, meanings)
            # "255.339" is metres beside a northing, and "11.305" degrees beside a latitude.
            plausible = (0, 180) if looks_like_degrees(x, y) else (1e5, 1e8) if max(x, y) > 1e6 else ANY
        x, y = (
            cell if isinstance(cell, float) else self._parse(cell, key, plausible, decisive=plausible != ANY)
            for key, cell in cells.items()
        )
        if max(abs(x), abs(y)) > 1e8:
            raise InputError("Die Koordinaten sind zu groß; vermutlich ging ein Dezimalzeichen verloren.")
        return x + self._minutes(row, "x"), y + self._minutes(row, "y")

    def _minutes(self, row: Row, key: str) -> float:
        """What the columns of minutes and seconds add, in degrees."""
        parts = [rough_number(row[column], "minutes") for column in self._parts.get(key, ())]
        if any(part is None or not 0 <= part <= 60 for part in parts):
            raise self.fault(key, "Minuten oder Sekunden fehlen oder liegen nicht zwischen 0 und 60.")
        return sum((part or 0) / 60**power for power, part in enumerate(parts, start=1))

    def _coordinate_cell(self, row: Row, key: str) -> Cell:
        cell = self.cell(row, key)
        if isinstance(cell, float):
            return cell
        if not cell:
            raise self.fault(key, "Die Koordinate fehlt.")
        if key in self._rounded:
            raise self.fault(
                key, f"{quoted(cell)} ist von der Tabellenkalkulation gerundet. Es fehlen Stellen."
            )
        angle = parse_angle(cell)
        return _bare_coordinate(cell) if angle is None else angle

    def _parse(self, text: str, key: str, plausible: Range, *, decisive: bool = False) -> float:
        try:
            mark = None if decisive else self._marks[key]
            return parse_number(text, plausible, mark=mark, usual_mark=self._usual_mark)
        except InputError as error:
            raise self.fault(key, str(error)) from None

    def fault(self, key: str, cause: str) -> InputError:
        column = self.columns[key]
        heading = self._block.heading(column)
        return InputError(f"Spalte {quoted(heading) if heading else column_letter(column)}: {cause}")


def _joined_zone(cell: str) -> str:
    """The zone as the first group of digits, grouped like the others."""
    grouping = re.search(r"\d{3}([. ])\d{3}", cell)
    return r"\g<1>" + (grouping[1] if grouping else "")


def _all_rounded(cells: list[Cell]) -> bool:
    """Whether a column is written like 5,94E+06, and no cell of it reaches down to metres."""
    found = [match for cell in cells if isinstance(cell, str) and (match := _SCIENTIFIC.fullmatch(cell))]
    return bool(found) and all(int(match[2][:3]) > len(match[1]) for match in found)
