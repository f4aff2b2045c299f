"""Houses that nobody made a receiver, and whether they would pass (TA Lärm 2.3)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from calc.assessment.close_calls import settle
from calc.assessment.doubts.exceptions import before_and_after
from calc.assessment.doubts.finding import reservation
from calc.assessment.grounds import rule_on
from calc.assessment.limits import AREAS_WITH_REST_PERIODS, receiver_limit
from calc.assessment.objections import law_of
from calc.assessment.peak_limits import peak_limit
from calc.assessment.repowering import compare_repowering, replaced_turbines
from calc.assessment.rounding import rate
from calc.assessment.verdicts import IRRELEVANCE_MARGIN, is_irrelevant, verdict
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.basics.levels import Array, Progress, to_energy, to_level
from calc.emission.sources import source_power
from calc.project import LOADS, PERIODS, ROLES_OF_LOAD, Building, Load, Period, Receiver, Source, Turbine
from calc.propagation import formulas
from calc.propagation.loads import LoadLevels, Propagation, sum_load, turbine_powers
from calc.result import PeriodResult, Repowering, Reservation, Result
from calc.site import Points, Site

if TYPE_CHECKING:
    from calc.geometry.footprints import Footprints

NEAR = 300.0
"""Up to this far from a receiver, a house is taken to share its area. Beyond, it is in the Außenbereich."""
MOST_HOMES = 8
"""Each costs as much as a receiver, in every calculation."""
_BEFORE_THE_WINDOW = 0.5
_SAME_WINDOW = 2.0
_STOREY = 2.5
_SAME_PLOT = 30.0
"""Only this near does a house share a receiver's limit that is laxer than the Außenbereich's."""
_UNSCREENED_LOSS = 2.0
"""Sound power less level at 1 m, with the ground and two reflections, dB. No house is likely to be louder."""
_MISJUDGED = 4.0
"""By this many dB a turbine's level in the open may be off, for reflections, surcharges and heights."""
_OUTSKIRTS = Receiver.model_construct(id="", x=0, y=0, area="MI")


@dataclass(frozen=True)
class Window:
    building: Building
    receiver: Receiver
    """Gives the limit and the height."""
    xy: tuple[float, float]
    upstairs: float | None = None
    """The height of a storey above the receiver's."""

    @property
    def height(self) -> float:
        return self.upstairs or min(self.receiver.height, self.building.height)


def windows_facing(
    footprints: Footprints, index: int, emitters: NDArray[Any]
) -> Iterator[tuple[float, float]]:
    """For each of the shapes `emitters`, the nearest point before the facade, if it is in the open."""
    import shapely

    outline = footprints.shapes[index].buffer(_BEFORE_THE_WINDOW * 0.99, join_style="bevel").boundary
    for line in shapely.shortest_line(outline, emitters):
        if not footprints.near(shapely.Point(line.coords[0]), 0.1):
            yield line.coords[0]


def window_points(site: Site, windows: Sequence[Window]) -> Points:
    xy = site.frame.to_local([window.xy for window in windows])
    ground = [
        site.ground_of("buildings", window.building.id, window.building.ground, xy[n : n + 1])[0]
        for n, window in enumerate(windows)
    ]
    height = [window.height for window in windows]
    return Points(xy, np.array(ground), np.array(height))


def loads_at(propagation: Propagation, windows: Sequence[Window], period: Period) -> dict[Load, LoadLevels]:
    parts = propagation.contributions(period)
    return {load: sum_load(parts, ROLES_OF_LOAD[load], _rest_periods(windows)) for load in LOADS}


def _rest_periods(windows: Sequence[Window]) -> NDArray[np.bool_]:
    return np.array([window.receiver.area in AREAS_WITH_REST_PERIODS for window in windows])


