"""Findings on short peaks that are not given, or that cannot be right."""

import math
import re
from collections.abc import Iterator, Sequence

from calc.assessment.doubts.distances import rough_distance
from calc.assessment.doubts.finding import Finding, warning
from calc.assessment.peak_limits import peak_limit
from calc.basics.german import number, plain
from calc.emission.presets import presets_in_use
from calc.emission.sources import source_power
from calc.project import Period, Source
from calc.project.emissions import (
    AnyEmission,
    GarageEmission,
    LorryEmission,
    MovingEmission,
    ParkingEmission,
    PowerEmission,
    RoadEmission,
)
from calc.site import Site

CAR_PEAK = 99.5
"""Sound power of a boot lid (Parkplatzlärmstudie), dB(A)."""
_OVER_HARD_GROUND = 8.0
"""Sound power less level at 1 m from a source on reflecting ground, dB."""
_HEAVY_VEHICLES_K_PA = 10
_LEAST_CAR_PEAK, _LEAST_LORRY_PEAK = 90.0, 100.0
"""Well below what studies give for doors and brakes, so that only a slip falls short of them, dB(A)."""
_BRIEF = -10.0
"""The time correction of a source that runs for a tenth of the period, dB."""
_SEVERAL_MACHINES = 10.0
"""By how many dB a whole line or area may be louder than the peak at one of its points."""
# A bare sound power does not say what it is, but its name often does. This can only add a reservation.
_LOADING = re.compile(
    r"(ver|ent|be)lad|liefer|stapler|hubwagen|container|rampe|lkw|(?<!pf)laster", re.IGNORECASE
)
_STEADY = re.compile(r"kühl|aggregat|lüft|klima|gebläse|ventilat", re.IGNORECASE)


def peak_findings(site: Site, source: Source, periods: Sequence[Period]) -> Iterator[Finding]:
    """`periods` are those in which `source` runs."""
    name, place = (
        f"Schallquelle {source.id}{f' ({source.name})' if source.name else ''}",
        ("sources", source.id, "lwa_max"),
    )
    if source.lwa_max is None:
        if reason := _why_a_peak_matters(site, source, periods):
            message = (
                f"{name}: Ein Spitzenpegel ist nicht angesetzt. {reason} Ob Nr. 6.1 TA Lärm insoweit "
                "eingehalten wird, ist nicht geprüft."
            )
            distance = rough_distance(site, source.geometry.points)
            yield warning("peak-missing", source.id, message).reserving(place, periods, distance)
        return
    least = max(_least_peak(source.emission(period)) for period in periods)
    if source.lwa_max < least:
        message = (
            f"{name}: Der Spitzenpegel ist mit {number(source.lwa_max)} dB(A) angesetzt. Fahrzeuge dieser "
            f"Art erreichen mindestens {number(least)} dB(A)."
        )
        yield warning("peak-too-low", source.id, message).reserving(place, source.lwa_max, least)
    running = max((power for power, _ in _running_powers(site, source, periods).values()), default=-math.inf)
    slack = 0.05 if len(source.geometry.points) == 1 else _SEVERAL_MACHINES
    if source.lwa_max < running - slack:
        message = (
            f"{name}: Der Spitzenpegel ist mit {number(source.lwa_max)} dB(A) angesetzt, doch schon im "
            f"Betrieb beträgt die Schallleistung {number(running)} dB(A). Eine Geräuschspitze kann nicht "
            "leiser sein (Nr. 2.8 TA Lärm)."
        )
        yield warning("peak-too-low", source.id, message).reserving(place, source.lwa_max, round(running, 1))


def _least_peak(emission: AnyEmission | None) -> float:
    match emission:
        case LorryEmission():
            return _LEAST_LORRY_PEAK
        case RoadEmission():
            return _LEAST_LORRY_PEAK if emission.lorries + emission.articulated else _LEAST_CAR_PEAK
        case ParkingEmission():
            return _LEAST_LORRY_PEAK if emission.k_pa >= _HEAVY_VEHICLES_K_PA else _LEAST_CAR_PEAK
        case MovingEmission():
            return emission.lwa or 0
    return -math.inf


def _running_powers(
    site: Site, source: Source, periods: Sequence[Period]
) -> dict[Period, tuple[float, float]]:
    """Where it is one figure for the whole source: the power while it runs, and the time correction."""
    return {
        period: (power.lwa - power.k - power.time_correction, power.time_correction)
        for period in periods
        if isinstance(emission := source.emission(period), PowerEmission)
        and emission.per is None
        and (power := source_power(source, period, site.frame.scale))
    }


def _why_a_peak_matters(site: Site, source: Source, periods: Sequence[Period]) -> str:
    emissions = [emission for period in periods if (emission := source.emission(period))]
    if any(_has_loud_peaks(source, emission) for emission in emissions):
        return "Bei Lkw, Verladung und anderen Einzelvorgängen ist mit Geräuschspitzen zu rechnen."
    if any(isinstance(emission, ParkingEmission | RoadEmission | GarageEmission) for emission in emissions):
        return _where_it_could_exceed(site, source, periods, "Das Schließen einer Heckklappe", CAR_PEAK)
    reasons = (
        _where_it_could_exceed(site, source, [period], "Schon ihr kurzer Betrieb", power)
        for period, (power, correction) in _running_powers(site, source, periods).items()
        if correction <= _BRIEF
    )
    return next(filter(None, reasons), "")


def _has_loud_peaks(source: Source, emission: AnyEmission) -> bool:
    match emission:
        case LorryEmission() | MovingEmission():
            return True
        case RoadEmission():
            return emission.lorries + emission.articulated > 0
        case ParkingEmission():
            return emission.k_pa >= _HEAVY_VEHICLES_K_PA
        case PowerEmission():
            labels = [
                f"{source.id} {source.name or ''}",
                *(preset.label for preset in presets_in_use(source)),
            ]
            is_loading = any(_LOADING.search(label) and not _STEADY.search(label) for label in labels)
            return is_loading or emission.events is not None
    return False


def _where_it_could_exceed(
    site: Site, source: Source, periods: Sequence[Period], what: str, power: float
) -> str:
    """Empty where `power` stays within every receiver's limit even unscreened."""
    import shapely

    outline = shapely.MultiPoint(source.geometry.points).convex_hull
    for receiver in site.project.receivers:
        place = shapely.MultiPoint(receiver.polygon or [(receiver.x, receiver.y)]).convex_hull
        level = power - _OVER_HARD_GROUND - 20 * math.log10(max(outline.distance(place), 1))
        limit = min(peak_limit(receiver, period, site.settings) for period in periods)
        if level > limit:
            return (
                f"{what} ({number(power)} dB(A)) ergäbe am Immissionsort {receiver.id} ohne Abschirmung "
                f"etwa {number(level, 0)} dB(A); erlaubt sind {plain(limit)} dB(A)."
            )
    return ""
