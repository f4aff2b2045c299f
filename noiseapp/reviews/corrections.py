"""A draft's values as form fields, each row beside the lines that it was read from."""

import copy
import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from django import forms
from django.http import QueryDict

from calc.assessment.audit.rows import adds_up
from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, LOAD_NAMES, PERIOD_NAMES, ROLE_NAMES, plain
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.project import Settings
from calc.project.listing import ListedPath
from calc.project.review import READING_NOTE_NAMES, ReadingNote
from calc.project.settings import SETTINGS
from noiseapp.fileio.numbers import parse_number
from noiseapp.reviews import amendments
from noiseapp.reviews.models import Draft
from noiseapp.reviews.presenting import shown_lines

Data = dict[str, Any]
Range = tuple[float, float]
Path = tuple[str | int, ...]
Cells = dict[str, tuple[str, forms.Field]]
_TERMS = {
    "lw": "Lw",
    "gain": "Richtwirkung",
    "time": "Zeit",
    "a_div": "Adiv",
    "a_atm": "Aatm",
    "a_gr": "Agr",
    "a_bar": "Abar",
    "c_met": "Cmet",
    "level": "Teilpegel",
}
_MOST_ROWS = 100
_COORDINATES, _ORDINARY = (1e4, 4e7), (-500.0, 999.0)


class _NumberField(forms.CharField):
    """Takes numbers as reports print them. With `count`, that many, parted by spaces or semicolons."""

    def __init__(self, plausible: Range = _ORDINARY, count: int | None = None, **options: Any) -> None:
        size = "octaves" if count else "coordinate" if plausible is _COORDINATES else "figure"
        super().__init__(widget=forms.TextInput(attrs={"class": f"num {size}"}), **options)
        self.plausible, self.count = plausible, count

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return "  ".join(map(plain, value))
        return plain(value) if isinstance(value, int | float) else value

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        if not text:
            return None
        if text == self.prepare_value(self.initial):
            return self.initial
        try:
            parts = text.replace(";", " ").split() if self.count else [text]
            numbers = [parse_number(part, self.plausible) for part in parts]
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if self.count and len(numbers) != self.count:
            raise forms.ValidationError(f"Es braucht {self.count} Werte, nicht {len(numbers)}.")
        return numbers if self.count else numbers[0]


