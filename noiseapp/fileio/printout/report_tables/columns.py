"""A table's columns of figures, found by aligning its rows, and which heading belongs to each."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from noiseapp.fileio.printout.report_tables.cells import Token

_MOST_COLUMNS, _MOST_HEADINGS = 40, 14
_MOST = 0.7
_MOST_STATES = 3_000


@dataclass(eq=False)
class Column:
    cells: list[Token | None]
    """One for each row."""
    follows_text: bool = False

    @property
    def values(self) -> list[float]:
        return [cell.value for cell in self.cells if cell and cell.value is not None]

    def at(self, row: int) -> float | None:
        cell = self.cells[row]
        return cell.value if cell else None

    @property
    def has_decimals(self) -> bool:
        return any(value % 1 for value in self.values)

    @property
    def prints_decimals(self) -> bool:
        return any(cell and cell.decimals for cell in self.cells)

    @property
    def is_coordinate(self) -> bool:
        return statistics.median(self.values) >= 1e5

    def share(self, holds: Callable[[float], bool]) -> float:
        return sum(map(holds, self.values)) / len(self.values)

    def within(self, low: float, high: float) -> bool:
        """But for a misread figure among several."""
        return self.share(lambda value: low <= value <= high) >= 0.75


@dataclass(frozen=True)
class _Figure:
    token: Token
    before: str
    after: str
    """What stands beside it: text, a number, a coordinate, or the row's end."""
    side: int
    """How many coordinates stand before it."""


def columns_of(rows: Sequence[Sequence[Token]]) -> list[Column]:
    """A house number or a mode's number can give a column too. No heading then fits it."""
    figures = [_figures(row)[:_MOST_COLUMNS] for row in rows]
    counts = Counter(map(len, figures))
    usual = max((n for n in counts if counts[n] >= len(rows) / 3), default=counts.most_common(1)[0][0])
    template = next(own for own in figures if len(own) == usual)
    columns = [Column([], figure.before == "text") for figure in template]
    for own in figures:
        placed = _aligned(own, template)
        for index, column in enumerate(columns):
            column.cells.append(placed.get(index))
    return columns


def _figures(row: Sequence[Token]) -> list[_Figure]:
    kinds = [
        "end",
        *("text" if t.value is None else "place" if t.is_coordinate else "number" for t in row),
        "end",
    ]
    return [
        _Figure(token, kinds[n], kinds[n + 2], min(kinds[: n + 1].count("place"), 1))
        for n, token in enumerate(row)
        if token.value is not None
    ]


def _likeness(ours: _Figure, theirs: _Figure) -> float:
    first, second = ours.token, theirs.token
    if (first.is_coordinate, first.is_northing) != (second.is_coordinate, second.is_northing):
        return -math.inf
    if ours.side != theirs.side and not first.is_coordinate:
        return -math.inf
    a, b = first.value or 0.0, second.value or 0.0
    likeness = 3.0 + (bool(first.decimals) == bool(second.decimals)) + 10 * first.is_coordinate
    likeness += 0.6 * (ours.after == theirs.after) + 0.4 * (ours.before == theirs.before)
    likeness += (ours.after, ours.before).count("place") * (
        ours.after == theirs.after or ours.before == theirs.before
    )
    likeness -= min(2.0, 2 * abs(math.log((abs(a) + 5) / (abs(b) + 5)))) + (a * b < 0)
    if first.span and second.span:
        return likeness + 2 * (min(first.span[1], second.span[1]) > max(first.span[0], second.span[0]))
    return likeness + 1.5 * (first.cell == second.cell > 0)


def _aligned(figures: Sequence[_Figure], template: Sequence[_Figure]) -> dict[int, Token]:
    best: list[tuple[float, dict[int, Token]]] = [(0.0, {})] * (len(template) + 1)
    for figure in figures:
        earlier, best = best, [best[0]]
        for index, other in enumerate(template):
            score, placed = earlier[index]
            matched = score + _likeness(figure, other), placed | {index: figure.token}
            best.append(max(matched, earlier[index + 1], best[-1], key=lambda option: option[0]))
    return best[-1][1]


def holds(relation: Callable[..., bool], *columns: Column) -> bool:
    """In most of the rows that have all these figures."""
    rows = [
        values for n in range(len(columns[0].cells)) if None not in (values := [c.at(n) for c in columns])
    ]
    return bool(rows) and sum(relation(*values) for values in rows) >= _MOST * len(rows)


def mentions(head: str, patterns: Mapping[str, str]) -> list[str]:
    """The keys whose patterns `head` has, in its order."""
    either = "|".join(f"(?P<{key}>{pattern})" for key, pattern in patterns.items())
    return [str(match.lastgroup) for match in re.finditer(either, head)]


Fit = Callable[[Column], float | None]
"""How well a column's values suit a heading, from 0 to 2, or None if they cannot stand under it."""


def assign(
    keys: Sequence[str], columns: Sequence[Column], fits: Mapping[str, Fit]
) -> tuple[list[tuple[str, Column]], bool]:
    """Each heading's column, and whether the headings' order bears that out.

    Text that was taken from a page line by line has the headings in the wrong order; then the values decide.
    """
    keys = keys[:_MOST_HEADINGS]
    gains = [[fits[key](column) for column in columns] for key in keys]

    def best(in_order: bool) -> tuple[float, tuple[tuple[int, int], ...]]:
        states: dict[int, tuple[float, tuple[tuple[int, int], ...]]] = {0: (0.0, ())}
        for k, own in enumerate(gains):
            for taken, (score, pairs) in list(states.items()):
                for c, gain in enumerate(own):
                    if gain is None or taken >> c & 1 or (in_order and taken >> c):
                        continue
                    drift = abs(k / len(keys) - c / len(columns))
                    total = score + 10 + gain - 0.4 * drift
                    if total > states.get(taken | 1 << c, (-1.0,))[0]:
                        states[taken | 1 << c] = total, (*pairs, (k, c))
            states = dict(sorted(states.items(), key=lambda state: -state[1][0])[:_MOST_STATES])
        return max(states.values())

    ordered, free = best(True), best(False)
    is_in_order = ordered[0] >= free[0] - 1.5
    return [(keys[k], columns[c]) for k, c in (ordered if is_in_order else free)[1]], is_in_order


def between(low: float, high: float, bonus: Callable[[Column], float] = lambda column: 0.5) -> Fit:
    def fit(column: Column) -> float | None:
        filled = len(column.values) / len(column.cells)
        return bonus(column) + filled - 1 if column.within(low, high) else None

    return fit
