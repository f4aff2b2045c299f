"""Type size and column widths with which a table fills the text width and loses no column."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise

from reports.document import TEXT_WIDTH_MM, Column, Table
from reports.typeface import MM_PER_POINT, width

PADDING = 0.4
"""On each side of a cell, in em."""
_GUTTER = 0.8
"""Keeps left-aligned text away from the right-aligned number before it."""
_SHORT = 4.0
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
    stages = [_with_groups(columns, widths) for widths in zip(*needs, strict=True)]
    sizes = _DENSE_SIZES if table.dense else _SIZES
    # A slightly smaller type is better than wrapping, and a much smaller one than breaking words.
    unwrapped = (size for size in sizes[:3] if sum(stages[2]) <= _room(size))
    unbroken = (size for size in sizes[2:] if sum(stages[1]) <= _room(size))
    size = next(chain(unwrapped, unbroken), sizes[-1])
    return TableLayout(size, _share(_room(size), stages), indents, rows)


def column_groups(columns: Sequence[Column]) -> Iterator[tuple[str, range]]:
    """Runs of columns under one group title, which may be empty."""
    for title, run in groupby(range(len(columns)), key=lambda index: columns[index].group):
        indexes = list(run)
        yield title, range(indexes[0], indexes[-1] + 1)


def _room(size: float) -> float:
    return TEXT_WIDTH_MM / MM_PER_POINT / size


def _needs(column: Column, cells: set[tuple[str, bool]]) -> tuple[float, ...]:
    """The widths for: whole numbers and titles; whole words; well wrapped text; cells and title unwrapped."""
    title = width(column.title, bold=True)
    words = [width(word, bold=True) for word in column.title.split()] if title > _SHORT else [title]
    head = min(max(*words, width(column.unit, bold=True)), _LONGEST_WORD)
    natural = max((width(text, strong) for text, strong in cells), default=0.0)
    if column.decimals is not None:
        return (*[max(head, natural)] * 4, max(natural, title))
    longest = max((width(word, strong) for text, strong in cells for word in text.split()), default=0.0)
    stages = (min(longest, _SHORT), min(longest, _LONGEST_WORD), min(natural, _WRAPPED_TEXT), natural)
    return (*(max(head, stage) for stage in stages), max(natural, title))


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
