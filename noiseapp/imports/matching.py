"""Types and modes as a list writes them, resolved against the project and the catalogue."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

import calc.project
from calc.basics.errors import InputError
from calc.project import TurbineType
from noiseapp.accounts.models import Organisation
from noiseapp.catalogue.copying import type_changes
from noiseapp.catalogue.listing import catalogue_types
from noiseapp.fileio.point_rows import MODE_KEYS
from noiseapp.fileio.reading import listed
from noiseapp.fileio.text import quoted
from noiseapp.imports.choices import OFF, ImportChoices
from noiseapp.projects.changes import Change

Row = dict[str, Any]
_MODE_WORD = re.compile("^(betriebsmodus|betriebsweise|modus|mode|bm)")


@dataclass
class WrittenType:
    """The turbines that the file gives one type."""

    text: str
    source: str | None
    """A key of `Matcher.available`."""
    count: int = 0
    modes: dict[str, str | None] = field(default_factory=dict)
    """By the mode as written, or by the key of an unstated one: the mode's id, OFF, or None while open."""


class Matcher:
    def __init__(
        self, document: calc.project.Project, organisation: Organisation, choices: ImportChoices
    ) -> None:
        self._document, self._choices = document, choices
        self._entries = {f"catalogue:{entry.key}": entry for entry in catalogue_types(organisation)}
        self.available = {f"project:{each.id}": each for each in document.turbine_types} | {
            source: entry.turbine_type for source, entry in self._entries.items()
        }
        self.written: dict[str, WrittenType] = {}
        self.changes: list[Change] = []
        self._ids: dict[str, str] = {}

    def resolve(self, row: Row, open_modes: Collection[str]) -> Row:
        """`row` with the project's ids. What has no match leaves the turbine incomplete, never silent."""
        text = row["type"] or ""
        group = self.written.get(text) or self.written.setdefault(text, WrittenType(text, self._source(text)))
        group.count += 1
        resolved = {key: value for key, value in row.items() if key != "needs_mode"} | {"type": None}
        lost = [f"Typ {text}"] if text and group.source is None and "register_id" not in row else []
        if group.source is not None:
            resolved["type"] = self._type_id(group.source)
        for key in MODE_KEYS:
            if row[key] is None and key not in open_modes:
                continue
            written = row[key] or key
            mode = group.modes[written] = self._mode(group, written, is_stated=row[key] is not None)
            resolved[key] = mode or None
            if mode is None:
                resolved["needs_mode"] = True
                lost += [f"{'Tag' if key == 'day_mode' else 'Nacht'} {row[key]}"] if row[key] else []
        if lost:
            resolved["note"] = " ".join(filter(None, [row.get("note"), f"Laut Liste: {', '.join(lost)}."]))
        return resolved

    def notes(self) -> list[str]:
        groups = self.written.values()
        types = [quoted(group.text) for group in groups if group.text and group.source is None]
        modes = [
            quoted(written)
            for group in groups
            for written, mode in group.modes.items()
            if group.source and mode is None and written not in MODE_KEYS
        ]
        copied = [quoted(change.id) for change in self.changes if change.collection == "turbine_types"]
        texts = {
            "Aus dem Katalog ins Projekt kopiert": copied,
            "Ohne passenden Typ in Projekt oder Katalog": types,
            "Ohne passenden Modus": modes,
        }
        return [f"{text}: {listed(names)}." for text, names in texts.items() if names]

    def _source(self, text: str) -> str | None:
        if (chosen := self._choices.types.get(text)) is not None:
            if chosen and chosen not in self.available:
                raise InputError(f"Den Typ {quoted(chosen)} gibt es weder im Projekt noch im Katalog.")
            return chosen or None
        if f"project:{text}" in self.available:
            return f"project:{text}"
        # Only the same name counts: a V150-5.6 is not a V150-4.2. The project's types come first.
        matches = [source for source, each in self.available.items() if _bare(text) in _names(each)]
        shelves = Counter(map(self.shelf, matches))
        return matches[0] if matches and shelves[self.shelf(matches[0])] == 1 else None

    def shelf(self, source: str) -> str:
        if source not in self._entries:
            return "Projekt"
        return "Katalog" if self._entries[source].built_in else "eigener Katalog"

    def _type_id(self, source: str) -> str:
        if source not in self._entries:
            return self.available[source].id
        if source not in self._ids:
            self._ids[source], changes = type_changes(self._document, self._entries[source], self.changes)
            self.changes += changes
        return self._ids[source]

    def _mode(self, group: WrittenType, written: str, *, is_stated: bool) -> str | None:
        if group.source is None:
            return None
        ids = [mode.id for mode in self.available[group.source].modes]
        chosen = self._choices.modes.get(group.text, {}).get(written)
        if chosen in (OFF, *ids):
            return chosen
        if not is_stated or written in ids:
            return written if is_stated else None
        wanted = _MODE_WORD.sub("", _bare(written))
        alike = [id for id in ids if _MODE_WORD.sub("", _bare(id)) == wanted]
        return alike[0] if len(alike) == 1 else None


def match_turbines(
    rows: Iterable[Row], document: calc.project.Project, organisation: Organisation
) -> tuple[list[Row], list[Change], list[str]]:
    """The rows with the project's ids, the changes that add the types which they need, and notes."""
    matcher = Matcher(document, organisation, ImportChoices())
    resolved = [matcher.resolve(row, MODE_KEYS if row.get("needs_mode") else ()) for row in rows]
    return resolved, matcher.changes, matcher.notes()


def _bare(text: str) -> str:
    """Letters, digits, plus signs and decimal marks."""
    return "".join(re.findall(r"[^\W_]|\+|(?<=\d)\.(?=\d)", text.casefold().replace(",", ".")))


def _names(turbine_type: TurbineType) -> set[str]:
    names = filter(None, (turbine_type.id, turbine_type.name))
    return {_bare(maker + name) for name in names for maker in ("", turbine_type.manufacturer or "")} - {""}
