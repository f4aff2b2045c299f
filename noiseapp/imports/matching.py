"""Types and modes as a list writes them, resolved against the project and the catalogue."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import calc.project
from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.project import Mode
from noiseapp.accounts.models import Organisation
from noiseapp.catalogue.copying import type_changes
from noiseapp.catalogue.listing import catalogue_types, type_label
from noiseapp.catalogue.services import unused_id
from noiseapp.fileio.headings import SURCHARGE_KEYS
from noiseapp.fileio.point_rows import MODE_KEYS
from noiseapp.fileio.reading import Reading, listed
from noiseapp.fileio.text import quoted
from noiseapp.imports.choices import OFF, ImportChoices
from noiseapp.imports.type_names import has_power, is_same_type
from noiseapp.projects.changes import Change

Row = dict[str, Any]
_MODE_WORD = re.compile("^(betriebsmodus|betriebsweise|modus|mode|bm)")
_SAME_LEVEL = 0.05


@dataclass
class WrittenType:
    """The turbines that the file gives one type."""

    text: str
    source: str | None
    """A key of `Matcher.available`."""
    listed: dict[str, Any]
    """The type as the file itself describes it."""
    count: int = 0
    modes: dict[str, str | None] = field(default_factory=dict)
    """By the mode as written, or by the key of an unstated one: the mode's id, OFF, or None while open."""
    id: str | None = None
    """In the project."""

    def listed_mode(self, id: str) -> dict[str, Any] | None:
        return next((mode for mode in self.listed["modes"] if mode["id"] == id), None)


class Matcher:
    def __init__(
        self,
        document: calc.project.Project,
        organisation: Organisation,
        choices: ImportChoices,
        reading: Reading,
    ) -> None:
        self._document, self._choices, self._reading = document, choices, reading
        self._listed = {each["id"]: each for each in reading.types}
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
        group = self.written.get(text) or self.written.setdefault(text, self._group(text))
        group.count += 1
        resolved = {key: value for key, value in row.items() if key != "needs_mode"} | {"type": group.id}
        lost = [f"Typ {text}"] if text and group.id is None and "register_id" not in row else []
        for key in MODE_KEYS:
            if row[key] is None and key not in open_modes:
                continue
            written = row[key] or key
            if written not in group.modes:
                group.modes[written] = self._mode(group, written, is_stated=row[key] is not None)
            resolved[key] = group.modes[written] or None
            if group.modes[written] is None:
                resolved["needs_mode"] = True
                lost += [f"{'Tag' if key == 'day_mode' else 'Nacht'} {row[key]}"] if row[key] else []
        rotor = self._type_data(group.id).get("rotor_diameter") if group.id else None
        if rotor and (hub := row["hub_height"]) and hub < rotor / 2:
            resolved["hub_height"] = None
            lost.append(f"Nabenhöhe {plain(hub)} m")
            self._reading.doubt(
                f"{quoted(row['id'])}: Die Nabenhöhe von {plain(hub)} m ist kleiner als der Rotorradius von "
                f"{plain(rotor / 2)} m. Sie bleibt offen.",
                row["id"],
            )
        if lost:
            resolved["note"] = " ".join(filter(None, [row.get("note"), f"Laut Liste: {', '.join(lost)}."]))
        return resolved

    def report(self) -> None:
        """Tell the reading how the names were matched."""
        groups = self.written.values()
        new = [
            change.id for change in self.changes if change.collection == "turbine_types" and not change.before
        ]
        texts = {
            "Typen in anderer Schreibweise": [
                f"{quoted(group.text)} gilt als {quoted(self.label(group.source))}"
                for group in groups
                if group.text and group.source and group.text != self.available[group.source].id
            ],
            "Aus dem Katalog ins Projekt kopiert": [quoted(id) for id in new if id in self._ids.values()],
            "Aus den Pegeln der Liste angelegt": [quoted(id) for id in new if id not in self._ids.values()],
            "Ohne passenden Typ in Projekt oder Katalog": [
                quoted(g.text) for g in groups if g.text and not g.id
            ],
            "Ohne passenden Modus": [
                quoted(written)
                for group in groups
                for written, mode in group.modes.items()
                if group.id and mode is None and written not in MODE_KEYS
            ],
        }
        for text, names in texts.items():
            if names:
                self._reading.note(f"{text}: {listed(names, 40)}.")

    def label(self, source: str) -> str:
        return f"{type_label(self.available[source])} – {self._shelf(source)}"

    def level(self, type_id: str | None, mode_id: str | None) -> float | None:
        modes = self._type_data(type_id).get("modes", []) if type_id else []
        return next((mode["lwa"] for mode in modes if mode["id"] == mode_id), None)

    def _group(self, text: str) -> WrittenType:
        described = self._listed.get(text, {"id": text, "modes": []})
        group = WrittenType(text, self._source(text, described.get("rated_power")), described)
        if group.source:
            group.id = self._type_id(group.source)
        elif described["modes"]:
            taken = {*(each.id for each in self._document.turbine_types), *(str(c.id) for c in self.changes)}
            group.id = unused_id(text, taken)
            self.changes.append(
                Change("turbine_types", group.id, None, described | {"id": group.id, "modes": []})
            )
        return group

    def _source(self, text: str, power: float | None) -> str | None:
        if (chosen := self._choices.types.get(text)) is not None:
            if chosen and chosen not in self.available:
                raise InputError(f"Den Typ {quoted(chosen)} gibt es weder im Projekt noch im Katalog.")
            return chosen or None
        exact = [f"project:{text}"] if f"project:{text}" in self.available else []
        named = exact or [source for source, each in self.available.items() if is_same_type(text, each)]
        matches = [source for source in named if not power or has_power(self.available[source], power)]
        if named and not matches:
            self._reading.doubt(
                f"{quoted(text)} hat laut Liste {plain(power or 0)} kW und gilt deshalb nicht als "
                f"{quoted(self.label(named[0]))}."
            )
        # The project's types come first. Two on one shelf are for the user to choose.
        shelves = Counter(map(self._shelf, matches))
        return matches[0] if matches and shelves[self._shelf(matches[0])] == 1 else None

    def _shelf(self, source: str) -> str:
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

    def _pending(self, type_id: str) -> int | None:
        keys = [(change.collection, change.id) for change in self.changes]
        return keys.index(("turbine_types", type_id)) if ("turbine_types", type_id) in keys else None

    def _type_data(self, type_id: str) -> dict[str, Any]:
        """As it will be after the import."""
        if (index := self._pending(type_id)) is not None:
            return dict(self.changes[index].after)
        return self._document.turbine_type(type_id).model_dump(mode="json")

    def _mode(self, group: WrittenType, written: str, *, is_stated: bool) -> str | None:
        if group.id is None:
            return None
        modes = {mode["id"]: mode for mode in self._type_data(group.id)["modes"]}
        chosen = self._choices.modes.get(group.text, {}).get(written)
        if chosen in (OFF, *modes):
            return chosen
        if not is_stated:
            return None
        wanted = _MODE_WORD.sub("", _bare(written))
        alike = (
            [written] if written in modes else [id for id in modes if _MODE_WORD.sub("", _bare(id)) == wanted]
        )
        found = alike[0] if len(alike) == 1 else None
        own = group.listed_mode(written)
        if own is None:
            return found
        if found and _bears_out(modes[found], own):
            return found
        if found and abs(modes[found]["lwa"] - own["lwa"]) > _SAME_LEVEL:
            self._reading.doubt(
                f"Der Modus {quoted(found)} des Typs {group.id} hat {number(modes[found]['lwa'])} dB(A), "
                "die Liste "
                f"nennt {number(own['lwa'])} dB(A). Es gilt die Liste, als eigener Modus."
            )
        return self._added(group.id, own)

    def _added(self, type_id: str, mode: dict[str, Any]) -> str:
        """The id of the listed mode in its type, which gains it unless an earlier import brought it."""
        data = self._type_data(type_id)
        for other in data["modes"]:
            if Mode.model_validate(other) == Mode.model_validate(mode | {"id": other["id"]}):
                return str(other["id"])
        id = unused_id(mode["id"], {other["id"] for other in data["modes"]})
        after = data | {"modes": [*data["modes"], mode | {"id": id}]}
        if (index := self._pending(type_id)) is None:
            self.changes.append(Change("turbine_types", type_id, data, after))
        else:
            self.changes[index] = replace(self.changes[index], after=after)
        return id


