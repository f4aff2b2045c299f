"""Where a sheet's tables start and end: titles, headings of one to three rows, data and footers."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from noiseapp.fileio.headings import UNCLEAR_HEIGHT, meanings, only_qualifies, recognised
from noiseapp.fileio.numbers import parse_angle, readings
from noiseapp.fileio.place_text import split_place
from noiseapp.fileio.reading import Kind
from noiseapp.fileio.table import Cell, Row, Table, cell_text
from noiseapp.fileio.terms import FOREIGN, terms_of

SAMPLE_ROWS = 2_000
_POINT_KINDS: tuple[Kind, ...] = ("turbines", "receivers")
_MOST_TEXT_ROWS = 500
# Such a heading does not say whose height or limit it is, so the one above it must.
_WITHOUT_A_SUBJECT = {UNCLEAR_HEIGHT, "limit_day", "limit_night", "limits"}


@dataclass
class Block:
    """One table on a sheet."""

    table: Table
    headings: list[str]
    """Empty if it has none."""
    groups: list[str] = field(default_factory=list)
    """What stands above each heading, such as the coordinate system."""
    titles: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max([len(self.headings), *(len(row.cells) for row in self.rows)])

    def heading(self, column: int) -> str:
        return self.headings[column] if column < len(self.headings) else ""

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows that hold numbers."""
        return [row for row in self.rows[:SAMPLE_ROWS] if self.table.has_geometry or has_numbers(row)]


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(readings(cell)) or parse_angle(cell) is not None


def has_numbers(row: Row) -> bool:
    """Whether two cells are numbers, as a place needs."""
    numbers = (cell for cell in row.cells if isinstance(cell, float) or _starts_a_number(cell))
    return next(numbers, None) is not None and next(numbers, None) is not None


def _starts_a_number(cell: str) -> bool:
    return bool(re.match(r"['+\-−NEORH: ]{0,3}(3[23] ?[NU]? )?\d[\d.,' ]*(\W|[mNEOe]\b|[eE]\W?\d|$)", cell))


def blocks_of(table: Table) -> list[Block]:
    rows = table.rows
    if table.has_geometry:
        return [Block(table, list(map(cell_text, rows[0].cells)), rows=rows[1:])]
    if not any(map(_names_both_axes, _text_rows(rows))):
        table = _with_split_places(table)
        rows = table.rows
    anchors = _anchors(rows)
    if not anchors:
        return [_without_known_headings(table)] if rows else []
    blocks: list[Block] = []
    start = 0
    for anchor in anchors:
        if anchor < start:
            continue
        first = anchor - 1 if anchor > start and _is_group_row(rows[anchor - 1], rows[anchor]) else anchor
        last = anchor + 1 if anchor + 1 < len(rows) and _is_second_row(rows[anchor + 1]) else anchor
        titles = start
        if blocks:
            # Of the text between two tables, the last line is the second one's title.
            titles = first - 1 if first > start and len(rows[first - 1].filled) == 1 else first
            blocks[-1].rows = rows[start:titles]
        headings, groups = _headings(
            rows[anchor], rows[first] if first < anchor else None, rows[last] if last > anchor else None
        )
        blocks.append(Block(table, headings, groups, rows[titles:first]))
        start = last + 1
    blocks[-1].rows = rows[start:]
    return blocks


def _text_rows(rows: list[Row]) -> Iterator[Row]:
    """Octaves as headings are numbers too."""
    found = (
        row
        for row in rows
        if not has_numbers(row) or {"63", "125"} <= {cell_text(c)[:3].strip() for c in row.cells}
    )
    return islice(found, _MOST_TEXT_ROWS)


def _anchors(rows: list[Row]) -> list[int]:
    """The rows of headings. A further table need not name its axes, lest it be read under the first one's."""
    index_of = {row.number: index for index, row in enumerate(rows)}
    anchors: list[int] = []
    for row in _text_rows(rows):
        index = index_of[row.number]
        known = {key for cell in row.filled for key in _keys(cell)}
        follows_data = bool(anchors) and index > anchors[-1] + 1 and len(row.filled) > 2 and len(known) > 1
        leads_headings = index + 1 < len(rows) and _names_both_axes(rows[index + 1])
        if _names_both_axes(row) or (follows_data and not leads_headings and not _is_second_row(row)):
            anchors.append(index)
    return anchors