def home_reservations(site: Site, result: Result, progress: Progress | None = None) -> Iterator[Reservation]:
    """For the most exposed houses marked as `residential` that would fail where their receiver does not."""
    windows = _most_exposed(site, result)
    if not windows:
        return
    points = window_points(site, windows)
    receivers = [window.receiver for window in windows]
    law, chosen = law_of(site), {receiver.id: receiver.periods for receiver in result.receivers}
    propagation = Propagation(site, points, progress, rough=True)
    settle(propagation, receivers, PERIODS, progress)
    floors = [
        min(
            (
                peak_limit(near, p, site.settings)
                for p in PERIODS
                if not (near.id and _fails_by_peak(chosen[near.id][p]))
            ),
            default=math.inf,
        )
        for near in receivers
    ]
    peaks = _peaks_at(site, points, receivers, np.array(floors) - 1, progress)
    has_plan = any(source.role == "planned" for source in result.sources)
    passing = {"complies"}
    if has_plan and site.settings.limit_basis != "din_18005":
        passing |= {"irrelevant", "tolerated"}
    reported = set()
    for period in reversed(PERIODS):
        loads = loads_at(propagation, windows, period)
        upper = {load: (levels.level + levels.uncertainty).tolist() for load, levels in loads.items()}
        compared = compare_repowering(site, propagation.contributions(period), period, _rest_periods(windows))
        for row, window in enumerate(windows):
            near, limit = window.receiver, receiver_limit(window.receiver, period, site.settings)
            ground = rule_on(chosen[near.id][period], law).ground if near.id else None
            if window.building.id in reported or ground == "exceeds":
                continue
            rated = {
                load: rate(levels[row], site.settings.rounding) if math.isfinite(levels[row]) else None
                for load, levels in upper.items()
            }
            fails = (
                verdict(rated["total"], rated["additional"], rated["existing"] is not None, limit)
                not in passing
            )
            unexcused = (
                _against_repowering(compared[row], limit, site) if fails and ground == "repowering" else ""
            )
            if fails and (unexcused or ground != "repowering"):
                reported.add(window.building.id)
                yield _reservation(window, period, "Beurteilungspegel", rated["total"], limit, unexcused)
            elif period in peaks and not (near.id and _fails_by_peak(chosen[near.id][period])):
                peak, limit = (
                    rate(peaks[period][row], site.settings.rounding),
                    peak_limit(near, period, site.settings),
                )
                if peak > limit:
                    reported.add(window.building.id)
                    yield _reservation(window, period, "Spitzenpegel", peak, limit)


def _against_repowering(compared: Repowering | None, limit: float, site: Site) -> str:
    """Why § 16b, which excuses the nearest receiver, may not excuse this house. Empty if it does."""
    for pair in compared.comparisons if compared else ():
        if not pair.is_lower:
            return (
                " Auf § 16b Abs. 3 BImSchG kann es sich nicht ohne Weiteres stützen: Die Windenergieanlagen "
                f"tragen dort {before_and_after(pair)} bei."
            )
    others = compared.other_sources if compared else None
    if others is not None and not is_irrelevant(rate(others, site.settings.rounding), limit):
        return f" § 16b Abs. 3 BImSchG gilt nicht für die {number(others)} dB(A) der gewerblichen Quellen."
    return ""


def _fails_by_peak(assessed: PeriodResult) -> bool:
    return assessed.planned_peak is not None and not assessed.planned_peak.complies


def _peaks_at(
    site: Site, points: Points, receivers: Sequence[Receiver], floors: Array, progress: Progress | None
) -> dict[Period, list[float]]:
    """The plan's loudest peak at each point, in the periods that have one; below `floors`, only roughly."""
    sources = [source for source in site.sources if source.role == "planned" and source.lwa_max is not None]
    if not sources:
        return {}
    from calc.assessment.peaks import contested_peaks

    running = {period: [source_power(s, period) is not None for s in sources] for period in PERIODS}
    running = {period: runs for period, runs in running.items() if any(runs)}
    levels = contested_peaks(site, sources, list(running.values()), points, receivers, progress, floors).level
    levels = np.maximum(levels, 0)
    return {period: levels[:, runs].max(axis=1).tolist() for period, runs in running.items()}


