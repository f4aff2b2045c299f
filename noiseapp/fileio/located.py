"""Rows with their places in the wanted system. A row that has none is left out with the reason."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from calc.basics.errors import InputError
from calc.basics.german import plain
from calc.basics.levels import Array
from calc.geometry.crs import looks_like_degrees
from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.layout import Block
from noiseapp.fileio.placement import lies_in_germany, named_system, place, within_radius
from noiseapp.fileio.reading import Options, Reading
from noiseapp.fileio.table import Row
from noiseapp.fileio.text import quoted
from noiseapp.fileio.values import Values

_COARSEST_DEGREES = 0.01


class Located(NamedTuple):
    row: Row
    where: str
    """The row as a message names it."""
    shape: Array
    """The point, followed by the outline of building land."""


def locate(table: Assignment, rows: list[Row], texts: list[str], options: Options) -> list[Located]:
    """Those of `rows` that lie within the radius. `texts` are the lines around them."""
    block, reading = table.block, table.reading
    values = Values(block, table.chosen, rows, table.parts)
    found = []
    for row in rows:
        id = values.text(row, "id")
        where = f"{'Objekt' if block.table.has_geometry else 'Zeile'} {row.number}"
        where += f" ({quoted(id, 30)})" if id else ""
        try:
            _check_width(block, row)
            found.append(Located(row, where, np.vstack([values.point(row), _outline(values, row)])))
        except InputError as error:
            reading.lose(where, str(error))
    found = _without_strays(found, reading)
    _check_fineness(found, table, options)
    hint = _hint(table, texts)
    hints = [values.text(each.row, "crs") or hint for each in found]
    shapes = place([each.shape for each in found], hints, block.table.crs, options, reading)
    inside = within_radius(np.array([shape[0] for shape in shapes]), options, reading)
    return [
        each._replace(shape=shape)
        for each, shape, wanted in zip(found, shapes, inside, strict=True)
        if wanted
    ]


def _outline(values: Values, row: Row) -> Array:
    """The vertices (n, 2) of a receiver that is building land; none for a point."""
    text = values.text(row, "polygon")
    if text is None:
        return np.empty((0, 2))
    with np.errstate(all="ignore"):
        polygon = shapely.from_wkt(text, on_invalid="ignore") if text.upper().startswith("POLYGON") else None
    if polygon is None or polygon.is_empty or not np.isfinite(shapely.get_coordinates(polygon)).all():
        raise values.fault("polygon", f"{quoted(text)} ist keine Fläche in der Schreibweise WKT.")
    return shapely.get_coordinates(polygon.exterior)[:-1]


def _without_strays(found: list[Located], reading: Reading) -> list[Located]:
    """Where most rows lie in Germany, one that does so only with its axes swapped is mended."""
    fitting = [[lies_in_germany(*each.shape[0, ::step]) for each in found] for step in (1, -1)]
    usual, swapped = sorted(fitting, key=sum, reverse=True)
    if 2 * sum(usual) <= len(found):
        return found
    kept = []
    for each, is_usual, is_swapped in zip(found, usual, swapped, strict=True):
        x, y = each.shape[0]
        if is_usual:
            kept.append(each)
        elif is_swapped:
            reading.doubt(f"{each.where}: Ost- und Nordwert waren vertauscht und sind berichtigt.")
            kept.append(each._replace(shape=each.shape[:, ::-1]))
        else:
            reading.lose(each.where, f"Die Koordinaten {plain(x)} / {plain(y)} passen nicht zu den übrigen.")
    return kept


def _check_fineness(found: list[Located], table: Assignment, options: Options) -> None:
    points = np.array([each.shape[0] for each in found]).reshape(-1, 2)
    steps = points / _COARSEST_DEGREES
    is_coarse = len(points) and np.allclose(steps, steps.round(), rtol=0, atol=1e-6)
    if not is_coarse or options.local or table.block.table.has_geometry:
        return
    if options.crs and all(looks_like_degrees(x, y) for x, y in points.tolist()):
        text = "Die Koordinaten in Grad sind auf 1 km oder gröber gerundet."
        if not (points % 1).any():
            raise InputError(f"{text} Stehen Minuten und Sekunden in anderen Spalten?")
        table.reading.doubt(text)


def _hint(table: Assignment, texts: list[str]) -> str:
    """What the text nearest to the coordinates says about their system."""
    block, axes = table.block, [table.chosen["x"], table.chosen["y"]]
    own = " ".join([*map(block.heading, axes), *(block.groups[c] for c in axes if c < len(block.groups))])
    return own if named_system(own) else " | ".join([own, block.table.name, *(t[:300] for t in texts[:30])])


def _check_width(block: Block, row: Row) -> None:
    separator, expected = block.table.separator, len(block.headings)
    if not (separator and expected):
        return
    surplus = any(cell != "" for cell in row.cells[expected:])
    if separator == "," and len(row.cells) > expected:
        # A decimal comma may also have pushed just an empty cell over the edge.
        surplus = surplus or not any(re.search(r"\d\.\d", each.text) for each in block.rows[:50])
    if separator == " " and len(row.cells) != expected:
        cause = "Die Spalten lassen sich an den Leerzeichen nicht trennen."
    elif surplus and (separator == "," or len({len(each.cells) for each in block.rows[:50]}) > 1):
        cause = f"Vermutlich steht das Trennzeichen „{separator}“ auch in einem Wert, etwa als Dezimalkomma."
    else:
        return
    raise InputError(f"Die Zeile hat {len(row.cells)} Zellen, die Überschrift {expected}. {cause}")