class _Text(forms.CharField):
    """One line, whatever the stored text has."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, empty_value=None, **options)

    def prepare_value(self, value: Any) -> Any:
        return " ".join(value.split()) if value else None


class _Date(forms.DateField):
    """Gives the date as a project file has it."""

    def __init__(self) -> None:
        super().__init__(required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))

    def clean(self, value: Any) -> str | None:
        date: datetime.date | None = super().clean(value)
        return date.isoformat() if date else None


def _choice(names: Mapping[Any, str], required: bool = True) -> forms.Field:
    return forms.TypedChoiceField(choices=list(names.items()), required=required, empty_value=None)


@dataclass
class Line:
    title: str
    fields: list[forms.BoundField] = field(default_factory=list)
    sources: list[Data] = field(default_factory=list)
    notes: list[Data] = field(default_factory=list)


@dataclass
class Section:
    title: str
    heading: str
    """Of its first column. Empty for a single line, which is no table."""
    lines: list[Line]


class CorrectionForm(forms.Form):
    def __init__(self, data: QueryDict | None, draft: Draft) -> None:
        super().__init__(data)
        self.draft, self.document = draft, copy.deepcopy(draft.document or {})
        self._paths: dict[str, Path] = {}
        self._listing = self.document["review"].get("listing") or {}
        amendments.unfold(self.document)
        self.notes = list(self._notes())
        self.sections = [
            Section("Gutachten", "", [self._particulars()]),
            Section(
                "Berechnung",
                "",
                [self._settings()] if self.document.get("turbines") or not self._listing else [],
            ),
            Section("Schallleistung", "Typ und Modus", list(self._modes())),
            Section("Windenergieanlagen", "Anlage", list(self._turbines())),
            Section("Immissionsorte", "Immissionsort", list(self._receivers())),
            Section("Angegebene Pegel", "Angabe", list(self._claims())),
            Section("Immissionsorte ohne Nachrechnung", "Immissionsort", list(self._listed_receivers())),
            Section("Pegel ohne Nachrechnung", "Angabe", list(self._listed_levels())),
            Section("Zeilen, die nicht aufgehen", "Zeile", list(self._listed_rows())),
        ]

    def _line(
        self,
        title: str,
        source: str,
        base: Path,
        cells: Mapping[str, tuple[str, forms.Field]],
    ) -> Line:
        line = Line(title, sources=shown_lines(self.draft, source))
        subject = source.partition("/")[2]
        line.notes = [
            n for n in self.document["review"].get("notes", []) if subject and n.get("subject") == subject
        ]
        for key, (label, form_field) in cells.items():
            path = (*base, *key.split("."))
            name = "-".join(map(str, path))
            form_field.label, form_field.initial = label, _holder(self.document, path).get(path[-1])
            form_field.widget.attrs["aria-label"] = f"{title}: {label}"
            self.fields[name], self._paths[name] = form_field, path
            line.fields.append(self[name])
        return line

    def _notes(self) -> Iterator[Data]:
        for index, note in enumerate(self.document["review"].get("notes", [])):
            shown = note | {"name": READING_NOTE_NAMES[note["kind"]]}
            if self.draft.spots:
                shown["pages"] = list(dict.fromkeys(re.findall(r"Seiten? (\d+)", note["message"])))[:6]
            if note["kind"] != "assumption" or ReadingNote.model_construct(**note).open_doubts:
                box = forms.BooleanField(required=False)
                cells: Cells = {"settled": ("am Original geklärt", box)}
                title = f"{shown['name']} „{note['message'][:60]}…“"
                shown["box"] = self._line(title, "", ("review", "notes", index), cells).fields[0]
            yield shown

    def _particulars(self) -> Line:
        cells: Cells = {
            "name": ("Vorhaben", forms.CharField(max_length=300)),
            "report.office": ("Büro", _Text(max_length=600)),
            "report.author": ("Bearbeitung", _Text(max_length=300)),
            "report.number": ("Berichtsnummer", _Text(max_length=300)),
            "report.date": ("Datum", _Date()),
        }
        return self._line("Allgemein", "report", (), cells)

    def _settings(self) -> Line:
        crs = self.document["crs"]
        systems = {crs or "": crs or "lokal in Metern"} | GERMAN_SYSTEMS
        self.document["settings"] = Settings().model_dump() | self.document["settings"]
        cells = {
            "crs": ("Koordinatensystem", _choice(systems, required=crs is not None)),
        }
        for key in ("turbine_method", "c0", "uncertainty", "sigma_prognosis"):
            setting = SETTINGS[key]
            field = _choice(dict(setting.choices)) if setting.choices else _NumberField()
            cells[f"settings.{key}"] = (setting.label_with_unit, field)
        return self._line("Allgemein", "settings", (), cells)

    def _modes(self) -> Iterator[Line]:
        for outer, entry in enumerate(self.document.get("turbine_types", [])):
            for inner, mode in enumerate(entry["modes"]):
                cells: dict[str, tuple[str, forms.Field]] = {
                    "lwa": ("LWA in dB(A)", _NumberField()),
                    "octaves": ("Oktaven 63 Hz bis 8 kHz", _NumberField(count=8, required=False)),
                    "surcharge": ("Weiterer Zuschlag (leer: nach LAI)", _NumberField(required=False)),
                    "included": ("Darin als Zuschlag", _NumberField(required=False)),
                    "sigma_r": ("σR", _NumberField(required=False)),
                    "sigma_p": ("σP", _NumberField(required=False)),
                    "sigma_emission": ("σ der Emission (nur am Immissionsort)", _NumberField(required=False)),
                }
                base = ("turbine_types", outer, "modes", inner)
                yield self._line(
                    f"{entry['id']}, {mode['id']}", f"modes/{entry['id']}/{mode['id']}", base, cells
                )

    def _position(self) -> dict[str, tuple[str, forms.Field]]:
        return {
            "x": ("Ost", _NumberField(_COORDINATES)),
            "y": ("Nord", _NumberField(_COORDINATES)),
            "ground": ("Gelände (Z) in m ü. NHN", _NumberField(required=False)),
        }

    def _turbines(self) -> Iterator[Line]:
        modes = {
            t["id"]: {m["id"]: m["id"] for m in t["modes"]} for t in self.document.get("turbine_types", [])
        }
        for index, turbine in enumerate(self.document.get("turbines", [])):
            own = {"": "abgeschaltet"} | modes.get(turbine["type"], {})
            cells = self._position() | {
                "hub_height": ("Nabe in m ü. Grund", _NumberField(required=False)),
                "role": ("Rolle", _choice(ROLE_NAMES)),
                "night_mode": ("Modus nachts", _choice(own, required=False)),
                "day_mode": (
                    "Modus tags",
                    _choice(own | {amendments.UNREAD: "nicht angegeben"}, required=False),
                ),
            }
            yield self._line(turbine["id"], f"turbines/{turbine['id']}", ("turbines", index), cells)

    def _receivers(self) -> Iterator[Line]:
        for index, receiver in enumerate(self.document.get("receivers", [])):
            receiver.setdefault("height", 5)
            cells = self._position() | {
                "height": ("Höhe in m ü. Grund", _NumberField()),
                "area": ("Gebiet", _choice(AREA_NAMES)),
                "limit_night": ("Abweichender Nachtrichtwert", _NumberField(required=False)),
            }
            yield self._line(receiver["id"], f"receivers/{receiver['id']}", ("receivers", index), cells)

    def _claims(self) -> Iterator[Line]:
        for index, claim in enumerate(self.document.get("claims", [])):
            title = f"{claim['receiver']}, {LOAD_NAMES[claim['load']]}, {PERIOD_NAMES[claim['period']]}"
            cells: dict[str, tuple[str, forms.Field]] = {
                "level": ("Pegel in dB(A)", _NumberField()),
                "limit": ("Richtwert in dB(A)", _NumberField(required=False)),
                "load": ("Belastung", _choice(LOAD_NAMES)),
                "period": ("Zeitraum", _choice(PERIOD_NAMES)),
            }
            yield self._line(
                title,
                f"claims/{claim['receiver']}/{claim['period']}/{claim['load']}",
                ("claims", index),
                cells,
            )

    def _listed_receivers(self) -> Iterator[Line]:
        for index, receiver in enumerate(self._listing.get("receivers", [])):
            cells: Cells = {"area": ("Gebiet", _choice({"": "nicht angegeben"} | AREA_NAMES, required=False))}
            if self.document.get("turbines"):
                cells |= {
                    "east": ("Ost", _NumberField(_COORDINATES, required=False)),
                    "north": ("Nord", _NumberField(_COORDINATES, required=False)),
                    "ground": ("Gelände (Z) in m ü. NHN", _NumberField(required=False)),
                    "height": ("Höhe in m ü. Grund", _NumberField(required=False)),
                }
            yield self._line(
                receiver["id"],
                f"receivers/{receiver['id']}",
                ("review", "listing", "receivers", index),
                cells,
            )

    def _each_listed_level(self) -> Iterator[tuple[str, Path, Data]]:
        for outer, receiver in enumerate(self._listing.get("receivers", [])):
            for inner, level in enumerate(receiver.get("levels", [])):
                yield receiver["id"], ("review", "listing", "receivers", outer, "levels", inner), level

    def _listed_levels(self) -> Iterator[Line]:
        for name, base, level in self._each_listed_level():
            load = level.setdefault("load", "additional")
            cells: Cells = {
                "level": ("Pegel in dB(A)", _NumberField(required=False)),
                "limit": ("Richtwert in dB(A)", _NumberField(required=False)),
                "load": ("Belastung", _choice(LOAD_NAMES)),
            }
            title = f"{name}, {LOAD_NAMES[load]}, {PERIOD_NAMES[level['period']]}"
            yield self._line(title, f"claims/{name}/{level['period']}/{load}", base, cells)

    def _listed_rows(self) -> Iterator[Line]:
        rows = (
            (name, (*base, "paths", index), path)
            for name, base, level in self._each_listed_level()
            for index, path in enumerate(level.get("paths", []))
            if not adds_up(ListedPath.model_construct(**path))
        )
        for name, base, path in islice(rows, _MOST_ROWS):
            path |= {key: path.get(key, 0.0) for key in _TERMS}
            cells: Cells = {key: (label, _NumberField()) for key, label in _TERMS.items()}
            yield self._line(f"{name}, {path['source']}", f"rows/{path['place']}", base, cells)

    def apply(self, document: Data) -> list[str]:
        """Write the values into `document`, and say which differ from what was read."""
        changes = []
        document |= copy.deepcopy(self.document)
        for name, path in self._paths.items():
            form_field, value = self.fields[name], self.cleaned_data[name]
            if isinstance(form_field, forms.BooleanField):
                if value:
                    changes.append(amendments.settle(_holder(document, path)))
            elif form_field.prepare_value(value) != form_field.prepare_value(form_field.initial):
                _holder(document, path)[path[-1]] = value
                names = dict(getattr(form_field, "choices", ()))
                before, after = (
                    names.get(v or "") if names else form_field.prepare_value(v)
                    for v in (form_field.initial, value)
                )
                changes.append(
                    f"{form_field.widget.attrs['aria-label']} {after or '–'} statt {before or '–'}"
                )
        return changes + amendments.fold(document)


def _holder(document: Data, path: Path) -> Any:
    holder: Any = document
    for step in path[:-1]:
        holder = holder[step]
    return holder
