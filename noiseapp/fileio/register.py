"""Exports of the Marktstammdatenregister: turbines without sound data, whose places are often wrong."""

import html
import re
from typing import Any

import numpy as np

from calc.basics.errors import InputError
from calc.basics.german import plain
from calc.geometry.crs import GERMANY
from calc.geometry.transform import WGS84
from calc.project import Turbine
from calc.project.plausibility import doubts_about
from calc.validation.fields import validate
from noiseapp.fileio.numbers import Range, parse_number
from noiseapp.fileio.placement import place, within_radius
from noiseapp.fileio.reading import Options, Reading, listed
from noiseapp.fileio.table import Row, Table, cell_text
from noiseapp.fileio.text import quoted, simplified, tidy

# The web export's headings, and those of the full download.
_COLUMNS = {
    "id": "mastr(nr|nummer)dereinheit|einheitmastrnummer",
    "name": "anzeigenamedereinheit|namestromerzeugungseinheit",
    "status": "(einheit)?betriebsstatus",
    "energy": "energietra?ger",
    "power": "bruttoleistung(dereinheit)?",
    "latitude": "(koordinate)?breitengrad(wgs84)?",
    "longitude": "(koordinate)?la?ngengrad(wgs84)?",
    "park": "name(des)?windparks?",
    "hub_height": "nabenho?he(derwindenergieanlage)?",
    "rotor": "rotordurchmesser(derwindenergieanlage)?",
    "maker": "hersteller(derwindenergieanlage)?",
    "type": "typenbezeichnung",
    "closed": "datum(der)?endgu?ltigen?stilllegung",
}
# The German sea reaches further west than the land.
_WESTERNMOST = 3.3
_SAME_PLACE = 20.0
_COARSE_DECIMALS = 3


def register_columns(table: Table) -> tuple[int, dict[str, int]] | None:
    """The index of the heading row and the columns, if the table comes from the register."""
    for index, row in enumerate(table.rows[:20]):
        headings = [simplified(cell_text(cell)[:100]).replace(" ", "") for cell in row.cells]
        columns = {
            key: column
            for column, heading in reversed(list(enumerate(headings)))
            for key, pattern in _COLUMNS.items()
            if re.fullmatch(pattern, heading)
        }
        if "id" in columns and {"status", "energy"} & set(columns):
            return index, columns
    return None


def read_units(table: Table, start: int, columns: dict[str, int], options: Options, reading: Reading) -> None:
    if not {"latitude", "longitude"} <= set(columns):
        raise InputError(
            "Der Registerauszug hat keine Koordinaten. Bitte exportieren Sie die erweiterte "
            "Einheitenübersicht."
        )
    if reading.kind != "turbines":
        raise InputError("Ein Auszug aus dem Marktstammdatenregister enthält nur Anlagen.")
    reading.is_register = reading.is_regional = True
    _account_for_columns(table.rows[start], columns, reading)
    turbines: dict[str, dict[str, Any]] = {}
    others = 0
    for row in table.rows[start + 1 :]:
        unit = _Unit(row, columns)
        if unit["energy"] and not re.match("wind|2497$", unit["energy"], re.IGNORECASE):
            others += 1
            continue
        try:
            if unit["id"] in turbines:
                raise InputError("steht zweimal im Auszug")
            turbines[unit["id"]] = unit.turbine(options)
        except InputError as error:
            where = f"Zeile {row.number} ({quoted(unit['id'] or row.text, 30)})"
            if "Koordinaten" in str(error):
                reading.lose(where, str(error))
            else:
                reading.skip(f"{where}: {error}", "stillgelegt, doppelt oder ohne Nummer")
    if others:
        reading.skip(f"Einheiten mit anderem Energieträger als Wind: {others}", "ohne Windenergie", others)

    rows = list(turbines.values())
    shapes = place(
        [np.array([[row["x"], row["y"]]]) for row in rows], [""] * len(rows), WGS84, options, reading
    )
    xy = np.array(shapes).reshape(-1, 2)
    for turbine, (x, y), inside in zip(rows, xy.tolist(), within_radius(xy, options, reading), strict=True):
        if inside:
            reading.rows.append(turbine | {"x": x, "y": y})
            reading.open_modes |= {(turbine["id"], "day_mode"), (turbine["id"], "night_mode")}
    _warn(reading)


