"""One DECIBEL calculation as printed: its main result, detailed results and assumptions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from calc.basics.errors import InputError
from calc.basics.limits import MAX_OBJECTS
from noiseapp.fileio.printout import columns
from noiseapp.fileio.printout.assumptions import RECEIVER_HEADING, Assumptions, read_assumptions
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.sheets import Sheets
from noiseapp.fileio.printout.tables import Row, Table

_RESULTS = re.compile(
    r"Berechnungs-? ?ergebnis|Beurteilungspegel|Aufpunkt|Anforderung|Calculation results|Sound level", re.I
)
_DISTANCES = re.compile(r"(?:Abst[äa]e?nde|Distances) ?(?:\(m\)|\[m\]|$)", re.I)
_SUM = re.compile(r"Summe?\b", re.I)
_LINES_OF_PROSE = 60
"""After so many lines without a row, the printout is over and the report goes on."""


@dataclass
class Calculation:
    title: str
    lines: list[Line]
    assumptions: Assumptions
    turbines: dict[str, Row] = field(default_factory=dict)
    receivers: dict[str, Row] = field(default_factory=dict)
    distances: dict[tuple[str, str], float] = field(default_factory=dict)
    """By the labels of turbine and receiver, like `paths`."""
    paths: dict[tuple[str, str], Row] = field(default_factory=dict)
    sums: dict[str, Line] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def paths_from(self, turbine: str) -> list[Row]:
        return [row for receiver in self.receivers if (row := self.paths.get((turbine, receiver)))]

    def paths_to(self, receiver: str) -> list[Row]:
        return [row for turbine in self.turbines if (row := self.paths.get((turbine, receiver)))]


def read_calculation(sheets: Sheets) -> Calculation:
    lines = [line for body in sheets.lines.values() for line in body]
    calculation = Calculation(sheets.title, lines, read_assumptions(sheets.lines.get("assumptions", [])))
    _read_main(calculation, sheets.lines.get("main", []))
    if calculation.turbines and calculation.receivers:
        _read_details(calculation, sheets.lines.get("details", []))
        calculation.notes += calculation.assumptions.notes
    return calculation


def _read_main(calculation: Calculation, lines: Sequence[Line]) -> None:
    table, rows, what = columns.turbine_table(), calculation.turbines, "Anlagen"
    since_row = 0
    for index, line in enumerate(lines):
        since_row += 1
        if calculation.receivers and _DISTANCES.match(line.text):
            calculation.distances.update(_distances(calculation, lines[index:]))
            return
        if calculation.receivers and since_row > _LINES_OF_PROSE:
            return
        if rows is calculation.turbines and rows and _RESULTS.search(line.text):
            table, rows, what = columns.receiver_table(), calculation.receivers, "Immissionsorte"
        if not _looks_like_a_place(line):
            table.take_head(line)
            continue
        row = _whole_row(table, line, lines[index + 1 : index + 2])
        if row is None:
            message = f"Eine Zeile in der Tabelle der {what} ist nicht lesbar und fehlt. {quoted(line)}"
            calculation.notes.append(Note("unreadable", message))
        else:
            _add(calculation, rows, row)
            since_row = 0


def _whole_row(table: Table, line: Line, following: Sequence[Line]) -> Row | None:
    """A wrapped row goes on in the next line. Without that, a level in the mode's name passes for LWA."""
    row = table.read(line)
    if (row and row.text("tone")) or not following or _looks_like_a_place(following[0]):
        return row
    longer = table.read(line.joined(following[0]))
    return longer if row is None or (longer and longer.text("tone").isalpha()) else row


def _looks_like_a_place(line: Line) -> bool:
    """It holds a coordinate, even a garbled one, among other figures."""
    garbled = re.search(r"(?<![\d.])\d[.,]\w{3}[.,]\w{3}|\d{3}\.\d{3} \S{7,9} \d", line.text)
    return len(line.numbers) >= 2 and (any(map(columns.is_northing, line.words)) or garbled is not None)


