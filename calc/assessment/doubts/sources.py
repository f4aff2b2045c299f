"""Findings on sources that were not examined: they never run, or their peaks are not given."""

import math
import re
from collections.abc import Iterator, Sequence

from calc.assessment.doubts.finding import SETTINGS, Finding, warning
from calc.assessment.peak_limits import peak_limit
from calc.basics.errors import OBJECT_NAMES
from calc.basics.german import number, plain
from calc.emission.presets import presets_in_use
from calc.project import PERIODS, ROLES_OF_LOAD, Period, Source
from calc.project.emissions import (
    AnyEmission,
    LorryEmission,
    MovingEmission,
    ParkingEmission,
    PowerEmission,
    RoadEmission,
)
from calc.result import Result
from calc.site import Site

CAR_PEAK = 99.5
"""Sound power of a boot lid (Parkplatzlärmstudie), dB(A)."""
_OVER_HARD_GROUND = 8.0
"""Sound power less level at 1 m from a source on reflecting ground, dB."""
_HEAVY_VEHICLES_K_PA = 10
# A bare sound power does not say what it is, but its name often does. This can only add a reservation.
_LOADING = re.compile(
    r"lkw|laster|(ver|ent|be)lad|liefer|stapler|hubwagen|rollcontainer|rampe", re.IGNORECASE
)


def source_findings(site: Site, result: Result) -> Iterator[Finding]:
    counted = [source for source in result.sources if source.role in ROLES_OF_LOAD["total"]]
    judged = [source for source in counted if source.role == "planned"] or counted
    running = {s.id: [period for period in PERIODS if s.lwa[period] is not None] for s in judged}
    if not any(running.values()):
        message = "Keine der zu beurteilenden Quellen ist in Betrieb. Die Berechnung belegt deshalb nichts."
        finding = warning("source-silent", SETTINGS, message)
        yield finding.reserving(("turbines" if site.turbines else "sources", None, None))
        return
    for collection, emitters in (("turbines", site.turbines), ("sources", site.project.sources)):
        for emitter in emitters:
            if emitter.role == "planned" and not running[emitter.id]:
                message = (
                    f"{OBJECT_NAMES[collection]} {emitter.id} ist geplant, aber weder tags noch nachts in "
                    "Betrieb und in keinem Pegel enthalten."
                )
                yield warning("source-silent", emitter.id, message).reserving((collection, emitter.id, None))
    for source in site.project.sources:
        if source.lwa_max is None and (periods := running.get(source.id)):
            yield from _missing_peak(site, source, periods)


def _missing_peak(site: Site, source: Source, periods: Sequence[Period]) -> Iterator[Finding]:
    emissions = [emission for period in periods if (emission := source.emission(period))]
    if any(_has_loud_peaks(source, emission) for emission in emissions):
        reason = "Bei Lkw, Verladung und anderen Einzelvorgängen ist mit Geräuschspitzen zu rechnen."
    elif any(isinstance(emission, ParkingEmission | RoadEmission) for emission in emissions):
        reason = _where_a_car_could_exceed(site, source, periods)
    else:
        return
    if reason:
        message = (
            f"Schallquelle {source.id}{f' ({source.name})' if source.name else ''}: Ein Spitzenpegel ist "
            f"nicht angesetzt. {reason} Ob Nr. 6.1 TA Lärm insoweit eingehalten wird, ist nicht geprüft."
        )
        yield warning("peak-missing", source.id, message).reserving(
            ("sources", source.id, "lwa_max"), periods
        )


def _has_loud_peaks(source: Source, emission: AnyEmission) -> bool:
    match emission:
        case LorryEmission() | MovingEmission():
            return True
        case RoadEmission():
            return emission.lorries + emission.articulated > 0
        case ParkingEmission():
            return emission.k_pa >= _HEAVY_VEHICLES_K_PA
        case PowerEmission():
            labels = [source.id, source.name or "", *(preset.label for preset in presets_in_use(source))]
            return emission.events is not None or any(map(_LOADING.search, labels))
    return False


def _where_a_car_could_exceed(site: Site, source: Source, periods: Sequence[Period]) -> str:
    """Empty where even an unscreened peak stays within every receiver's limit."""
    import shapely

    outline = shapely.MultiPoint(source.geometry.points).convex_hull
    for receiver in site.project.receivers:
        place = shapely.MultiPoint(receiver.polygon or [(receiver.x, receiver.y)]).convex_hull
        level = CAR_PEAK - _OVER_HARD_GROUND - 20 * math.log10(max(outline.distance(place), 1))
        limit = min(peak_limit(receiver, period, site.settings) for period in periods)
        if level > limit:
            return (
                f"Das Schließen einer Heckklappe ({plain(CAR_PEAK)} dB(A)) ergäbe am Immissionsort "
                f"{receiver.id} ohne Abschirmung etwa {number(level, 0)} dB(A); erlaubt sind {plain(limit)} "
                "dB(A)."
            )
    return ""
