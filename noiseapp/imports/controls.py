"""The preview's controls, and the choices that they send back.

Which lists a file needs is known only once it is read, and reading it needs the choices. So each option's
value says itself what it chooses: a JSON list of the keys that lead into `ImportChoices`, and the value.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, ROLE_NAMES, number
from calc.basics.json_text import read_json
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.geometry.transform import WGS84, system_name
from calc.validation.fields import validate
from noiseapp.catalogue.listing import type_label
from noiseapp.fileio.headings import KEYS, key_name
from noiseapp.fileio.reading import KIND_NAMES, ROOF_NAMES, Column, Kind
from noiseapp.imports.choices import OFF, ImportChoices
from noiseapp.imports.matching import WrittenType
from noiseapp.imports.planning import Plan
from noiseapp.web.forms import GermanFloatField, cleaned

FIELD = "wahl"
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
_MOST_TYPES_SHOWN = 40


@dataclass(frozen=True)
class Select:
    id: str
    label: str
    options: list[tuple[str, str, bool]]
    """Value, text, and whether it is selected."""


class NumbersForm(forms.Form):
    radius = GermanFloatField(
        label="Umkreis um das Projekt in km", required=False, min_value=0.01, max_value=1000
    )
    height = GermanFloatField(label="Höhe in m, wo die Datei keine nennt", required=False)


def posted_choices(posted: QueryDict, kind: Kind) -> ImportChoices:
    numbers = cleaned(NumbersForm(posted))
    data: dict[str, Any] = {
        "radius": numbers["radius"] and 1000 * numbers["radius"],
        "height": numbers["height"],
    }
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
        data["columns"] = {key: f"${letter}" for letter, key in assigned if key}
    except (TypeError, ValueError, AttributeError, IndexError):
        raise InputError("Das Formular ist unvollständig. Bitte laden Sie die Seite neu.") from None
    return validate(ImportChoices, data)


def _scope(kind: Kind, sheet: str | None) -> str:
    return f"{kind} {sheet or ''}"


class Controls:
    def __init__(self, plan: Plan, posted: QueryDict) -> None:
        self._plan, self._reading, self._posted = plan, plan.reading, set(posted.getlist(FIELD))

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
        if len(reading.sheets) > 1:
            found = (
                f"automatisch: {reading.sheet}" if reading.sheet and not plan.choices.sheet else "automatisch"
            )
            selects.append(self._plain("sheet", "Blatt oder Ebene", found, ((s, s) for s in reading.sheets)))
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
            usual = ROLE_NAMES["existing" if reading.is_register else "planned"]
            selects.append(
                self._plain("role", "Rolle der Anlagen", f"laut Datei, sonst {usual}", ROLE_NAMES.items())
            )
        if reading.kind == "buildings":
            others = [(roof, name) for roof, name in ROOF_NAMES.items() if roof != "mean"]
            selects.append(self._plain("roof", "Höhe geneigter Dächer", ROOF_NAMES["mean"], others))
            selects.append(self._plain("skip_canopies", "Überdachungen", "übernehmen", [(True, "auslassen")]))
        if plan.shared_ids or plan.choices.same_id:
            selects.append(self._plain("same_id", "Vorhandene Kennungen", "bitte wählen", _SAME_ID.items()))
        if plan.indoor_ids or plan.choices.indoor_receivers:
            label = "Immissionsorte in Gebäuden"
            selects.append(self._plain("indoor_receivers", label, "bitte wählen", _INDOORS.items()))
        if plan.has_twins:
            label = f"{KIND_NAMES[reading.kind]} an schon besetzten Standorten"
            selects.append(
                self._plain("keep_same_place", label, "auslassen", [(True, "trotzdem hinzufügen")])
            )
        return selects

    def columns(self) -> list[tuple[Column, Select]]:
        kind, choices = self._reading.kind, self._plan.choices
        options = [("", "nicht lesen"), *((key, key_name(key, kind)) for key in KEYS[kind])]
        rows = []
        for column in self._reading.columns:
            is_chosen = f"${column.letter}" in choices.columns.values() or column.letter in choices.unread
            found = "automatisch" if is_chosen else key_name(column.key, kind) if column.key else "–"
            keys = ["column", _scope(kind, choices.sheet), column.letter]
            label = f"Inhalt der Spalte {column.letter} {column.heading}"
            rows.append((column, self._select(f"column-{column.letter}", label, keys, found, options)))
        return rows

    def areas(self) -> list[Select]:
        options = [(code, f"{code}, {name}") for code, name in AREA_NAMES.items()]
        return [
            self._select(
                f"area-{index}",
                f"Gebiet für {text or 'Zeilen ohne Angabe'}",
                ["areas", text],
                "bitte wählen",
                options,
            )
            for index, text in enumerate(self._reading.open_areas[:_MOST_TYPES_SHOWN])
        ]

    def types(self) -> list[tuple[Select, list[Select]]]:
        matcher = self._plan.matcher
        labels = {
            source: f"{type_label(each)} – {matcher.shelf(source)}"
            for source, each in matcher.available.items()
        }
        groups = []
        for index, group in enumerate(list(matcher.written.values())[:_MOST_TYPES_SHOWN]):
            is_chosen = group.text in self._plan.choices.types
            found = "automatisch" if is_chosen else labels.get(group.source or "", "offen")
            label = f"{group.text or 'Ohne Typangabe'} ({group.count} ×)"
            options = [*labels.items(), ("", "offen lassen")]
            select = self._select(f"type-{index}", label, ["types", group.text], found, options)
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
            if mode != written
        ]
