"""The columns of DECIBEL's tables, with their German and English headings from version 2 to 4."""

import numpy as np

from calc.propagation.formulas import divergence
from noiseapp.fileio.printout.windpro.tables import LABEL, Column, Row, Table, matching, numeric

ROW_SUM_TOLERANCE = 0.12
_YES_OR_NO = "Ja|Nein|Yes|No"
_UNDEFINED = "-+"
_CONTRADICTED = -10.0
_NORTHING = numeric(5.1e6, 6.3e6, 0)


def _term(key: str, heading: str, low: float, high: float) -> Column:
    # With octaves, version 2 prints a dash for the terms that depend on frequency.
    return Column(key, heading, matching(_UNDEFINED, numeric(low, high, 2)))


_POSITION = (
    Column("x", r"Ost\b|Ostwert|Rechts|East|X\b", numeric(1e5, 3.4e7, 0), required=True),
    Column("y", r"Nord\b|Nordwert|Hochwert|North(?!\))|Y\b", _NORTHING, required=True),
    Column("ground", r"Z\b", numeric(-100, 3000, 1), required=True),
)
_LWA_HEADING = r"L ?W ?A(?![a-z])"
_UNCERTAINTY_HEADING = r"Unsicherheits|Uncertainty"
_WITH_UNCERTAINTY_HEADING = r"(?:WEA|WTG) ?(?:inkl|\+|incl)\.? ?(?:Unsicherheit\w*|Uncertainty)?"

_TURBINES = (
    LABEL,
    *_POSITION,
    Column("name", r"Beschreibung|Reihendaten|Description|Row data"),
    Column("valid", r"Aktuell|Ak-|Valid|Quelle/Aktuell|Gültig", matching(_YES_OR_NO)),
    Column("manufacturer", r"Hersteller|Manufact"),
    Column("type", r"(?<!WEA-)(?<!WTG )Typ|Generatortyp"),
    Column(
        "power", r"Nenn|Leistung|Power", matching(r"(\d{1,5}|\d{1,2}[.,]\d{3})(/[\d.]+)?|\d[.,]?\d{3}[.,]0")
    ),
    Column("rotor", r"Rotor", numeric(2, 350, 1)),
    Column("hub", r"Naben|Höhe|NH\b|Hub", numeric(2, 300, 1), required=True),
    Column("radius", r"Kreis|Circle"),
    Column("origin", r"Quelle|Erzeuger|Creator", matching("USER|EMD")),
    Column("mode", r"Name|Schallwerte|Noise data"),
    Column("wind", r"Wind(?!PRO)", matching(r"\(?95 ?%\)?", numeric(3, 30, 1))),
    Column("lwa", _LWA_HEADING, numeric(60, 125, 1), required=True),
    Column("tone", r"Einzel|Pure", matching(_YES_OR_NO + "|[0-6]([.,]0)?")),
)
_RECEIVERS = (
    LABEL,
    Column("name", r"Name|Bezeichnung"),
    *_POSITION,
    Column("height", r"Auf-?punkt|Auf-|Höhe|Imm?ission height", numeric(0, 100, 1)),
    Column(
        "limit",
        r"Anforderung(?!en erfüllt)|Schall(?![-\w])|(?:Immissions)?richtwert|IRW|Noise|Demands",
        numeric(20, 75, 1),
    ),
    # Never two digits, which are a limit or a level that lost its ",0".
    Column("setback", r"Abstand|Distance(?! to)", matching(r"0|\d{3,4}|\d\.\d{3}")),
    Column(
        "level",
        r"(?:Max\.? )?Von WEA|Beurteilungs|From WTG|Sound level|Berechnet(?!:)",
        numeric(-30, 90, 1),
        required=True,
    ),
    Column("uncertainty", _UNCERTAINTY_HEADING, numeric(0, 6, 1), rare=True),
    Column("with_uncertainty", _WITH_UNCERTAINTY_HEADING, numeric(7, 90, 1), rare=True),
)
_PATHS = (
    LABEL,
    Column("distance", r"Abstand|Distance", numeric(10, 100_000, 0), required=True),
    Column("path_length", r"Schallweg|Sound distance", numeric(10, 100_000, 0), required=True),
    Column("mean_height", r"Mittlere|Mean", numeric(-500, 1000, 1)),
    Column("visible", r"Sichtbar|Visible", matching(_YES_OR_NO)),
    Column("level", r"Berechnet(?!:)|Von WEA|Calculated(?!:)|From WTG", numeric(-60, 90, 2), required=True),
    Column("uncertainty", _UNCERTAINTY_HEADING, numeric(0, 6, 2), rare=True),
    Column("with_uncertainty", _WITH_UNCERTAINTY_HEADING, numeric(-60, 90, 2), rare=True),
    Column("lwa", _LWA_HEADING, numeric(60, 125, 1), required=True),
    _term("dc", r"Dc\b", 0, 6.1),
    Column("a_div", r"A ?div", numeric(30, 112, 2), required=True),
    _term("a_atm", r"A ?atm", 0, 120),
    _term("a_gr", r"A ?gr\b", -7, 20),
    _term("a_bar", r"A ?bar", 0, 26),
    _term("a_misc", r"A ?misc", 0, 26),
    _term("a_total", r"(?<!\()A\b(?!\))", 25, 220),
    _term("c_met", r"C ?met", 0, 5),
)


def turbine_table() -> Table:
    return Table(_TURBINES, lambda row: _CONTRADICTED if row["hub"] < (row.get("rotor") or 0) / 2 else 0)


def receiver_table() -> Table:
    # Old versions print no height, and a limit must not pass for one.
    return Table(_RECEIVERS, lambda row: -0.5 if (row.get("height") or 0) >= 30 else 0)


def path_table() -> Table:
    return Table(_PATHS, lambda row: 0.0 if path_is_consistent(row) else _CONTRADICTED)


def path_is_consistent(row: Row) -> bool:
    """Adiv follows from the path's length, which is printed in whole metres."""
    length = row["path_length"]
    slack = 0.02 + 4.4 / length
    return length >= row["distance"] and abs(float(divergence(np.array(length))) - row["a_div"]) <= slack


def power_behind(row: Row) -> float | None:
    """The sound power, with every surcharge, that the row's level and attenuations amount to."""
    attenuation = row.get("a_total")
    if attenuation is None:
        return None
    level = row.get("with_uncertainty") or row["level"]
    return level + attenuation + (row.get("c_met") or 0) - (row.get("dc") or 0)
