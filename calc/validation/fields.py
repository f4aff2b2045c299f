"""Pydantic's findings as German problems that name the object and the key."""

import difflib
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from calc.basics.errors import OBJECT_NAMES, InputError, Problem
from calc.basics.german import plain
from calc.project.emissions import EMISSION_KINDS
from calc.project.settings import SETTINGS

ModelT = TypeVar("ModelT", bound=BaseModel)

FIELD_NAMES = {
    # The later entries win: they name the keys that other objects have too.
    **{key: setting.label for key, setting in SETTINGS.items()},
    **{key: entry.label for kind in EMISSION_KINDS.values() for key, entry in kind.inputs.items()},
    "id": "Kennung",
    "name": "Bezeichnung",
    "crs": "Koordinatensystem",
    "type": "Anlagentyp",
    "role": "Rolle",
    "x": "Ostwert",
    "y": "Nordwert",
    "ground": "Geländehöhe über NHN",
    "height": "Höhe über Grund",
    "hub_height": "Nabenhöhe über Grund",
    "top": "Oberkante über Grund",
    "tops": "Oberkanten über NHN",
    "heights": "Höhen der Abschnitte",
    "on": "Steht auf",
    "most_height": "Größte Höhe",
    "segment_length": "Länge der Abschnitte",
    "enabled": "Eingeschaltet",
    "mass": "Flächenbezogene Masse",
    "times": "Betriebszeiten",
    "operating_times": "Betriebszeiten",
    "weekday": "Werktag",
    "confirmed": "Bestätigte Vorlagen",
    "daily_mean": "Mittel über 16 Stunden",
    "day_mode": "Modus am Tag",
    "night_mode": "Modus in der Nacht",
    "modes": "Betriebsmodi",
    "rotor_diameter": "Rotordurchmesser",
    "rated_power": "Nennleistung",
    "power": "Leistung",
    "power_curve": "Leistungskurve",
    "lwa": "Schallleistungspegel",
    "lwa_max": "Spitzen-Schallleistungspegel",
    "lwa_by_hub_wind": "Pegel je Windgeschwindigkeit",
    "octaves": "Oktavpegel",
    "measurements": "Einzelmessungen",
    "surcharge": "Zuschlag",
    "k_t": "Tonzuschlag",
    "k_i": "Impulszuschlag",
    "area": "Gebiet oder Fläche",
    "limit_day": "Richtwert am Tag",
    "limit_night": "Richtwert in der Nacht",
    "day": "Emission am Werktag",
    "sunday": "Emission am Sonntag",
    "night": "Emission in der Nacht",
    "hours": "Betriebsstunden",
    "rest_hours": "Stunden in Ruhezeiten",
    "events": "Ereignisse",
    "rest_events": "Ereignisse in Ruhezeiten",
    "level": "Pegel",
    "geometry": "Geometrie",
    "points": "Punkte",
    "footprint": "Grundriss",
    "polygon": "Umriss",
    "line": "Verlauf",
    "reflection_loss": "Reflexionsverlust",
    "ground_factor": "Bodenfaktor",
    "radiation": "Abstrahlung",
    "wall_insulation": "Schalldämm-Maß der Wände",
    "roof_insulation": "Schalldämm-Maß des Dachs",
    "open_insulation": "Schalldämm-Maß im offenen Zustand",
    "openings": "Öffnungen",
    "walls": "Wände",
    "wall": "Wand",
    "width": "Breite",
    "bottom": "Unterkante",
    "position": "Lage",
    "speed": "Geschwindigkeit",
    "correction": "Korrektur",
    "d_omega": "Raumwinkelmaß",
    "directivity": "Richtwirkung",
    "courtyards": "Innenhöfe",
    "reserve": "Reserve",
    "time_limit": "Zeitlimit",
    "spacing": "Rasterweite",
    "weibull_a": "Skalenparameter A",
    "weibull_k": "Formparameter k",
    "shear": "Höhenexponent",
}

_CAUSES = {
    "missing": "fehlt",
    "finite_number": "muss eine endliche Zahl sein, ist aber {value}",
    "float_type": "muss eine Zahl sein, ist aber {value}",
    "int_type": "muss eine ganze Zahl sein, ist aber {value}",
    "bool_type": "muss true oder false sein, ist aber {value}",
    "string_type": "muss ein Text sein, ist aber {value}",
    "string_unicode": "enthält ungültige Zeichen",
    "string_too_short": "darf nicht leer sein",
    "string_too_long": "darf höchstens {max_length} Zeichen haben",
    "tuple_type": "muss eine Liste sein, ist aber {value}",
    "model_type": "muss ein Objekt sein, ist aber {value}",
    "model_attributes_type": "muss ein Objekt sein, ist aber {value}",
    "dict_type": "muss ein Objekt sein, ist aber {value}",
    "too_short": "braucht mindestens {min_length} Einträge, hat aber {actual_length}",
    "too_long": "darf höchstens {max_length} Einträge haben",
    "greater_than": "muss größer als {gt} sein, ist aber {value}",
    "greater_than_equal": "muss mindestens {ge} sein, ist aber {value}",
    "less_than": "muss kleiner als {lt} sein, ist aber {value}",
    "less_than_equal": "darf höchstens {le} sein, ist aber {value}",
    "literal_error": "muss {expected} sein, ist aber {value}",
    "union_tag_invalid": "hat die unbekannte Art (kind) „{tag}“; möglich sind {expected_tags}",
    "union_tag_not_found": "braucht eine Art (kind)",
    "value_error": "{error}",
}


