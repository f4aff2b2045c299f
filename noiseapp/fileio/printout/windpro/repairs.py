"""Digits that text recognition misread, put right where the printout's own arithmetic leaves one choice."""

import math
from collections.abc import Iterator
from dataclasses import replace

from calc.basics.german import plain
from calc.basics.levels import energy_sum, round_half_up
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.windpro.calculation import Calculation, same_distance
from noiseapp.fileio.printout.windpro.crosschecks import SUM_SLACK
from noiseapp.fileio.printout.windpro.tables import Row

_FEWEST_DISTANCES = 3
_NEARLY_ALL = 0.8


def repair(calculation: Calculation) -> None:
    printed = calculation.distances | {pair: row["distance"] for pair, row in calculation.paths.items()}
    sides = calculation.turbines, calculation.receivers
    for side, rows in enumerate(sides):
        for label, row in rows.items():
            if row.line.recognised:
                others = [
                    (sides[1 - side][pair[1 - side]], d) for pair, d in printed.items() if pair[side] == label
                ]
                _position(calculation, row, others)
    for label, row in calculation.receivers.items():
        line, paths = calculation.sums.get(label), calculation.paths_to(label)
        if row.line.recognised and line and paths and row.get("uncertainty") is None:
            total, added = line.numbers[0], float(energy_sum([path["level"] for path in paths]))
            if abs(total - added) <= SUM_SLACK < abs(total - row["level"]):
                _set(calculation, row, "level", round_half_up(total, 1), "den Teilpegeln und ihrer Summe")


def _position(calculation: Calculation, row: Row, others: list[tuple[Row, float]]) -> None:
    def fitting(x: float, y: float) -> int:
        return sum(same_distance(d, math.hypot(x - other["x"], y - other["y"])) for other, d in others)

    if len(others) < _FEWEST_DISTANCES or fitting(row["x"], row["y"]) > len(others) / 2:
        return
    choices = [
        ("x", x) for x in _one_digit_off(row["x"]) if fitting(x, row["y"]) >= _NEARLY_ALL * len(others)
    ]
    choices += [
        ("y", y) for y in _one_digit_off(row["y"]) if fitting(row["x"], y) >= _NEARLY_ALL * len(others)
    ]
    if len(choices) == 1:
        _set(calculation, row, *choices[0], "den gedruckten Abständen")


def _one_digit_off(value: float) -> Iterator[float]:
    digits = str(int(value))
    for at in range(len(digits)):
        yield from (
            float(digits[:at] + other + digits[at + 1 :]) for other in "0123456789" if other != digits[at]
        )


def _set(calculation: Calculation, row: Row, key: str, value: float, evidence: str) -> None:
    word = row.found[key][0]
    row.found[key] = [replace(word, value=value)]
    message = f"Erkannt wurde „{word.text}“; aus {evidence} folgt {plain(value)}. {quoted(row.line)}"
    calculation.notes.append(Note("assumption", message, row))
