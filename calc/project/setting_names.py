"""The German names of the settings, of their choices, and of the author's fields."""

from calc.project.settings import SETTINGS

SETTING_NAMES = {key: setting.label_with_unit for key, setting in SETTINGS.items()}
SETTING_CHOICES = {key: dict(setting.choices) for key, setting in SETTINGS.items() if setting.choices}
REPORT_FIELD_NAMES = {
    "title": "Titel",
    "site": "Standort",
    "number": "Berichtsnummer",
    "date": "Datum",
    "office": "Büro",
    "client": "Auftraggeber",
    "author": "Bearbeitung",
    "checker": "Prüfung",
    "procedure": "Verfahren",
    "site_visit": "Ortsbesichtigung",
}
