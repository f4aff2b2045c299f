"""A turbine type from a power curve document after IEC 61400-16."""

from typing import Any

import numpy as np

from calc.basics.errors import InputError
from calc.basics.german import number, plain
from calc.basics.json_text import read_json
from calc.basics.levels import energy_sum, round_half_up
from noiseapp.catalogue.derivation import Weighting, a_weighted, a_weighted_octaves, decisive_wind
from noiseapp.catalogue.listing import Origins
from noiseapp.fileio.text import quoted, tidy

_WEIGHTINGS: dict[str, Weighting] = {"A": "A", "C": "C", "None": "Z"}
_STANDARD_DENSITY = 1.225
_MALFORMED = (KeyError, TypeError, ValueError, IndexError, AttributeError, OverflowError)


def read_iec(content: bytes) -> tuple[dict[str, Any], Origins, list[str]]:
    """The type with the project file's keys, its values' origins, and notes for the user."""
    document = read_json(content)
    try:
        turbine = document["turbine"]
        modes = list(document["power_curves"]["operating_modes"])
        metadata = {
            item["term_name"]: item["value"] for item in document.get("document", {}).get("metadata", [])
        }
        cited = [
            str(metadata[term]) for term in ("title", "identifier", "issued", "date") if term in metadata
        ]
        data: dict[str, Any] = {
            "id": tidy(turbine["model_name"])[:100],
            "manufacturer": turbine.get("manufacturer_display_name") or turbine["manufacturer_name"],
            "name": turbine["model_name"],
            "rotor_diameter": turbine["rotor_diameter"],
            "rated_power": turbine["rated_power"] / 1000,
            "reference": ", ".join([*cited, "Datei nach IEC 61400-16"]),
            "modes": [],
        }
        labels = [tidy(mode["label"]) for mode in modes]
    except _MALFORMED as error:
        missing = f" Es fehlt {quoted(error.args[0])}." if isinstance(error, KeyError) else ""
        raise InputError(f"Das ist keine gültige Datei nach IEC 61400-16.{missing}") from None
    origins, notes = {}, []
    for label, mode in zip(labels, modes, strict=True):
        if "acoustic_emissions" not in mode:
            notes.append(f"Der Modus {quoted(label)} hat keine Schalldaten und wurde ausgelassen.")
            continue
        try:
            fields, origins[label] = _mode(mode, data["rated_power"], notes)
        except InputError as error:
            raise InputError(f"Modus {quoted(label)}: {error}") from None
        except _MALFORMED:
            raise InputError(
                f"Modus {quoted(label)}: Die Angaben sind unvollständig oder ungültig."
            ) from None
        data["modes"].append({"id": label, **fields})
    if not data["modes"]:
        raise InputError("Kein Modus der Datei hat Schalldaten (acoustic_emissions).")
    return data, origins, list(dict.fromkeys(notes))


def _mode(
    mode: dict[str, Any], rated_power: float, notes: list[str]
) -> tuple[dict[str, Any], dict[str, str]]:
    sound = mode["acoustic_emissions"]
    speeds, rows, frequencies = sound["wind_speed"], sound["sound_power_level"], sound.get("frequency")
    weighting = _WEIGHTINGS.get(sound["weighting"])
    if weighting is None or (weighting != "A" and not frequencies):
        raise InputError(
            f"Pegel mit der Bewertung {quoted(sound['weighting'])} lassen sich so nicht A-bewerten."
        )
    if len(rows) != len(speeds) or (frequencies and any(len(row) != len(frequencies) for row in rows)):
        raise InputError("Die Zahl der Pegel passt nicht zu den Windgeschwindigkeiten und Frequenzen.")
    order = sorted(range(len(speeds)), key=speeds.__getitem__)
    totals = [
        float(energy_sum(a_weighted(frequencies, rows[i], weighting))) if frequencies else rows[i]
        for i in order
    ]
    by_wind = [[speeds[index], total] for index, total in zip(order, totals, strict=True)]
    curve, conditions = _power_curve(mode, rated_power)
    override = mode.get("overrides", {}).get("rated_power")
    power = override / 1000 if override else max((value for _, value in curve), default=rated_power)
    loudest, origin = decisive_wind(by_wind, curve, power)
    fields = {
        "lwa": round_half_up(totals[loudest], 1),
        "power": power,
        "basis": "manufacturer",
        "lwa_by_hub_wind": [[speed, round_half_up(total, 1)] for speed, total in by_wind],
        "power_curve": curve,
    }
    origins = {
        "lwa": origin,
        "power_curve": conditions,
        "lwa_by_hub_wind": "Summe der Bänder" if frequencies else "",
    }
    if frequencies:
        spectrum = a_weighted_octaves(frequencies, rows[order[loudest]], weighting)
        fields["octaves"], origins["octaves"] = (
            spectrum.octaves,
            f"{spectrum.origin}, bei {plain(by_wind[loudest][0])} m/s",
        )
    hubs = mode.get("restricted_to_hub_heights")
    if isinstance(hubs, list) and len(hubs) == 1:
        fields["hub_height"] = hubs[0]
    if margin := sound.get("margin"):
        note = f"Der empfohlene Zuschlag des Herstellers von {number(margin)} dB ist nicht enthalten."
        notes.append(f"{note} Die Unsicherheit wird nach den LAI-Hinweisen berechnet.")
        origins["lwa"] += f". {note}"
    return fields, {key: text for key, text in origins.items() if text}


def _power_curve(mode: dict[str, Any], rated_power: float) -> tuple[list[list[float]], str]:
    """Power over wind speed: nearest to standard air density, and in the middle of every other axis."""
    axes = sorted(
        (p for p in mode.get("parameters", []) if "axis" in p), key=lambda parameter: parameter["axis"]
    )
    power = np.array(mode.get("power", []), dtype=float)
    if not any(axis["label"] == "wind-speed" for axis in axes):
        return [], ""
    if power.shape != tuple(len(axis["values"]) for axis in axes):
        raise InputError("Die Leistungskurve (power) passt nicht zu ihren Achsen.")
    selection: list[int | slice] = []
    conditions = []
    for axis in axes:
        values = [(v["min"] + v["max"]) / 2 if isinstance(v, dict) else float(v) for v in axis["values"]]
        if axis["label"] == "wind-speed":
            speeds, index = values, None
        elif axis["label"] == "air-density":
            index = int(np.abs(np.array(values) - _STANDARD_DENSITY).argmin())
            conditions.append(f"Luftdichte {plain(values[index])} kg/m³")
        else:
            index = len(values) // 2
            conditions.append(f"{quoted(axis['label'])} {plain(values[index])}")
        selection.append(slice(None) if index is None else index)
    kilowatts = power[tuple(selection)]
    # The standard asks for kW here and W for the rated power, and files mix them up.
    if kilowatts.max() > 100 * rated_power:
        kilowatts = kilowatts / 1000
    curve = sorted([speed, max(0.0, value)] for speed, value in zip(speeds, kilowatts.tolist(), strict=True))
    return curve, f"Bei {', '.join(conditions)}" if conditions else ""
