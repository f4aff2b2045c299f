"""A site and its sources in the form that the fast kernels read."""

import threading
import weakref

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import BAND_500_HZ, Array, to_energy
from calc.project import Source
from calc.propagation import formulas
from calc.propagation.diffraction import WAVELENGTHS, reflector_reach
from calc.propagation.emitters import Emitters
from calc.propagation.fast.kernels.ground import NEPER
from calc.propagation.fast.kernels.relief import Relief
from calc.propagation.fast.kernels.scene import RAY, SOURCE, Areas, Scene, Work
from calc.propagation.fast.kernels.views import Sources
from calc.propagation.foliage import Woods
from calc.propagation.ground_zones import zone_outlines
from calc.propagation.kernels import side_paths
from calc.propagation.kernels.beams import Patches, walls_near
from calc.propagation.kernels.facades import lone_walls, step_out
from calc.propagation.kernels.screens import WAYS
from calc.propagation.obstacles import Obstacles
from calc.propagation.outlines import Outlines
from calc.propagation.reflection import MAX_REFLECTOR_DISTANCE
from calc.propagation.splitting import patches_of
from calc.propagation.walls import LEG, Indices, offsets_of
from calc.site import Points, Site, of_surroundings
from calc.terrain.grid import GridTerrain
from calc.terrain.kernels import Heights
from calc.validation.commercial_placement import ON_THE_WALL

_GROUND_GAIN = 3.0
"""What the ground usually adds to a ray, dB."""
_ceilings: dict[int, tuple[Heights, Indices]] = {}
"""For as long as the heights with that id live, which is from edit to edit."""


@of_surroundings
def scene_of(site: Site) -> Scene:
    """Get it through `site.derived`."""
    obstacles, settings, project = site.derived(Obstacles), site.settings, site.project
    walls, is_alone = obstacles.walls, lone_walls(obstacles.grid.search())
    height = np.nan_to_num(walls["top"] + np.maximum(walls["rise"], 0) - walls["base"], nan=np.inf)
    zones = woods = Areas(np.empty((0, 5)), np.zeros(1, np.int64), np.empty((0, 4)))
    if project.ground_zones:
        excess = np.array([zone.ground_factor - settings.ground_factor for zone in project.ground_zones])
        zones = _areas(site.derived(zone_outlines), excess, excess)
    if project.foliage:
        found = site.derived(Woods)
        woods = _areas(found.outlines, found.heights, found.grounds)
    return Scene(
        obstacles.neighbours,
        to_energy(-obstacles.losses),
        is_alone,
        np.minimum(height, np.where(is_alone, walls["length"], np.inf)),
        _relief(site),
        zones,
        woods,
        formulas.absorption_coefficients(settings.temperature, settings.humidity) * (NEPER / 1000),
        settings.source_method == "general",
        float(settings.ground_factor),
        float(settings.c0),
        settings.reflection_order,
    )


def work_of_thread(site: Site) -> Work:
    own = site.derived(_by_thread)
    if not hasattr(own, "work"):
        own.work = _new_work(site)
    return own.work


def _by_thread(_: Site) -> threading.local:
    return threading.local()


def _new_work(site: Site) -> Work:
    obstacles, scene = site.derived(Obstacles), site.derived(scene_of)
    walls, breaks = len(obstacles.walls), 2 * sum(scene.relief.values.shape)
    return Work(
        np.zeros(1, RAY),
        np.zeros(3, LEG),
        np.zeros(1, WAYS),
        obstacles.grid.search(),
        obstacles.first_walls,
        side_paths.workspace(walls, len(obstacles.items), obstacles.is_town, is_hasty=True),
        np.empty((3 * (walls + breaks) + 8, 3)),
        np.empty((3 * walls + 1, 2)),
        np.empty((breaks + len(scene.zones.edges) + len(scene.woods.edges) + 256, 2)),
    )


def listeners(site: Site, points: Points) -> Array:
    """x, y, the height above sea level and that above ground (point, 4), clear of the walls."""
    obstacles, xyz = site.derived(Obstacles), np.column_stack([points.xy, points.z])
    step_out(obstacles.grid.search(), obstacles.neighbours, xyz, ON_THE_WALL)
    return np.column_stack([xyz, points.height])


