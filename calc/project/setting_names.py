"""The German names of the settings, of their choices, and of the author's fields."""

from typing import Any

from calc.basics.german import METHOD_NAMES

SETTING_NAMES = {
    "turbine_method": "Verfahren für Windenergieanlagen",
    "source_method": "Verfahren für gewerbliche Quellen",
    "uncertainty": "Unsicherheit",
    "uncertainty_groups": "Abhängigkeit der Unsicherheiten",
    "sigma_prognosis": "Prognoseunsicherheit in dB",
    "c0": "Meteorologischer Faktor C₀ in dB",
    "ground_factor": "Bodenfaktor G",
    "temperature": "Lufttemperatur in °C",
    "humidity": "Relative Luftfeuchte in %",
    "reflection_order": "Reflexionen",
    "rounding": "Rundung",
    "reference_8khz": "Referenzspektrum bei 8 kHz in dB",
    "impact_threshold": "Grenze des Einwirkungsbereichs in dB",
    "limit_basis": "Grundlage der Richtwerte",
    "split_ratio": "Zerlegungsfaktor",
}
SETTING_CHOICES: dict[str, dict[Any, str]] = {
    "turbine_method": METHOD_NAMES,
    "source_method": {key: METHOD_NAMES[key] for key in ("alternative", "general")},
    "uncertainty": {
        "emission": "Zuschlag auf die Emission",
        "propagated": "Fortpflanzung zum Immissionsort",
        "none": "Kein Zuschlag",
    },
    "uncertainty_groups": {"mode": "Gleicher Typ und Modus gemeinsam", "turbine": "Jede Anlage für sich"},
    "reflection_order": {0: "Keine", 1: "Erste Ordnung", 2: "Bis zur zweiten Ordnung"},
    "rounding": {"once": "Einmal, auf ganze dB", "twice": "Zweimal, über eine Nachkommastelle"},
    "limit_basis": {
        "ta_laerm": "TA Lärm Nr. 6.1",
        "rare_event": "Seltene Ereignisse, TA Lärm Nr. 6.3",
        "din_18005": "Orientierungswerte der DIN 18005",
    },
}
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
