"""The site's traffic on public roads (TA Lärm 7.4)."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from calc.basics.levels import BAND_500_HZ, Array, energy_sum, round_half_up, to_energy, to_level
from calc.emission.roads import ROAD_HEIGHT, road_power_per_metre
from calc.geometry import shape
from calc.project import Area, Geometry, Period, PublicRoad, Source
from calc.result import TrafficPeriod, TrafficResult
from calc.site import Points, Site

REACH = 500.0
NOTABLE_INCREASE = 3
LIMITS: dict[Area, tuple[float, float]] = {
    "KUR": (57, 47),
    "WR": (59, 49),
    "WA": (59, 49),
    "WS": (59, 49),
    "MK": (64, 54),
    "MD": (64, 54),
    "MI": (64, 54),
    "MU": (64, 54),
    "AB": (64, 54),
}
"""§ 2 of the 16. BImSchV, by day and at night. The Außenbereich counts as a mixed area."""

METHOD_NOTE = (
    "Die Emission der Straßen ist nach RLS-19 berechnet, die Ausbreitung dagegen nach DIN ISO 9613-2 "
    "(alternatives Verfahren, 500 Hz, ohne meteorologische Korrektur und ohne Bewuchs). Abstands- und "
    "Bodendämpfung beider Regelwerke stimmen praktisch überein; Luftabsorption und Abschirmung fallen nach "
    "DIN ISO 9613-2 geringer aus. Fahrbahnbelag, Längsneigung, Knotenpunkte und Mehrfachreflexionen gehen "
    "nur über die angegebene Korrektur ein. Der Anlagenverkehr zählt bis 500 m Abstand von den geplanten "
    "Quellen. Beurteilungspegel und Pegelerhöhung sind für die Prüfung auf ganze Dezibel aufgerundet. Ob "
    "sich der Anlagenverkehr mit dem übrigen Verkehr vermischt hat, ist eine Einschätzung der Bearbeitung."
)


class _Stretch(NamedTuple):
    road: int
    within_reach: bool
    source: Source


def round_up(level: float) -> int:
    """As the 16. BImSchV rounds: to one decimal, then up. An increase of 2.1 dB counts as 3."""
    return math.ceil(round_half_up(level, 1))


def assess_traffic(site: Site, points: Mapping[Period, Points]) -> list[TrafficResult | None]:
    """For each receiver; None in GE and GI, where the rule does not apply."""
    receivers, roads = site.project.receivers, site.project.public_roads
    if not any(receiver.area in LIMITS for receiver in receivers):
        return [None] * len(receivers)
    road_site, stretches = _for_roads(site), list(_stretches(site))
    gains = {where: _gains(road_site, stretches, where) for where in {points["weekday"], points["night"]}}
    results: list[TrafficResult | None] = []
    for row, receiver in enumerate(receivers):
        if receiver.area not in LIMITS:
            results.append(None)
            continue
        day_limit, night_limit = LIMITS[receiver.area]
        day = _assess(roads, "day", gains[points["weekday"]][:, row], day_limit)
        night = _assess(roads, "night", gains[points["night"]][:, row], night_limit)
        required = any(period and period.measures_required for period in (day, night))
        results.append(TrafficResult(day=day, night=night, measures_required=required))
    return results


def _for_roads(site: Site) -> Site:
    """The site under the terms that come closest to the RLS-19."""
    project = site.project
    settings = project.settings.model_copy(update={"source_method": "alternative", "c0": 0})
    if settings == project.settings and not project.foliage:
        return site
    return Site(project.model_copy(update={"settings": settings, "foliage": ()}), site.base_dir)


def _stretches(site: Site) -> Iterator[_Stretch]:
    """The roads, cut where they leave the reach of the rule."""
    planned = [
        point for source in site.sources if source.role == "planned" for point in source.geometry.points
    ]
    reach = shapely.MultiPoint(planned).convex_hull.buffer(REACH * site.frame.scale, quad_segs=64)
    for index, road in enumerate(site.project.public_roads):
        site.ground_of("public_roads", road.id, road.ground, site.frame.to_local(road.line))
        line = shapely.LineString(road.line)
        is_cut = planned and not reach.contains(line)
        for within_reach, part in (
            ((True, line & reach), (False, line - reach)) if is_cut else ((True, line),)
        ):
            for piece in shapely.get_parts(shapely.line_merge(part) if is_cut else part):
                if piece.length > 0:
                    points = tuple(piece.coords)
                    geometry = Geometry.model_construct(
                        kind="line", points=points, ground=road.ground, height=ROAD_HEIGHT
                    )
                    source = Source(id=road.id, role="planned", geometry=geometry, day=None, night=None)
                    yield _Stretch(index, within_reach, source)


def _gains(site: Site, stretches: list[_Stretch], points: Points) -> Array:
    """Level less power per metre, with the axes (all of a road or its part within reach, point, road)."""
    # Reports import this module for its texts, and should not wait for the ray kernels.
    from calc.propagation.sources import source_transfer

    sources = tuple(stretch.source for stretch in stretches)
    energy = to_energy(source_transfer(site, sources, points, exact=True).gain[..., BAND_500_HZ])
    sums = np.zeros((2, len(points), len(site.project.public_roads)))
    for column, stretch in enumerate(stretches):
        part = energy[:, column] * shape.length(stretch.source.geometry, site.frame.scale)
        sums[0, :, stretch.road] += part
        sums[1, :, stretch.road] += part * stretch.within_reach
    return to_level(sums)


def _powers(roads: tuple[PublicRoad, ...], key: str) -> Array:
    return np.array(
        [
            road_power_per_metre(flow, road.speed, road.lorry_speed) + road.correction
            if (flow := getattr(road, key))
            else -np.inf
            for road in roads
        ]
    )


def _assess(roads: tuple[PublicRoad, ...], when: str, gains: Array, limit: float) -> TrafficPeriod | None:
    by_road = _powers(roads, f"site_{when}") + gains[1]
    other, own = float(energy_sum(_powers(roads, f"other_{when}") + gains[0])), float(energy_sum(by_road))
    if not math.isfinite(own):
        return None
    total = float(energy_sum([other, own]))
    road = roads[int(by_road.argmax())]
    has_other = math.isfinite(other)
    adds_3_db = not has_other or round_up(total - other) >= NOTABLE_INCREASE
    exceeds_limit = round_up(total) > limit
    return TrafficPeriod(
        limit=limit,
        other=other if has_other else None,
        site=own,
        total=total,
        rated=round_up(total),
        increase=total - other if has_other else None,
        road=road.id,
        adds_3_db=adds_3_db,
        unmixed=not road.mixed,
        exceeds_limit=exceeds_limit,
        measures_required=adds_3_db and not road.mixed and exceeds_limit,
    )
