"""Rows and pages that a calculation must have had, going by what is left of it."""

import re
from collections.abc import Iterator

from noiseapp.fileio.printout.notes import Note, all_quoted, skipped_labels, some_of
from noiseapp.fileio.printout.windpro.calculation import Calculation, receiver_label


def omissions(calculation: Calculation) -> Iterator[Note]:
    where = f"Im Hauptergebnis „{calculation.title}“ ({calculation.lines[0].place})"
    # windPRO's own numbers and letters have no gaps; those that a user gives may have some.
    numbers = [label for label in calculation.turbines if label.isdigit()]
    letters = [label for label in calculation.receivers if re.fullmatch("[A-Z]", label)]
    if not calculation.paths and not calculation.distances:
        if lacking := list(skipped_labels(numbers)):
            yield Note("unreadable", f"{where} fehlt in der Zählung der Anlagen: {some_of(lacking)}.")
        if lacking := list(skipped_labels(letters)):
            message = f"{where} fehlt in der Reihe der Immissionsorte: {some_of(lacking)}."
            yield Note("unreadable", message, doubts=())
    zonings = calculation.assumptions.zonings
    if strangers := [z.lines[0] for z in zonings if receiver_label(calculation, z.heading) is None]:
        message = f"{where} fehlen Immissionsorte, die in den Annahmen stehen: {all_quoted(strangers)}"
        yield Note("unreadable", message, doubts=())
    detailed = {receiver for _, receiver in calculation.paths}
    if detailed and (lacking := [label for label in calculation.receivers if label not in detailed]):
        message = (
            f"Die Detailergebnisse von „{calculation.title}“ fehlen für {some_of(lacking)}. Diese Zeilen des "
            "Hauptergebnisses sind deshalb nicht gegengeprüft."
        )
        yield Note("assumption", message)