def match_turbines(
    rows: Iterable[Row],
    document: calc.project.Project,
    organisation: Organisation,
    reading: Reading | None = None,
) -> tuple[list[Row], list[Change], list[str]]:
    """The rows with the project's ids, the changes that add the types which they need, and notes.

    The `reading` that the rows come from gives their levels, and gets the notes too.
    """
    told = reading or Reading("turbines")
    matcher = Matcher(document, organisation, ImportChoices(), told)
    resolved = [
        matcher.resolve(
            row, open_modes_of(row, reading) if reading else MODE_KEYS if row.get("needs_mode") else ()
        )
        for row in rows
    ]
    matcher.report()
    return resolved, matcher.changes, told.notes


def open_modes_of(row: Row, reading: Reading) -> list[str]:
    return [key for key in MODE_KEYS if (row["id"], key) in reading.open_modes]


def _bears_out(known: dict[str, Any], listed_mode: dict[str, Any]) -> bool:
    """Whether a mode of that name has the list's level, and whatever else the list says of it."""
    others = [key for key in (*SURCHARGE_KEYS, "octaves", "permit_level") if key in listed_mode]
    is_as_loud = abs(known["lwa"] - listed_mode["lwa"]) <= _SAME_LEVEL
    return bool(is_as_loud) and all(known.get(key) == listed_mode[key] for key in others)


def _bare(text: str) -> str:
    """Letters, digits, plus signs and decimal marks."""
    return "".join(re.findall(r"[^\W_]|\+|(?<=\d)\.(?=\d)", text.casefold().replace(",", ".")))
