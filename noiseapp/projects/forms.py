from django import forms

import calc.project
from calc.geometry.crs import GERMAN_SYSTEMS, crs_name
from calc.project.settings import SETTINGS
from noiseapp.projects.merging import MergingForm
from noiseapp.web.forms import GermanFloatField

SETTING_HELP = {
    group: {key: setting.help for key, setting in SETTINGS.items() if setting.group == group}
    for group in dict.fromkeys(setting.group for setting in SETTINGS.values())
}


class NameForm(forms.Form):
    name = forms.CharField(label="Projektname", max_length=300)


class NewProjectForm(NameForm):
    kind = forms.ChoiceField(
        label="Art des Vorhabens",
        required=False,
        choices=[("wind", "Windenergie"), ("commercial", "Gewerbe")],
        help_text="Der Editor zeigt die passenden Werkzeuge zuerst. Alle anderen bleiben erreichbar.",
    )
    crs = forms.ChoiceField(
        label="Koordinatensystem",
        required=False,
        initial="EPSG:25832",
        choices=[*((code, crs_name(code)) for code in GERMAN_SYSTEMS), ("", "Lokales System in Metern")],
        help_text="Importierte Koordinaten werden in dieses System umgerechnet.",
    )


class SettingsForm(MergingForm):
    def add_fields(self, document: calc.project.Project) -> None:
        self.add("name", ("name",), forms.CharField(label="Projektname", max_length=300))
        origin = forms.CharField(
            label="Herkunft der Daten", required=False, widget=forms.Textarea({"rows": 2})
        )
        self.add("source", ("source",), origin)
        for key in SETTINGS:
            self.add(
                key, ("settings", key), _setting_field(key), calc.project.Settings.model_fields[key].default
            )

    def groups(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[key] for key in keys] for title, keys in SETTING_HELP.items()}


def _setting_field(key: str) -> forms.Field:
    setting = SETTINGS[key]
    if setting.choices:
        return forms.TypedChoiceField(
            label=setting.label_with_unit,
            help_text=setting.help,
            choices=list(setting.choices.items()),
            coerce={str(value): value for value in setting.choices}.get,
        )
    return GermanFloatField(label=setting.label_with_unit, help_text=setting.help)