def validate(model: type[ModelT], data: Any, *, collection: str | None = None) -> ModelT:
    """`data` as `model`, or InputError. Name the `collection` when `data` is one object of a project."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)[:200]
    # A list that lost a bad entry is also reported as too short, which would mislead.
    parents = {detail["loc"][:end] for detail in details for end in range(len(detail["loc"]))}
    details = [d for d in details if d["type"] != "too_short" or d["loc"] not in parents]
    raise InputError(_problem(detail, data, collection) for detail in details)


def _problem(detail: Mapping[str, Any], data: Any, collection: str | None) -> Problem:
    location = list(detail["loc"])
    subject = None
    if collection is not None:
        subject = _identity(data, None)
    elif location and location[0] in OBJECT_NAMES and detail["loc"] != (location[0],):
        collection = str(location.pop(0))
        data = _child(data, collection)
        if isinstance(location[0], int):
            position = location.pop(0)
            data = _child(data, position)
            subject = _identity(data, position)

    words, keys = _walk(location, data)
    if detail["type"] == "extra_forbidden":
        words[-1] = f"Den Schlüssel „{_shorten(keys[-1])}“"
        cause = f"gibt es nicht{_suggestion(keys[-1])}"
    else:
        cause = _cause(detail)
    return Problem(
        f"{', '.join(words) or 'Der Eintrag'} {cause}.", collection, subject, ".".join(keys) or None
    )


def _walk(location: list[Any], data: Any) -> tuple[list[str], list[str]]:
    """The steps of `location` in words, and as keys."""
    words: list[str] = []
    keys: list[str] = []
    for step in location:
        is_union_tag = isinstance(step, str) and (step.startswith("<") or step == _child(data, "kind"))
        if is_union_tag and not (isinstance(data, dict) and step in data):
            continue
        data = _child(data, step)
        if isinstance(step, int) and keys[-1:] == ["modes"]:
            words[-1] = f"Modus „{_identity(data, step)}“"
        elif isinstance(step, int):
            words.append(f"{step + 1}. Wert")
        else:
            words.append(f"{FIELD_NAMES[step]} ({step})" if step in FIELD_NAMES else _shorten(step))
        keys.append(str(step))
    return words, keys


def _child(data: Any, step: Any) -> Any:
    if isinstance(data, dict):
        return data.get(step)
    if isinstance(data, list | tuple) and isinstance(step, int) and step < len(data):
        return data[step]
    return None


def _identity(data: Any, position: int | None) -> str | None:
    for keys in (("id",), ("source", "receiver"), ("receiver",)):
        values = [_child(data, key) for key in keys]
        if all(isinstance(value, str | int) and str(value).strip() for value in values):
            return " → ".join(_shorten(value) for value in values)
    return None if position is None else f"Nr. {position + 1}"


def _cause(detail: Mapping[str, Any]) -> str:
    context = {
        key: plain(value) if isinstance(value, float) else _shorten(value, 300).replace("' or '", "' oder '")
        for key, value in detail.get("ctx", {}).items()
    }
    if detail["type"] == "int_type" and isinstance(detail["input"], float):
        return f"muss eine ganze Zahl ohne Nachkommastellen sein, ist aber {detail['input']}"
    template = _CAUSES.get(detail["type"], "hat den ungültigen Wert {value}")
    return template.format(**{**context, "value": _shown(detail["input"])})


def _shown(value: Any) -> str:
    if value is None:
        return "leer"
    if isinstance(value, float):
        return "NaN" if value != value else plain(value)
    if isinstance(value, dict | list | tuple):
        return "ein Objekt" if isinstance(value, dict) else "eine Liste"
    return f"„{_shorten(value)}“" if isinstance(value, str) else _shorten(value).lower()


def _shorten(value: Any, most: int = 100) -> str:
    text = "".join(letter if letter.isprintable() else "?" for letter in str(value)[: most + 1])
    return text if len(text) <= most else text[: most - 1] + "…"


def _suggestion(key: str) -> str:
    close = difflib.get_close_matches(key, [*FIELD_NAMES, *OBJECT_NAMES], n=1, cutoff=0.8)
    return f" (gemeint ist vielleicht „{close[0]}“)" if close and close[0] != key else ""
