"""Where building land is assessed.

That is its loudest point by the total load. But the verdict also hangs on the additional load: where a
quieter point has a worse verdict, the loudest of the points with the worst verdict is taken.
"""

import math

import numpy as np
import shapely

from calc import assessment
from calc.basics.errors import InputError, Problem
from calc.basics.levels import Array
from calc.emission.rated import RatedPower
from calc.maps.ground import lattice
from calc.project import PERIODS, ROLES_OF_LOAD, Period, Receiver
from calc.propagation.loads import Contributions, Propagation, source_powers, sum_load, turbine_powers
from calc.propagation.obstacles import Obstacles
from calc.result import VERDICTS_BY_SEVERITY
from calc.site import Points, Site

Powers = list[RatedPower | None]

FACADE_DISTANCE = 0.5
_SAMPLES_ACROSS = 12
_SEEDS = 3
_OUTLINE_SAMPLES_WITH_OBSTACLES = 400
"""Sound comes through a gap, or off a facade, in a narrow beam. They are at least a metre apart."""
_FINEST_STEP = 0.02
_HOPELESS = 0.5
"""A climber that is down to small steps and still this many dB behind gives up."""
_SAFE_MARGIN = 3.0
_MOST_ROUNDS = 60
_COMPASS = np.array([(east, north) for east in (-1, 0, 1) for north in (-1, 0, 1) if east or north])
_WORSE_VERDICT = 1000.0
"""What one step to a worse verdict adds to a point's score: more than any level."""
_SILENT = -_WORSE_VERDICT / 2


def loudest_points(site: Site) -> dict[Period, Points]:
    """The receivers of each period. Periods that agree share one object."""
    receivers = site.project.receivers
    powers = {period: (turbine_powers(site, period), source_powers(site, period)) for period in PERIODS}
    found = [
        _Search(site, receiver, powers).run()
        if receiver.polygon
        else dict.fromkeys(PERIODS, site.frame.to_local((receiver.x, receiver.y)))
        for receiver in receivers
    ]
    distinct: dict[bytes, Points] = {}
    points = {}
    for period in PERIODS:
        xy = np.array([places[period] for places in found])
        if xy.tobytes() not in distinct:
            ground = [site.ground_of("receivers", r.id, r.ground, xy[[n]]) for n, r in enumerate(receivers)]
            heights, ids = (
                np.array([r.height for r in receivers], dtype=float),
                tuple(r.id for r in receivers),
            )
            distinct[xy.tobytes()] = Points(xy, np.concatenate(ground), heights, ids)
        points[period] = distinct[xy.tobytes()]
    return points


