"""Which two columns hold the place. Both must belong to one coordinate system."""

import re
from collections.abc import Callable, Hashable
from itertools import product
from statistics import median

import numpy as np

from calc.basics.errors import InputError
from calc.basics.german import number
from calc.geometry.crs import looks_like_degrees
from noiseapp.fileio.assignment import Assignment, Candidate
from noiseapp.fileio.headings import DEGREES, foreign_unit, key_name
from noiseapp.fileio.placement import place, system_hints
from noiseapp.fileio.reading import Options, Reading, listed
from noiseapp.fileio.terms import FOREIGN
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.values import Values

Pair = tuple[int, int]
_FAMILIES = ("ost|nord|east|north", r"rechts|hoch|\b[rh]w?\b", r"\b[xy]\b", "lon|lat|lange|breite")
_SAME_PLACE = 25.0
_NEAR = 5_000.0
_ROWS_COMPARED = 20


def choose_axes(table: Assignment) -> bool:
    """Whether both were found."""
    if table.block.table.has_geometry:
        table.chosen = {"x": 0, "y": 1} | table.chosen
    elif not (table.is_settled("x") and table.is_settled("y")) and not _choose_pair(table):
        return False
    if not {"x", "y"} <= set(table.chosen):
        _ask_for_missing(table)
        return False
    for key in "xy":
        _take_minutes(table, key)
        if unit := foreign_unit(table.block.heading(table.chosen[key])):
            raise InputError(
                f"Die Spalte {table.label(table.chosen[key])} ist in {unit} angegeben. Nötig sind Meter."
            )
    if crs := [
        each
        for each in table.candidates("crs")
        if each.is_sure and system_hints(table.texts(each.column)[:1])
    ]:
        table.chosen["crs"] = crs[0].column
    return True


def _choose_pair(table: Assignment) -> bool:
    """False after a question."""
    eastings, northings = _holding_coordinates(table, "x"), _holding_coordinates(table, "y")
    sure = [[each.column for each in found if each.is_sure] for found in (eastings, northings)]
    if not (eastings or northings):
        _guess_axes(table)
        return True
    if not all(sure):
        for key, found, columns in zip("xy", (eastings, northings), sure, strict=True):
            if found and not columns:
                _ask_whether(table, key, found[0].column)
            table.chosen.update({key: columns[0]} if len(columns) == 1 else {})
        return not (eastings and northings)
    pairs = _pairs(table, *sure)
    # Metres before degrees, and UTM before Gauß-Krüger, which would need a change of datum.
    pairs.sort(key=lambda pair: (_size(table, pair[0]) < 180, 2e6 < _size(table, pair[0]) < 6e6))
    if not pairs:
        columns = [*sure[0], *sure[1]]
        names = listed(map(table.label, columns))
        text = f"Welche der Spalten {names} sind Ost- und Nordwert desselben Koordinatensystems?"
        table.reading.ask(text, "--column x=SPALTE --column y=SPALTE", map(table.letter, columns))
        return False
    x, y = pairs[0]
    for key, own, found in (("x", x, eastings), ("y", y, northings)):
        paired = {column for pair in pairs for column in pair if _is_other_system(table, pair[0], x)}
        # A column under any heading may be the true partner, if its values are of that size.
        others = [
            *(each.column for each in found),
            *(c for c in table.free_columns if _is_near(table, own, c)),
        ]
        rivals = [c for c in dict.fromkeys(others) if c not in paired and _is_rival(table, own, c)]
        if rivals:
            table.ask_which(key, [own, *rivals])
            return False
    table.chosen.update(x=x, y=y)
    for other in pairs[1:]:
        _compare(table, pairs[0], other)
    return True


def _holding_coordinates(table: Assignment, key: str) -> list[Candidate]:
    if key in table.chosen:
        return [Candidate(0, table.chosen[key])]
    found = [each for each in table.candidates(key) if table.numbers(each.column, key)]
    if any(_size(table, each.column) > 1e5 for each in found):
        # Beside metres, a small "H" or "Länge" is something else, unless it says degrees.
        found = [each for each in found if each.rank == DEGREES or _size(table, each.column) > 1e5]
    return found or [each for each in table.candidates(key) if each.is_sure][:1]


def _size(table: Assignment, column: int) -> float:
    return abs(median(table.numbers(column, "x") or [0]))


def _stated_system(table: Assignment, column: int) -> frozenset[str]:
    block = table.block
    return system_hints([block.heading(column)]) or system_hints(block.groups[column : column + 1])


def _pairs(table: Assignment, eastings: list[int], northings: list[int]) -> list[Pair]:
    """By the system that both name, else by their kind of name, else by standing side by side."""

    def may_pair(x: int, y: int) -> bool:
        first, second = _stated_system(table, x), _stated_system(table, y)
        in_degrees = {0 < _size(table, column) < 180 for column in (x, y)}
        is_local = max(_size(table, x), _size(table, y)) < 1e5
        if "GK" in first | second and 1e5 < min(_size(table, x), _size(table, y)) < 2e6:
            return False
        return x != y and (first <= second or second <= first) and (len(in_degrees) == 1 or is_local)

    def family(column: int) -> int | None:
        words = simplified(table.block.heading(column))
        return next((index for index, names in enumerate(_FAMILIES) if re.search(names, words)), None)

    def alike(trait: Callable[[int], Hashable]) -> Callable[[int, int], bool]:
        return lambda x, y: trait(x) == trait(y) and trait(x) not in (None, frozenset())

    if len(eastings) == len(northings) == 1 or {"x", "y"} & set(table.given):
        ties: list[Callable[[int, int], bool]] = [lambda x, y: True, alike(family)]
    else:
        ties = [alike(lambda column: _stated_system(table, column)), alike(family)]
    pairs: list[Pair] = []
    left = [pair for pair in product(eastings, northings) if may_pair(*pair)]
    for tie in (*ties, lambda x, y: abs(x - y) == 1):
        tied = [pair for pair in left if tie(*pair)]
        # A column that two pairs claim is certain only if they all line up, as "Ost Nord Ost Nord" does.
        lined_up = sorted(tied, key=min)[::2]
        single = [p for p in tied if sum(bool({*p} & {*other}) for other in tied) == 1]
        is_chain = all(abs(x - y) == 1 for x, y in tied) and 2 * len(lined_up) == len(tied) + 1
        pairs += single or (lined_up if is_chain else [])
        left = [pair for pair in left if not any({*pair} & {*taken} for taken in pairs)]
    return pairs


