"""What the lists of all programs share: receivers that open blocks, heads, and rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from calc.assessment.audit.rows import adds_up
from calc.basics.errors import InputError
from calc.project import Load, Period
from calc.project.listing import MAX_LISTED, MAX_LISTED_PATHS, ListedPath
from noiseapp.fileio.printout.lines import CAPTION, Line
from noiseapp.fileio.printout.lists.rows import Dialect, Head, Terms, head_of
from noiseapp.fileio.printout.notes import Note, all_quoted, quoted
from noiseapp.fileio.printout.reader import Entry, Found, unique

LOSSES = {
    "Adiv": "a_div",
    "Aatm": "a_atm",
    "Agr": "a_gr",
    "Aa?bar": "a_bar",
    "Afol|Ah[oa]us|Amisc|Asite": "a_misc",
    "Cmet": "c_met",
}
_HEAD_LINES = 70
_FIGURES_OF_A_ROW = 5
_LOAD = re.compile(r"\b(Vor|Zusatz|Gesamt)belastung\b")
_LOADS: dict[str, Load] = {"Vor": "existing", "Zusatz": "additional", "Gesamt": "total"}
_LARGEST_TERM = 1e4


class Program(ABC):
    name: ClassVar[str]
    mark: ClassVar[re.Pattern[str]]
    """Something that every list of this program has."""
    dialect: ClassVar[Dialect]

    def __init__(self) -> None:
        self.found = Found()
        self.receivers: dict[str, Entry] = {}
        self.sources: list[Entry] = []
        self.receiver: Entry | None = None
        self.load: Load = "additional"
        self.head: Head | None = None
        self._unread: dict[str | None, list[Line]] = {}
        self._rows = 0

    @abstractmethod
    def take(self, line: Line) -> bool:
        """Read `line` if it is one of the program's own that is no row, such as a receiver's heading."""

    @abstractmethod
    def add_row(self, line: Line) -> bool:
        """Read `line` as a row under `head`, through `add_path`."""

    def finish(self) -> None:  # noqa: B027 (optional)
        """Called after the last line."""

    def read(self, lines: Sequence[Line]) -> Found:
        pending: list[Line] = []
        for line in _one_row_each(lines):
            if self.take(line):
                self.found.used.add(line)
            elif sum(word.decimals > 0 for word in line.words) < _FIGURES_OF_A_ROW:
                pending = [*pending[-_HEAD_LINES:], line]
                if CAPTION.match(line.text):
                    self.receiver = self.head = None
            else:
                self._row(line, pending)
                pending = []
        self.finish()
        return self._result()

    def _row(self, line: Line, pending: Sequence[Line]) -> None:
        if any("div" in own.text for own in pending):
            self.head = head_of(pending, self.dialect) or self.head
        is_listed = self.head is not None or self.receiver is not None
        if is_listed and not (self.head and self.receiver and self.add_row(line)):
            self._unread.setdefault(self.receiver["id"] if self.receiver else None, []).append(line)
        if is_listed:
            self.found.used.add(line)

    def note_load(self, line: Line) -> None:
        if len(named := set(_LOAD.findall(line.text))) == 1:
            self.load = _LOADS[named.pop()]

    def open_receiver(self, label: str, line: Line, **content: object) -> Entry:
        label = label[:90].strip() or "IO"
        if label not in self.receivers and len(self.receivers) >= MAX_LISTED:
            raise InputError(f"Die Listen haben mehr als {MAX_LISTED} Immissionsorte.")
        self.receiver = self.receivers.setdefault(label, {"id": label, "levels": []})
        self.receiver |= {key: value for key, value in content.items() if value}
        self.found.sources.setdefault(f"receivers/{label}", []).append(line)
        return self.receiver

    def level(self, period: Period) -> Entry:
        assert self.receiver is not None
        levels: list[Entry] = self.receiver["levels"]
        for listed in levels:
            if (listed["period"], listed["load"]) == (period, self.load):
                return listed
        levels.append({"period": period, "load": self.load, "paths": []})
        return levels[-1]

    def state(self, label: str, line: Line, levels: dict[Period, float], **content: object) -> None:
        """A heading that a new page repeats opens nothing. With other levels it is another variant's."""
        name = label
        while True:
            self.open_receiver(name, line, **content)
            if all(self.level(period).get("level", level) == level for period, level in levels.items()):
                break
            self.found.sources[f"receivers/{name}"].pop()
            name = unique(label, self.receivers)
            if repeated := self._variant_with(label, levels):
                name = repeated
                continue
            message = (
                f"{label} steht mehrmals mit anderen Pegeln und ist als „{name}“ gelesen. {quoted(line)}"
            )
            self.found.notes.append(Note("unreadable", message, name, ("limits",)))
        for period, level in levels.items():
            self.level(period)["level"] = level
            self.found.sources[f"claims/{name}/{period}/{self.load}"] = [line]

    def _variant_with(self, label: str, levels: dict[Period, float]) -> str | None:
        for name, receiver in self.receivers.items():
            stated = {
                own["period"]: own.get("level") for own in receiver["levels"] if own["load"] == self.load
            }
            if name.startswith(f"{label} (") and all(stated.get(p, own) == own for p, own in levels.items()):
                return name
        return None

    def add_path(self, period: Period, source: str, terms: Terms, line: Line, averaged: bool = False) -> bool:
        if any(abs(value) > _LARGEST_TERM for key, value in terms.items() if key != "distance"):
            return False
        if (rows := self._rows + 1) > MAX_LISTED_PATHS:
            raise InputError(f"Die Listen haben mehr als {MAX_LISTED_PATHS} Zeilen.")
        self._rows = rows
        path: Entry = {key: value for key, value in terms.items() if key != "distance" or 0 < value < 1e6}
        path |= {"source": source[:100].strip() or "ohne Namen", "place": line.place, "averaged": averaged}
        self.level(period)["paths"].append(path)
        if not adds_up(ListedPath.model_construct(**path)):
            self.found.sources[f"rows/{line.place}"] = [line]
        return True

    def _result(self) -> Found:
        found = self.found
        for receiver, lines in self._unread.items():
            whose = f"für {receiver}" if receiver else "ohne erkennbaren Immissionsort"
            message = f"{len(lines)} Zeilen der Liste {whose} sind nicht gelesen. {all_quoted(lines)}"
            found.notes.append(Note("unreadable", message, receiver))
        if self._rows:
            found.notes += self._lacking_lists()
            listing = {
                "program": self.name,
                "receivers": list(self.receivers.values()),
                "sources": self.sources,
            }
            found.document = {"source": f"Listen aus {self.name}", "review": {"listing": listing}}
        else:
            found.used.clear()
        return found

    def _lacking_lists(self) -> Iterator[Note]:
        periods = {own["period"] for receiver in self.receivers.values() for own in receiver["levels"]}
        for name, receiver in self.receivers.items():
            if periods - {own["period"] for own in receiver["levels"] if own["paths"]}:
                message = (
                    f"Für {name} sind nicht zu jedem Zeitraum Zeilen gelesen. Es kann eine Seite fehlen."
                )
                yield Note("unreadable", message, name, ())
        if "night" not in periods:
            yield Note("assumption", "Die Listen gelten nur für den Tag. Ein Nachtbetrieb ist nicht geprüft.")


def _one_row_each(lines: Sequence[Line]) -> Iterator[Line]:
    """Converters to Markdown put the rows of one receiver into one, with breaks inside the cells."""
    for line in lines:
        cells = [cell.split("<br>") for cell in line.raw.split("|")]
        count = max(map(len, cells))
        if count > 1 and len(line.numbers) > 2 * _FIGURES_OF_A_ROW:
            for n in range(count):
                yield replace(line, raw="|".join(own[n] if len(own) == count else "" for own in cells))
        else:
            yield line
