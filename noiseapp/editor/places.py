"""Positions as people type and read them."""

import re
from typing import Any

import numpy as np

from calc.basics.errors import InputError
from calc.basics.german import number
from calc.geometry.crs import fits, scale_factor
from calc.geometry.transform import WGS84, transform_points
from calc.project import Project
from noiseapp.fileio.place_text import split_place
from noiseapp.fileio.points import read_pasted
from noiseapp.fileio.text import quoted

_AS_THE_MAP_SHOWS_IT = re.compile(r"^Ost (\S+) (?:· )?Nord (\S+)$")


def site_points(document: Project) -> list[tuple[float, float]]:
    """Enough of the project's points to tell one UTM zone from the other."""
    placed = [(t.x, t.y) for t in document.turbines] + [(r.x, r.y) for r in document.receivers]
    return placed or [source.geometry.points[0] for source in document.sources]


def read_places(document: Project, text: str) -> dict[str, Any]:
    """One point from each line of `text`, in the project's system, and what was assumed on the way."""
    pairs = [
        _pair(_AS_THE_MAP_SHOWS_IT.sub(r"\1;\2", line.strip())) for line in text.splitlines() if line.strip()
    ]
    if not pairs:
        raise InputError("Bitte geben Sie Koordinaten ein.")
    # As complete receivers, so that the table reader has nothing to remark but about the coordinates.
    table = "\n".join(f"Punkt {n}\t{x}\t{y}\t0\t5\tMI" for n, (x, y) in enumerate(pairs, start=1))
    order = ("id", "x", "y", "ground", "height", "area")
    reading = read_pasted(table, "receivers", crs=document.crs, order=order, near=site_points(document))
    if len(reading.rows) != len(pairs):
        raise InputError("\n".join(reading.lost) or "Nicht jede Zeile enthält zwei Koordinaten.")
    return {
        "points": [[row["x"], row["y"]] for row in reading.rows],
        "notes": reading.notes,
    }


def _pair(line: str) -> tuple[str, str]:
    if pair := split_place(line):
        return pair
    raise InputError(
        f"{quoted(line)} sind keine zwei Koordinaten. Trennen Sie sie mit einem Leerzeichen oder Semikolon."
    )


def describe_place(crs: str | None, x: float, y: float) -> dict[str, Any]:
    """The grid's scale at a point, and the point in degrees."""
    if crs is None:
        return {"scale": 1.0}
    if not fits(crs, np.array([[x, y]]))[0]:
        raise InputError("Die Stelle liegt außerhalb des Koordinatensystems.")
    longitude, latitude = transform_points([(x, y)], crs, WGS84).xy[0].tolist()
    return {
        "scale": scale_factor(crs, x, y),
        "decimal": f"{number(latitude, 6)} {number(longitude, 6)}",
        "sexagesimal": f"{_sexagesimal(latitude, 'NS')} {_sexagesimal(longitude, 'EW')}",
    }


def _sexagesimal(degrees: float, hemispheres: str) -> str:
    minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
    return f"{minutes // 60}°{minutes % 60:02}'{number(hundredths / 100, 2):0>5}\"{hemispheres[degrees < 0]}"