def _is_other_system(table: Assignment, first: int, second: int) -> bool:
    sizes = _size(table, first), _size(table, second)
    return abs(sizes[0] - sizes[1]) > 50_000 or (min(sizes) < 180 and abs(sizes[0] - sizes[1]) > 1)


def _is_near(table: Assignment, own: int, other: int) -> bool:
    size = _size(table, own)
    return size > 1e5 and abs(size - _size(table, other)) < _NEAR and FOREIGN not in table.terms(other)


def _is_rival(table: Assignment, own: int, other: int) -> bool:
    """Whether `other` could be the same axis in the same system, with other places."""
    first, second = _stated_system(table, own), _stated_system(table, other)
    is_elsewhere = _is_other_system(table, own, other) or bool(first and second and first.isdisjoint(second))
    differs = table.numbers(own, "x") != table.numbers(other, "x")
    return differs and not is_elsewhere and not table.terms(other) & {"minutes", "seconds"}


def _compare(table: Assignment, chosen: Pair, other: Pair) -> None:
    """Two systems in one table should name the same places."""
    for column in other:
        table.explain(column, "zweites Koordinatensystem")
    rows = [row for row in table.rows if all(row[c] != "" for c in (*chosen, *other))][:_ROWS_COMPARED]
    scratch, placed = Reading(table.kind), []
    try:
        for x, y in (chosen, other):
            values = Values(table.block, {"x": x, "y": y}, rows)
            hints = [" ".join([table.block.heading(x), *table.block.groups[x : x + 1]])] * len(rows)
            points = [np.array([values.point(row)]) for row in rows]
            placed.append(place(points, hints, None, Options(crs=scratch.crs), scratch))
    except InputError:
        return
    gap = max((float(np.hypot(*(a - b)[0])) for a, b in zip(*placed, strict=True)), default=0)
    # Without a stated zone, the first pair stays as it is and cannot be compared.
    if len(scratch.source_systems) > 1 and gap > _SAME_PLACE:
        table.reading.doubt(
            f"Die Spalten {' und '.join(map(table.label, other))} nennen Orte, die bis zu {number(gap, 0)} m "
            f"neben denen aus {' und '.join(map(table.label, chosen))} liegen. Gelesen sind die letzteren."
        )


def _take_minutes(table: Assignment, key: str) -> None:
    """Whole degrees go on in the next columns."""
    column = table.chosen[key]
    parts: list[int] = []
    for unit in ("minutes", "seconds"):
        values = table.numbers(column, "minutes" if parts else key)
        column += 1
        if (
            not values
            or any(value % 1 or abs(value) > 180 for value in values)
            or column not in table.free_columns
        ):
            break
        heading = table.block.heading(column)
        is_named = unit in table.terms(column) or not simplified(heading)
        if not (
            is_named and table.block.headings and max(table.numbers(column, "minutes"), default=99) <= 60
        ):
            break
        parts.append(column)
    if parts:
        table.parts[key] = parts
        table.reading.note("Grad, Minuten und Sekunden stehen in eigenen Spalten und wurden zusammengesetzt.")


def _guess_axes(table: Assignment) -> None:
    """Columns with unknown headings count only if just two of them can be a place in Germany."""
    sizes = {column: _size(table, column) for column in table.free_columns}
    metres = [column for column, size in sizes.items() if 1e5 < size < 34e6]
    degrees = [
        column
        for left, size in sizes.items()
        if looks_like_degrees(size, sizes.get(left + 1, 0)) and size % 0.1 > 1e-9
        for column in (left, left + 1)
    ]
    columns = metres or degrees
    if len(columns) == 2 and (not metres or any(5.2e6 < sizes[column] < 6.25e6 for column in columns)):
        table.chosen.update(x=columns[0], y=columns[1])
        names = " und ".join(map(table.label, columns))
        table.reading.note(f"Die Spalten {names} wurden an ihren Werten als Koordinaten erkannt.")


def _ask_whether(table: Assignment, key: str, column: int) -> None:
    table.ask(f"Enthält die Spalte {table.label(column)} den {key_name(key, table.kind)}?", [column], [key])


def _ask_for_missing(table: Assignment) -> None:
    missing = [key for key in "xy" if key not in table.chosen]
    found = listed((quoted(heading, 30) for heading in table.block.headings if heading), 12)
    table.reading.ask(
        f"Für {' und '.join(key_name(key, table.kind) for key in missing)} fehlt eine Spalte, etwa „Ost“ und "
        "„Nord“ oder „Rechtswert“ und „Hochwert“. "
        + (f"Gefunden: {found}." if found else "Die Tabelle hat keine Überschriften."),
        " ".join(f"--column {key}=SPALTE" for key in missing),
        map(table.letter, table.free_columns),
    )
