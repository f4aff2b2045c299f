"""The coordinate system, method and C0 of a calculation."""

import re
import statistics
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from calc.basics.german import METHOD_NAMES, number
from calc.geometry.crs import crs_name, likely_systems
from calc.propagation.formulas import INTERIM_GROUND
from noiseapp.fileio.printout.lines import Line, number_in
from noiseapp.fileio.printout.notes import Note, quoted
from noiseapp.fileio.printout.windpro.calculation import Calculation

_SYSTEM = re.compile(r"(UTM|ETRS|GK\b|Gau(?:ß|ss|b)).{0,80}?Zone ?:? ?(\d{1,2})", re.I)
_C0 = re.compile(r"(?:koeffizient|coefficient)\W{0,3}C ?[0O]\W{0,2}:?(.*)|\bC ?[0O] ?[:=](.*)", re.I)
_GROUND_FACTOR = re.compile(r"(?:Bodenfaktor|Porosität|Ground factor)[^\d]{0,8}([01][.,]\d+)", re.I)
_UTM, _GAUSS_KRUEGER, _PULKOVO = 25800, 31464, 2394
"""A zone's EPSG code is its number plus this."""


@dataclass
class PrintedSettings:
    crs: str | None = None
    values: dict[str, Any] = field(default_factory=dict)
    """Keys of the project's `settings`."""
    lines: list[Line] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def easting(value: float) -> float:
    """Without the UTM zone that some offices put in front."""
    return value % 1e6 if value > 3e7 else value


def read_settings(calculation: Calculation) -> PrintedSettings:
    found = PrintedSettings()
    _read_crs(calculation, found)
    _read_method(calculation, found)
    _read_c0(calculation, found)
    return found


def _first(calculation: Calculation, pattern: re.Pattern[str] | str) -> tuple[Line, re.Match[str]] | None:
    return next(((line, m) for line in calculation.lines if (m := re.search(pattern, line.text))), None)


def _read_crs(calculation: Calculation, found: PrintedSettings) -> None:
    rows = sorted([*calculation.turbines.values(), *calculation.receivers.values()], key=lambda own: own["x"])
    row = rows[len(rows) // 2]
    leading = int(row["x"] // 1e6)
    zone, is_pulkovo = None, False
    if stated := _first(calculation, _SYSTEM):
        found.lines.append(stated[0])
        zone, is_pulkovo = int(stated[1][2]), bool(re.search("Pulkovo|Krass?o|S42", stated[0].text, re.I))
    if leading in (2, 3, 4, 5):
        used = leading
        found.crs = f"EPSG:{(_PULKOVO if is_pulkovo and leading > 3 else _GAUSS_KRUEGER) + leading}"
    else:
        fitting = [int(code[-2:]) for code in likely_systems(row["x"], row["y"]) if "258" in code]
        used = next(z for z in (leading, zone, *fitting, 32) if z in (31, 32, 33))
        found.crs = f"EPSG:{_UTM + used}"
    if stated is None:
        message = f"Der Ausdruck nennt kein Koordinatensystem. Angenommen ist {crs_name(found.crs)}."
        found.notes.append(Note("assumption", message))
    elif zone != used:
        message = f"Die Koordinaten passen nicht zur genannten Zone. Verwendet ist {crs_name(found.crs)}."
        found.notes.append(Note("contradiction", f"{message} {quoted(stated[0])}"))


def _read_method(calculation: Calculation, found: PrintedSettings) -> None:
    paths = list(calculation.paths.values())
    by_terms = None
    if sum(row.get("a_gr") == INTERIM_GROUND for row in paths) > len(paths) / 2:
        by_terms = "interim"
    elif sum((row.get("dc") or 0) > 2 for row in paths) > len(paths) / 2:
        by_terms = "alternative"
    wordings = (
        ("interim", r"9613.{0,30}Interim|^Interimsverfahren|Agr: ?-3"),
        ("general", _GROUND_FACTOR),
        (
            "alternative",
            r"^Alternativ|(?:Bodeneffekt|attenuation): ?Alternativ|9613-2 (?:Deutschland|German)",
        ),
        ("alternative", r"Detaillierte Prognose"),
    )
    stated = next(((name, hit) for name, words in wordings if (hit := _first(calculation, words))), None)
    method = by_terms or (stated[0] if stated else "alternative")
    found.values["turbine_method"] = method
    if stated is None:
        if by_terms is None:
            message = f"Der Ausdruck nennt kein Verfahren. Angenommen ist: {METHOD_NAMES[method]}."
            found.notes.append(Note("assumption", message, doubts=("setup",)))
        return
    name, (line, match) = stated
    found.lines.append(line)
    if name != method:
        message = (
            f"Genannt ist „{METHOD_NAMES[name]}“, die Spalten Agr und Dc der Detailergebnisse zeigen aber "
            f"„{METHOD_NAMES[method]}“. Nachgerechnet wird wie in den Detailergebnissen. {quoted(line)}"
        )
        found.notes.append(Note("contradiction", message))
    elif method == "general":
        found.values["ground_factor"] = number_in(match[1])


def _read_c0(calculation: Calculation, found: PrintedSettings) -> None:
    stated: dict[float, Line] = {}
    for line, following in pairwise(calculation.lines):
        if match := _C0.search(line.text):
            text = (match[1] or match[2] or "").strip()
            text = text if re.search(r"\d", text) else following.text
            if re.match(r"\D{0,50}\d[.,]?\d* ?dB", text) and (value := number_in(text)) is not None:
                stated.setdefault(value, line)
    c0 = found.values["c0"] = next(iter(stated), 0.0)
    found.lines += stated.values()
    if len(stated) > 1:
        listed = " und ".join(f"{number(value)} dB ({line.place})" for value, line in stated.items())
        found.notes.append(
            Note(
                "contradiction", f"Für C0 stehen {listed}. Verwendet ist {number(c0)} dB.", doubts=("levels",)
            )
        )
    elif not stated and found.values["turbine_method"] != "interim":
        found.notes.append(Note("unreadable", "C0 steht nicht im Ausdruck. Angenommen ist 0 dB."))
    if found.values["turbine_method"] != "interim":
        found.notes += _against_c_met(calculation, c0)


def _against_c_met(calculation: Calculation, c0: float) -> list[Note]:
    """Cmet grows with the distance towards C0, so the details show which C0 was used."""
    implied = []
    for (turbine, receiver), row in calculation.paths.items():
        heights = calculation.turbines[turbine]["hub"] + (calculation.receivers[receiver].get("height") or 5)
        if (c_met := row.get("c_met")) is not None and (share := 1 - 10 * heights / row["distance"]) > 0.1:
            implied.append(c_met / share)
    if not implied or abs((used := statistics.median(implied)) - c0) < 0.15:
        return []
    message = f"Gelesen ist C0 = {number(c0)} dB; aus der Spalte Cmet folgen {number(used)} dB."
    return [Note("contradiction", message, doubts=("levels",))]
