"""One table's columns while they are being given their keys, and the reason for each that gets none."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from calc.basics.errors import InputError
from noiseapp.fileio.headings import KEYS, key_name, meanings
from noiseapp.fileio.layout import Block
from noiseapp.fileio.reading import Column, Options, Reading, flag, listed
from noiseapp.fileio.table import Cell, Row, cell_text, column_letter
from noiseapp.fileio.terms import FOREIGN, terms_of
from noiseapp.fileio.text import quoted, simplified
from noiseapp.fileio.values import rough_number
from noiseapp.fileio.vocabulary import says_nothing


class Candidate(NamedTuple):
    rank: int
    column: int
    is_sure: bool = True


class Assignment:
    def __init__(self, block: Block, options: Options, reading: Reading) -> None:
        self.block, self.reading, self.kind = block, reading, reading.kind
        self._is_new = block.headings not in reading.layouts
        if self._is_new:
            reading.layouts.append(block.headings)
        number = reading.layouts.index(block.headings) + 1
        self._suffix = f".{number}" if number > 1 else ""
        self._columns = range(block.width)
        self._unread = {column for column in self._columns if self.letter(column) in options.unread}
        self._reasons = dict.fromkeys(self._unread, "auf Wunsch nicht gelesen")
        self.given = self._given(options)
        """The keys that the user has spoken of. None leaves one unread."""
        self.chosen = {key: column for key, column in self.given.items() if column is not None}
        self.parts: dict[str, list[int]] = {}
        """Further columns of a key: minutes and seconds, or the second half of an id."""
        self.rows: list[Row] = []
        self.values: list[list[Cell]] = []
        self.look_at(block.sample)
        self._has_values = list(map(bool, self.values))

    def look_at(self, rows: list[Row]) -> None:
        """From now on, only these rows' values count."""
        self.rows = rows
        self.values = [
            [cell for row in rows if not says_nothing(cell_text(cell := row[column]))]
            for column in self._columns
        ]

    def letter(self, column: int) -> str:
        return column_letter(column) + self._suffix

    def label(self, column: int) -> str:
        heading = self.block.heading(column)
        return f"{self.letter(column)} {quoted(heading)}" if heading else self.letter(column)

    def terms(self, column: int) -> frozenset[str]:
        return terms_of(self.block.heading(column)).found

    def texts(self, column: int) -> list[str]:
        return list(map(cell_text, self.values[column]))

    def numbers(self, column: int, key: str) -> list[float]:
        found = (rough_number(cell, key) for cell in self.values[column])
        return [value for value in found if value is not None]

    def is_free(self, column: int) -> bool:
        taken = [*self.chosen.values(), *(part for parts in self.parts.values() for part in parts)]
        return column not in self._unread and column not in taken

    @property
    def free_columns(self) -> list[int]:
        return [column for column in self._columns if self.values[column] and self.is_free(column)]

    def is_settled(self, *keys: str) -> bool:
        return any(key in self.given or key in self.chosen for key in keys)

    def candidates(self, key: str) -> list[Candidate]:
        """The free columns whose headings mean or resemble `key`, the best first."""
        found: dict[int, Candidate] = {}
        for column in () if key in self.given else filter(self.is_free, self._columns):
            for each in meanings(self.block.heading(column), self.kind):
                if each.key == key:
                    found.setdefault(column, Candidate(each.rank, column, each.is_sure))
        return sorted(found.values(), key=lambda each: (not each.is_sure, each))

    def explain(self, column: int, reason: str) -> None:
        self._reasons[column] = reason

    def is_explained(self, column: int) -> bool:
        return column in self._reasons

    def ask(self, text: str, columns: Iterable[int], keys: Iterable[str]) -> None:
        """A question that is answered by giving one of `columns` one of `keys`, or by leaving it unread."""
        columns = list(columns)
        for column in columns:
            self.explain(column, "Rückfrage")
        answers = [
            flag("column", f"{key}{self._suffix}={column_letter(column)}")
            for key in keys
            for column in columns
        ]
        answers += [flag("unread", self.letter(column)) for column in columns[-1:]]
        self.reading.ask(text, " oder ".join(answers), map(self.letter, columns))

    def ask_which(self, key: str, columns: list[int]) -> None:
        names = f"{', '.join(map(self.label, columns[:-1]))} und {self.label(columns[-1])}"
        text = f"Für „{key_name(key, self.kind)}“ kommen die Spalten {names} in Frage. Welche gilt?"
        self.ask(text, columns, [key])

    def report(self) -> None:
        """Account for every column that holds anything."""
        keys = {column: key for key, columns in self.parts.items() for column in columns}
        keys |= {column: key for key, column in self.chosen.items()}
        columns = [
            Column(
                self.letter(column),
                self.block.heading(column),
                tuple(self.texts(column)[:3]),
                keys.get(column),
                "" if column in keys else self._reason(column),
            )
            for column in self._columns
            if self._has_values[column] or column in keys
        ]
        if self._is_new:
            self.reading.columns += columns
        if unused := [
            f"{quoted(c.heading) if c.heading else c.letter} ({c.reason})" for c in columns if not c.key
        ]:
            self.reading.note(f"Nicht verwendete Spalten: {listed(unused, 40)}.")

    def _reason(self, column: int) -> str:
        usual = "nicht gebraucht" if FOREIGN in self.terms(column) else "nicht erkannt"
        return self._reasons.get(column, usual)

    def _given(self, options: Options) -> dict[str, int | None]:
        given: dict[str, int | None] = {}
        for written, name in options.columns.items():
            key, dot, table = written.partition(".")
            if key not in KEYS[self.kind]:
                raise InputError(
                    f"Die Angabe {quoted(key)} gibt es nicht. Möglich: {', '.join(KEYS[self.kind])}."
                )
            is_own = dot + table == self._suffix
            # A heading means the same in every table, a letter does not.
            column = self._find(name, by_letter=is_own) if name and (is_own or not dot) else None
            if name and is_own and column is None:
                raise InputError(f"Die Spalte {quoted(name)} gibt es nicht.")
            if column is not None or (not name and (is_own or not dot)):
                given[key] = column
        return given

    def _find(self, name: str, *, by_letter: bool) -> int | None:
        letter = re.sub(r"^\$|\.\d+$", "", name)
        lettered = [column for column in self._columns if by_letter and column_letter(column) == letter]
        headed = [c for c in self._columns if simplified(self.block.heading(c)) == simplified(name)]
        return next(iter(lettered if name.startswith("$") else headed or lettered), None)
