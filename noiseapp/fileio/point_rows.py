"""One row of a table as a turbine or a receiver."""

import re
from collections.abc import Sequence
from typing import Any

from calc.assessment import TA_LAERM_LIMITS
from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, ROLE_NAMES, plain
from calc.project import Area, Role
from noiseapp.fileio.entries import Entry
from noiseapp.fileio.listed_modes import ListedTypes
from noiseapp.fileio.reading import Options, Reading, flag
from noiseapp.fileio.table import Row
from noiseapp.fileio.terms import terms_of
from noiseapp.fileio.text import quoted
from noiseapp.fileio.values import Values, possible_range
from noiseapp.fileio.vocabulary import area_of, areas_in, means_off, roles_in

MODE_KEYS = ("day_mode", "night_mode")
LIMIT_KEYS = ("limit_day", "limit_night")
_ABOUT_SOUND = re.compile(r"\bdB\b|zuschlag|tonhalt|einzelton|impuls", re.IGNORECASE)
_SAME_HEIGHT = 0.5


def fill_turbine(
    entry: Entry, values: Values, row: Row, role: Role, types: ListedTypes, reading: Reading
) -> None:
    """A value that cannot be read stays open: an incomplete turbine shows, and a missing one would not."""
    notes = [values.text(row, "note")]
    entry.doubts += _doubts_from(notes[0] or "", role)
    found: dict[str, float | None] = {}
    for key in ("ground", "hub_height", "elevation"):
        try:
            found[key] = _possible(values, row, key)
        except InputError as error:
            found[key] = None
            _leave_open(entry, error, notes)
    try:
        ground, hub_height = _completed(
            values, found["ground"], found["hub_height"], found["elevation"], reading
        )
    except InputError as error:
        ground, hub_height = found["ground"], None
        _leave_open(entry, error, notes)
    written = {key: values.text(row, key if key in values.columns else "mode") for key in MODE_KEYS}
    entry.fields = {
        **_present(name=values.text(row, "name")),
        "type": values.text(row, "type"),
        "role": role,
        "x": None,
        "y": None,
        **_present(ground=ground),
        "hub_height": hub_height or None,
        **{key: None if mode is None or means_off(mode) else mode for key, mode in written.items()},
    }
    made, quotes = types.modes(values, row, entry)
    types.add_facts(values, row, entry)
    is_off = {key for key, mode in written.items() if mode and means_off(mode)}
    entry.fields |= {key: mode for key, mode in made.items() if key not in is_off}
    entry.open_modes = [key for key in MODE_KEYS if written[key] is None and key not in made]
    entry.fields |= _present(
        needs_mode=bool(entry.open_modes) or None,
        register_id=values.text(row, "register_id"),
        note=" ".join(filter(None, [*notes, *quotes])) or None,
    )


def _doubts_from(note: str, role: Role) -> list[str]:
    """A remark is only stored, but may say what the columns do not."""
    named = roles_in(note)
    if named - {role} or (note and role == "dismantled" and not named):
        return [f"Die Rolle ist „{ROLE_NAMES[role]}“. Passt die Bemerkung {quoted(note)} dazu?"]
    return [f"Die Bemerkung {quoted(note)} ändert keinen Pegel."] if _ABOUT_SOUND.search(note) else []


def _leave_open(entry: Entry, error: InputError, notes: list[str | None]) -> None:
    entry.is_damaged = True
    entry.doubts.append(f"{error} Der Wert bleibt offen.")
    notes.append(f"Nicht gelesen: {error}")


