"""A workbook on standard input to its visible sheets as JSON. `workbook` runs this as a process of its own.

The parser allocates each sheet's whole rectangle, so two far-apart cells can ask for gigabytes, and it aborts
the process when they are refused.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _filled_rows(sheet: CalamineSheet) -> list[tuple[int, list[Any]]]:
    rows = sheet.to_python(skip_empty_area=False)
    # A cell merged over several rows speaks for each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    for row in rows:
        while row and row[-1] == "":
            row.pop()
    return [(number, row) for number, row in enumerate(rows, start=1) if row]


def main(memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {
        sheet.name: _filled_rows(book.get_sheet_by_name(sheet.name))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    }
    json.dump(sheets, sys.stdout, default=str)


if __name__ == "__main__":
    main(int(sys.argv[1]))
