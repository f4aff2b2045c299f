"""A block's cells as numbers and text, each read in the light of its column and table."""

import re

from calc.basics.errors import InputError
from calc.geometry.crs import looks_like_degrees
from noiseapp.fileio.layout import Block
from noiseapp.fileio.numbers import ANY, Range, decimal_mark, parse_angle, parse_number, readings
from noiseapp.fileio.table import Cell, Row, cell_text, column_letter
from noiseapp.fileio.text import quoted
from noiseapp.fileio.vocabulary import says_nothing

_PLAUSIBLE: dict[str, Range] = {
    "ground": (-20, 3000),
    "elevation": (-20, 3300),
    "hub_height": (5, 400),
    "height": (0, 400),
    "limit_day": (20, 90),
    "limit_night": (20, 90),
    "limits": (20, 90),
    "reflection_loss": (0, 200),
}
_ABOVE = r" ?m? ?(ü\.?|ue\.?|über)? ?"
_SEA_LEVEL = re.compile(rf"{_ABOVE}NH?N$", re.IGNORECASE)
_GROUND_LEVEL = re.compile(rf"{_ABOVE}(Gr\.?|Grund|GOK)$", re.IGNORECASE)
_ZONE_IN_FRONT = re.compile(r"^(3[23]) ?[NUT]?[ :-](?=\d{3}[. ]?\d{3}(?![. ]?\d{3}\b))")
_AXIS_LETTER = re.compile(r"^[NEORH][ :]+(?=\d{3})|(?<=\d{3}) ?m? ?[NEO]$")
_SCIENTIFIC = re.compile(r"\d[.,]?(\d*)e\+?(\d+)", re.IGNORECASE)


class Values:
    def __init__(self, block: Block, columns: dict[str, int], rows: list[Row]) -> None:
        self._block, self.columns = block, columns
        numeric = [key for key in columns if key in (*_PLAUSIBLE, "x", "y")]
        cells = {key: [row[columns[key]] for row in rows] for key in numeric}
        self._marks = {key: decimal_mark(cells[key]) for key in numeric}
        proven = {mark for mark in self._marks.values() if mark}
        by_separator = {";": ",", ",": "."}.get(block.table.separator or "")
        self._usual_mark = proven.pop() if len(proven) == 1 else by_separator if not proven else None
        self._rounded = {key for key in "xy" if key in cells and _all_rounded(cells[key])}

    def cell(self, row: Row, key: str) -> Cell:
        return row[self.columns[key]] if key in self.columns else ""

    def text(self, row: Row, key: str) -> str | None:
        text = cell_text(self.cell(row, key))
        return None if says_nothing(text) else text

    def number(self, row: Row, key: str) -> float | None:
        cell = self.cell(row, key)
        if isinstance(cell, float):
            return cell
        if says_nothing(cell):
            return None
        cell = (_SEA_LEVEL if key in ("ground", "elevation") else _GROUND_LEVEL).sub("", cell)
        return self._parse(cell, key, _PLAUSIBLE[key])

    def numbers(self, row: Row, key: str) -> list[float]:
        """Of a cell such as "55 / 40"."""
        text = self.text(row, key)
        return [self._parse(part, key, _PLAUSIBLE[key]) for part in text.split("/")] if text else []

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
        return x, y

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
        return _AXIS_LETTER.sub("", _ZONE_IN_FRONT.sub(_joined_zone(cell), cell)) if angle is None else angle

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