def _with_split_places(table: Table) -> Table:
    """With two columns in place of one such as "53.541, 11.305"."""
    counts = Counter(
        column for row in table.rows[:50] for column, cell in enumerate(row.cells) if _place_in(cell)
    )
    if len(counts) != 1:
        return table
    (column,) = counts
    rows = []
    for row in table.rows:
        text = cell_text(row[column])
        cells = split_place(text) if not _is_heading(row, column) else None
        if _is_heading(row, column):
            system = " ".join(re.findall(r"(?i)(?:UTM|EPSG|WGS|Zone)[\W_]*\d+", text))
            cells = f"X {system}".strip(), f"Y {system}".strip()
        before = (row[each] for each in range(column))
        rows.append(Row(row.number, (*before, *(cells or (text, "")), *row.cells[column + 1 :])))
    return replace(table, rows=rows)


def _place_in(cell: Cell) -> bool:
    pair = split_place(cell) if isinstance(cell, str) and not is_number(cell) else None
    return bool(pair) and all(re.search(r"\d{6}|\d{3}[. ]\d{3}|\d[.,]\d{3}|°", part) for part in pair or ())


def _is_heading(row: Row, column: int) -> bool:
    has_words = row[column] != "" and len(row.filled) > 1 and not _place_in(row[column])
    return has_words and not any(map(is_number, row.filled)) and any(map(_keys, row.filled))


def _keys(cell: Cell, *, resembled: bool = False) -> set[str]:
    if not (isinstance(cell, str) and 0 < len(cell) < 120):
        return set()
    if resembled:
        return {each.key for kind in _POINT_KINDS for each in meanings(cell, kind)}
    return {key for kind in _POINT_KINDS for key in recognised(cell, kind)}


def _names_both_axes(row: Row) -> bool:
    keys = [_keys(cell, resembled=len(row.filled) > 2) & {"x", "y"} for cell in row.cells]
    return {"x", "y"} <= set().union(*keys) and sum(map(bool, keys)) > 1


def _is_group_row(row: Row, below: Row) -> bool:
    """Whether `row` holds headings that span the ones `below`, and is no title."""
    texts = list(map(cell_text, row.filled))
    if row.number != below.number - 1 or has_numbers(row) or any(text.endswith(":") for text in texts):
        return False
    if len(texts) == 1:
        return row[0] == ""
    return any(_keys(text) or "koord" in text.lower() for text in texts)


def _is_second_row(row: Row) -> bool:
    """Whether `row` goes on with the headings: units, "Tag" and "Nacht", a coordinate system."""
    texts = list(map(cell_text, row.filled))
    if any(map(is_number, row.filled)) or _names_both_axes(row):
        return False
    divides_headings = row[0] == "" and len(texts) > 1 and all(map(_keys, texts))
    return divides_headings or 2 * sum(map(only_qualifies, texts)) >= len(texts)


def _headings(main: Row, above: Row | None, below: Row | None) -> tuple[list[str], list[str]]:
    headings, groups = [], []
    group = spanning = ""
    for column in range(max(len(row.cells) for row in (main, above, below) if row)):
        upper, own, lower = (cell_text(row[column]) if row else "" for row in (above, main, below))
        group = upper or group
        if own or upper:
            spanning = own
        elif lower:
            own = spanning
        prefix = _prefix(own, upper, group)
        headings.append(" ".join(dict.fromkeys(part for part in (prefix, own, lower) if part)))
        groups.append(group)
    return headings, groups


def _prefix(own: str, upper: str, group: str) -> str:
    """What of the heading above belongs to a column: `upper` stands right above it, `group` may span it."""
    keys = _keys(own)
    if not own:
        return upper
    if only_qualifies(own):
        return group
    if keys & {"x", "y"}:
        return ""
    if keys & {"mode", "lwa"} and terms_of(group).found & {"day", "night"}:
        return group
    is_bare_level = "ground" in keys and "ground" not in terms_of(own).found
    if is_bare_level or keys & _WITHOUT_A_SUBJECT:
        return upper or (group if terms_of(group).found & {FOREIGN, "ground", "hub"} else "")
    return upper if not keys else ""


def _without_known_headings(table: Table) -> Block:
    rows = table.rows
    first = next((index for index, row in enumerate(rows) if has_numbers(row)), min(1, len(rows) - 1))
    if first and 2 * len(rows[first - 1].filled) > len(rows[first].filled):
        headings = list(map(cell_text, rows[first - 1].cells))
        return Block(table, headings, titles=rows[: first - 1], rows=rows[first:])
    return Block(table, [], titles=rows[:first], rows=rows[first:])
