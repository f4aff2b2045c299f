"""A draft's values as form fields, each row beside the lines that it was read from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict

from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, LOAD_NAMES, PERIOD_NAMES, ROLE_NAMES, plain
from calc.geometry.crs import GERMAN_SYSTEMS
from calc.project import Settings
from calc.project.settings import SETTINGS
from noiseapp.fileio.numbers import parse_number
from noiseapp.reviews.models import Draft

Data = dict[str, Any]
Range = tuple[float, float]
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


def _choice(names: Mapping[Any, str], required: bool = True) -> forms.Field:
    return forms.TypedChoiceField(choices=list(names.items()), required=required, empty_value=None)


@dataclass
class Line:
    title: str
    fields: list[forms.BoundField] = field(default_factory=list)
    sources: list[list[str]] = field(default_factory=list)
    notes: list[Data] = field(default_factory=list)


@dataclass
class Section:
    title: str
    heading: str
    lines: list[Line]


class CorrectionForm(forms.Form):
    def __init__(self, data: QueryDict | None, draft: Draft) -> None:
        super().__init__(data)
        self.draft, self.document = draft, draft.document or {}
        self._paths: dict[str, tuple[str | int, ...]] = {}
        self.sections = [
            Section("Berechnung", "Einstellung", [self._settings()]),
            Section("Schallleistung", "Typ und Modus", list(self._modes())),
            Section("Windenergieanlagen", "Anlage", list(self._turbines())),
            Section("Immissionsorte", "Immissionsort", list(self._receivers())),
            Section("Angegebene Pegel", "Angabe", list(self._claims())),
        ]

    def _line(
        self,
        title: str,
        source: str,
        base: tuple[str | int, ...],
        cells: Mapping[str, tuple[str, forms.Field]],
    ) -> Line:
        line = Line(title, sources=self.draft.sources.get(source, []))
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

    def _settings(self) -> Line:
        crs = self.document["crs"]
        systems = {crs or "": crs or "lokal in Metern"} | GERMAN_SYSTEMS
        self.document["settings"] = Settings().model_dump() | self.document["settings"]
        cells = {
            "name": ("Vorhaben", forms.CharField(max_length=300)),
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
                "day_mode": ("Modus tags", _choice(own, required=False)),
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
            }
            yield self._line(
                title,
                f"claims/{claim['receiver']}/{claim['period']}/{claim['load']}",
                ("claims", index),
                cells,
            )

    def apply(self, document: Data) -> list[str]:
        """Write the values into `document`, and say which differ from what was read."""
        changes = []
        for name, path in self._paths.items():
            form_field, value = self.fields[name], self.cleaned_data[name]
            if form_field.prepare_value(value) != form_field.prepare_value(form_field.initial):
                _holder(document, path)[path[-1]] = value
                names = dict(getattr(form_field, "choices", ()))
                before, after = (
                    names.get(v or "") if names else form_field.prepare_value(v)
                    for v in (form_field.initial, value)
                )
                changes.append(
                    f"{form_field.widget.attrs['aria-label']} {after or '–'} statt {before or '–'}"
                )
        return changes


def _holder(document: Data, path: tuple[str | int, ...]) -> Any:
    holder: Any = document
    for step in path[:-1]:
        holder = holder[step]
    return holder
