"""How a pasted table of modes is laid out: its cells, its headings, and whether the modes are its rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from calc.basics.errors import InputError
from calc.basics.levels import OCTAVES_HZ, energy_sum
from calc.emission.turbines import SPECTRUM_SUM_TOLERANCE
from noiseapp.catalogue.mode_headings import bands_in, may_head_the_names, meaning
from noiseapp.fileio.numbers import readings
from noiseapp.fileio.text import quoted, simplified, tidy

MAX_CHARACTERS = 60_000
_MOST_LINES = 300
_UNIT_WORD = re.compile(r"[(\[]?(k?hz|[km]w|db(\(?a\)?)?|m|in)[)\]]?", re.IGNORECASE)
NO_HEADINGS = (
    "Die Tabelle hat keine Überschrift für den Schallleistungspegel (LWA, Summe) und keine für die "
    "Frequenzen der Oktaven (63 bis 8000 Hz). Bitte kopieren Sie die Überschriften mit, oder schreiben Sie "
    "sie darüber. Eine Überschrift wie „LWA mit STE“ kürzen Sie bei der maßgeblichen Spalte auf „LWA“."
)
Lines = list[list[str]]


@dataclass
class Layout:
    """One way to look at the table, in which each line is a mode."""

    lines: Lines
    line_word: str
    column_word: str
    head: range
    headings: list[str]
    bands: dict[int, float]
    keys: dict[int, str]

    def column(self, at: int) -> str:
        return f"{self.column_word} {at + 1}{f' {quoted(self.headings[at])}' if self.headings[at] else ''}"


def layout_of(text: str) -> Layout:
    lines = _cells(text)
    turned = [list(column) for column in zip(*lines, strict=True)]
    views = [_layout(lines, "Zeile", "Spalte"), _layout(turned, "Spalte", "Zeile")]
    layouts = [layout for layout in views if layout] or [_proven_by_sums(lines)]
    return max(layouts, key=lambda layout: len(layout.bands) + len(layout.keys))


def _cells(text: str) -> Lines:
    """All lines are equally long, and empty ones stay, so that messages count as the user does."""
    if len(text) > MAX_CHARACTERS or len(text.splitlines()) > _MOST_LINES:
        raise InputError(
            f"Die Tabelle darf höchstens {_MOST_LINES} Zeilen und {MAX_CHARACTERS} Zeichen haben."
        )
    text = "\n".join(text.replace("\0", "").splitlines())
    separator = next((mark for mark in "\t;|" if mark in text), None)
    if (
        separator is None
        and re.search(r"(?m)^[^\d,\n]*,.*,", text)
        and not re.search(r" \d+,\d\b(?!,)", text)
    ):
        separator = ","
    lines = list(csv.reader(io.StringIO(text), delimiter=separator)) if separator else _split_at_spaces(text)
    width = max(map(len, lines), default=0)
    if width > _MOST_LINES:
        raise InputError(f"Die Tabelle darf höchstens {_MOST_LINES} Spalten haben.")
    if not any(map(any, lines)):
        raise InputError("Bitte fügen Sie eine Tabelle ein.")
    return [[tidy(cell) for cell in line] + [""] * (width - len(line)) for line in lines]


def _split_at_spaces(text: str) -> Lines:
    """As copied from a PDF. A name may hold spaces, so the values are counted from the end of the line."""
    lines = []
    for line in text.splitlines():
        words: list[str] = []
        for word in line.split():
            if words and _UNIT_WORD.fullmatch(word):
                words[-1] += f" {word}"
            else:
                words.append(word)
        lines.append(words)
    heads = (
        at for at, words in enumerate(lines) if words[1:] and (bands_in(words) or all(map(meaning, words)))
    )
    first = next(heads, None)
    if first is None:
        # With the modes in columns, the lines that begin with a frequency tell the width.
        widths = Counter(len(words) - 1 for words in lines if words)
        values = max(widths, key=widths.__getitem__, default=0)
    else:
        corner = lines[first][0]
        values = len(lines[first]) - (meaning(corner) == "id" or may_head_the_names(corner))
    return [
        [" ".join(words[:-values]), *words[-values:]]
        if 0 < values <= len(words) and at >= (first or 0)
        else [" ".join(words)]
        for at, words in enumerate(lines)
    ]


def _layout(lines: Lines, line_word: str, column_word: str) -> Layout | None:
    with_bands = [at for at, line in enumerate(lines) if bands_in(line)]
    with_level = [at for at, line in enumerate(lines) if names_a_level(line)]
    if not (with_bands or with_level):
        return None
    first = last = main = (with_bands or with_level)[0]
    while first > 0 and _is_part_of_head(lines[first - 1]) and any(lines[first - 1][1:]):
        first -= 1
    while last + 1 < len(lines) and _is_line_of_units(lines[last + 1]):
        last += 1
    bands = bands_in(lines[main])
    headings = [" ".join(filter(None, cells)) for cells in zip(*lines[first : last + 1], strict=True)]
    keys = {at: key for at, heading in enumerate(headings) if at not in bands and (key := meaning(heading))}
    if bands:
        keys = {at: key for at, key in keys.items() if key != "octaves"}
    return Layout(lines, line_word, column_word, range(first, last + 1), headings, bands, keys)


def names_a_level(line: Sequence[str]) -> bool:
    return sum(map(bool, line)) > 1 and any(meaning(cell) in ("lwa", "octaves") for cell in line[1:] if cell)


def _is_part_of_head(line: Sequence[str]) -> bool:
    return not any(map(readings, line))


def _is_line_of_units(line: Sequence[str]) -> bool:
    cells = [cell for cell in line if cell]
    return any(line[1:]) and all(
        meaning(cell) or (may_head_the_names(cell) and simplified(cell)) or _UNIT_WORD.fullmatch(cell)
        for cell in cells
    )


def _proven_by_sums(lines: Lines) -> Layout:
    """Without headings, only a name, eight octaves and their sum before or after them explain themselves."""
    rows = [[max(readings(cell).values(), default=0) for cell in line[1:]] for line in lines if any(line)]
    for total, first in ((0, 1), (8, 0)):
        if all(
            len(row) == 9
            and 0 < min(row) <= max(row) < 200
            and abs(energy_sum(row[first : first + 8]) - row[total]) <= SPECTRUM_SUM_TOLERANCE
            for row in rows
        ):
            bands = dict(enumerate(map(float, OCTAVES_HZ), start=first + 1))
            return Layout(lines, "Zeile", "Spalte", range(0), [""] * 10, bands, {0: "id", total + 1: "lwa"})
    raise InputError(NO_HEADINGS)
