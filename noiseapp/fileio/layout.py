"""Where a sheet's tables start and end: titles, headings of one to three rows, data and footers."""

import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from noiseapp.fileio.headings import meaning, only_qualifies
from noiseapp.fileio.numbers import parse_angle, readings
from noiseapp.fileio.reading import Kind
from noiseapp.fileio.table import Cell, Row, Table, cell_text
from noiseapp.fileio.text import simplified

_POINT_KINDS: tuple[Kind, ...] = ("turbines", "receivers")
_SAMPLE_ROWS = 2_000
_MOST_TEXT_ROWS = 500
_PLACE_HEADING = re.compile(r"(koordinaten?|position|gps|wkt|geom\w*|the geom)\b")
_PLACE = re.compile(r"(?:POINT ?\()?(\S+?)(?: ?[;/] ?|, | |,(?=\d+\.))(\S+?)\)?", re.IGNORECASE)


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

    def values(self, column: int) -> list[Cell]:
        """The column's cells in the rows that hold numbers, without the empty ones."""
        return [row[column] for row in self._sample if row[column] != ""]

    @cached_property
    def _sample(self) -> list[Row]:
        return [row for row in self.rows[:_SAMPLE_ROWS] if self.table.has_geometry or has_numbers(row)]


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(readings(cell)) or parse_angle(cell) is not None


def has_numbers(row: Row) -> bool:
    """Whether two cells are numbers, as a place needs."""
    numbers = (cell for cell in row.cells if isinstance(cell, float) or _starts_a_number(cell))
    return next(numbers, None) is not None and next(numbers, None) is not None


def _starts_a_number(cell: str) -> bool:
    return bool(re.match(r"['+\-−NEO ]{0,2}(3[23] ?[NU]? )?\d[\d.,' ]*(\W|[mNEOe]\b|[eE]\W?\d|$)", cell))


def blocks_of(table: Table) -> list[Block]:
    rows = table.rows
    if table.has_geometry:
        return [Block(table, list(map(cell_text, rows[0].cells)), rows=rows[1:])]
    texts = islice((index for index, row in enumerate(rows) if not has_numbers(row)), _MOST_TEXT_ROWS)
    anchors = [index for index in texts if _names_both_axes(rows[index])]
    if not anchors and (split := _with_split_places(table)):
        table, rows, anchors = split[0], split[0].rows, [split[1]]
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


def _with_split_places(table: Table) -> tuple[Table, int] | None:
    """With two columns in place of one such as "53.541, 11.305", and the index of the heading row."""
    for index, head in enumerate(table.rows[:20]):
        found = [
            c for c, cell in enumerate(head.cells) if _PLACE_HEADING.match(simplified(cell_text(cell)[:80]))
        ]
        if len(found) != 1 or has_numbers(head):
            continue
        column, rest = found[0], table.rows[index + 1 :]
        pairs = [_PLACE.fullmatch(cell_text(row[column])[:100]) for row in rest]
        if any(pair and all(map(is_number, pair.groups())) for pair in pairs):
            system = " ".join(re.findall(r"(?i)(?:UTM|EPSG|WGS|Zone)[\W_]*\d*", str(head[column])))
            cells = [(f"X {system}".strip(), f"Y {system}".strip())]
            cells += [
                (p[1], p[2]) if p else (cell_text(r[column]), "") for p, r in zip(pairs, rest, strict=True)
            ]
            rows = [
                Row(row.number, (*(row[c] for c in range(column)), *both, *row.cells[column + 1 :]))
                for row, both in zip([head, *rest], cells, strict=True)
            ]
            return replace(table, rows=[*table.rows[:index], *rows]), index
    return None


def _keys(cell: Cell) -> set[str]:
    found = (meaning(cell, kind) for kind in _POINT_KINDS) if isinstance(cell, str) and cell else ()
    return {each.key for each in found if each}


def _names_both_axes(row: Row) -> bool:
    return {"x", "y"} <= {key for cell in row.cells if len(str(cell)) < 80 for key in _keys(cell)}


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
    return 2 * sum(map(only_qualifies, texts)) >= len(texts)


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
        if _keys(own) & {"x", "y"}:
            prefix = ""
        elif own and (
            only_qualifies(own) or (_keys(group) and _keys(own) & {"ground", "hub_height", "height"})
        ):
            prefix = group if upper or only_qualifies(own) or "ground" in _keys(group) else ""
        else:
            prefix = upper if not _keys(own) else ""
        headings.append(" ".join(dict.fromkeys(part for part in (prefix, own, lower) if part)))
        groups.append(group)
    return headings, groups


def _without_known_headings(table: Table) -> Block:
    rows = table.rows
    first = next((index for index, row in enumerate(rows) if has_numbers(row)), min(1, len(rows) - 1))
    if first and 2 * len(rows[first - 1].filled) > len(rows[first].filled):
        headings = list(map(cell_text, rows[first - 1].cells))
        return Block(table, headings, titles=rows[: first - 1], rows=rows[first:])
    return Block(table, [], titles=rows[:first], rows=rows[first:])
