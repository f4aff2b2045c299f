"""Tables as HTML that WeasyPrint lays out quickly.

WeasyPrint's cost is by the box, so a row of 13 cells costs 13 times a line of text. A row whose cells each
fit on one line is therefore set as a single line, padded with spaces of known width so that every cell
stands where its column has it. Other rows get real cells.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from html import escape
from itertools import groupby, product

from reports.document import Table
from reports.pdf.inline import inline
from reports.pdf.stamped_rows import Line, StampedRows
from reports.table_layout import PADDING, TableLayout, column_groups, lay_out
from reports.typeface import exact_width, width

_FIGURE_SPACE, _NARROW_SPACE = "\u2007", "\u202f"
_ROWS_BETWEEN_RULES = 5


def table_html(table: Table, resolve: Callable[[str], str], stamped: StampedRows | None) -> str:
    layout = lay_out(table, resolve)
    columns = "".join(f'<col style="width:{mm:.3f}mm">' for mm in layout.widths_mm)
    if _is_listing(table):
        role = "data-role=Div"
    else:
        role, stamped = "data-row-heads" if table.columns[0].decimals is None else "", None
    if stamped:
        stamped.begin_table()
    return (
        f'<table {role} class="data{" dense" * table.dense}" style="font-size:{layout.size}pt">{columns}'
        f"<thead>{''.join(_head(table, layout))}</thead>"
        f"<tbody>{''.join(_body(table, layout, stamped))}</tbody></table>"
    )


def _is_listing(table: Table) -> bool:
    """The appendices' tables, which can hold 100,000s of cells, are tagged by the row and not by cell."""
    return table.dense and not table.caption


def _cell_classes(table: Table, layout: TableLayout) -> list[str]:
    return [
        "number" if column.decimals is not None else "indented" if indent > PADDING else "text"
        for column, indent in zip(table.columns, layout.indents, strict=True)
    ]


def _head(table: Table, layout: TableLayout) -> Iterator[str]:
    if table.title:
        yield f"<tr><th class=title colspan={len(table.columns)}>{inline(table.title)}</tr>"
    if any(column.group for column in table.columns):
        yield "<tr class=groups>"
        for title, run in column_groups(table.columns):
            yield f"<th colspan={len(run)}>{f'<div>{inline(title, tie=False)}</div>' if title else ''}"
    yield "<tr class=titles>"
    for column, style in zip(table.columns, _cell_classes(table, layout), strict=True):
        yield f"<th class={style}>{inline(column.title, tie=False)}"
    if any(column.unit for column in table.columns):
        units = [column.unit for column in table.columns]
        yield from _rows(table, layout, [units], "units")


def _body(table: Table, layout: TableLayout, stamped: StampedRows | None) -> Iterator[str]:
    step = _ROWS_BETWEEN_RULES if table.dense else 1
    for strong, run in groupby(layout.rows, key=lambda row: row[1]):
        rows = [cells for cells, _ in run]
        target = stamped if table.dense and not strong else None
        for start in range(0, len(rows), step):
            yield from _rows(table, layout, rows[start : start + step], "strong" * strong, target)


def _rows(
    table: Table,
    layout: TableLayout,
    rows: Sequence[Sequence[str]],
    style: str,
    stamped: StampedRows | None = None,
) -> Iterator[str]:
    """With no rule between them if each fits on a line."""
    bold = style == "strong"
    lines = [line for cells in rows if (line := _as_line(table, layout, cells, bold)) is not None]
    opening = f'<tr class="{style}"><td class=lines colspan={len(table.columns)}'
    if len(lines) == len(rows) and stamped:
        yield f"{opening} {stamped.reserve(lines, layout.size)}>"
    elif len(lines) == len(rows):
        padded = [_padded(line, bold) for line in lines]
        if not _is_listing(table):
            opening += f' data-cuts="{";".join(map(_cuts, rows, padded))}"'
        yield f"{opening}>" + escape("\n".join(map("".join, padded)), quote=False)
    elif len(rows) > 1:
        for cells in rows:
            yield from _rows(table, layout, [cells], style, stamped)
    else:
        yield f'<tr class="{style}">'
        for kind, cell in zip(_cell_classes(table, layout), rows[0], strict=True):
            yield f"<td class={kind}>{inline(cell, tie=False)}"


def _as_line(table: Table, layout: TableLayout, cells: Sequence[str], bold: bool) -> Line | None:
    line, left = [], 0.0
    for column, cell, room, indent in zip(table.columns, cells, layout.widths, layout.indents, strict=True):
        taken = exact_width(cell, bold)
        if taken is None or taken > room - indent - PADDING:
            return None
        if cell:
            line.append((left + (indent if column.decimals is None else room - PADDING - taken), cell))
        left += room
    return line


def _padded(line: Line, bold: bool) -> list[str]:
    """Each cell that is not empty, with the spaces before it."""
    pieces, pen = [], 0.0
    for start, cell in line:
        spaces, gap = _spaces(round(start - pen, 2), bold)
        pieces.append(spaces + cell)
        pen += gap + width(cell, bold)
    return pieces


def _cuts(cells: Sequence[str], padded: list[str]) -> str:
    """How many characters of the line belong to each column."""
    pieces = iter(padded)
    return " ".join(str(len(next(pieces)) if cell else 0) for cell in cells)


@lru_cache(maxsize=8192)
def _spaces(gap: float, bold: bool) -> tuple[str, float]:
    """Spaces that are as near to `gap` em wide as can be, and their true width."""
    figure, word, narrow = (width(space, bold) for space in (_FIGURE_SPACE, " ", _NARROW_SPACE))
    candidates = []
    for words, narrows in product(range(5), range(4)):
        fine = words * word + narrows * narrow
        figures = max(0, round((gap - fine) / figure))
        total = fine + figures * figure
        text = " " * words + _FIGURE_SPACE * figures + _NARROW_SPACE * narrows
        candidates.append((abs(total - gap) + 0.008 * len(text), text, total))
    return min(candidates)[1:]
