"""The tables of results: which columns are levels, and for which period and load."""

import re
import statistics
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations, product
from typing import TypeVar

from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, plain
from calc.basics.levels import energy_sum
from calc.project import LOADS, PERIODS, Load, Period
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.report_tables.blocks import Block
from noiseapp.fileio.printout.report_tables.columns import Column, holds, mentions
from noiseapp.fileio.printout.report_tables.places import LIMIT_HEADING

Meaning = tuple[Period, Load]
Recomputed = Mapping[Meaning, Mapping[str, float]]
"""The level at each receiver, by its key."""
_PERIODS = {
    "sunday": r"(?i:sonn-?|feiertag)\w*",
    "weekday": r"(?i:werktag|\btag(?:s|es\w*|zeit)?\b)|Lr,? ?T\b",
    "night": r"(?i:nacht)|Lr,? ?N\b",
}
_LOADS = {
    "existing": r"(?i:\bvor-? ?bel|\bvor-(?= ?[ ,])|bestand)|\bVB\b",
    "additional": r"(?i:zusatz)|\bZB\b",
    "total": r"(?i:gesamt(?!beurteil|unsich|höhe))|\bGB\b",
}
_WHOLE_DB = 0.56
_Key = TypeVar("_Key", bound=str)
_FITS = 0.6


@dataclass
class Results:
    block: Block
    keys: list[str]
    lines: list[Line]
    levels: list[Column] = field(default_factory=list)
    limits: dict[bool, list[float | None]] = field(default_factory=dict)
    """By whether they are for the night."""
    has_sum: bool = False
    """Its last level is the sum of the two before it."""
    notes: list[Note] = field(default_factory=list)
    """About a receiver's key."""


def read_results(block: Block, keys: list[str], lines: list[Line], columns: Sequence[Column]) -> Results:
    found = Results(block, keys, lines)
    columns = [c for c in columns if len(c.values) >= len(keys) / 3 and c.within(-70, 90)]
    has_limits = re.search(LIMIT_HEADING, block.head) is not None
    limits = [c for c in columns if has_limits and _is_limit(c, columns)]
    rest = [c for c in columns if c not in limits]
    differences = {c: pair for c in rest if (pair := _difference(c, limits, rest))}
    rest = [c for c in rest if c not in differences]
    exact = [c for c in rest if c.prints_decimals and not c.within(-6, 6)]
    for column in rest:
        if column in exact:
            found.levels.append(column)
        elif twin := next((c for c in exact if holds(lambda a, b: abs(a - b) <= _WHOLE_DB, column, c)), None):
            found.notes += _against_rounded(found, twin, column)
        elif column.within(15, 75) and not (
            column.follows_text and column is columns[0] and len(rest) > 1 and _is_scattered(column)
        ):
            found.levels.append(column)
    _drop_bare_levels(found, [c for c in rest if c.prints_decimals and c.within(0, 6)])
    _give_limits(found, limits, differences)
    return found


def _is_scattered(column: Column) -> bool:
    """As house numbers are."""
    return max(column.values) - min(column.values) > 30 or not column.within(20, 70)


def _is_limit(column: Column, columns: Sequence[Column]) -> bool:
    if column.has_decimals or not column.within(35, 70):
        return False
    usual = column.share(lambda value: value % 5 == 0 or value == 63)
    is_rounded = any(
        o.has_decimals and holds(lambda a, b: abs(a - b) <= _WHOLE_DB, column, o) for o in columns
    )
    return usual >= 0.85 or (
        usual >= 0.5 and len(column.values) > 2 and not is_rounded and len(set(column.values)) <= 4
    )


def _difference(
    column: Column, limits: Sequence[Column], others: Sequence[Column]
) -> tuple[Column, Column, int] | None:
    """The limit and the level whose difference it is, and the sign with which it leads to the limit."""
    if column.within(30, 90):
        return None
    for limit, level, sign in product(limits, others, (1, -1)):
        is_level = level is not column and statistics.median(level.values) > statistics.median(column.values)
        if is_level and holds(
            lambda d, a, b, sign=sign: abs(b + sign * d - a) <= _WHOLE_DB, column, limit, level
        ):
            return limit, level, sign
    return None


def _against_rounded(found: Results, exact: Column, rounded: Column) -> Iterator[Note]:
    for row, key in enumerate(found.keys):
        first, second = exact.at(row), rounded.at(row)
        if first is not None and second is not None and abs(first - second) > _WHOLE_DB:
            message = (
                f"{plain(first)} dB(A) ergeben gerundet nicht {plain(second)}. {quoted(found.lines[row])}"
            )
            yield Note("contradiction", message, key, ("levels",))


