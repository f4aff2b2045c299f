"""A printout says most things twice. Where the two differ, it was misprinted, misread or changed."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from calc.basics.german import number
from calc.basics.levels import energy_sum
from calc.project.review import Doubt, NoteKind
from calc.propagation.formulas import alternative_ground
from noiseapp.fileio.printout.notes import Note, some_of
from noiseapp.fileio.printout.windpro.calculation import Calculation, same_distance
from noiseapp.fileio.printout.windpro.columns import ROW_SUM_TOLERANCE, path_is_consistent, power_behind
from noiseapp.fileio.printout.windpro.tables import NO, Row, named

_DISTANCE_SLACK = 2.5
_SUSPICIOUS_SHARE = 0.4
_MOST_TRACED = 2_000
_GROUND_SLACK = 0.06
SUM_SLACK = 0.07
Pair = tuple[str, str]


def crosscheck(calculation: Calculation, method: str) -> Iterator[Note]:
    yield from _geometry(calculation)
    yield from _path_rows(calculation, method)
    yield from _sums(calculation)
    if not calculation.paths and not calculation.assumptions.spectra:
        yield from _namesake_modes(calculation)


def _kind(calculation: Calculation, is_stray: bool = True) -> NoteKind:
    """A few cells that only serve as witnesses fail in every scan, and change nothing that is recomputed."""
    return "assumption" if is_stray and calculation.lines[-1].recognised else "contradiction"


def _namesake_modes(calculation: Calculation) -> Iterator[Note]:
    """With the main result alone, only the other turbines in a mode can vouch for its sound power."""
    by_mode: dict[tuple[str, str, float], list[Row]] = defaultdict(list)
    for row in calculation.turbines.values():
        if row.text("mode") and "..." not in row.text("mode"):
            by_mode[row.text("type"), row.text("mode"), row["hub"]].append(row)
    for rows in by_mode.values():
        usual = statistics.mode(row["lwa"] for row in rows)
        for row in (row for row in rows if row["lwa"] != usual):
            message = (
                f"WEA {named(row)}: Gedruckt und verwendet sind {number(row['lwa'])} dB(A) "
                f"({row.line.place}); andere Anlagen im selben Modus haben {number(usual)} dB(A)."
            )
            yield Note("contradiction", message, row, ("levels",))


def _geometry(calculation: Calculation) -> Iterator[Note]:
    printed = calculation.distances | {pair: row["distance"] for pair, row in calculation.paths.items()}
    plan: dict[Pair, tuple[float, float] | None] = {}
    slant: dict[Pair, tuple[float, float] | None] = {}
    for pair, distance in printed.items():
        turbine, receiver = calculation.turbines[pair[0]], calculation.receivers[pair[1]]
        computed = math.hypot(turbine["x"] - receiver["x"], turbine["y"] - receiver["y"])
        plan[pair] = None if same_distance(distance, computed) else (distance, computed)
        if path := calculation.paths.get(pair):
            rise = turbine["ground"] + turbine["hub"] - receiver["ground"] - (receiver.get("height") or 5)
            length = math.hypot(distance, rise)
            agrees = abs(length - path["path_length"]) <= _DISTANCE_SLACK
            slant[pair] = None if agrees or plan[pair] else (path["path_length"], length)
    yield from _blame(calculation, plan, "Abstände", "den Koordinaten")
    yield from _blame(calculation, slant, "Schallwege", "den Höhen")


def _blame(
    calculation: Calculation, checked: Mapping[Pair, tuple[float, float] | None], what: str, basis: str
) -> Iterator[Note]:
    """An object with many wrong lengths is itself wrong; a single wrong length is a misprint."""
    wrong = {pair: lengths for pair, lengths in checked.items() if lengths}

    def example(pair: Pair) -> str:
        printed, computed = wrong[pair]
        return (
            f"WEA {pair[0]} – {pair[1]}: gedruckt {number(printed, 0)} m, berechnet {number(computed, 0)} m"
        )

    sides = (("WEA", calculation.turbines), ("Immissionsort", calculation.receivers))
    while wrong:
        counts = Counter((side, pair[side]) for pair in wrong for side in (0, 1))
        share, side, label = max((n / len(sides[1 - s][1]), s, name) for (s, name), n in counts.items())
        own = [pair for pair in wrong if pair[side] == label]
        if share < _SUSPICIOUS_SHARE or len(own) < 2 or len(wrong) > _MOST_TRACED:
            message = f"Gedruckte {what} passen nicht zu {basis}: {some_of(map(example, wrong))}."
            # Where the other lengths agree, they vouch for the coordinates.
            is_stray = share < _SUSPICIOUS_SHARE and len(wrong) <= _MOST_TRACED
            yield Note(_kind(calculation, is_stray), message, doubts=() if is_stray else ("levels",))
            return
        row = sides[side][1][label]
        message = (
            f"{sides[side][0]} {named(row)}: {len(own)} gedruckte {what} passen nicht zu {basis} in "
            f"{row.line.place}, etwa {example(own[0])}. Verwendet ist das Hauptergebnis."
        )
        yield Note("contradiction", message, row, ("levels",))
        wrong = {pair: lengths for pair, lengths in wrong.items() if pair[side] != label}


def _path_rows(calculation: Calculation, method: str) -> Iterator[Note]:
    odd: list[Row] = []
    for label in calculation.turbines:
        rows = calculation.paths_from(label)
        powers = [power for row in rows if (power := power_behind(row)) is not None]
        usual_power = statistics.median(powers or [0.0])
        usual_lwa = statistics.mode([row["lwa"] for row in rows] or [0.0])
        odd += [
            row
            for row in rows
            if not path_is_consistent(row)
            or row["lwa"] != usual_lwa
            or abs((power_behind(row) or usual_power) - usual_power) > ROW_SUM_TOLERANCE
            or (method == "alternative" and _ground_is_off(row))
        ]
    if odd:
        places = some_of(row.line.place for row in odd)
        kind = _kind(calculation, len(odd) <= 0.25 * len(calculation.paths))
        # A mean height is input, and only its row's Agr vouches for it.
        doubts: tuple[Doubt, ...] = ("levels",) if any(map(_ground_is_off, odd)) else ()
        yield Note(kind, f"Zeilen der Detailergebnisse gehen in sich nicht auf: {places}.", doubts=doubts)
    screened = [row for row in calculation.paths.values() if row.get("a_bar") or row.get("a_misc")]
    if screened:
        places = some_of(row.line.place for row in screened)
        kind = "assumption" if _kind(calculation, len(screened) < 3) == "assumption" else "unreadable"
        yield Note(kind, f"Der Ausdruck setzt Abar oder Amisc an; die Nachrechnung nicht: {places}.")


def _ground_is_off(row: Row) -> bool:
    height, printed = row.get("mean_height"), row.get("a_gr")
    if height is None or printed is None or row.text("visible").lower() in NO:
        return False
    return (
        abs(float(alternative_ground(np.array(row["path_length"]), np.array(height))) - printed)
        > _GROUND_SLACK
    )


def _sums(calculation: Calculation) -> Iterator[Note]:
    for label, line in calculation.sums.items():
        row, paths = calculation.receivers[label], calculation.paths_to(label)
        stated = [value for key in ("level", "with_uncertainty") if (value := row.get(key)) is not None]
        total = line.numbers[0]
        added = [
            float(energy_sum([path.get(key) or path["level"] for path in paths] or [-99]))
            for key in ("level", "with_uncertainty")
        ]
        main_holds = any(abs(level - value) <= SUM_SLACK for level in added for value in (*stated,))
        sum_holds = any(abs(level - value) <= SUM_SLACK for level in stated for value in line.numbers)
        if not sum_holds:
            message = (
                f"Immissionsort {named(row)}: Das Hauptergebnis nennt {number(row['level'])} dB(A) "
                f"({row.line.place}), die Detailergebnisse {number(total, 2)} dB(A) ({line.place}). "
                "Als Angabe gilt das Hauptergebnis."
            )
            yield Note(_kind(calculation, main_holds), message, row, () if main_holds else ("levels",))
        if paths and all(abs(level - total) > SUM_SLACK for level in added):
            message = (
                f"Immissionsort {named(row)}: Die {len(paths)} gelesenen Teilpegel ergeben "
                f"{number(added[0], 2)} dB(A), als Summe stehen {number(total, 2)} dB(A) ({line.place})."
            )
            yield Note(_kind(calculation, main_holds or sum_holds), message, row)