def _reservation(
    window: Window, period: Period, what: str, rated: int | None, limit: float, more: str = ""
) -> Reservation:
    building, near = window.building, window.receiver
    whose = f"des nächsten Immissionsorts {near.id}" if near.id else "für den Außenbereich"
    message = (
        f"Am Wohngebäude {building.id} ergibt sich {plain(window.height)} m über Grund "
        f"(Ost {number(window.xy[0], 0)}, Nord {number(window.xy[1], 0)}) ein {what} von {rated} "
        f"dB(A) ({PERIOD_NAMES[period]}). Das liegt über dem Richtwert {whose} von {plain(limit)} dB(A). "
        f"Dort liegt kein Immissionsort, obwohl es der maßgebliche sein kann (Nr. 2.3 TA Lärm).{more}"
    )
    return reservation("building-louder", message, ("buildings", building.id, None), period, rated, limit)


def _most_exposed(site: Site, result: Result) -> list[Window]:
    """The houses that would be furthest above their limit without screening, each at its worst wall."""
    project = site.project
    homes = [index for index, building in enumerate(project.buildings) if building.residential]
    powers = {source.id: source for source in result.sources}
    emitters: list[Turbine | Source] = [*site.turbines, *site.sources]
    emitters = [e for e in emitters if e.role == "planned"] or [e for e in emitters if e.role == "existing"]
    if not homes or not emitters or not project.receivers:
        return []
    import shapely

    from calc.geometry.footprints import Footprints

    footprints = Footprints(project.buildings)
    shapes, places = np.array([footprints.shapes[i] for i in homes]), _shapes(emitters)
    receivers = _nearest_receivers(site, shapes)
    heights = [(e.hub_height or 0) if isinstance(e, Turbine) else 0 for e in emitters]
    squares = np.maximum(shapely.distance(shapes[:, None], places) ** 2 + np.square(heights), 1)
    lwa_max = [getattr(e, "lwa_max", None) or -np.inf for e in emitters]
    excess, loudest = np.full(len(homes), -np.inf), np.zeros(len(homes), dtype=int)
    for period in PERIODS:
        lwa = [-np.inf if (level := powers[e.id].lwa[period]) is None else level for e in emitters]
        peaks = np.where(np.isfinite(lwa), lwa_max, -np.inf)
        # Rating levels add up, and of the peaks only the loudest counts.
        for levels, combine, limit_of in (
            (np.array(lwa), np.sum, receiver_limit),
            (peaks, np.max, peak_limit),
        ):
            energy: Array = to_energy(levels) / squares
            limits = [limit_of(receiver, period, site.settings) for receiver in receivers]
            over = to_level(combine(energy, axis=1)) - _UNSCREENED_LOSS - limits
            loudest = np.where(over > excess, energy.argmax(axis=1), loudest)
            excess = np.maximum(excess, over)

    def windows_of(row: int) -> Iterator[Window]:
        building, receiver = project.buildings[homes[row]], receivers[row]
        for xy in windows_facing(footprints, homes[row], places[loudest[row : row + 1]]):
            is_assessed = bool(receiver.id) and math.dist(xy, (receiver.x, receiver.y)) < _SAME_WINDOW
            if not _has_ground(site, building, xy):
                continue
            if not is_assessed:
                yield Window(building, receiver, xy)
            if (top := building.height - _STOREY) >= receiver.height + _STOREY:
                yield Window(building, receiver, xy, top)

    found: dict[int, list[Window]] = {}
    walls = shapely.STRtree([*footprints.shapes, *(shapely.LineString(b.line) for b in site.barriers)])
    ranked = np.argsort(-excess, kind="stable")
    # An existing load can bring a house over its limit from 6 dB below it.
    ranked = ranked[excess[ranked] >= -6]
    sights = shapely.shortest_line(shapes[ranked], places[loudest[ranked]])
    sight, crossed = walls.query(sights, "crosses")
    is_hidden = np.isin(np.arange(len(ranked)), sight[crossed != np.take(homes, ranked[sight])])
    for row, hidden in zip(ranked.tolist(), is_hidden, strict=True):
        if len(found) == 2 * MOST_HOMES:
            break
        # A row of houses behind a wall must not use up the places of one that stands in the open.
        if (len(found) < MOST_HOMES or not hidden) and (windows := list(windows_of(row))):
            found[row] = windows
    if law_of(site).is_repowering:
        found |= {row: list(windows_of(row)) for row in _least_relieved(site, shapes, receivers)}
    return [window for windows in found.values() for window in windows]