def reach_of(scene: Scene, band: int) -> Array:
    return np.minimum(reflector_reach(WAVELENGTHS[band], scene.sizes), MAX_REFLECTOR_DISTANCE)


def most_gain(source: Source) -> float:
    """What its directivity and the ground add to a ray in the loudest direction, dB."""
    gains = [gain for _, gain in source.directivity.gains] if source.directivity else [0]
    return source.d_omega + max(gains) + _GROUND_GAIN


def sources_of(site: Site, emitters: Emitters, is_broad: NDArray[np.bool_]) -> Sources:
    """Those that are not broad have only the 500 Hz band."""
    rows = np.zeros(len(emitters), SOURCE)
    tables = [sorted(s.directivity.gains) if s.directivity else [] for s in emitters.sources]
    rows["ground"], rows["size"], rows["dimension"] = emitters.grounds, emitters.sizes, emitters.dimensions
    rows["d_omega"] = [source.d_omega for source in emitters.sources]
    rows["azimuth"] = [source.directivity.azimuth if source.directivity else 0 for source in emitters.sources]
    rows["angles"] = [len(table) for table in tables]
    rows["first_angle"] = offsets_of(rows["angles"])[:-1]
    rows["most_gain"] = to_energy([most_gain(source) for source in emitters.sources])
    rows["low"], rows["high"] = np.where(is_broad, 0, BAND_500_HZ), np.where(is_broad, 8, BAND_500_HZ + 1)
    offsets = offsets_of(np.bincount(emitters.column))
    rows["first_patch"], rows["last_patch"] = offsets[:-1], offsets[1:]
    angles = np.array([row for table in tables for row in table], dtype=float).reshape(-1, 2)
    patches = Patches(*map(np.ascontiguousarray, patches_of(emitters)))
    reach = reach_of(site.derived(scene_of), rows["high"].max() - 1)
    return Sources(
        rows, angles, patches, reach, walls_near(site.derived(Obstacles).walls, reach, patches.circles)
    )


def _areas(outlines: Outlines, *values: Array) -> Areas:
    tiles = np.column_stack([outlines.centres, outlines.radii, *(value[outlines.areas] for value in values)])
    return Areas(
        np.ascontiguousarray(tiles, float), outlines.first_edges, np.ascontiguousarray(outlines.edges)
    )


def _relief(site: Site) -> Relief:
    terrain = site.terrain
    if terrain is None:
        nothing = np.empty((0, 0), np.float32)
        return Relief(_frozen(nothing), nothing.ravel(), np.empty((0, 2), np.int64), 0.0, 0.0, 1.0, 1.0)
    assert isinstance(terrain, GridTerrain)
    values = terrain.values
    if id(values) not in _ceilings:
        _ceilings[id(values)] = _pyramid(values)
        weakref.finalize(values, _ceilings.pop, id(values), None)
    return Relief(
        _frozen(values), *_ceilings[id(values)], *terrain.origin.tolist(), *(1 / terrain.step).tolist()
    )


def _frozen(values: Heights) -> Heights:
    """numba would compile anew for each layout, and for an array that may be written."""
    view = np.ascontiguousarray(values, np.float32).view()
    view.flags.writeable = False
    return view


def _pyramid(values: Heights) -> tuple[Heights, Indices]:
    # The terrain in a block is interpolated from the next row and column as well.
    highest = np.pad(values, ((0, 1), (0, 1)), mode="edge")
    highest[np.isnan(highest)] = np.inf
    highest = np.maximum(highest[1:], highest[:-1])
    highest = np.maximum(highest[:, 1:], highest[:, :-1])
    levels: list[Heights] = []
    while not levels or max(highest.shape) > 2:
        highest = np.pad(highest, [(0, size % 2) for size in highest.shape], mode="edge")
        highest = np.maximum(highest[::2], highest[1::2])
        highest = np.maximum(highest[:, ::2], highest[:, 1::2])
        around = np.pad(highest, 1, mode="edge")
        around = np.maximum(np.maximum(around[:-2], around[2:]), around[1:-1])
        levels.append(np.maximum(np.maximum(around[:, :-2], around[:, 2:]), around[:, 1:-1]))
    starts = offsets_of(np.array([level.size for level in levels]))[:-1]
    table = np.column_stack([starts, [level.shape[1] for level in levels]])
    return np.concatenate([level.ravel() for level in levels]).astype(np.float32), table
