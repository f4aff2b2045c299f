"""ESRI ASCII grids and XYZ tiles."""

import codecs
import io
import re
import warnings
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError
from calc.basics.levels import Array
from calc.terrain.raster import Raster, as_heights, require_size

_ESRI_KEY = r"ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|dx|dy|nodata(?:_value)?"
_ESRI_LINE = re.compile(rf"\s*({_ESRI_KEY})[ \t]+(\S+)[ \t]*\n", re.IGNORECASE)
_NUMBER = r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?"
_XYZ_LINE = re.compile(rf"^[ \t]*{_NUMBER}(?:[ \t;,|]+{_NUMBER}){{2}}.*", re.MULTILINE)
_NAMED_POINT = re.compile(
    rf"^[ \t]*[^\s;,|]*[A-Za-z_][^\s;,|]*[ \t;,|]+(?={_NUMBER}(?:[ \t;,|]+{_NUMBER}){{2}})", re.MULTILINE
)
_WEB_PAGE = re.compile(r"<(?:!doctype html|html)", re.IGNORECASE)
_HEAD = 4000
_LONGEST_PAGE = 200_000
_HIGHER_THAN_LAND = 100_000
_OFF_GRID = 0.03
"""The share of a cell by which rounded coordinates may miss the grid."""
_SPARSEST = 100
"""Cells for each point past which the points are taken to be scattered."""


