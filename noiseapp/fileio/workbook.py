"""XLSX, XLS and ODS."""

import json
import subprocess
import sys
from pathlib import Path

from calc.basics.errors import InputError
from noiseapp.fileio.delimited import read_delimited
from noiseapp.fileio.limits import MAX_SHEETS, MAX_TABLE_BYTES, WORKBOOK_MEMORY, WORKBOOK_SECONDS
from noiseapp.fileio.table import Row, Table, cell_text, check_size, to_cell
from noiseapp.fileio.text import tidy

_SCRIPT = Path(__file__).with_name("workbook_process.py")


def read_workbook(content: bytes) -> list[Table]:
    command = [sys.executable, "-P", str(_SCRIPT), str(WORKBOOK_MEMORY)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=WORKBOOK_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise InputError(
            "Die Arbeitsmappe lässt sich nicht lesen: Sie ist beschädigt, mit einem Kennwort geschützt oder "
            "hat ein zu großes Blatt."
        ) from None
    if len(done.stdout) > 2 * MAX_TABLE_BYTES:
        raise InputError(f"Die Arbeitsmappe enthält mehr als {2 * MAX_TABLE_BYTES // 2**20} MB an Daten.")
    sheets = json.loads(done.stdout)
    if len(sheets) > MAX_SHEETS:
        raise InputError(f"Die Arbeitsmappe hat mehr als {MAX_SHEETS} Blätter.")
    return [_sheet(tidy(name), rows) for name, rows in sheets.items()]


def _sheet(name: str, stored: list[tuple[int, list[object]]]) -> Table:
    check_size(len(stored), max((len(values) for _, values in stored), default=0))
    rows = [Row(number, tuple(map(to_cell, values))) for number, values in stored]
    rows = [row for row in rows if row.filled]
    if rows and all(len(row.filled) == 1 for row in rows):
        # A CSV file was opened without being split into columns.
        lines = {row.number: cell_text(row.filled[0]) for row in rows}
        return read_delimited("\n".join(lines.get(n, "") for n in range(1, rows[-1].number + 1)), name)
    return Table(rows, name)
