"""What differs between two projects and between two results, in German."""

from collections.abc import Iterator, Sequence
from typing import Any

from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import (
    AREA_NAMES,
    LIMIT_KIND_NAMES,
    LOAD_NAMES,
    PERIOD_NAMES,
    PERMIT_LEVEL_NAMES,
    ROLE_NAMES,
    VERDICT_NAMES,
    number,
    plain,
)
from calc.project import LOADS, Project
from calc.project.setting_names import REPORT_FIELD_NAMES, SETTING_CHOICES
from calc.project.settings import SETTINGS
from calc.project_file import dump_project
from calc.result import PeriodResult, ReceiverResult, Result
from calc.validation.fields import FIELD_NAMES

MAX_LINES_PER_LIST = 100
_MAX_IDS_SHOWN = 20
_MAX_TEXT_SHOWN = 80

_NAMES = {
    **FIELD_NAMES,
    **{key: setting.label for key, setting in SETTINGS.items()},
    **REPORT_FIELD_NAMES,
    "source": "Herkunft der Daten",
    "manufacturer": "Hersteller",
    "reference": "Datenquelle",
    "origin": "Herkunft",
    "basis": "Datengrundlage",
    "note": "Bemerkung",
    "group": "Gruppe",
    "kind": "Art",
    "per": "Bezug",
    "sigma_r": "Messunsicherheit",
    "sigma_p": "Serienstreuung",
    "sigma_emission": "Unsicherheit der Emission",
    "k_tn": "Tonhaltigkeit im Nahbereich",
    "area_reason": "Begründung der Gebietseinstufung",
    "limit_reason": "Begründung des Richtwerts",
    "limit_kind": "Art des Richtwerts",
    "permit_level": "Art des genehmigten Pegels",
    "answers": "Antworten auf Vorbehalte",
    "residential": "Wohnnutzung",
    "file": "Datei",
    "sha256": "Inhalt der Datei",
    "caption": "Beschriftung",
    "receiver": "Immissionsort",
    "texts": "Texte",
}
_VALUE_NAMES: dict[str, dict[Any, str]] = {
    **SETTING_CHOICES,
    "role": ROLE_NAMES,
    "area": AREA_NAMES,
    "limit_kind": LIMIT_KIND_NAMES,
    "permit_level": PERMIT_LEVEL_NAMES,
}
_WITHOUT_VALUES = ("sha256", "texts", "answers", "kind", "per", "basis")
_WHEN_EMPTY = {"day_mode": "aus", "night_mode": "aus", "day": "keine", "night": "keine", "sunday": "keine"}
_MEMBER_NAMES = {"modes": "Modus", "openings": "Öffnung"}


def input_changes(old: Project, new: Project) -> list[str]:
    """A line for each changed object, and one for all that a list gained or lost."""
    before, after = dump_project(old), dump_project(new)
    lines: list[str] = []
    for key in Project.model_fields:
        was, now = before.get(key), after.get(key)
        if was == now:
            continue
        if key not in OBJECT_NAMES:
            lines.append(f"Projekt: {'; '.join(_differences(key, was, now))}.")
        elif _has_ids(was) or _has_ids(now):
            lines += shortened(list(_list_changes(OBJECT_NAMES[key], was or [], now or [])))
        elif isinstance(was or now, dict) and (details := list(_in_object(was or {}, now or {}))):
            lines.append(f"{OBJECT_NAMES[key]}: {'; '.join(details)}.")
        elif isinstance(was or now, list):
            lines.append(f"{OBJECT_NAMES[key]}: geändert, jetzt {len(now or ())} Einträge.")
    return lines


def result_changes(old: Result, new: Result) -> list[str]:
    """A line for each receiver of both results whose printed levels or verdicts differ."""
    earlier = {receiver.id: receiver for receiver in old.receivers}
    lines = []
    for receiver in new.receivers:
        if receiver.id not in earlier:
            continue
        for period, was in earlier[receiver.id].periods.items():
            if details := list(_in_period(was, receiver.periods[period])):
                lines.append(f"{receiver.id}, {PERIOD_NAMES[period]}: {'; '.join(details)}.")
        if (measures := _traffic_measures(receiver)) != _traffic_measures(earlier[receiver.id]):
            lines.append(f"{receiver.id}: Maßnahmen beim Verkehr (Nr. 7.4 TA Lärm) sind jetzt {measures}.")
    return lines