def decode(content: bytes) -> str:
    """Only digits and keywords matter, so every one-byte code page reads alike."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16", errors="replace")
    else:
        text = content.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    # Messages quote the text, and PostgreSQL stores no NUL.
    text = text.replace("\0", "?")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\n\t ") + "\n"


def read_text_grid(content: bytes) -> Raster:
    text = _without_web_page(decode(content))
    if text.isspace():
        raise InputError("Die Datei ist leer.")
    return _read_esri(text) if _ESRI_LINE.match(text[:_HEAD]) else _read_xyz(text)


def _without_web_page(text: str) -> str:
    """Some portals send their page after the heights."""
    page = _WEB_PAGE.search(text, max(0, len(text) - _LONGEST_PAGE))
    if page is None or _XYZ_LINE.search(text[page.start() :].lower().rpartition("</html>")[2]):
        return text
    if not text[: page.start()].strip():
        raise InputError(
            "Die Datei ist eine Webseite und enthält keine Höhen. Bitte laden Sie sie neu herunter."
        )
    return text[: page.start()]


def _read_esri(text: str) -> Raster:
    header, position = {}, 0
    while line := _ESRI_LINE.match(text[position : position + _HEAD]):
        key = line[1].lower().replace("centre", "center").removesuffix("_value")
        header[key], position = _header_number(line[1], line[2]), position + line.end()

    def required(*keys: str) -> float:
        for key in keys:
            if np.isfinite(header.get(key, np.nan)):
                return header[key]
        raise InputError(f"Im Kopf des ESRI-ASCII-Rasters fehlt die Angabe {keys[0]}.")

    columns, rows = required("ncols"), required("nrows")
    dx, dy = required("cellsize", "dx"), required("cellsize", "dy")
    if min(columns, rows) < 1 or columns % 1 or rows % 1 or min(dx, dy) <= 0:
        raise InputError("ncols und nrows müssen ganze Zahlen und wie cellsize größer als 0 sein.")
    require_size(columns * rows)
    x = required("xllcorner", "xllcenter") + (dx / 2 if "xllcorner" in header else 0)
    y = required("yllcorner", "yllcenter") + (dy / 2 if "yllcorner" in header else 0)
    try:
        with warnings.catch_warnings(action="error", category=DeprecationWarning):
            values = np.fromstring(text[position:].replace(",", ".").strip(), sep=" ")
    except (ValueError, DeprecationWarning):
        raise _bad_line(text, position, columns=None) from None
    if len(values) != columns * rows:
        raise InputError(
            f"Der Kopf nennt {columns:.0f} × {rows:.0f} Zellen, die Datei enthält aber {len(values)} Höhen. "
            "Ist sie vollständig?"
        )
    values[values == header.get("nodata")] = np.nan
    return Raster(as_heights(values.reshape(int(rows), int(columns))[::-1]), (x, y), (dx, dy))


def _header_number(key: str, word: str) -> float:
    try:
        return float(word.replace(",", "."))
    except ValueError:
        raise InputError(f"Die Angabe {key} im Kopf ist keine Zahl: „{word[:30]}“.") from None


def _without_footer(text: str) -> str:
    """Closing lines of words. One that starts with a figure may be a damaged point, and stays."""
    lines = text[-_HEAD:].splitlines(keepends=True)[1:]
    footer = takewhile(
        lambda line: not (re.match(r'[-+"]{0,2}\d', line.strip()) or _NAMED_POINT.match(line)), lines[::-1]
    )
    return text[: len(text) - sum(map(len, footer))]


def _read_xyz(text: str) -> Raster:
    text = _without_footer(text)
    last = text[-_HEAD:].rstrip().rpartition("\n")[2]
    if _NAMED_POINT.match(last) and not _XYZ_LINE.match(last):
        text = _NAMED_POINT.sub("", text)
    text, start = _as_plain_columns(text)
    table = _columns(text, start, first=0)
    if len(text[start : start + _HEAD].partition("\n")[0].split()) > 3 and _begins_with_numbering(table):
        table = _columns(text, start, first=1)
        if (np.diff(table[:, 2]) == 1).all():
            raise InputError(
                "Die vierte Spalte zählt die Zeilen. Erwartet werden Nummer, Ost, Nord und Höhe."
            )
    if not (np.abs(table[:, :2]) < 1e8).all():
        raise InputError("Die Datei enthält unmögliche Koordinaten.")
    (column, x, dx), (row, y, dy) = _lattice(table[:, 0]), _lattice(table[:, 1])
    shape = int(row.max()) + 1, int(column.max()) + 1
    if shape[0] * shape[1] > _SPARSEST * len(table) or not (dx or dy):
        raise _not_a_grid()
    require_size(shape[0] * shape[1])
    heights = as_heights(table[:, 2])
    values = np.full(shape, np.nan, dtype=np.float32)
    values[row, column] = heights
    for point in table[np.abs(values[row, column] - heights) > 0.01][:1]:
        raise InputError(f"Der Punkt {point[0]:.12g} {point[1]:.12g} steht mit zwei Höhen in der Datei.")
    return Raster(values, (x, y), (dx or dy, dy or dx))


def _columns(text: str, start: int, first: int) -> Array:
    try:
        return np.loadtxt(io.StringIO(text[start:]), usecols=range(first, first + 3), ndmin=2, comments=None)
    except ValueError:
        raise _bad_line(text, start, columns=first + 3) from None


def _begins_with_numbering(table: Array) -> bool:
    """A grid repeats its eastings in every row, and no height is as large as a coordinate."""
    if (table[:, 0] % 1).any():
        return False
    if (table[:, 2] > _HIGHER_THAN_LAND).all():
        return True
    return len(np.unique(table[:, 0])) == len(table) and len(np.unique(table[:, 1])) > 1


def _as_plain_columns(text: str) -> tuple[str, int]:
    """The text with spaces between its columns and with decimal points, and where its data starts."""
    if '"' in text[:_HEAD]:
        text = re.sub(r'"([^"\n]*)"', lambda quoted: _with_decimal_point(quoted[1]), text)
    first = _XYZ_LINE.search(text[:_HEAD].replace("\xa0", " "))
    if first is None:
        raise InputError(
            "Das ist weder ein GeoTIFF noch ein ESRI-ASCII-Raster noch eine XYZ-Datei mit Ostwert, "
            "Nordwert und Höhe in jeder Zeile."
        )
    line, head, body = first[0].strip(), text[: first.start()], text[first.start() :]
    # Commas belong to the numbers where something else already separates three columns.
    if len(re.split(r"(?<!,)[ \t;|]+(?!,)", line)) < 3 or ", " in line:
        marks = {",": " "}
    elif re.search(r"\d,\d{3}[.,]\d", line):
        marks = {",": ""}
    else:
        marks = {",": ".", ".": "" if re.search(r"\d\.\d{3}[.,]\d", line) else "."}
    plain = str.maketrans({";": " ", "|": " ", "\xa0": " ", **marks})
    head, fields = head.translate(plain), len(line.translate(plain).split())
    # A last heading that is mostly numbers is a damaged first line of data.
    words = head.rstrip().rpartition("\n")[2].split()
    numbers = sum(bool(re.fullmatch(_NUMBER, word)) for word in words)
    is_damaged = numbers >= max(2, len(words) - 1) and len(words) <= fields + 1 and "." in "".join(words)
    return head + body.translate(plain), head.rstrip().rfind("\n") + 1 if is_damaged else len(head)


def _with_decimal_point(field: str) -> str:
    if field.count(",") > 1 or "," in field[: field.rfind(".") + 1]:
        return field.replace(",", "")
    return field.replace(".", "").replace(",", ".") if "," in field or field.count(".") > 1 else field


def _lattice(coordinates: Array) -> tuple[NDArray[np.int64], float, float]:
    """Each coordinate's index on a regular axis, the axis's start, and its step (0 for a single line)."""
    lines = np.unique(coordinates.round(3))
    if len(lines) == 1:
        return np.zeros(len(coordinates), dtype=np.int64), float(lines[0]), 0.0
    gaps = np.diff(lines)
    step = float((lines[-1] - lines[0]) / np.rint(gaps / gaps.min()).sum())
    position = (coordinates - lines[0]) / step
    index = np.rint(position)
    if np.abs(position - index).max() > _OFF_GRID:
        raise _not_a_grid()
    return index.astype(np.int64), float(lines[0]), step


def _not_a_grid() -> InputError:
    return InputError(
        "Die ersten beiden Spalten (Ostwert, Nordwert) bilden kein regelmäßiges Raster. Einzelne "
        "Höhenpunkte gehören als terrain.points in die Projektdatei."
    )


def _bad_line(text: str, start: int, columns: int | None) -> InputError:
    """Name the first line from `start` on whose leading `columns` (None: all) are not numbers."""
    for line_number, line in enumerate(io.StringIO(text[start:]), text.count("\n", 0, start) + 1):
        words = line.split()
        if words and columns and len(words) < columns:
            return InputError(f"Zeile {line_number} hat nicht die drei Werte Ostwert, Nordwert und Höhe.")
        for word in words[:columns]:
            try:
                float(word.replace(",", "."))
            except ValueError:
                return InputError(f"In Zeile {line_number} ist „{word[:30]}“ keine Zahl.")
    return InputError("Die Höhen lassen sich nicht als Zahlen lesen.")
