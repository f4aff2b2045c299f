"""An emission fits its source's geometry, and its operating time fits its period."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from calc.basics.german import PERIOD_NAMES, plain
from calc.emission.derivation import GEOMETRY_NAMES
from calc.emission.presets import PRESETS
from calc.emission.times import Operation, whole_period
from calc.project import Geometry, Period, Source
from calc.project.emissions import AnyEmission, AsByDay, Insulation, InteriorLevel, OperatingHours
from calc.project.sources import EMISSION_KEYS

Fault = tuple[str, str]
"""A key, with dots between its levels, and a German message."""

_ROUNDING = 1e-9
_GEOMETRIES_OF_PER = {"metre": ("line",), "square_metre": ("area", "wall")}


def within(key: str, lead: str, faults: Iterable[Fault]) -> Iterator[Fault]:
    return ((f"{key}.{inner}" if inner else key, f"{lead}: {message}") for inner, message in faults)


def period_lead(period: Period, key: str | None = None) -> str:
    return f"{PERIOD_NAMES[period]} ({key or EMISSION_KEYS[period]})"


def emission_faults(source: Source) -> Iterator[Fault]:
    for period, key in EMISSION_KEYS.items():
        emission = getattr(source, key)
        if emission is not None and not isinstance(emission, AsByDay):
            faults = [*_geometry_faults(emission, source.geometry), *_time_faults(emission, period)]
            yield from within(key, period_lead(period), faults)
    yield from preset_faults((*source.presets, *source.confirmed))
    if source.directivity and any(a >= b for (a, _), (b, _) in pairwise(source.directivity.gains)):
        yield "directivity.gains", "Die Winkel der Richtwirkung (directivity) müssen aufsteigen."


def preset_faults(ids: Iterable[str]) -> Iterator[Fault]:
    return (
        ("presets", f"Die Vorlage (presets) „{name}“ gibt es nicht.") for name in ids if name not in PRESETS
    )


def insulation_faults(key: str, insulation: Insulation | None, interior: InteriorLevel) -> Iterator[Fault]:
    if isinstance(insulation, tuple) and interior.octaves is None:
        yield key, f"Eine Schalldämmung in Oktaven ({key}) braucht auch den Innenpegel in Oktaven (octaves)."


def hours_faults(time: OperatingHours, period: Period, frame: Operation | None = None) -> Iterator[Fault]:
    """`frame` is the time with interior noise, for the hours in which an opening is open."""
    most, rest = (frame or whole_period(period))[:2]
    hours = most if time.hours is None else time.hours
    if hours > most + _ROUNDING:
        whole = "Nachts zählt nur die lauteste Stunde" if period == "night" else "Der Tag hat 16 Stunden"
        reason = f"Im Gebäude ist es nur {plain(most)} h laut" if frame and most else whole
        yield "hours", f"{plain(hours)} Stunden (hours) sind zu viel. {reason}."
    elif time.rest_hours is not None:
        given = f"Die Zeit in Ruhezeiten (rest_hours) ist mit {plain(time.rest_hours)} h"
        if time.rest_hours > rest + _ROUNDING:
            reason = "Die Nacht hat keine" if period == "night" else f"Möglich sind höchstens {plain(rest)} h"
            yield "rest_hours", f"{given} zu lang. {reason}."
        elif time.rest_hours > hours + _ROUNDING:
            yield "rest_hours", f"{given} länger als die Einwirkzeit (hours) von {plain(hours)} h."
        elif time.rest_hours < (forced := hours - (most - rest)) - _ROUNDING:
            reason = f"Von {plain(hours)} h fallen mindestens {plain(forced)} h hinein"
            yield "rest_hours", f"{given} zu kurz: {reason}."


def _time_faults(emission: AnyEmission, period: Period) -> Iterator[Fault]:
    if emission.events is None:
        if emission.about.counts_trips:
            yield "events", "Die Zahl der Fahrten (events) fehlt."
        elif emission.rest_events:
            yield "rest_events", "Ereignisse in Ruhezeiten (rest_events) brauchen deren Gesamtzahl (events)."
        else:
            yield from hours_faults(emission, period)
    elif emission.hours is not None or emission.rest_hours:
        yield (
            "hours",
            "Geben Sie entweder Stunden (hours, rest_hours) oder Ereignisse (events) an, nicht beides.",
        )
    elif emission.rest_events and period == "night":
        yield "rest_events", "Die Nacht hat keine Ruhezeiten (rest_events)."
    elif (emission.rest_events or 0) > emission.events:
        yield (
            "rest_events",
            f"{plain(emission.rest_events or 0)} Ereignisse in Ruhezeiten (rest_events) sind mehr als die "
            f"{plain(emission.events)} insgesamt (events).",
        )


def _geometry_faults(emission: AnyEmission, geometry: Geometry) -> Iterator[Fault]:
    shape = GEOMETRY_NAMES[geometry.kind]
    if emission.kind == "power" and emission.per and geometry.kind not in _GEOMETRIES_OF_PER[emission.per]:
        unit = "Meter" if emission.per == "metre" else "Quadratmeter"
        yield "per", f"Eine Schallleistung je {unit} (per) passt nicht zu einer {shape}."
    elif emission.kind == "interior":
        if emission.area is None and geometry.kind in ("point", "line"):
            yield "area", f"Eine {shape} hat keine Fläche. Geben Sie die abstrahlende Fläche (area) an."
        yield from insulation_faults("insulation", emission.insulation, emission)
    elif emission.kind == "garage" and emission.area is None and geometry.kind in ("point", "line"):
        yield "area", f"Eine {shape} hat keine Fläche. Geben Sie die Fläche der Öffnung (area) an."
    elif emission.about.needs_line and geometry.kind != "line":
        yield "kind", f"„{emission.about.name}“ (kind) braucht eine Linienquelle, keine {shape}."
