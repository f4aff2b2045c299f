"""CSV and its relatives, whatever separates the cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from calc.basics.errors import InputError
from noiseapp.fileio.limits import MAX_TABLE_BYTES
from noiseapp.fileio.table import Row, Table, check_size, to_cell

_SEPARATORS = "\t;|,"
_SPACES = " "
_DECLARED = re.compile(r'\A\s*"?sep=([\t;|,: ~^])"?[\t;,]*$', re.IGNORECASE | re.MULTILINE)
_SAMPLE_LINES = 200


def read_delimited(text: str, name: str = "") -> Table:
    if len(text) > MAX_TABLE_BYTES:
        raise InputError(f"Die Tabelle ist größer als {MAX_TABLE_BYTES // 2**20} MB.")
    text = re.sub("\r\n?", "\n", text)
    declared = _DECLARED.match(text)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    rows = _rows(text, separator)
    if separator != _SPACES or declared:
        return Table(rows, name, separator=separator)
    # A spreadsheet that did not split the lines has saved each as one quoted cell.
    if rows and all(len(row.filled) == 1 for row in rows):
        lines = {row.number: str(row.filled[0]) for row in rows}
        inner = "\n".join(lines.get(number, "") for number in range(1, rows[-1].number + 1))
        if (separator := _separator(inner)) != _SPACES:
            return Table(_rows(inner, separator), name, separator=separator)
    return Table(rows, name, separator=_SPACES)


def _separator(text: str) -> str:
    """The one that splits most lines alike. Commas come last: they may be decimal commas."""
    sample = "".join(islice((line for line in io.StringIO(text) if line.strip()), _SAMPLE_LINES))
    if sample.count('"') % 2:
        # An open quotation mark would swallow the lines that are to be counted.
        sample = sample.replace('"', "")
    scores = {}
    for separator in _SEPARATORS:
        try:
            widths = [len(cells) for cells in _reader(sample, separator) if "".join(cells).strip()]
        except csv.Error:
            continue
        scores[separator] = sum(width > 2 for width in widths) or sum(width > 1 for width in widths) / 2
    best = max(scores.values(), default=0)
    usable = [separator for separator, score in scores.items() if score > 0 and score >= best / 2]
    if not usable or (usable == [","] and _aligned(sample)):
        return _SPACES
    return usable[0]


def _aligned(sample: str) -> bool:
    """Whether runs of spaces make columns, and the commas stand inside their numbers."""
    lines = sample.splitlines()
    in_columns = sum(map(_has_columns, lines))
    commas = Counter(bool(re.search(r"\D,|,\D", line)) for line in lines)
    return in_columns > len(lines) / 2 or (commas[False] > 4 * commas[True] and " " in lines[-1])


def _has_columns(line: str) -> bool:
    return len(re.findall(r"(?<=[^\s,]) {2,}(?=[^\s,])", line)) >= 2


def _reader(text: str, separator: str) -> Any:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    for number, values in _split(text, separator):
        check_size(len(rows), len(values))
        row = Row(number, tuple(map(to_cell, values)))
        if row.filled:
            rows.append(row)
    return rows


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == _SPACES and any(map(_has_columns, text[:5000].splitlines())):
        for number, line in enumerate(io.StringIO(text), start=1):
            yield number, re.split(r"\s{2,}", line.strip())
        return
    reader = _reader(text, separator)
    number = 1
    try:
        for values in reader:
            if any("\n" in value and value.count(separator) >= max(2, len(values)) for value in values):
                raise InputError(f"Zeile {number}: Ein Anführungszeichen wird nicht geschlossen.")
            yield number, values
            # As a spreadsheet counts, where a cell may hold several lines.
            number += 1
    except csv.Error:
        raise InputError(
            f"Zeile {number}: Eine Zelle ist zu lang, oder ein Anführungszeichen fehlt."
        ) from None