def _add(calculation: Calculation, rows: dict[str, Row], row: Row) -> None:
    if len(rows) >= MAX_OBJECTS["turbines"]:
        raise InputError(f"Eine Tabelle des Ausdrucks hat mehr als {len(rows)} Zeilen.")
    label = row.label
    if label in rows:
        if rows[label].line.text == row.line.text:
            return
        message = (
            f"Die Nummer {label} steht zweimal in einer Tabelle des Hauptergebnisses. {quoted(row.line)}"
        )
        calculation.notes.append(Note("contradiction", message, row))
        label = f"{label} ({len(rows) + 1})"
    rows[label] = row
    for key, (word, *_) in ((key, words) for key, words in row.found.items() if words):
        if word.repaired and key not in ("label", "name", "mode", "type"):
            message = f"In „{word.text}“ wurden Buchstaben als Ziffern gelesen. {quoted(row.line)}"
            calculation.notes.append(Note("assumption", message, row))


def _distances(calculation: Calculation, lines: Sequence[Line]) -> Iterator[tuple[tuple[str, str], float]]:
    """The matrix has turbines or receivers across, and is cut into blocks when it is wide."""
    across: list[str] = []
    turbines_across = False
    for line in lines:
        words = [word.text for word in line.words]
        down = calculation.receivers if turbines_across else calculation.turbines
        label, values = " ".join(words[: -len(across)]), line.words[-len(across) :]
        if across and label in down and all(word.value is not None for word in values):
            for other, word in zip(across, values, strict=True):
                yield ((other, label) if turbines_across else (label, other)), word.value or 0.0
        elif words[1:] and set(words[1:]) <= calculation.receivers.keys():
            across, turbines_across = words[words[0] not in calculation.receivers :], False
        elif words[1:] and set(words[1:]) <= calculation.turbines.keys():
            across, turbines_across = words[words[0] not in calculation.turbines :], True


def _read_details(calculation: Calculation, lines: Sequence[Line]) -> None:
    table = columns.path_table()
    receiver: str | None = None
    strangers: dict[str, Line] = {}
    for line in lines:
        if heading := RECEIVER_HEADING.search(line.text):
            receiver = receiver_label(calculation, heading[1])
            if receiver is None:
                message = f"Dieser Immissionsort fehlt im Hauptergebnis. {quoted(line)}"
                calculation.notes.append(Note("unreadable", message))
        elif table.take_head(line) or receiver is None:
            continue
        elif _SUM.match(line.text) and line.numbers:
            calculation.sums[receiver], receiver = line, None
        elif len(line.numbers) >= 5:
            row = table.read(line)
            if row is None:
                message = f"Eine Zeile der Detailergebnisse ist nicht lesbar. {quoted(line)}"
                calculation.notes.append(Note("unreadable", message, calculation.receivers[receiver]))
            elif row.label in calculation.turbines:
                calculation.paths.setdefault((row.label, receiver), row)
            else:
                strangers.setdefault(row.label, line)
    for label, line in strangers.items():
        message = f"WEA {label} steht in den Detailergebnissen, fehlt aber im Hauptergebnis. {quoted(line)}"
        calculation.notes.append(Note("contradiction", message))


def receiver_label(calculation: Calculation, heading: str) -> str | None:
    """The receiver that a heading means: "A Name" in the details, also "Name-A" in the assumptions."""

    def squeezed(text: str) -> str:
        return re.sub(r"\W", "", text).casefold()

    rows, wanted = calculation.receivers, squeezed(heading)
    names = {label: squeezed(row.text("name")) for label, row in rows.items()}
    for matches in (
        [k for k, name in names.items() if wanted in (squeezed(k) + name, name + squeezed(k))],
        [label for label, name in names.items() if name == wanted],
        [label for label in rows if heading.endswith(f"-{label}")],
        sorted((label for label in rows if f"{heading} ".startswith(f"{label} ")), key=len)[-1:],
    ):
        if len(matches) == 1:
            return matches[0]
    return None
