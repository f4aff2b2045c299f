"""The stated levels of all tables of results, one for each receiver, period and load."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from calc.basics.german import number, plain
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted
from noiseapp.fileio.printout.report_tables.results import (
    Meaning,
    Recomputed,
    Results,
    described,
    meanings_of,
    misfit,
)

_EVEN_SPREAD, _LARGEST_SURCHARGE = 0.35, 4.0


@dataclass(frozen=True)
class Stated:
    level: float
    line: Line
    is_whole: bool

    def differs_from(self, other: "Stated") -> bool:
        return abs(self.level - other.level) > (0.56 if self.is_whole or other.is_whole else 0.11)


Claims = dict[Meaning, dict[str, Stated]]
"""By the receiver's key."""


def read_claims(
    tables: Sequence[Results], recomputed: Recomputed, has_existing: bool
) -> tuple[Claims, list[Note]]:
    claims: Claims = {}
    misfits: dict[Meaning, float] = {}
    notes: list[Note] = []
    for results in tables:
        meanings = meanings_of(results, recomputed, has_existing)
        notes += results.notes
        for column, meaning in zip(results.levels, meanings, strict=True):
            if meaning is None:
                message = (
                    f"Bei der Spalte mit {plain(column.values[0])} dB(A) ist nicht erkennbar, für welche "
                    "Belastung "
                    f"und welchen Zeitraum sie gilt. Sie ist nicht geprüft. {quoted(results.lines[0])}"
                )
                notes.append(Note("unreadable", message, doubts=()))
                continue
            own: dict[str, Stated] = {}
            for row, (key, line) in enumerate(zip(results.keys, results.lines, strict=True)):
                level = column.at(row)
                if level is not None and -50 <= level <= 180:
                    # Of a receiver's floors, the loudest counts.
                    if key not in own or level > own[key].level:
                        own[key] = Stated(level, line, not column.has_decimals)
                elif not any(word.text.strip("-") == "" for word in line.words):
                    message = (
                        f"In dieser Zeile ist der Pegel der {described(meaning)} nicht lesbar. {quoted(line)}"
                    )
                    notes.append(Note("unreadable", message, key))
            fit = misfit(results, column, recomputed.get(meaning, {}))
            _enter(claims.setdefault(meaning, {}), own, fit < misfits.get(meaning, 0.0) - 0.3, meaning, notes)
            misfits[meaning] = min(fit, misfits.get(meaning, fit))
        if named := [described(meaning) for meaning in meanings if meaning]:
            notes.append(Note("assumption", f"Gelesen als {', '.join(named)}: {quoted(results.block.line)}"))
    return claims, notes


def _enter(
    known: dict[str, Stated], new: dict[str, Stated], fits_better: bool, meaning: Meaning, notes: list[Note]
) -> None:
    shared = [key for key in new if key in known]
    differing = [key for key in shared if known[key].differs_from(new[key])]
    if len(differing) > max(1, len(shared) / 2):
        steps = [new[key].level - known[key].level for key in shared]
        step, lines = statistics.median(steps), [known[shared[0]].line, new[shared[0]].line]
        if max(steps) - min(steps) <= _EVEN_SPREAD and abs(step) <= _LARGEST_SURCHARGE:
            message = (
                f"Zwei Tabellen der {described(meaning)} unterscheiden sich überall um {number(abs(step))} "
                "dB, wohl um die Unsicherheit. Verwendet ist die lautere."
            )
            notes.append(Note("assumption", f"{message} {all_quoted(lines)}", doubts=("setup",)))
            fits_better = step > 0
        else:
            message = (
                f"Zwei Tabellen nennen eine andere {described(meaning)}, etwa für Varianten. Nur eine ist "
                "geprüft."
            )
            notes.append(Note("unreadable", f"{message} {all_quoted(lines)}", doubts=("setup",)))
        known |= new if fits_better else {key: own for key, own in new.items() if key not in known}
        return
    for key in differing:
        message = (
            f"Zwei Tabellen nennen eine andere {described(meaning)}. "
            f"{all_quoted([known[key].line, new[key].line])}"
        )
        notes.append(Note("contradiction", message, key, ("levels",)))
    known |= {
        key: own for key, own in new.items() if key not in known or (known[key].is_whole and not own.is_whole)
    }
