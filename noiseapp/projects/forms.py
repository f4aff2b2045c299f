from django import forms

import calc.project
from calc.geometry.crs import GERMAN_SYSTEMS, crs_name
from calc.project.setting_names import SETTING_CHOICES, SETTING_NAMES
from noiseapp.projects.merging import MergingForm
from noiseapp.web.forms import GermanFloatField

SETTING_HELP = {
    "Windenergieanlagen": {
        "turbine_method": "Die LAI-Hinweise (2016) verlangen für hohe Quellen das Interimsverfahren. Die "
        "beiden Verfahren der DIN ISO 9613-2 dienen dazu, ältere Gutachten nachzurechnen.",
        "uncertainty": "Nach den LAI-Hinweisen erhält der Schallleistungspegel den Zuschlag für die obere "
        "Vertrauensbereichsgrenze. Ältere Gutachten schlagen ihn erst am Immissionsort auf.",
        "sigma_prognosis": "Standardabweichung der Ausbreitungsrechnung; beim Interimsverfahren 1,0 dB.",
        "uncertainty_groups": "Nur bei Fortpflanzung: ob Anlagen mit denselben Emissionsdaten in dieselbe "
        "Richtung abweichen. Das ergibt den größeren Zuschlag.",
        "reference_8khz": "Abstand zum Summenpegel für Modi ohne Oktavpegel. Das Referenzspektrum der LAI "
        "nennt für diese Oktave keinen Wert.",
    },
    "Ausbreitung": {
        "source_method": "Bodendämpfung nach Nr. 7.3.2 (alternativ, A-bewertet) oder Nr. 7.3.1 (allgemein, "
        "je Oktave) der DIN ISO 9613-2.",
        "ground_factor": "Für das allgemeine Verfahren außerhalb aller Bodenflächen: 0 ist hart, 1 porös.",
        "c0": "0 rechnet mit Mitwind in alle Richtungen. Das Interimsverfahren verwendet den Faktor nicht.",
        "temperature": "Für die Luftabsorption. Das Interimsverfahren rechnet immer mit 10 °C.",
        "humidity": "Für die Luftabsorption. Das Interimsverfahren rechnet immer mit 70 %.",
        "reflection_order": "Wie oft ein Strahl an Gebäuden und Schirmen reflektiert werden darf.",
        "split_ratio": "Teilstücke von Linien, Flächen und Wänden bleiben kleiner als dieser Anteil ihres "
        "Abstands zum Immissionsort. Ein kleinerer Wert rechnet feiner und länger.",
    },
    "Beurteilung": {
        "limit_basis": "Gilt für alle Immissionsorte, die keinen eigenen Richtwert haben.",
        "rounding": "Aus 40,46 dB(A) werden einmal gerundet 40, über 40,5 gerundet 41 dB(A). Wo die "
        "Bewertung daran hängt, weist das Ergebnis darauf hin.",
        "impact_threshold": "Der Einwirkungsbereich endet so weit unter dem Richtwert; nach Nr. 2.2 TA Lärm "
        "sind es 10 dB.",
    },
}


class NameForm(forms.Form):
    name = forms.CharField(label="Projektname", max_length=300)


class NewProjectForm(NameForm):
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
        for explanations in SETTING_HELP.values():
            for key, explanation in explanations.items():
                self.add(key, ("settings", key), _setting_field(key, explanation))

    def groups(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[key] for key in keys] for title, keys in SETTING_HELP.items()}


def _setting_field(key: str, explanation: str) -> forms.Field:
    if key not in SETTING_CHOICES:
        return GermanFloatField(label=SETTING_NAMES[key], help_text=explanation)
    return forms.TypedChoiceField(
        label=SETTING_NAMES[key],
        help_text=explanation,
        choices=list(SETTING_CHOICES[key].items()),
        coerce={str(value): value for value in SETTING_CHOICES[key]}.get,
    )
