"""Cells in rows: what every kind of file becomes before its meaning is read."""

import re
from dataclasses import dataclass

from calc.basics.errors import InputError
from noiseapp.fileio.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from noiseapp.fileio.text import tidy

Cell = str | float
"""An empty cell is "". A float was stored as a number, so its decimal mark is beyond doubt."""
FOLDER_SEPARATOR = " / "
FORMULA_START = ("=", "+", "-", "@", "'")
_NO_VALUE = {"null", "none", "nan", "n/a", "na", "k.a.", "k. a.", "<null>"}


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[Cell, ...]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return " ".join(map(cell_text, self.filled))


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    """Without the empty ones."""
    name: str = ""
    """Of the sheet, layer or folder."""
    crs: str | None = None
    """The system that the file declares."""
    separator: str | None = None
    has_geometry: bool = False
    """The rows are features: the first names the attributes, and two columns hold the geometry's place."""

    @property
    def folders(self) -> list[str]:
        """The parts of its name, the outermost first."""
        return [part for part in self.name.split(FOLDER_SEPARATOR) if part]

    def __post_init__(self) -> None:
        check_size(len(self.rows), max((len(row.cells) for row in self.rows), default=0))


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"Die Tabelle ist zu groß: Möglich sind {MAX_ROWS} Zeilen, {MAX_COLUMNS} Spalten "
            f"und {MAX_CELLS} Zellen."
        )


def to_cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e300 else ""
    text = "" if value is None else tidy(str(value))
    if text[:1] == "'" and text[1:2] in FORMULA_START:
        return text[1:]
    if text[:1] == "=" and (kept_as_text := re.fullmatch('="(.*)"', text)):
        return kept_as_text[1]
    return "" if text.lower() in _NO_VALUE else text


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letter(index: int) -> str:
    """A, B … Z, AA, as spreadsheets name columns."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
