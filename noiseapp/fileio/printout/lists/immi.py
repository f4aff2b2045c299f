"""IMMI's "Lange Liste" and its data of the sources."""

import re

from calc.project import Period
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.lists.immi_sources import ELEMENT, SourceData, element_id, period_named
from noiseapp.fileio.printout.lists.program import LOSSES, Program
from noiseapp.fileio.printout.lists.rows import Dialect

_RECEIVER = re.compile(r"[Il1]Pkt ?\w{3}\b ?(.*)")
_PERIOD = re.compile(r"(?:Einstellung.*\s|^)(Werktag|Sonntag|Tag|Nacht)(?: ?\(.*\))?$")
_REFLECTED = 0.15


class Immi(Program):
    name = "IMMI"
    mark = re.compile(r"IPkt ?\d|Lange Liste")
    dialect = Dialect({"Lw": "lw", "Dc": "gain", "Abstand": "distance", **LOSSES, "LfT": "level"})

    def __init__(self) -> None:
        super().__init__()
        self._data = SourceData()
        self._period: Period | None = None

    def take(self, line: Line) -> bool:
        text = line.text
        if self._data.take(line):
            self.receiver = self.head = None
            return True
        if "Einstellung" in text:
            self.note_load(line)
        if (
            (named := _PERIOD.search(text))
            and len(text) < 150
            and ("Einstellung" in text or len(line.words) < 4)
        ):
            if self._period != (period := period_named(named[1])) and self.receiver:
                self.receiver = None
            self._period = period
            return "Einstellung" in text
        if "IPKT" in text and "Bezeichnung" in text:
            # Rows after a receiver whose own line is lost must not count for the one before.
            self.receiver = None
            return True
        return self._receiver(line)

    def _receiver(self, line: Line) -> bool:
        """Name, x, y, z and level. The "Kurze Liste" has limits in their place, and is a table of results."""
        values = [word.value for word in line.words[-4:]]
        if not _RECEIVER.match(line.text) or len(line.words) < 5 or None in values or self._period is None:
            return False
        x, y, _, level = (value or 0.0 for value in values)
        if abs(level) > 200 or (max(abs(x), abs(y)) <= 70 and line.words[-4].decimals < 2):
            return False
        label = " ".join(word.text for word in line.words[1:-4]) or line.words[0].text
        self.state(label[:90].strip(), line, {self._period: level})
        return True

    def add_row(self, line: Line) -> bool:
        assert self.head is not None and self._period is not None
        element, read = ELEMENT.match(line.text), self.head.read(line)
        if not element or not read:
            return False
        source, terms = element_id(element[0]), read[1][""]
        listed = [path["source"] for path in self.level(self._period)["paths"]]
        if source in listed and source != listed[-1]:
            # A source's parts follow one another, so a page with the next receiver's heading is lost.
            self.receiver = None
            return False
        power = self._data.power(source, self._period)
        is_one_path = source.startswith("EZQ") and power is not None and terms["lw"] <= power + _REFLECTED
        return self.add_path(self._period, source, terms, line, averaged=not is_one_path)

    def finish(self) -> None:
        self.sources = self._data.sources()
        self.found.notes += self._data.notes()