def _account_for_columns(headings: Row, columns: dict[str, int], reading: Reading) -> None:
    unused = [
        quoted(cell, 30)
        for index, cell in enumerate(headings.cells)
        if cell and index not in columns.values()
    ]
    if unused:
        reading.note(f"Nicht verwendete Spalten des Registers: {listed(unused, len(unused))}.")


class _Unit:
    def __init__(self, row: Row, columns: dict[str, int]) -> None:
        self._row, self._columns = row, columns

    def __getitem__(self, key: str) -> str:
        text = cell_text(self._row[self._columns[key]]) if key in self._columns else ""
        return "".join(filter(str.isprintable, tidy(html.unescape(text))))

    def _number(self, key: str, plausible: Range) -> float | None:
        try:
            value = parse_number(self[key], plausible, usual_mark=",")
        except InputError:
            return None
        return value if plausible[0] <= value <= plausible[1] else None

    def turbine(self, options: Options) -> dict[str, Any]:
        """The unit in degrees, or InputError with the reason for leaving it out."""
        if not re.fullmatch(r"[A-Z]{3}\d+", self["id"]):
            raise InputError("keine MaStR-Nummer")
        if re.match("endg|dauerhaft|38$", simplified(self["status"])) or (
            self["closed"] and not self["status"]
        ):
            raise InputError("endgültig stillgelegt")
        if not (self["longitude"] and self["latitude"]):
            raise InputError("ohne Koordinaten im Register")
        _, south, east, north = GERMANY
        x, y = self._number("longitude", (_WESTERNMOST, east)), self._number("latitude", (south, north))
        if x is None or y is None:
            raise InputError(
                f"Die Koordinaten {self['latitude']} / {self['longitude']} liegen nicht in Deutschland"
            )
        power, rotor = self._number("power", (0.1, 50_000)), self._number("rotor", (0.5, 400))
        facts = [
            self["status"],
            f"{self['maker']} {self['type']}".strip(),
            power and f"{plain(power)} kW",
            rotor and f"Rotor {plain(rotor)} m",
            self["park"],
            round(x, _COARSE_DECIMALS) == x and round(y, _COARSE_DECIMALS) == y and "Lage nur grob angegeben",
        ]
        row = {
            "id": self["id"],
            **({"name": self["name"][:300]} if self["name"] else {}),
            "type": self["type"][:100] or None,
            "role": options.role or "existing",
            "x": x,
            "y": y,
            "hub_height": self._number("hub_height", (1, 400)),
            "day_mode": None,
            "night_mode": None,
            "needs_mode": True,
            "register_id": self["id"],
            "note": "Marktstammdatenregister: " + "; ".join(str(fact) for fact in facts if fact),
        }
        validate(Turbine, row)
        return row


def _warn(reading: Reading) -> None:
    from scipy.spatial import KDTree

    rows = reading.rows
    reading.note(
        "Das Register enthält keine Schalldaten und keine Geländehöhen: Die Anlagen bleiben unvollständig, "
        "bis Typ und Modi gewählt sind. Bitte prüfen Sie die Standorte; sie sind im Register oft falsch."
    )
    xy = np.array([[row["x"], row["y"]] for row in rows]).reshape(-1, 2)
    neighbours = KDTree(xy).query(xy, k=2)[0][:, 1] if len(rows) > 1 else [np.inf] * len(rows)
    warnings = {
        "Noch in Planung, aber übernommen": ["In Planung" in row["note"] for row in rows],
        "Vorübergehend stillgelegt, aber übernommen": ["bergehend still" in row["note"] for row in rows],
        "Lage nur grob angegeben": ["nur grob" in row["note"] for row in rows],
        "Am selben Standort, vielleicht doppelt gemeldet": [gap < _SAME_PLACE for gap in neighbours],
        "Ohne Nabenhöhe": [row["hub_height"] is None for row in rows],
    }
    for text, applies in warnings.items():
        if ids := [row["id"] for row, flag in zip(rows, applies, strict=True) if flag]:
            reading.doubt(f"{text}: {listed(ids)}.", *ids)
    for row in rows:
        for _, doubt in doubts_about("turbines", row):
            reading.doubt(f"{quoted(row['id'])}: {doubt}", row["id"])
