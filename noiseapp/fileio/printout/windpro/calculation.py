"""One DECIBEL calculation as printed: its main result, detailed results and assumptions."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from calc.basics.errors import InputError
from calc.basics.limits import MAX_OBJECTS
from noiseapp.fileio.printout.lines import Line, Word
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted
from noiseapp.fileio.printout.windpro import columns
from noiseapp.fileio.printout.windpro.assumptions import Assumptions, read_assumptions
from noiseapp.fileio.printout.windpro.details import Block, read_blocks
from noiseapp.fileio.printout.windpro.sheets import DISTANCES, Sheets
from noiseapp.fileio.printout.windpro.tables import Row, Table

_RESULTS = re.compile(
    r"Berechnungs-? ?ergebnis|Beurteilungspegel|Aufpunkt|Anforderung|Calculation results|Sound level", re.I
)
_FURNITURE = re.compile(r"windPRO|EMD|Tel\b|Fax\b|\d\d\.\d\d\.\d{4}|m/s|Maßstab|^\+|@", re.I)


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
    blocks: list[Block] = field(default_factory=list)
    """The detailed results as printed, which `paths` and `sums` assign to the main result."""

    def paths_from(self, turbine: str) -> list[Row]:
        return [row for receiver in self.receivers if (row := self.paths.get((turbine, receiver)))]

    def paths_to(self, receiver: str) -> list[Row]:
        return [row for turbine in self.turbines if (row := self.paths.get((turbine, receiver)))]


def read_calculation(sheets: Sheets) -> Calculation:
    lines = [line for body in sheets.lines.values() for line in body]
    calculation = Calculation(sheets.title, lines, read_assumptions(sheets.lines.get("assumptions", [])))
    _read_main(calculation, sheets.lines.get("main", []))
    calculation.blocks = read_blocks(sheets.lines.get("details", []))
    if calculation.turbines and calculation.receivers:
        _assign_details(calculation)
        calculation.notes += calculation.assumptions.notes
    return calculation


def _read_main(calculation: Calculation, lines: Sequence[Line]) -> None:
    table, rows, what = columns.turbine_table(), calculation.turbines, "Anlagen"
    joined = None
    for index, line in enumerate(lines):
        if calculation.receivers and (DISTANCES.match(line.text) or _heads_the_distances(calculation, line)):
            _mend_letters(calculation)
            _read_distances(calculation, lines[index:])
            return
        is_place = _looks_like_a_place(line)
        if rows is calculation.turbines and rows and _opens_the_results(line, is_place, table):
            table, rows, what = columns.receiver_table(), calculation.receivers, "Immissionsorte"
        if not is_place and (table.take_head(line) or line is joined or not _looks_like_a_row(line, rows)):
            continue
        row = _whole_row(table, line, lines[index + 1 : index + 2]) if is_place else None
        if row is None:
            message = f"Eine Zeile in der Tabelle der {what} ist nicht lesbar und fehlt. {quoted(line)}"
            calculation.notes.append(Note("unreadable", message, doubts=None if what == "Anlagen" else ()))
        else:
            joined = lines[index + 1] if row.line is not line else None
            _add(calculation, rows, _at_its_loudest(row) if what == "Anlagen" else row)


def _mend_letters(calculation: Calculation) -> None:
    """A lone letter is often misrecognised. Where the others run through the alphabet, its place gives it."""
    rows = list(calculation.receivers.values())
    fitting = [row.label == letter for row, letter in zip(rows, ascii_uppercase, strict=False)]
    if (
        rows[0].line.recognised
        and len(rows) == len(fitting)
        and sum(fitting) >= 0.7 * len(rows)
        and fitting[-1]
    ):
        calculation.receivers.clear()
        for row, letter, fits in zip(rows, ascii_uppercase, fitting, strict=False):
            name = row.found.get("name") or row.found["label"]
            label = [Word(letter, 0, alone=True)]
            calculation.receivers[letter] = (
                row if fits else Row(row.line, row.found | {"label": label, "name": name})
            )


def _opens_the_results(line: Line, is_place: bool, turbines: Table) -> bool:
    """By its heading, or where that is lost by a row that is a receiver's and no turbine's."""
    if not is_place:
        return _RESULTS.search(line.text) is not None
    has_power = any(75 <= value <= 125 for value in line.numbers[-3:] if value != line.numbers[-3:][0])
    is_short = len(line.numbers) <= 9 and not re.search(r"USER|EMD|%", line.text)
    return (
        is_short and not has_power and not turbines.read(line) and bool(columns.receiver_table().read(line))
    )


def _looks_like_a_row(line: Line, rows: dict[str, Row]) -> bool:
    """One that has lost its coordinates."""
    figures = sum(word.decimals > 0 or (word.value or 0) > 1e5 for word in line.words)
    return figures >= (2 if rows else 4) and "dB" not in line.text[-8:] and not _FURNITURE.search(line.text)


def _at_its_loudest(row: Row) -> Row:
    """A row can end in the first and the last wind speed, each with its sound power."""
    figures = [word for word in row.line.words[-7:] if word.value is not None]
    for at in range(len(figures) - 4, -1, -1):
        first, low, last, high = (word.value or 0 for word in figures[at : at + 4])
        if 2 <= first < last <= 30 and min(low, high) >= 60 and max(low, high) <= 125:
            louder = max(figures[at + 1], figures[at + 3], key=lambda word: word.value or 0)
            mode = [
                word for word in row.found.get("mode", []) if not any(word is own for own in figures[at:])
            ]
            return Row(row.line, row.found | {"lwa": [louder], "mode": mode, "speeds": figures[at : at + 4]})
    return row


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
    return len(line.numbers) >= 2 and (any(word.is_northing for word in line.words) or garbled is not None)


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
        calculation.notes.append(Note("contradiction", message, doubts=("levels",)))
        label = f"{label} ({len(rows) + 1})"
    rows[label] = row
    for key, (word, *_) in ((key, words) for key, words in row.found.items() if words):
        if word.repaired and key not in ("label", "name", "mode", "type"):
            message = f"In „{word.text}“ wurden Buchstaben als Ziffern gelesen. {quoted(row.line)}"
            calculation.notes.append(Note("assumption", message, row))


def _heads_the_distances(calculation: Calculation, line: Line) -> bool:
    words = [word.text for word in line.words]
    return len(words) > 2 and words[0] in ("WEA", "WTG") and set(words[1:]) <= calculation.receivers.keys()


def _read_distances(calculation: Calculation, lines: Sequence[Line]) -> None:
    """The matrix has turbines or receivers across, and is cut into blocks when it is wide."""
    across: list[str] = []
    sides = calculation.turbines, calculation.receivers
    turbines_across = False
    strangers: dict[bool, dict[str, Line]] = {False: {}, True: {}}
    for line in lines:
        words = [word.text for word in line.words]
        label, values = " ".join(words[: -len(across)]), line.words[-len(across) :]
        is_row = bool(across and label) and all(
            (word.value or 0) > 30 and not word.decimals for word in values
        )
        if is_row and label in sides[turbines_across]:
            for other, word in zip(across, values, strict=True):
                if other in sides[not turbines_across]:
                    pair = (other, label) if turbines_across else (label, other)
                    calculation.distances[pair] = word.value or 0.0
        elif is_row and len(words) == len(across) + 1 and not _FURNITURE.search(line.text):
            strangers[turbines_across].setdefault(label, line)
        elif heading := _across(words, sides):
            across, turbines_across = heading
            strangers[not turbines_across] |= {
                own: line for own in across if own not in sides[not turbines_across]
            }
    for are_receivers, found in strangers.items():
        # In recognised text a stranger may be a garbled label, as long as a known one is missing for it.
        unseen = sides[are_receivers].keys() - {pair[are_receivers] for pair in calculation.distances}
        if found and not (lines[0].recognised and len(found) <= len(unseen)):
            message = (
                f"Die Tabelle der Abstände nennt {'Immissionsorte' if are_receivers else 'Anlagen'}, die im "
                f"Hauptergebnis fehlen: {', '.join(found)}. {quoted(next(iter(found.values())))}"
            )
            calculation.notes.append(Note("unreadable", message, doubts=() if are_receivers else None))


def _across(words: list[str], sides: Sequence[dict[str, Row]]) -> tuple[list[str], bool] | None:
    for side, turbines_across in ((sides[1], False), (sides[0], True)):
        labels = words[words[0] not in side :] if words else []
        known = sum(label in side for label in labels)
        if known < max(1, len(labels) - max(1, len(labels) // 3)) or any(len(own) >= 12 for own in labels):
            continue
        if known == len(labels) or words[0] in ("WEA", "WTG", "NSA") or known > 2:
            return labels, turbines_across
    return None


def _assign_details(calculation: Calculation) -> None:
    strangers: dict[str, Line] = {}
    for block in calculation.blocks:
        receiver = receiver_label(calculation, block.heading) or _receiver_by_distances(calculation, block)
        if receiver is None:
            lines = [block.line, *([block.sum] if block.sum else [])]
            message = f"Dieser Immissionsort fehlt im Hauptergebnis. {all_quoted(lines)}"
            calculation.notes.append(Note("unreadable", message, doubts=()))
            continue
        if block.unread:
            message = f"Zeilen der Detailergebnisse sind nicht lesbar. {all_quoted(block.unread)}"
            # A recognised row that fails is only a witness less; the numbering tells if a turbine is lost.
            is_minor = block.line.recognised and len(block.rows) + len(block.unread) <= len(
                calculation.turbines
            )
            note = Note("assumption" if is_minor else "unreadable", message, calculation.receivers[receiver])
            calculation.notes.append(note)
        for row in block.rows:
            if label := _turbine_label(calculation, row, receiver):
                calculation.paths.setdefault((label, receiver), row)
            else:
                strangers.setdefault(row.label, row.line)
        if block.sum:
            calculation.sums[receiver] = block.sum
    for label, line in strangers.items():
        message = f"WEA {label} steht in den Detailergebnissen, fehlt aber im Hauptergebnis. {quoted(line)}"
        calculation.notes.append(Note("contradiction", message, doubts=("levels",)))
    if any(block.other_speeds for block in calculation.blocks):
        message = f"„{calculation.title}“ rechnet mehrere Windgeschwindigkeiten. Verwendet ist die lauteste."
        calculation.notes.append(Note("assumption", message))


def _is_that_far(turbine: Row, receiver: Row, row: Row) -> bool:
    return same_distance(
        row["distance"], math.hypot(turbine["x"] - receiver["x"], turbine["y"] - receiver["y"])
    )


def same_distance(printed: float, computed: float) -> bool:
    """Coordinates and distances are whole metres, and versions differ in applying the grid's scale."""
    return abs(computed - printed) <= 2.5 + 0.001 * printed


