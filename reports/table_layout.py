"""Type size and column widths with which a table fills the text width and loses no column."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from reports.document import TEXT_WIDTH_MM, Column, Table
from reports.typeface import MM_PER_POINT, width

PADDING = 0.4
"""On each side of a cell, in em."""
_GUTTER = 0.8
"""Keeps left-aligned text away from the right-aligned number before it."""
_LONGEST_WORD = 11.0
_WRAPPED_TEXT = 15.0
_SLACK = 0.05
_SIZES = (9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0)
_DENSE_SIZES = _SIZES[2:]


@dataclass(frozen=True)
class TableLayout:
    size: float
    """Of the type, in points."""
    widths: list[float]
    """Of the columns, in em, padding included."""
    indents: list[float]
    """The padding on the left of each column, in em."""
    rows: list[tuple[list[str], bool]]
    """The cells as they are printed, and whether the row is strong."""

    @property
    def widths_mm(self) -> list[float]:
        return [em * self.size * MM_PER_POINT for em in self.widths]


def lay_out(table: Table, resolve: Callable[[str], str]) -> TableLayout:
    columns = table.columns
    rows = [
        (
            [
                resolve(cell) if isinstance(cell, str) else column.shown(cell)
                for column, cell in zip(columns, row.cells, strict=True)
            ],
            row.strong,
        )
        for row in table.each_row()
    ]
    indents = [PADDING] + [
        PADDING + _GUTTER * (before.decimals is not None and column.decimals is None)
        for before, column in pairwise(columns)
    ]
    needs = [
        [need + indent + PADDING + _SLACK for need in _needs(column, {(r[n], strong) for r, strong in rows})]
        for n, (column, indent) in enumerate(zip(columns, indents, strict=True))
    ]
    least, wrapped, natural, roomy = (_with_groups(columns, widths) for widths in zip(*needs, strict=True))
    sizes = _DENSE_SIZES if table.dense else _SIZES
    size = next(
        (
            s
            for need, tried in ((wrapped, sizes[:3]), (least, sizes[2:]))
            for s in tried
            if sum(need) <= _room(s)
        ),
        sizes[-1],
    )
    return TableLayout(size, _share(_room(size), [least, wrapped, natural, roomy]), indents, rows)


def column_groups(columns: Sequence[Column]) -> Iterator[tuple[str, range]]:
    """Runs of columns under one group title, which may be empty."""
    for title, run in groupby(range(len(columns)), key=lambda index: columns[index].group):
        indexes = list(run)
        yield title, range(indexes[0], indexes[-1] + 1)


def _room(size: float) -> float:
    return TEXT_WIDTH_MM / MM_PER_POINT / size


def _needs(column: Column, cells: set[tuple[str, bool]]) -> tuple[float, float, float, float]:
    """The widths for: whole words; text that reads well wrapped; cells on one line; the title as well."""
    head = max(width(word, bold=True) for word in [*column.title.split(), column.unit])
    head = min(head, _LONGEST_WORD)
    natural = max((width(text, strong) for text, strong in cells), default=0.0)
    least = wrapped = natural
    if column.decimals is None:
        words = (width(word, strong) for text, strong in cells for word in text.split())
        least, wrapped = min(max(words, default=0.0), _LONGEST_WORD), min(natural, _WRAPPED_TEXT)
    return max(head, least), max(head, wrapped), max(head, natural), max(natural, width(column.title, True))


def _with_groups(columns: Sequence[Column], widths: Sequence[float]) -> list[float]:
    widened = list(widths)
    for title, run in column_groups(columns):
        longest = min(max((width(word, bold=True) for word in title.split()), default=0.0), _LONGEST_WORD)
        lack = longest + 2 * PADDING + _SLACK - sum(widened[index] for index in run)
        for index in run:
            widened[index] += max(0.0, lack) / len(run)
    return widened


def _share(room: float, stages: Sequence[Sequence[float]]) -> list[float]:
    """Grow the columns from stage to stage until `room` is used up."""
    widths = [0.0] * len(stages[0])
    for stage in stages:
        wanted = [max(0.0, target - current) for current, target in zip(widths, stage, strict=True)]
        granted = min(1.0, (room - sum(widths)) / sum(wanted)) if any(wanted) else 0.0
        widths = [current + granted * more for current, more in zip(widths, wanted, strict=True)]
    spare = (room - sum(widths)) / len(widths)
    return [current + spare for current in widths]
