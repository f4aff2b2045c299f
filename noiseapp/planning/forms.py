"""The forms only collect; `calc.planning` says what is valid."""

import re
from typing import Any

from django import forms

import calc.project
from calc.basics.german import PERIOD_NAMES
from calc.basics.levels import octaves_from_thirds
from noiseapp.web.forms import GermanFloatField

_PAIR = "\t"
"""Ids hold no tab, so it can join a type and a mode in one choice."""


def _mode_choice(type_id: str | None, mode_id: str) -> tuple[str, str]:
    return f"{type_id}{_PAIR}{mode_id}", f"{type_id}: {mode_id}"


class _Checkboxes(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple(attrs={"class": "choices"})

    def __init__(self, label: str, help_text: str = "") -> None:
        super().__init__(label=label, help_text=help_text, required=False)


class _QuestionForm(forms.Form):
    def offer(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def question(self) -> dict[str, Any]:
        return {key: value for key, value in self.cleaned_data.items() if value is not None}


class _RulesForm(_QuestionForm):
    reserve = GermanFloatField(
        label="Reserve in dB", initial=0, required=False, help_text="Zusätzlicher Abstand zur Rundungsgrenze."
    )
    allowance = _Checkboxes(
        "1-dB-Regel nutzen an",
        "Nr. 3.2.1 Abs. 3 TA Lärm: Die Gesamtbelastung darf 1 dB über dem Richtwert liegen, "
        "wenn es eine Vorbelastung gibt.",
    )
    irrelevance = _Checkboxes(
        "Irrelevanzregel nutzen an",
        "Nr. 3.2.1 Abs. 2 TA Lärm: Es genügt, dass die Zusatzbelastung 6 dB unter dem Richtwert bleibt.",
    )

    def __init__(self, data: Any, document: calc.project.Project, **options: Any) -> None:
        super().__init__(data, **options)
        for name in ("allowance", "irrelevance"):
            self.offer(name, [(receiver.id, receiver.id) for receiver in document.receivers])


class OptimiserForm(_RulesForm):
    allow_shutdown = forms.BooleanField(label="Anlagen dürfen nachts stillstehen", required=False)
    time_limit = GermanFloatField(
        label="Zeitlimit in Sekunden",
        initial=60,
        required=False,
        help_text="Danach gilt der beste gefundene Plan.",
    )
    locked = _Checkboxes("Nachtmodus beibehalten für")
    excluded_modes = _Checkboxes("Diese Modi nicht wählen")

    def __init__(self, data: Any, document: calc.project.Project, last: dict[str, Any] | None) -> None:
        """`last` is the previous question, which the form starts from."""
        initial = last and {**last, "excluded_modes": [_PAIR.join(pair) for pair in last["excluded_modes"]]}
        super().__init__(data, document, initial=initial)
        planned = [turbine for turbine in document.turbines if turbine.role == "planned"]
        types = [kind for kind in document.turbine_types if kind.id in {turbine.type for turbine in planned}]
        self.offer("locked", [(turbine.id, turbine.id) for turbine in planned])
        self.offer(
            "excluded_modes", [_mode_choice(kind.id, mode.id) for kind in types for mode in kind.modes]
        )

    def clean_excluded_modes(self) -> list[list[str]]:
        return [choice.split(_PAIR) for choice in self.cleaned_data["excluded_modes"]]


class HeadroomForm(_RulesForm):
    turbine_type = forms.ChoiceField(label="Anlagentyp")
    hub_height = GermanFloatField(label="Nabenhöhe über Grund in m")
    period = forms.ChoiceField(label="Zeitraum", choices=list(PERIOD_NAMES.items()), initial="night")
    spacing = GermanFloatField(
        label="Rasterweite in m", required=False, help_text="Leer: passend zum Gebiet."
    )

    def __init__(self, data: Any, document: calc.project.Project, last: dict[str, Any] | None) -> None:
        like = next((turbine for turbine in document.turbines if turbine.role == "planned"), None)
        initial = last or (like and {"turbine_type": like.type, "hub_height": like.hub_height})
        super().__init__(data, document, initial=initial or None)
        self.offer("turbine_type", [(kind.id, kind.id) for kind in document.turbine_types])


class WindForm(_QuestionForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    weibull_a = GermanFloatField(label="Skalenparameter A in m/s", required=False)
    weibull_k = GermanFloatField(label="Formparameter k", required=False)
    height = GermanFloatField(
        label="Bezugshöhe über Grund in m", required=False, help_text="Leer: Nabenhöhe."
    )
    shear = GermanFloatField(label="Höhenexponent", required=False, help_text="Leer: 0,2.")


class MeasurementForm(_QuestionForm):
    mode = forms.ChoiceField(label="Typ und Modus")
    octaves = forms.CharField(
        label="Gemessene Oktavpegel 63 Hz bis 8 kHz in dB(A)",
        max_length=1000,
        help_text="Acht A-bewertete Werte ohne Zuschlag, oder 24 Terzen ab 50 Hz; getrennt durch Leerzeichen "
        "oder Semikolon, auch als Zeile aus Excel.",
    )
    uncertainty = GermanFloatField(
        label="Messunsicherheit U in dB", required=False, help_text="Leer: 1,28 σR des Modus."
    )
    reference = forms.CharField(label="Messbericht", required=False, empty_value=None)
    turbines = _Checkboxes("Gilt für", "Keine Auswahl: alle geplanten Anlagen, die in diesem Modus laufen.")

    def __init__(self, *arguments: Any, document: calc.project.Project, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.planned = [turbine for turbine in document.turbines if turbine.role == "planned"]
        modes = {
            _mode_choice(t.type, mode) for t in self.planned for mode in (t.night_mode, t.day_mode) if mode
        }
        self.offer("mode", [("", "bitte wählen"), *sorted(modes)])
        self.offer("turbines", [(turbine.id, turbine.id) for turbine in self.planned])

    def clean_octaves(self) -> list[float]:
        words = re.split(r"[;·\s]+", self.cleaned_data["octaves"].strip("; "))
        levels = [GermanFloatField(unit="dB(A)").clean(word.rstrip(",")) for word in words]
        if len(levels) not in (8, 24):
            raise forms.ValidationError(
                f"Erwartet werden 8 Oktaven oder 24 Terzen; es sind {len(levels)} Werte."
            )
        return octaves_from_thirds(levels).tolist() if len(levels) == 24 else levels

    def question(self) -> dict[str, Any]:
        entered = super().question()
        type_id, mode = entered["mode"].split(_PAIR)
        running = [t.id for t in self.planned if t.type == type_id and mode in (t.day_mode, t.night_mode)]
        return entered | {"mode": mode, "turbines": entered["turbines"] or running}

    def clean(self) -> None:
        type_id = self.cleaned_data.get("mode", "").partition(_PAIR)[0]
        for turbine in self.planned:
            if type_id and turbine.id in self.cleaned_data.get("turbines", ()) and turbine.type != type_id:
                self.add_error("turbines", f"„{turbine.id}“ ist nicht vom Typ „{type_id}“.")


MeasurementForms = forms.formset_factory(
    MeasurementForm, extra=0, min_num=1, validate_min=True, max_num=500, absolute_max=500
)
