"""Spectra, curves and lists as they come out of a data sheet or a spreadsheet."""

import re

from calc.basics.errors import InputError
from calc.basics.levels import OCTAVES_HZ
from noiseapp.catalogue.derivation import THIRDS_HZ
from noiseapp.fileio.numbers import ANY, Range, parse_number

_LEVELS = (-50, 180)
_MOST_ROWS = 1_000


def parse_levels(text: str) -> list[float]:
    return [_number(word, _LEVELS) for row in _rows(text) for word in row]


def parse_spectrum(text: str) -> tuple[list[float], list[float]]:
    """Frequencies and levels. Without frequencies there must be 8 octaves or 24 third octaves."""
    rows = _rows(text)
    pairs = _pairs(rows)
    # Two rows of four or twelve levels have the shape of pairs, but no frequency of a kilohertz.
    if pairs and any(_frequency(first) > _LEVELS[1] for first, _ in pairs):
        return [_frequency(first) for first, _ in pairs], [_number(second, _LEVELS) for _, second in pairs]
    levels = parse_levels(text)
    for frequencies in (OCTAVES_HZ, THIRDS_HZ):
        if len(levels) == len(frequencies):
            return list(frequencies), levels
    raise InputError(
        f"Das sind {len(levels)} Werte. Nötig sind 8 Oktaven (63 Hz bis 8 kHz), 24 Terzen (50 Hz bis 10 kHz) "
        "oder zu jedem Pegel die Frequenz."
    )


def parse_curve(text: str, values: Range) -> list[list[float]]:
    """Pairs of wind speed and a value, in two columns or two rows."""
    rows = _rows(text)
    if rows and not (pairs := _pairs(rows)):
        raise InputError("Nötig sind zwei Spalten oder zwei Zeilen: Windgeschwindigkeit und Wert.")
    curve = [[_number(speed, (0, 60)), _number(value, values)] for speed, value in pairs] if rows else []
    return sorted(curve)


def _rows(text: str) -> list[list[str]]:
    """The words that are numbers, line by line. Labels and units fall away."""
    rows = []
    for line in text.splitlines()[:_MOST_ROWS]:
        line = re.sub(r"(?i)(?<=\d) ?k(hz)?\b", "k", line)
        # Commas separate where they cannot be decimal commas.
        if re.search(r"\d,\d+,\d|\.\d+,\d+\.", line):
            line = line.replace(",", " ")
        # Between tabs or semicolons, a space may group thousands.
        if re.search(r"\d[^\t;]*[\t;]\s*\d", line):
            line = re.sub(r"(?<![\d.,])(\d{1,2})[ \xa0\u202f](?=\d{3}\s*([\t;]|$))", r"\1", line)
        words = [word.rstrip(",:") for word in re.split(r"[\s;|]+", line)]
        numbers = [word for word in words if re.match(r"[+\-−–]?[.,]?\d", word)]
        if numbers:
            rows.append(numbers)
    if len(text.splitlines()) > _MOST_ROWS:
        raise InputError(f"Das sind mehr als {_MOST_ROWS} Zeilen.")
    if not rows and text.strip():
        raise InputError("Hier steht keine Zahl.")
    return rows


def _pairs(rows: list[list[str]]) -> list[tuple[str, str]]:
    if all(len(row) == 2 for row in rows):
        return [(first, second) for first, second in rows]
    return list(zip(*rows, strict=True)) if len(rows) == 2 and len(rows[0]) == len(rows[1]) else []


def _frequency(word: str) -> float:
    return 1000 * _number(word[:-1], ANY) if word.endswith("k") else _number(word, (20, 40_000))


def _number(word: str, plausible: Range) -> float:
    return parse_number(word, plausible, usual_mark=",")