def _turbine_label(calculation: Calculation, row: Row, receiver: str) -> str | None:
    """A recognised label may be misread, so there the distance has the first word."""
    turbines, place = calculation.turbines, calculation.receivers[receiver]
    own = turbines.get(row.label)
    if row.line.recognised and not (own and _is_that_far(own, place, row)):
        free = (label for label in turbines if (label, receiver) not in calculation.paths)
        if near := next((label for label in free if _is_that_far(turbines[label], place, row)), None):
            return near
    return row.label if own else None


def _receiver_by_distances(calculation: Calculation, block: Block) -> str | None:
    """For a block whose heading is lost or garbled."""
    rows = [(calculation.turbines[row.label], row) for row in block.rows if row.label in calculation.turbines]
    fitting = [
        label
        for label, receiver in calculation.receivers.items()
        if sum(_is_that_far(turbine, receiver, row) for turbine, row in rows) > 0.7 * len(rows)
    ]
    return fitting[0] if len(fitting) == 1 else None


def receiver_label(calculation: Calculation, heading: str) -> str | None:
    """The receiver that a heading means: "A Name" in the details, also "Name-A" in the assumptions."""

    def squeezed(text: str) -> str:
        return re.sub(r"\W", "", text).casefold()

    rows, wanted = calculation.receivers, squeezed(heading)
    if not wanted:
        return None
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
