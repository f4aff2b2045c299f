"""Which of a table's rows are objects, and which are titles, subheadings, sums and footers."""

import re
from collections.abc import Iterator
from dataclasses import replace

from noiseapp.fileio.assignment import Assignment
from noiseapp.fileio.headings import meanings
from noiseapp.fileio.layout import has_numbers, is_number
from noiseapp.fileio.table import Cell, Row, cell_text
from noiseapp.fileio.text import simplified
from noiseapp.fileio.values import rough_number
from noiseapp.fileio.vocabulary import roles_in

_TOTAL = r"(gesamt)?summe|gesamt|total|sum|mittel(wert)?|durchschnitt|min(imum)?|max(imum)?"
_FOOTER = rf"({_TOTAL}|gesamt\w*|anzahl|stand|datum|erstellt|seite|qulle)\b"


def sorted_rows(table: Assignment) -> Iterator[tuple[Row, str | None]]:
    """Each row, with the reason why it is no object. A row that only lacks something is still one."""
    block, columns = table.block, table.chosen
    if block.table.has_geometry:
        yield from ((row, None) for row in block.rows)
        return
    label = columns.get("id", 0)
    rows = list(_with_further_floors(table)) if table.kind == "receivers" else block.rows
    placed = [all(rough_number(row[columns[key]], key) is not None for key in "xy") for row in rows]
    forms = {_form(row[label]) for row, has_place in zip(rows, placed, strict=True) if has_place}
    for row, has_place in zip(rows, placed, strict=True):
        first = simplified(cell_text(row.filled[0])[:40])
        is_alike = row[label] != "" and _form(row[label]) in forms
        has_values = any(is_number(row[columns[key]]) for key in "xy") or (
            len(row.filled) > 2
            and any(map(is_number, row.filled[1:]))
            and not roles_in(cell_text(row.filled[0]))
        )
        if re.fullmatch(_TOTAL, first):
            yield row, "eine Zusammenfassung"
        elif has_place or ((is_alike or has_values) and not re.match(_FOOTER, first)):
            yield row, None
        else:
            yield row, "keine Koordinaten"


def hides_an_object(title: Row) -> bool:
    return has_numbers(title) and any(
        is_number(cell) and len(cell_text(cell)) > 6 for cell in title.cells[1:]
    )


def _form(label: Cell) -> str:
    return re.sub(r"\d+", "0", cell_text(label))


def _with_further_floors(table: Assignment) -> Iterator[Row]:
    """A row with a floor or a height, but no place and no id of its own, is the receiver above once more."""
    of_a_floor = [
        column
        for column, heading in enumerate(table.block.headings)
        if column not in table.chosen.values()
        and any(each.key in ("floor", "height", "elevation", "?") for each in meanings(heading, table.kind))
    ]
    x, y, label = (table.chosen.get(key, table.chosen["x"]) for key in ("x", "y", "id"))
    above: Row | None = None
    for row in table.block.rows:
        goes_on = above and row.number == above.number + 1 and row[label] in ("", above[label])
        if above and goes_on and row[x] == row[y] == "" and any(row[column] != "" for column in of_a_floor):
            cells = (
                above[column] if row[column] == "" and column not in of_a_floor else row[column]
                for column in range(max(len(row.cells), len(above.cells)))
            )
            row = replace(row, cells=tuple(cells))
        above = row if row[x] != "" else None
        yield row