def _drop_bare_levels(found: Results, surcharges: Sequence[Column]) -> None:
    """Of a level without and with its uncertainty, the second counts."""
    for first, second, total in permutations(found.levels[:6], 3):
        if found.levels.index(first) > found.levels.index(second) or not total.prints_decimals:
            continue
        if holds(lambda a, b, c: abs(float(energy_sum([a, b])) - c) < 0.16, first, second, total):
            found.has_sum = True
            found.notes += _against_sum(found, first, second, total)
            return
    for bare, upper in combinations(list(found.levels), 2):
        if any(holds(lambda a, k, b: abs(a + k - b) < 0.16, bare, own, upper) for own in surcharges):
            found.levels = [column for column in found.levels if column is not bare]
            message = f"Die Tabelle addiert die Unsicherheit am Immissionsort. {quoted(found.block.line)}"
            found.notes.append(Note("assumption", message, doubts=("setup",)))


def _against_sum(found: Results, *columns: Column) -> Iterator[Note]:
    for row, key in enumerate(found.keys):
        first, second, total = (column.at(row) for column in columns)
        if first is None or second is None or total is None:
            continue
        if abs(float(energy_sum([min(first, 200), min(second, 200)])) - total) > 0.2:
            message = "Vor- und Zusatzbelastung ergeben nicht die Gesamtbelastung."
            yield Note("contradiction", f"{message} {quoted(found.lines[row])}", key, ("levels",))


def _give_limits(
    found: Results, limits: Sequence[Column], differences: Mapping[Column, tuple[Column, Column, int]]
) -> None:
    medians = [statistics.median(column.values) for column in limits]
    periods = set(mentions(f"{found.block.head} {found.block.title}", _PERIODS))
    for column, median in zip(limits, medians, strict=True):
        by_night = median < max(medians) or (
            median == min(medians) and median <= 50 and periods != {"weekday"}
        )
        values = [column.at(row) for row in range(len(found.keys))]
        # A cell that spans several rows is printed once; the row's difference gives it back.
        for difference, (limit, level, sign) in differences.items():
            for row in range(len(values)) if limit is column else ():
                if (
                    values[row] is None
                    and (d := difference.at(row)) is not None
                    and (own := level.at(row)) is not None
                ):
                    values[row] = round(own + sign * d)
        found.limits.setdefault(by_night, values)


def meanings_of(results: Results, recomputed: Recomputed, has_existing: bool) -> list[Meaning | None]:
    """Each level column's period and load: as headed, or else the one whose recomputation it fits."""
    block, count = results.block, len(results.levels)
    periods: list[Period] = _named(_PERIODS, PERIODS, block.head, block.title, block.intro)
    loads: list[Load] = _named(_LOADS, LOADS, block.head, block.title, block.intro)
    if len(periods) > count or not periods:
        by_limits: list[Period] = [p for p in ("weekday", "night") if (p == "night") in results.limits]
        periods = by_limits if 0 < len(by_limits) <= count else ["night"]
    if results.has_sum and len(loads) != 3:
        loads = list(LOADS)
    if len(periods) * len(loads) > count and len(periods) == count and "total" in loads:
        loads = ["total"]
    is_unnamed = not loads
    loads = loads or ["total"]
    nominal: list[Meaning] = list(product(periods, loads))
    if len(mentions(block.head, _PERIODS)) > len(mentions(block.head, _LOADS)):
        nominal = [(period, load) for load in loads for period in periods]
    options = nominal
    if len(nominal) != count or (is_unnamed and has_existing):
        options = [*nominal, *product(PERIODS[::-1], LOADS[::-1])]
    elif "weekday" in periods and "sunday" not in periods:
        options = [*nominal, *(("sunday", load) for load in loads)]
    as_named: list[Meaning | None] = list(nominal) if len(nominal) == count else [None] * count
    fitted: list[Meaning | None] = []
    for column, named in zip(results.levels, as_named, strict=True):
        misfits = {m: misfit(results, column, recomputed.get(m, {})) for m in options if m not in fitted}
        best = min(misfits, key=lambda m: round(misfits[m], 1) - 0.25 * (m == named), default=None)
        fitted.append(best if best and misfits[best] <= _FITS else None)
    left = [meaning for meaning in as_named if meaning not in fitted]
    return [
        own or (named if named not in fitted else left.pop(0) if left else None)
        for own, named in zip(fitted, as_named, strict=True)
    ]


def _named(patterns: Mapping[str, str], known: Sequence[_Key], *texts: str) -> list[_Key]:
    found = next((own for text in texts if (own := mentions(text, patterns))), [])
    return [key for name in dict.fromkeys(found) for key in known if key == name]


def misfit(results: Results, column: Column, levels: Mapping[str, float]) -> float:
    pairs = [(column.at(row), levels.get(key)) for row, key in enumerate(results.keys)]
    return statistics.median([abs(a - b) for a, b in pairs if a is not None and b is not None] or [99.0])


def described(meaning: Meaning) -> str:
    return f"{LOAD_NAMES[meaning[1]]} ({PERIOD_NAMES[meaning[0]]})"
