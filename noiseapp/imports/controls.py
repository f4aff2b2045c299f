"""The preview's controls, and the choices that they send back.

Which lists a file needs is known only once it is read, and reading it needs the choices. So each option's
value says itself what it chooses: a JSON list of the keys that lead into `ImportChoices`, and the value.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django import forms
from django.http import QueryDict

from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, PERMIT_LEVEL_NAMES, ROLE_NAMES, number
from calc.basics.json_text import read_json
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.geometry.transform import WGS84, system_name
from calc.validation.fields import validate
from noiseapp.fileio.headings import KEYS, key_name
from noiseapp.fileio.reading import KIND_NAMES, ROOF_NAMES, Column, Kind, Topic, Word
from noiseapp.fileio.text import quoted
from noiseapp.imports.choices import OFF, ImportChoices
from noiseapp.imports.matching import WrittenType
from noiseapp.imports.planning import Plan
from noiseapp.web.forms import GermanFloatField, cleaned

FIELD, KEPT_ON_TOP = "wahl", "oben"
_SYSTEMS = (
    *GERMAN_SYSTEMS,
    WGS84,
    "EPSG:2398",
    "EPSG:2399",
    "EPSG:3396",
    "EPSG:3397",
    "EPSG:3398",
    "EPSG:3399",
)
_SAME_ID = {
    "update": "Werte aus der Datei übernehmen",
    "skip": "im Projekt unverändert lassen",
    "rename": "unter neuer Kennung hinzufügen",
}
_INDOORS = {"move": "0,5 m vor die Fassade rücken", "keep": "stehen lassen (nur über dem Dach)"}
_UNSTATED = {"day_mode": "Modus am Tag, wo keiner steht", "night_mode": "Modus in der Nacht, wo keiner steht"}
_TOPICS: dict[Topic, tuple[str, str, dict[Any, str]]] = {
    "roles": ("Rolle für", "Anlagen ohne Angabe", ROLE_NAMES),
    "areas": (
        "Gebiet für",
        "Zeilen ohne Angabe",
        {code: f"{code}, {name}" for code, name in AREA_NAMES.items()},
    ),
    "layers": ("Ebene", "", {True: "Gebäude", False: "nicht lesen"}),
}
_MOST_SHOWN = 200


@dataclass(frozen=True)
class Select:
    id: str
    label: str
    options: list[tuple[str, str, bool]]
    """Value, text, and whether it is selected."""
    is_open: bool = False


class NumbersForm(forms.Form):
    radius = GermanFloatField(
        label="Umkreis um das Projekt in km", required=False, min_value=0.01, max_value=1000
    )
    height = GermanFloatField(label="Höhe in m, wo die Datei keine nennt", required=False)
    ground = GermanFloatField(label="Geländehöhe in m ü. NHN, wo keine steht", required=False)
    storey_height = GermanFloatField(label="Höhe je Geschoss in m", required=False)


def posted_choices(posted: QueryDict, kind: Kind) -> ImportChoices:
    numbers = cleaned(NumbersForm(posted))
    data: dict[str, Any] = {
        "radius": numbers["radius"] and 1000 * numbers["radius"],
        "height": numbers["height"],
        "ground": numbers["ground"],
    }
    if numbers["storey_height"] is not None:
        data["storey_height"] = numbers["storey_height"]
    columns = []
    try:
        for *keys, last, value in map(read_json, filter(None, posted.getlist(FIELD))):
            if keys[:1] == ["column"]:
                columns.append((keys[1], last, value))
                continue
            target = data
            for key in keys:
                target = target.setdefault(key, {})
            target[last] = value
        # Columns that were assigned for another sheet or kind say nothing about this one.
        scope = _scope(kind, data.get("sheet"))
        assigned = [(letter, key) for table, letter, key in columns if table == scope]
        data["unread"] = [letter for letter, key in assigned if not key]
        data["columns"] = _by_key([(letter, key) for letter, key in assigned if key])
    except (TypeError, ValueError, AttributeError, IndexError):
        raise InputError("Das Formular ist unvollständig. Bitte laden Sie die Seite neu.") from None
    return validate(ImportChoices, data)


def _by_key(assigned: list[tuple[str, str]]) -> dict[str, str]:
    """Column "B.2" is of the second table, and so is its key."""
    columns: dict[str, str] = {}
    for letter, key in assigned:
        first = columns.setdefault(key + "".join(letter.partition(".")[1:]), f"${letter}")
        if first != f"${letter}":
            raise InputError(f"Die Spalten {first[1:]} und {letter} können nicht dasselbe enthalten.")
    return columns


def _scope(kind: Kind, sheet: str | None) -> str:
    return f"{kind} {sheet or ''}"


class Controls:
    def __init__(self, plan: Plan, posted: QueryDict) -> None:
        self._plan, self._reading, self._posted = plan, plan.reading, set(posted.getlist(FIELD))
        self._kept_on_top = set(posted.getlist(KEPT_ON_TOP))

    def _select(
        self, id: str, label: str, keys: list[str], default: str, options: Iterable[tuple[Any, str]]
    ) -> Select:
        values = [(json.dumps([*keys, value]), text) for value, text in options]
        return Select(
            id, label, [("", default, False), *((v, text, v in self._posted) for v, text in values)]
        )

    def _plain(self, key: str, label: str, default: str, options: Iterable[tuple[Any, str]]) -> Select:
        return self._select(key, label, [key], default, options)

    def general(self) -> list[Select]:
        plan, reading, selects = self._plan, self._reading, []
        if len(reading.sheets) > 1 and reading.kind == "buildings" and not reading.words:
            selects.append(self._plain("sheet", "Datei im Archiv", "alle", ((s, s) for s in reading.sheets)))
        if (plan.document.crs or plan.can_adopt_crs) and not reading.is_register:
            found = "" if plan.choices.source_crs else ", ".join(map(system_name, reading.source_systems))
            systems = ((code, system_name(code)) for code in _SYSTEMS)
            selects.append(
                self._plain("source_crs", "Koordinatensystem der Datei", found or "automatisch", systems)
            )
        if plan.can_adopt_crs and (reading.crs != plan.document.crs or not plan.choices.adopt_crs):
            kept = [
                (False, f"beibehalten: {system_name(plan.document.crs) if plan.document.crs else 'lokal'}")
            ]
            selects.append(
                self._plain("adopt_crs", "Koordinatensystem des Projekts", "von der Datei übernehmen", kept)
            )
        if reading.kind == "turbines":
            usual = "Bestand" if reading.is_register else "fragen" if reading.words else "geplant"
            selects.append(
                self._plain("role", "Rolle der Anlagen", f"laut Datei, sonst {usual}", ROLE_NAMES.items())
            )
        if reading.kind == "buildings":
            others = [(roof, name) for roof, name in ROOF_NAMES.items() if roof != "mean"]
            selects.append(self._plain("roof", "Höhe geneigter Dächer", ROOF_NAMES["mean"], others))
            selects.append(self._plain("skip_canopies", "Überdachungen", "übernehmen", [(True, "auslassen")]))
        if any(mode.get("basis") for each in reading.types for mode in each["modes"]):
            label, later = "Die Pegel bestehender Anlagen sind", "später je Modus angeben"
            selects.append(self._plain("permit_level", label, later, PERMIT_LEVEL_NAMES.items()))
        return selects

    def decisions(self) -> list[Select]:
        """What only this file, or its meeting with this project, makes necessary."""
        plan, reading, choices, selects = self._plan, self._reading, self._plan.choices, []
        if len(reading.sheets) > 1 and reading.kind != "buildings":
            found = f"automatisch: {reading.sheet}" if reading.sheet and not choices.sheet else "automatisch"
            selects.append(self._plain("sheet", "Blatt oder Ebene", found, ((s, s) for s in reading.sheets)))
        if reading.has_level_pairs or choices.level_pairs:
            pairs = [(True, "der höhere gilt am Tag, der niedrigere nachts")]
            selects.append(self._plain("level_pairs", "Zwei Pegel in einer Zelle", "offen lassen", pairs))
        if plan.shared_ids or choices.same_id:
            select = self._plain("same_id", "Vorhandene Kennungen", "bitte wählen", _SAME_ID.items())
            selects.append(replace(select, is_open=not choices.same_id))
        if plan.indoor_ids or choices.indoor_receivers:
            select = self._plain(
                "indoor_receivers", "Immissionsorte in Gebäuden", "bitte wählen", _INDOORS.items()
            )
            selects.append(replace(select, is_open=not choices.indoor_receivers))
        if plan.has_twins:
            label = f"{KIND_NAMES[reading.kind]} an schon besetzten Standorten"
            selects.append(
                self._plain("keep_same_place", label, "auslassen", [(True, "trotzdem hinzufügen")])
            )
        return [*selects, *self.words()]

    def columns(self, *, doubtful: bool) -> list[tuple[Column, Select]]:
        """A column that was asked about stays among the doubtful ones once it is answered."""
        kind, choices, asked = self._reading.kind, self._plan.choices, self._reading.asked_columns
        options = [("", "nicht lesen"), *((key, key_name(key, kind)) for key in KEYS[kind])]
        rows = []
        for column in self._reading.columns:
            is_chosen = f"${column.letter}" in choices.columns.values() or column.letter in choices.unread
            is_open = column.letter in asked
            found = key_name(column.key, kind) if column.key else f"– {column.reason}"
            found = "automatisch" if is_chosen else "bitte wählen" if is_open else found
            keys = ["column", _scope(kind, choices.sheet), column.letter]
            label = f"Inhalt der Spalte {column.letter} {column.heading}"
            select = self._select(f"column-{column.letter}", label, keys, found, options)
            if doubtful == (is_open or f"column-{column.letter}" in self._kept_on_top):
                rows.append((column, replace(select, is_open=is_open)))
        return rows

    @property
    def doubtful_columns(self) -> list[tuple[Column, Select]]:
        return self.columns(doubtful=True)

    @property
    def other_columns(self) -> list[tuple[Column, Select]]:
        return self.columns(doubtful=False)

    def words(self) -> list[Select]:
        """A list for each distinct status, subheading, area or layer, the unknown ones first."""
        words = sorted(self._reading.words.values(), key=lambda word: word.meaning is not None)
        return [self._word(word) for word in words if word.meaning != word.text][:_MOST_SHOWN]

    def _word(self, word: Word) -> Select:
        subject, unnamed, names = _TOPICS[word.topic]
        label = f"{subject} {quoted(word.text, 120) if word.text else unnamed} ({word.count}\xa0×)"
        is_chosen = word.text in getattr(self._plan.choices, word.topic)
        found = word.meaning if is_chosen else word.chosen
        id = f"{word.topic}-{list(self._reading.words.values()).index(word)}"
        default = "bitte wählen" if found is None else names[found]
        select = self._select(id, label, [word.topic, word.text], default, names.items())
        return replace(select, is_open=word.chosen is None)

    def types(self) -> list[tuple[Select, list[Select]]]:
        matcher = self._plan.matcher
        labels = {source: matcher.label(source) for source in matcher.available}
        groups = []
        for index, group in enumerate(list(matcher.written.values())[:_MOST_SHOWN]):
            is_chosen = group.text in self._plan.choices.types
            unmatched = "neuer Typ aus den Pegeln der Liste" if group.listed["modes"] else "offen lassen"
            found = "automatisch" if is_chosen else labels.get(group.source or "", unmatched)
            label = f"{group.text or 'Ohne Typangabe'} ({group.count} ×)"
            select = self._select(
                f"type-{index}", label, ["types", group.text], found, [*labels.items(), ("", unmatched)]
            )
            groups.append((select, self._modes(group, f"mode-{index}")))
        return groups

    def _modes(self, group: WrittenType, prefix: str) -> list[Select]:
        """A list for each mode that is not written exactly as its type has it."""
        if group.source is None:
            return []
        modes = self._plan.matcher.available[group.source].modes
        labels = {mode.id: f"{mode.id}, {number(mode.lwa)} dB(A)" for mode in modes} | {OFF: "abgeschaltet"}
        chosen = self._plan.choices.modes.get(group.text, {})
        return [
            self._select(
                f"{prefix}-{index}",
                _UNSTATED.get(written, f"Modus „{written}“"),
                ["modes", group.text, written],
                "offen" if mode is None or written in chosen else labels[mode],
                labels.items(),
            )
            for index, (written, mode) in enumerate(group.modes.items())
            if mode != written and not group.listed_mode(written)
        ]
