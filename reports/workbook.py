"""A document's tables as XLSX: numbers stay numbers, and text never becomes a formula."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.utils import get_column_letter

from calc.basics.levels import Progress, round_half_up
from reports.document import Cell, Column, Document, Facts, Heading, Table
from reports.numbering import Numbering
from reports.text import one_line, unmarked

_NAME_LENGTH = 31
_CELL_LENGTH = 32_767
_COLUMN_WIDTHS = (11, 60)


@dataclass
class _Sheet:
    name: str
    title: str
    blocks: list[Table | Facts] = field(default_factory=list)


def write_xlsx(document: Document, target: Path, progress: Progress) -> None:
    numbering = Numbering(document)
    sheets = _sheets(numbering)
    book = Workbook(write_only=True)
    book.properties.title, book.properties.creator = unmarked(document.title), unmarked(document.author)
    book.add_named_style(NamedStyle("Titel", font=Font(name="Calibri", bold=True, size=12, color="17405C")))
    head_fill = PatternFill("solid", fgColor="E4ECF2")
    wrapped = Alignment(wrap_text=True, vertical="top")
    book.add_named_style(NamedStyle("Kopf", Font(name="Calibri", bold=True), head_fill, alignment=wrapped))

    about = [("Dokument", document.head), *[("Stand", "ENTWURF")] * document.draft]
    about += [("Berechnung", line) for head in document.sheet_heads[:1] for line in head.lines]
    index = Table([Column("Blatt"), Column("Inhalt")], [[sheet.name, sheet.title] for sheet in sheets])
    for done, sheet in enumerate([_Sheet("Inhalt", document.title, [Facts(about), index]), *sheets]):
        _SheetWriter(book.create_sheet(sheet.name), numbering).write(sheet)
        progress(0.9 * done / (len(sheets) + 1))
    book.save(target)


def _sheets(numbering: Numbering) -> list[_Sheet]:
    """A sheet for each captioned table, and one for the other tables under each heading."""
    sheets: list[_Sheet] = []
    heading, shared = ("", "Tabellen"), None
    for item in numbering.items:
        title = one_line(unmarked(numbering.resolve(item.title)))
        if isinstance(item.block, Heading):
            heading, shared = (item.number.replace("Anhang ", "A"), title), None
        elif isinstance(item.block, Table) and item.number:
            name = _sheet_name(f"{item.number.replace('Tabelle ', 'T')} {title}", sheets)
            sheets.append(_Sheet(name, f"{item.number}: {title}", [item.block]))
        elif isinstance(item.block, Table | Facts):
            if shared is None:
                shared = _Sheet(_sheet_name(" ".join(heading), sheets), " ".join(heading).strip())
                sheets.append(shared)
            shared.blocks.append(item.block)
    return sheets


def _sheet_name(wanted: str, sheets: list[_Sheet]) -> str:
    stem = one_line(re.sub(r"[\\/*?:\[\]']", " ", wanted))[:_NAME_LENGTH].strip() or "Tabelle"
    taken = {"inhalt", *(sheet.name.lower() for sheet in sheets)}
    name, count = stem, 1
    while name.lower() in taken:
        count += 1
        name = f"{stem[: _NAME_LENGTH - 6]} ({count})"
    return name


class _SheetWriter:
    def __init__(self, worksheet: Any, numbering: Numbering) -> None:
        self._worksheet = worksheet
        self._numbering = numbering

    def write(self, sheet: _Sheet) -> None:
        for index, width in _widths(sheet).items():
            self._worksheet.column_dimensions[get_column_letter(index + 1)].width = width
        if len(sheet.blocks) == 1 and isinstance(sheet.blocks[0], Table) and not sheet.blocks[0].title:
            self._worksheet.freeze_panes = "B4"
        self._worksheet.append([self._text(sheet.title, "Titel")])
        for block in sheet.blocks:
            self._worksheet.append([])
            rows = (
                self._table(block)
                if isinstance(block, Table)
                else ([*map(self._text, r)] for r in block.rows)
            )
            for row in rows:
                self._worksheet.append(row)

    def _table(self, table: Table) -> Iterator[list[SheetCell | None]]:
        if table.title:
            yield [self._text(table.title, "Titel")]
        yield [self._text(_title(column), "Kopf") for column in table.columns]
        for row in table.each_row():
            yield [self._cell(column, cell) for column, cell in zip(table.columns, row.cells, strict=True)]
        if table.note:
            yield [self._text(table.note)]

    def _cell(self, column: Column, value: Cell) -> SheetCell | None:
        if value is None or value == "":
            return None
        if isinstance(value, str):
            return self._text(value)
        decimals = column.decimals or 0
        cell = WriteOnlyCell(self._worksheet, round_half_up(value, decimals))
        cell.number_format = f"0.{'0' * decimals}".rstrip(".")
        return cell

    def _text(self, text: str, style: str | None = None) -> SheetCell:
        cell = WriteOnlyCell(self._worksheet, unmarked(self._numbering.resolve(text))[:_CELL_LENGTH])
        cell.data_type = "s"
        if style:
            cell.style = style
        if text.lstrip().startswith(("=", "+", "-", "@")):
            # Keeps it text when someone edits the cell.
            cell.quotePrefix = True
        return cell


def _title(column: Column) -> str:
    return " ".join(filter(None, [column.group, column.title, column.unit and f"[{column.unit}]"]))


def _widths(sheet: _Sheet) -> dict[int, int]:
    least, most = _COLUMN_WIDTHS
    widths: dict[int, int] = {}
    for block in sheet.blocks:
        rows = block.rows if isinstance(block, Facts) else [row.cells for row in block.each_row()]
        if isinstance(block, Table):
            rows = [[max(_title(column).split() or [""], key=len) for column in block.columns], *rows]
        for row in rows:
            for index, cell in enumerate(row):
                needed = len(cell) + 2 if isinstance(cell, str) else least
                widths[index] = min(most, max(widths.get(index, least), needed))
    return widths
