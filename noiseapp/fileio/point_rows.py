"""One row of a table as a turbine or a receiver."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.german import AREA_NAMES, ROLE_NAMES, plain
from calc.basics.levels import Array
from calc.project import Area, Role
from noiseapp.fileio.reading import Options, Reading
from noiseapp.fileio.table import Row
from noiseapp.fileio.text import quoted
from noiseapp.fileio.values import Values
from noiseapp.fileio.vocabulary import areas_in, means_off, role_of

MODE_KEYS = ("day_mode", "night_mode")
_SAME_HEIGHT = 0.5


def turbine_row(values: Values, row: Row, id: str, role: Role, reading: Reading) -> dict[str, Any]:
    if written := values.text(row, "role"):
        if (named := role_of(written)) is None:
            raise values.fault(
                "role", f"{quoted(written)} ist keine Rolle. Möglich: {', '.join(ROLE_NAMES.values())}."
            )
        role = named
    ground, hub_height = heights(values, row, "hub_height", reading)
    modes = {}
    for key in MODE_KEYS:
        mode = values.text(row, key if key in values.columns else "mode")
        modes[key] = None if mode is None or means_off(mode) else mode
        if mode is None:
            reading.open_modes.add((id, key))
    is_open = any((id, key) in reading.open_modes for key in MODE_KEYS)
    return {
        "id": id,
        **_present(name=values.text(row, "name")),
        "type": values.text(row, "type"),
        "role": role,
        "x": None,
        "y": None,
        **_present(ground=ground),
        "hub_height": hub_height,
        **modes,
        **_present(
            needs_mode=is_open or None,
            register_id=values.text(row, "register_id"),
            note=values.text(row, "note"),
        ),
    }


def receiver_row(values: Values, row: Row, id: str, options: Options, reading: Reading) -> dict[str, Any]:
    ground, height = heights(values, row, "height", reading)
    limits = {key: values.number(row, key) for key in ("limit_day", "limit_night")}
    both = [] if any(limits.values()) else values.numbers(row, "limits")
    if len(both) == 2:
        limits = dict(zip(limits, both, strict=True))
    area = _area(values, row, both or list(limits.values()), options, reading)
    if len(both) not in (0, 2) and area and not set(both) <= set(TA_LAERM_LIMITS[area]):
        cause = (
            f"Der Richtwert ist nicht der des Gebiets {area}, und es fehlt, ob er am Tag oder nachts gilt."
        )
        raise values.fault("limits", cause)
    return _present(
        id=id,
        name=values.text(row, "name"),
        x=0,
        y=0,
        ground=ground,
        height=height,
        area=area,
        **limits,
        area_reason=values.text(row, "area_reason"),
        limit_reason=values.text(row, "limit_reason"),
    )


def outline(values: Values, row: Row) -> Array:
    """The vertices (n, 2) of a receiver that is building land; none for a point."""
    text = values.text(row, "polygon")
    if text is None:
        return np.empty((0, 2))
    with np.errstate(all="ignore"):
        polygon = shapely.from_wkt(text, on_invalid="ignore") if text.upper().startswith("POLYGON") else None
    if polygon is None or polygon.is_empty or not np.isfinite(shapely.get_coordinates(polygon)).all():
        raise values.fault("polygon", f"{quoted(text)} ist keine Fläche in der Schreibweise WKT.")
    return shapely.get_coordinates(polygon.exterior)[:-1]


def heights(values: Values, row: Row, key: str, reading: Reading) -> tuple[float | None, float | None]:
    """The ground above sea level and the object above ground, from any two of the three heights."""
    ground, height, elevation = (values.number(row, each) for each in ("ground", key, "elevation"))
    if elevation is None:
        return ground, height
    if ground is not None and height is not None:
        if abs(ground + height - elevation) > _SAME_HEIGHT:
            cause = f"{plain(elevation)} m ist nicht die Summe aus {plain(ground)} m und {plain(height)} m."
            raise values.fault("elevation", cause)
        return ground, height
    if ground is not None:
        reading.note("Die Höhe über Grund ist die Höhe über NHN abzüglich der Geländehöhe.")
        return ground, round(elevation - ground, 6)
    if height is not None:
        reading.note("Die Geländehöhe ist die Höhe über NHN abzüglich der Höhe über Grund.")
        return round(elevation - height, 6), height
    raise values.fault("elevation", "Zur Höhe über NHN fehlt die Geländehöhe oder die Höhe über Grund.")


def _area(
    values: Values, row: Row, limits: Sequence[float | None], options: Options, reading: Reading
) -> Area | None:
    written = values.text(row, "area")
    named = areas_in(written or "")
    # "MD/MI" and "Außenbereich (MI)" name two areas, but one pair of limits.
    if len({TA_LAERM_LIMITS[code] for code in named}) == 1:
        return named[0]
    stated = " / ".join("–" if limit is None else plain(limit) for limit in limits)
    key = written or (f"Richtwerte {stated}" if any(limits) else "")
    if key not in reading.open_areas:
        reading.open_areas.append(key)
    if key in options.areas or written is None:
        return options.areas.get(key) or options.areas.get("")
    cause = "nennt Gebiete mit verschiedenen Richtwerten" if named else "ist kein Gebiet der TA Lärm"
    raise values.fault("area", f"{quoted(written)} {cause}. Möglich: {', '.join(AREA_NAMES)}.")


def _present(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