def _least_relieved(site: Site, shapes: NDArray[Any], receivers: Sequence[Receiver]) -> list[int]:
    """The houses that come nearest to needing § 16b without getting it. They need not be the loudest."""
    import shapely

    hubs, replaced = site.hubs, site.derived(replaced_turbines)
    d = np.hypot(shapely.distance(shapes[:, None], _shapes(site.turbines)), hubs.height)
    alpha = formulas.absorption_coefficients(*formulas.INTERIM_CLIMATE)
    gains = to_energy(
        -(formulas.divergence(d)[..., None] + formulas.INTERIM_GROUND + formulas.air_absorption(d, alpha))
    )
    roles = np.array([turbine.role for turbine in site.turbines])
    groups = np.array([roles == "planned", np.isin(hubs.ids or (), list(replaced)), roles != "dismantled"])
    score = np.full(len(shapes), -np.inf)
    for period in PERIODS:
        powers = [
            np.zeros(8) if power is None else to_energy(power.bands) for power in turbine_powers(site, period)
        ]
        new, old, total = to_level(np.einsum("htb,tb,gt->gh", gains, powers, groups, optimize=True) + 1e-30)
        limits = np.array([receiver_limit(receiver, period, site.settings) for receiver in receivers])
        score = np.maximum(
            score, np.min([new - old, total - limits, new - limits + IRRELEVANCE_MARGIN], axis=0)
        )
    return [
        row for row in np.argsort(-score, kind="stable")[:MOST_HOMES].tolist() if score[row] > -_MISJUDGED
    ]


def _shapes(emitters: Sequence[Turbine | Source]) -> NDArray[Any]:
    import shapely

    outlines = [[(e.x, e.y)] if isinstance(e, Turbine) else e.geometry.points for e in emitters]
    return np.array([shapely.LineString(p) if len(p) > 1 else shapely.Point(p[0]) for p in outlines])


def _nearest_receivers(site: Site, shapes: NDArray[Any]) -> list[Receiver]:
    import shapely

    receivers = site.project.receivers
    places = shapely.points([(receiver.x, receiver.y) for receiver in receivers])
    nearest, outskirts = [_OUTSKIRTS] * len(shapes), receiver_limit(_OUTSKIRTS, "night", site.settings)
    for index, row in shapely.STRtree(places).query_nearest(shapes, NEAR, all_matches=True).T.tolist():
        is_laxer = receiver_limit(receivers[row], "night", site.settings) > outskirts
        if is_laxer and shapes[index].distance(places[row]) > _SAME_PLOT:
            continue
        # Of several floors at one place, the highest is the one to beat.
        if nearest[index] is _OUTSKIRTS or receivers[row].height > nearest[index].height:
            nearest[index] = receivers[row]
    return nearest


def _has_ground(site: Site, building: Building, xy: tuple[float, float]) -> bool:
    if building.ground is not None or site.terrain is None:
        return True
    return not np.isnan(site.terrain.heights(site.frame.to_local([xy]))).any()
