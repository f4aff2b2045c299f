"""CadnaA's calculation protocol: a block for each receiver, and in it a table for each source's segments."""

import math
import re
from dataclasses import replace

from calc.project import Period
from noiseapp.fileio.printout.lines import Line, word_of
from noiseapp.fileio.printout.lists.program import LOSSES, Program
from noiseapp.fileio.printout.lists.rows import Dialect
from noiseapp.fileio.printout.notes import Note, all_quoted

_RECEIVER = re.compile(r"(?:Immissionspunkt|Immissionsort|Empfänger|Receiver)(?:$| (?=Bez|Name))")
_FIELD = re.compile(r"\b(Bez(?:eichnung)?\.?|Name|ID|X|Y|Z): ?(.*?)(?= (?:ID|X|Y|Z):|$)")
_SOURCE = re.compile(r"(?:Bez(?:eichnung)?\.?|Name): ?[\"'„“”]*(.*?)[\"'“”]*, ID: ?[\"'„“”]*([^\"'“”]*)")
_LETTERS: dict[Period, str] = {"weekday": "DT", "night": "N"}
_SEGMENT = re.compile(r"\d+ (\S+) (\S+) (\S+) (\d+) (?:([DEN]{1,3}|T) )?(?:A|[\d.,]+) (.*)")
_SILENT = -80.0


class Cadnaa(Program):
    name = "CadnaA"
    mark = re.compile(r"\bl/a\b|\bLxT\b|\bRefl\.\s+(DEN|Freq)")
    dialect = Dialect(
        {
            "Lw": "lw",
            "LxT": "lw:day",
            "LxN": "lw:night",
            "[lI1]/a": "size",
            r"Einw\.?-?Zeit|Einw\.|Optime|Zeitkorr\S*|Zeit": "time",
            "K[0o]|D[ic]": "gain",
            **LOSSES,
            "R[VL]": "a_misc",
            "Lr": "level",
            "LrT": "level:day",
            "LrN": "level:night",
        }
    )

    def __init__(self) -> None:
        super().__init__()
        self._fields: dict[str, str] | None = None
        self._heading: Line | None = None
        self._position: list[float] = []
        self._source = ""
        self._evenings: list[Line] = []

    def take(self, line: Line) -> bool:
        if source := _SOURCE.search(line.text):
            self._open()
            self._source = source[2].strip(" !") or source[1]
            return True
        is_opening = _RECEIVER.match(line.text) is not None
        fields = {key[:2]: value for key, value in _FIELD.findall(line.text)}
        # Without its first line, a block still begins with its name.
        if is_opening or (self._fields is None and self.receiver and fields.keys() & {"Be", "Na", "X"}):
            self._fields, self._heading, self.receiver = {}, line, None
        if self._fields is None or not (fields or is_opening):
            return False
        self._fields |= fields
        return True

    def _open(self) -> None:
        if self._fields and self._heading:
            name = self._fields.get("Be") or self._fields.get("Na")
            self.open_receiver(name or self._fields.get("ID") or self._heading.place, self._heading)
            words = (word_of(self._fields.get(key, "").removesuffix("m").strip(), 0, True) for key in "XYZ")
            self._position = [word.value for word in words if word.value is not None]
        self._fields = None

    def add_row(self, line: Line) -> bool:
        assert self.head is not None
        segment = _SEGMENT.fullmatch(line.text)
        read = segment and self.head.read(replace(line, raw=segment[6]))
        if not segment or not read or read[0]:
            return False
        start = [value for n in (1, 2, 3) if (value := word_of(segment[n], 0, True).value) is not None]
        when, added = segment[5] or "DN", []
        if when == "E":
            self._evenings.append(line)
        named = [period for period, letters in _LETTERS.items() if set(letters) & set(when)]
        periods: dict[str, list[Period]] = {"day": ["weekday"], "night": ["night"], "": named}
        for key, terms in read[1].items():
            if segment[4] == "0" and len(start) == len(self._position) == 3:
                terms["distance"] = round(math.dist(start, self._position), 2)
            if terms["level"] > _SILENT:
                added += [self.add_path(period, self._source, terms, line) for period in periods[key]]
        return all(added)

    def finish(self) -> None:
        if self._evenings:
            message = (
                f"{len(self._evenings)} Zeilen gelten nur für den Abend oder die Ruhezeit (E). Wie sie in "
                "den "
                "Tag eingehen, zeigt die Liste nicht; sie sind nicht mitgezählt. "
                f"{all_quoted(self._evenings)}"
            )
            self.found.notes.append(Note("unreadable", message, doubts=()))
