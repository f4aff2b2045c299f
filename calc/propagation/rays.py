"""Every term of a batch of rays from places on sources to points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.basics.errors import InputError, Problem, raise_if_any
from calc.basics.german import number
from calc.basics.levels import Array
from calc.basics.time_limit import require_time_left
from calc.propagation import formulas
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.emitters import Emitters
from calc.propagation.foliage import foliage_attenuation, path_through_foliage
from calc.propagation.ground_zones import factors_along
from calc.propagation.kernels.facades import step_out
from calc.propagation.legs import Legs, bent_legs
from calc.propagation.obstacles import Obstacles
from calc.propagation.reflection import reflection_losses
from calc.propagation.screening import Screening, screen
from calc.propagation.transfer import TERM_SIGNS
from calc.propagation.walls import Indices
from calc.site import Points, Site
from calc.validation.commercial_placement import ON_THE_WALL

NEAREST = 1.0
"""Sound power is defined at this distance, in metres; closer to a source the level rises no further."""
CURVATURE_RADIUS = 5000.0
_GRAZING = 1e-3


@dataclass(frozen=True, eq=False)
class Rays:
    """The rays that arrive, which are `index` of those asked for. Terms broadcast to (ray, band)."""

    index: Indices
    legs: Legs
    heights: Array
    """Of source and receiver above sea level (ray, 2)."""
    distance: Array
    mean_height: Array
    screening: Screening | None
    terms: dict[str, Array]
    """As in `TERM_SIGNS`; `reflection` is what the walls take."""

    @cached_property
    def gain(self) -> Array:
        return sum((sign * self.terms[name] for name, sign in TERM_SIGNS.items()), np.zeros((1, 1)))


class RayCaster:
    """Casts rays from places on the sources of `emitters` to `points`, in the octaves `bands`."""

    def __init__(self, site: Site, emitters: Emitters, points: Points, bands: slice) -> None:
        self.site, self.emitters, self.points, self.bands = site, emitters, points, bands
        self.obstacles = site.derived(Obstacles)
        self.point_xyz = self._clear_of_walls(np.column_stack([points.xy, points.z]))
        self._d_omega = np.array([source.d_omega for source in emitters.sources], dtype=float)
        self._profiles = self._printed_profiles()
        raise_if_any(buried_points(site, points))

    def cast(
        self, point: Indices, source: Indices, places: Array, mirrors: Indices, draw: bool = False
    ) -> Rays:
        """From `places` (x, y, height above ground) on each `source` by way of `mirrors` to each `point`."""
        require_time_left()
        site, settings = self.site, self.site.settings
        start = np.column_stack([places[:, :2], self.emitters.elevations(site, source, places)])
        start, end = self._clear_of_walls(start), self.point_xyz[point]
        legs = bent_legs(start[:, :2], end[:, :2], mirrors, self.obstacles.walls)
        heights, hs, hr = np.column_stack([start[:, 2], end[:, 2]]), places[:, 2], self.points.height[point]
        index, is_direct, losses = np.arange(len(point)), mirrors[:, 0] < 0, np.zeros((len(point), 1))
        if not is_direct.all():
            losses = reflection_losses(site, legs, heights, heights - np.column_stack([hs, hr]), self.bands)
            index = np.flatnonzero(np.isfinite(losses[:, -1]))
            legs = legs.of_rays(index)
            point, source, is_direct = point[index], source[index], is_direct[index]
            heights, hs, hr, losses = (values.take(index, axis=0) for values in (heights, hs, hr, losses))

        dp = legs.lengths
        d = np.maximum(np.sqrt(dp**2 + (heights[:, 1] - heights[:, 0]) ** 2), NEAREST)
        printed = (
            self._profiles[point, source] if self._profiles is not None else np.full((len(d), 2), np.nan)
        )
        over_terrain = np.isnan(printed[:, 0]) & (site.terrain is not None)
        hm = np.where(np.isnan(printed[:, 0]), (hs + hr) / 2, printed[:, 0])
        screening, gaps = None, np.zeros(len(d), dtype=bool)
        if len(self.obstacles.walls) or site.terrain is not None:
            screening = screen(site, legs, heights, over_terrain, draw)
            hm = np.where(np.isnan(screening.area), hm, np.maximum(screening.area / d, 0))
            gaps = over_terrain & is_direct & np.isnan(screening.area)
            self._refuse_gaps(point[gaps], source[gaps])

        dc = self._d_omega[source] + self._directivity(source, legs)
        if settings.source_method == "general":
            a_gr = formulas.general_ground(dp, hs, hr, *factors_along(site, legs, hs, hr))[:, self.bands]
        else:
            dc += formulas.ground_reflection_index(dp, hs, hr)
            a_gr = np.where(
                printed[:, 1] == 0, formulas.HIDDEN_HUB_GROUND, formulas.alternative_ground(d, hm)
            )[:, None]
        alpha = formulas.absorption_coefficients(settings.temperature, settings.humidity)[self.bands]
        nothing = np.zeros((len(d), 1))
        terms = {
            "a_div": np.where(gaps, np.nan, formulas.divergence(d))[:, None],
            "dc": dc[:, None],
            "a_atm": formulas.air_absorption(d, alpha),
            "a_gr": a_gr,
            "a_bar": screening.attenuation(WAVELENGTHS[self.bands], d, a_gr) if screening else nothing,
            "a_misc": self._foliage(legs, heights, d, screening) if site.project.foliage else nothing,
            "c_met": formulas.meteorological_correction(settings.c0, dp, hs, hr)[:, None],
            "reflection": -losses,
        }
        return Rays(index, legs, heights, d, hm, screening, terms)

    def _clear_of_walls(self, xyz: Array) -> Array:
        xyz = np.ascontiguousarray(xyz)
        if self.site.project.buildings:
            step_out(self.obstacles.grid.search(), self.obstacles.neighbours, xyz, ON_THE_WALL)
        return xyz

    def _directivity(self, source: Indices, legs: Legs) -> Array:
        gains = np.zeros(len(source))
        for index, item in enumerate(self.emitters.sources):
            if item.directivity is not None:
                rays = np.flatnonzero(source == index)
                leaving = legs.rows.take(legs.offsets[rays])
                bearing = np.degrees(np.arctan2(leaving["dx"], leaving["dy"]))
                off_axis = np.abs((bearing - item.directivity.azimuth + 180) % 360 - 180)
                gains[rays] = np.interp(off_axis, *np.transpose(sorted(item.directivity.gains)))
        return gains

    def _foliage(self, legs: Legs, heights: Array, d: Array, screening: Screening | None) -> Array:
        dp = np.maximum(legs.lengths, 1e-9)

        def ray_height(ray: Indices, u: Array) -> Array:
            """Downwind the ray is an arc; over a screen it is at least as high as its first and last edge."""
            start, end, length = heights[ray, 0], heights[ray, 1], dp[ray]
            arc = start + (end - start) * u / length + u * (length - u) / (2 * CURVATURE_RADIUS)
            if screening is None:
                return arc
            way = screening.ways[ray]
            u0, z0, u1, z1 = way["first_u"], way["first_z"], way["last_u"], way["last_z"]
            with np.errstate(divide="ignore", invalid="ignore"):
                rising, falling = (
                    start + (z0 - start) * u / u0,
                    end + (z1 - end) * (length - u) / (length - u1),
                )
                string = np.select(
                    [u <= u0, u >= u1], [rising, falling], z0 + (z1 - z0) * (u - u0) / (u1 - u0)
                )
            return np.where(u0 > 0, np.maximum(arc, string), arc)

        return foliage_attenuation(path_through_foliage(self.site, legs, ray_height) * d / dp)[:, self.bands]

    def _printed_profiles(self) -> Array | None:
        """hm and visibility (point, source, 2) from `path_profiles`, for the alternative method."""
        project = self.site.project
        if (
            not project.path_profiles
            or self.points.ids is None
            or project.settings.source_method != "alternative"
        ):
            return None
        rows = {point_id: row for row, point_id in enumerate(self.points.ids)}
        columns = {source.id: column for column, source in enumerate(self.emitters.sources)}
        profiles = np.full((len(self.points), len(self.emitters.sources), 2), np.nan)
        for profile in project.path_profiles:
            if profile.receiver in rows and profile.source in columns:
                profiles[rows[profile.receiver], columns[profile.source]] = (
                    profile.mean_height,
                    profile.visible,
                )
        return profiles

    def _refuse_gaps(self, point: Indices, source: Indices) -> None:
        """A receiver's path must have terrain all the way; a map cell just gets no level."""
        if self.points.ids is not None and len(point):
            rows, first = np.unique(point, return_index=True)
            raise InputError(
                Problem(
                    f"Der Schallweg von der Quelle „{self.emitters.sources[column].id}“ verlässt das "
                    "Geländemodell oder führt über eine Lücke. Erweitern Sie das Modell.",
                    "receivers",
                    self.points.ids[row],
                )
                for row, column in zip(rows, source[first], strict=True)
            )


def buried_points(site: Site, points: Points) -> list[Problem]:
    if site.terrain is None or points.ids is None:
        return []
    terrain = site.terrain.heights(points.xy)
    return [
        Problem(
            f"Mit der Geländehöhe (ground) von {number(points.ground[row])} m über NHN liegt der Punkt "
            f"unter dem Geländemodell, das hier {number(terrain[row])} m über NHN hat.",
            "receivers",
            points.ids[row],
            "ground",
        )
        for row in np.flatnonzero(points.z < terrain - _GRAZING)
    ]