def _traffic_measures(receiver: ReceiverResult) -> str:
    return "erforderlich" if receiver.traffic and receiver.traffic.measures_required else "entbehrlich"


def _has_ids(items: Any) -> bool:
    return isinstance(items, list) and bool(items) and isinstance(items[0], dict) and "id" in items[0]


def shortened(lines: list[str]) -> list[str]:
    left = len(lines) - MAX_LINES_PER_LIST
    return lines if left <= 1 else [*lines[:MAX_LINES_PER_LIST], f"… und {left} weitere Änderungen."]


def _list_changes(name: str, old: Sequence[Any], new: Sequence[Any]) -> Iterator[str]:
    was, now = ({item["id"]: item for item in items} for items in (old, new))
    for word, present, other in (("hinzugefügt", now, was), ("entfernt", was, now)):
        if ids := [f"„{key}“" for key in present if key not in other]:
            more = f" und {len(ids) - _MAX_IDS_SHOWN} weitere" if len(ids) > _MAX_IDS_SHOWN else ""
            yield f"{name} {word}: {', '.join(ids[:_MAX_IDS_SHOWN])}{more}."
    for key, item in now.items():
        if key in was and (details := list(_in_object(was[key], item))):
            yield f"{name} „{key}“: {'; '.join(details)}."


def _in_object(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for key in old | new:
        if key == "sunday" and (key in old) != (key in new):
            own = "keine" if (old | new)[key] is None else "eigene"
            steps = (own, "wie am Werktag") if key in old else ("wie am Werktag", own)
            yield f"{_NAMES[key]} {' → '.join(steps)}"
        elif old.get(key) != new.get(key) and (key != "texts" or old.get(key) or new.get(key)):
            yield from _differences(key, old.get(key), new.get(key))


def _differences(key: str, old: Any, new: Any) -> Iterator[str]:
    name = _NAMES.get(key, key)
    if key in _MEMBER_NAMES:
        yield from (
            line.removesuffix(".") for line in _list_changes(_MEMBER_NAMES[key], old or [], new or [])
        )
    elif isinstance(old, dict) and isinstance(new, dict) and key not in _WITHOUT_VALUES:
        yield from (f"{name}, {detail}" for detail in _in_object(old, new))
    elif key in _WITHOUT_VALUES or None in (shown := (_shown(key, old), _shown(key, new))):
        yield f"{name} {'hinzugefügt' if old is None else 'entfernt' if new is None else 'geändert'}"
    elif key in SETTINGS and SETTINGS[key].unit:
        yield f"{name} {shown[0]} → {shown[1]} {SETTINGS[key].unit}"
    else:
        yield f"{'Gebiet' if key == 'area' and isinstance(new, str) else name} {shown[0]} → {shown[1]}"


def _shown(key: str, value: Any) -> str | None:
    """None for a value that is too long to quote."""
    if value is None:
        return _WHEN_EMPTY.get(key, "ohne Angabe")
    if isinstance(value, dict | list):
        return None
    if value in _VALUE_NAMES.get(key, {}):
        return _VALUE_NAMES[key][value]
    if isinstance(value, bool):
        return "ja" if value else "nein"
    if isinstance(value, str):
        return f"„{' '.join(value.split())}“" if len(value) <= _MAX_TEXT_SHOWN else None
    return plain(value)


def _in_period(old: PeriodResult, new: PeriodResult) -> Iterator[str]:
    before, after = _printed(old), _printed(new)
    for name, (value, unit) in after.items():
        if before[name][0] != value:
            yield f"{name} {before[name][0]} → {value}{unit}"


def _printed(period: PeriodResult) -> dict[str, tuple[str, str]]:
    peak = period.peak
    return {
        "Richtwert": (plain(period.limit), " dB(A)"),
        **{LOAD_NAMES[load]: (number(period.load(load)), " dB(A)") for load in LOADS},
        "Unsicherheit": (number(period.uncertainty), " dB"),
        "Beurteilungspegel": (number(period.rated, 0), " dB(A)"),
        "Bewertung": (VERDICT_NAMES[period.verdict], ""),
        "Spitzenpegel": (number(peak.level if peak else None), " dB(A)"),
        "Spitzenpegelkriterium": ("überschritten" if peak and not peak.complies else "eingehalten", ""),
    }