class _Search:
    """Sample the land, then close in on the best few samples of each score with ever smaller steps."""

    def __init__(self, site: Site, receiver: Receiver, powers: dict[Period, tuple[Powers, Powers]]) -> None:
        self.site, self.receiver, self.powers = site, receiver, powers
        self.has_existing = "existing" in {t.role for t in site.turbines} | {s.role for s in site.sources}
        # Splitting a source into pieces leaves ripples that are not worth climbing.
        self.least_gain = 1e-3 if site.sources else 1e-6
        self.land = _open_land(site, receiver)
        self.step = max(math.sqrt(self.land.area), self.land.length / 8) / _SAMPLES_ACROSS

    def run(self) -> dict[Period, Array]:
        samples = self._samples()
        scores = self._scores(samples)
        climbers = [(aim, seed) for aim in self._aims(scores) for seed in self._seeds(samples, scores[aim])]
        aims, seeds = np.array(climbers).T
        places, reached = samples[seeds], scores[:, seeds]
        steps = np.full(len(aims), self.step / 2)
        for _ in range(_MOST_ROUNDS):
            active = np.flatnonzero(steps > _FINEST_STEP)
            if not len(active):
                break
            around = places[active, None] + steps[active, None, None] * _COMPASS
            trials, slots = np.unique(self._onto_land(around.reshape(-1, 2)), axis=0, return_inverse=True)
            scores, slots, aim = self._scores(trials), slots.reshape(len(active), -1), aims[active]
            best = slots[np.arange(len(active)), scores[aim[:, None], slots].argmax(axis=1)]
            gains = scores[aim, best] > reached[aim, active] + self.least_gain
            places[active[gains]], reached[:, active[gains]] = trials[best[gains]], scores[:, best[gains]]
            steps[active[~gains]] /= 2
            behind = reached.max(axis=1)[aims] - reached[aims, np.arange(len(aims))]
            steps[(steps < self.step / 8) & (behind > _HOPELESS)] = 0
        return {period: places[reached[2 * index].argmax()] for index, period in enumerate(PERIODS)}

    def _samples(self) -> Array:
        """The outline, a lattice inside it, and the spot nearest to each source."""
        site, step = self.site, self.step
        west, south, east, north = self.land.bounds
        inner = lattice(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
        apart = step / 2
        if site.project.buildings or site.project.barriers:
            apart = min(apart, max(1.0, self.land.length / _OUTLINE_SAMPLES_WITH_OBSTACLES))
        outline = shapely.get_coordinates(shapely.segmentize(self.land, apart))
        corners = np.reshape([point for source in site.sources for point in source.geometry.points], (-1, 2))
        nearest = self._onto_land(np.concatenate([site.hubs.xy, site.frame.to_local(corners)]))
        nearest = nearest[np.unique(np.rint(nearest / step * 8), axis=0, return_index=True)[1]]
        return np.unique(
            np.concatenate([outline, inner[shapely.contains_xy(self.land, inner)], nearest]), axis=0
        )

    def _onto_land(self, xy: Array) -> Array:
        return shapely.get_coordinates(shapely.shortest_line(self.land, shapely.points(xy)))[::2]

    def _aims(self, scores: Array) -> list[int]:
        """The additional load matters only beside an existing one, and where the limit is in question."""
        aims = []
        for index, period in enumerate(PERIODS):
            limit = assessment.receiver_limit(self.receiver, period, self.site.settings)
            matters = scores[2 * index].max() > limit - _SAFE_MARGIN and self.has_existing
            aims += [2 * index, 2 * index + 1] if matters else [2 * index]
        return aims

    def _seeds(self, samples: Array, score: Array) -> list[int]:
        """The best samples that are not each other's neighbours."""
        seeds: list[int] = []
        left = np.arange(len(samples))
        while len(left) and len(seeds) < _SEEDS:
            seeds.append(int(left[score[left].round(9).argmax()]))
            left = left[np.hypot(*(samples[left] - samples[seeds[-1]]).T) > self.step]
        return seeds

    def _scores(self, xy: Array) -> Array:
        """(aim, point). For each period: the score that decides, then the additional load.

        Climbing the additional load finds the corner where the verdict is worse, however small it is.
        """
        site, receiver = self.site, self.receiver
        ground = site.ground_of("receivers", receiver.id, receiver.ground, xy)
        propagation = Propagation(site, Points(xy, ground, np.full(len(xy), receiver.height, dtype=float)))
        rests = np.full(len(xy), receiver.area in assessment.AREAS_WITH_REST_PERIODS)
        scores = []
        for period, (of_turbines, of_sources) in self.powers.items():
            parts = [Contributions(site.turbines, of_turbines, propagation.turbines)]
            if propagation.sources is not None:
                parts.append(Contributions(site.sources, of_sources, propagation.sources))
            loads = [sum_load(parts, ROLES_OF_LOAD[load], rests) for load in ("total", "additional")]
            total, additional = (np.maximum(load.level + load.uncertainty, _SILENT) for load in loads)
            scores += [total + _WORSE_VERDICT * self._severity(period, total, additional), additional]
        # A point that has no level wins, so that its assessment reports the cause.
        return np.nan_to_num(scores, nan=np.inf)

    def _severity(self, period: Period, total: Array, additional: Array) -> Array:
        settings = self.site.settings
        limit = assessment.receiver_limit(self.receiver, period, settings)
        severity = np.zeros(len(total))
        for point in np.flatnonzero((total > limit - 1) & np.isfinite(total)):
            rated, rated_additional = (
                assessment.rate(v[point], settings.rounding) for v in (total, additional)
            )
            verdict = assessment.verdict(rated, rated_additional, self.has_existing, limit)
            severity[point] = VERDICTS_BY_SEVERITY.index(verdict)
        return severity


def _open_land(site: Site, receiver: Receiver) -> shapely.Geometry:
    """The land less its buildings and the strip along their facades."""

    def refuse(message: str) -> InputError:
        return InputError(Problem(message, "receivers", receiver.id, "polygon"))

    land = shapely.Polygon(site.frame.to_local(receiver.polygon or ()))
    if not land.is_valid or land.area == 0:
        raise refuse("Der Umriss (polygon) kreuzt sich selbst oder hat keine Fläche.")
    if site.project.buildings:
        index = site.derived(Obstacles).footprint_tree
        near = index.query(land, predicate="dwithin", distance=FACADE_DISTANCE)
        built = shapely.union_all(index.geometries[near])
        land = land.difference(built.buffer(FACADE_DISTANCE, join_style="mitre", mitre_limit=2))
        if land.is_empty:
            raise refuse("Die Fläche (polygon) liegt ganz in Gebäuden.")
    shapely.prepare(land)
    return land