def fill_receiver(
    entry: Entry, values: Values, row: Row, subheading: str, options: Options, reading: Reading
) -> None:
    ground, height = heights(values, row, "height", reading)
    entry.floor = values.text(row, "floor")
    limits = {key: _possible(values, row, key) for key in LIMIT_KEYS}
    both = [] if any(limits.values()) else values.numbers(row, "limits")
    if len(both) == 2:
        limits = dict(zip(limits, _day_and_night(both, values.heading("limits")), strict=True))
    stated = both if both and len(both) != 2 else list(limits.values())
    area = _area(values.text(row, "area"), subheading, stated, options, reading)
    if len(both) not in (0, 2) and area and not set(both) <= set(TA_LAERM_LIMITS[area]):
        cause = (
            f"Der Richtwert ist nicht der des Gebiets {area}, und es fehlt, ob er am Tag oder nachts gilt."
        )
        raise values.fault("limits", cause)
    if area:
        # A limit that only repeats the area's must follow the area when that changes.
        usual = dict(zip(LIMIT_KEYS, TA_LAERM_LIMITS[area], strict=True))
        entry.usual_limits = [key for key in LIMIT_KEYS if limits[key] == usual[key]]
        limits = {key: limit for key, limit in limits.items() if key not in entry.usual_limits}
        for key, limit in _present(**limits).items():
            if not values.text(row, "limit_reason"):
                when = "nachts" if key == "limit_night" else "am Tag"
                entry.doubts.append(
                    f"Statt der {usual[key]} dB(A) des Gebiets {area} gelten {when} {plain(limit)}."
                )
    entry.fields = _present(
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


def heights(values: Values, row: Row, key: str, reading: Reading) -> tuple[float | None, float | None]:
    """The ground above sea level and the object above ground, from any two of the three heights."""
    ground, height, elevation = (_possible(values, row, each) for each in ("ground", key, "elevation"))
    return _completed(values, ground, height, elevation, reading)


def _possible(values: Values, row: Row, key: str) -> float | None:
    value, (low, high) = values.number(row, key), possible_range(key)
    if value is not None and not low <= value <= high:
        raise values.fault(key, f"{plain(value)} liegt nicht zwischen {plain(low)} und {plain(high)}.")
    return value


def _completed(
    values: Values, ground: float | None, height: float | None, elevation: float | None, reading: Reading
) -> tuple[float | None, float | None]:
    if elevation is None:
        return ground, height
    if ground is not None and height is not None:
        if abs(ground + height - elevation) > _SAME_HEIGHT:
            cause = f"{plain(elevation)} m ist nicht die Summe aus {plain(ground)} m und {plain(height)} m."
            raise values.fault("elevation", cause)
        return ground, height
    if ground is not None:
        if not 0 <= elevation - ground <= possible_range("height")[1]:
            raise values.fault(
                "elevation", f"{plain(elevation)} m passt nicht zum Gelände von {plain(ground)} m."
            )
        reading.note("Die Höhe über Grund ist die Höhe über NHN abzüglich der Geländehöhe.")
        return ground, round(elevation - ground, 6)
    if height is not None:
        reading.note("Die Geländehöhe ist die Höhe über NHN abzüglich der Höhe über Grund.")
        return round(elevation - height, 6), height
    raise values.fault("elevation", "Zur Höhe über NHN fehlt die Geländehöhe oder die Höhe über Grund.")


def _day_and_night(both: list[float], heading: str) -> list[float]:
    terms = terms_of(heading)
    if {"day", "night"} <= terms.found:
        return both[::-1] if terms.night_first else both
    return sorted(both, reverse=True)


def _area(
    written: str | None, subheading: str, limits: Sequence[float | None], options: Options, reading: Reading
) -> Area | None:
    """Rows without an area are asked about in groups, by whatever tells them apart."""
    meaning = area_of(written or subheading)
    stated = " / ".join("–" if limit is None else plain(limit) for limit in limits)
    hints = [subheading, f"Richtwerte {stated}" if any(limits) and not meaning else ""]
    text = (written or ", ".join(filter(None, hints)))[:160]
    area = options.areas.get(text) or meaning or (None if written else options.areas.get(""))
    word = reading.met("areas", text, meaning, area)
    if written and area is None and word.count == 1:
        cause = (
            "nennt Gebiete mit verschiedenen Richtwerten"
            if areas_in(written)
            else "ist kein Gebiet der TA Lärm"
        )
        answer = f"{flag('area', f'{text}=GEBIET')} ({', '.join(AREA_NAMES)})"
        reading.ask(f"{quoted(written)} {cause}. Welches Gebiet gilt?", answer)
    return area


def _present(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
