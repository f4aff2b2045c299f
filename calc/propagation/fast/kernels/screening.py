"""What screens let through of the ray in hand: over the top exactly, round the sides by guess or search."""

import math

from calc.basics.levels import Array
from calc.propagation.diffraction import ONE_EDGE, WAVELENGTHS
from calc.propagation.fast.kernels.relief import Relief, height_at, terrain_above
from calc.propagation.fast.kernels.scene import Work
from calc.propagation.kernels import screens, side_paths
from calc.propagation.kernels.compiler import helper, inlined
from calc.propagation.kernels.plan import end_of, folded, norm
from calc.propagation.kernels.screens import GRAZING, LEFT, ON_TERRAIN, RIGHT, TOP, diffracted
from calc.propagation.walls import TOUCH, Record

RAYS, SEARCHES = range(2)
"""What is thinned, each with its own turns."""
_ONE_EDGE_CAP, _MANY_EDGES_CAP = 10**-2.0, 10**-2.5


@helper
def pull_string(work: Work, relief: Relief, over_terrain: bool, z: float) -> None:
    """Find the way over the top from the height `z`."""
    ray, sight, way, legs, edges = work.ray[0], work.sides.sight[0], work.way[0], work.legs, work.edges
    ray.has_sides = ray.has_gap = False
    if not screens.aim(sight, legs, 0, ray.legs, z, ray.z, way):
        return
    count = screens.wall_edges(work.search, legs, sight, edges, 0, way, work.sides.hits)
    if count:
        count = screens.pull_taut(edges, count, sight)
    if over_terrain:
        count = _add_terrain(work, relief, count)
    if count:
        screens.measure_top(edges, count, sight, way)
        ray.has_sides = screens.has_sides(sight, edges, count)


@inlined
def _add_terrain(work: Work, relief: Relief, walls: int) -> int:
    """Only terrain above the string over the walls can lift it. Returns the new number of edges."""
    ray, sight, edges, string, spots = work.ray[0], work.sides.sight[0], work.edges, work.string, work.spots
    for edge in range(walls):
        string[edge, 0], string[edge, 1] = edges[edge, 0], edges[edge, 1]
    string[walls, 0], string[walls, 1] = sight.length, 0.0
    count, edge, u, above = walls, 0, 0.0, 0.0
    for index in range(ray.legs):
        leg = work.legs[index]
        leg_end = leg.start + leg.length
        while u < leg_end:
            to, to_above = string[edge, 0], string[edge, 1]
            if to > leg_end:
                to, to_above = leg_end, above + (to_above - above) * (leg_end - u) / (to - u)
            else:
                edge += 1
            start = (*folded(leg, u, 0.0), sight.z + sight.slope * u + above)
            end = (*folded(leg, to, 0.0), sight.z + sight.slope * to + to_above)
            found, has_gap = terrain_above(relief, start, end, spots)
            ray.has_gap |= has_gap
            for spot in range(found):
                at = u + spots[spot, 0] * (to - u)
                count = _add_ground(edges, count, sight, at, spots[spot, 1])
            u, above = to, to_above
        ground = height_at(relief, *end_of(leg))
        ray.has_gap |= math.isnan(ground)
        count = _add_ground(edges, count, sight, leg_end, ground)
    return screens.pull_taut(edges, count, sight) if count > walls else count


@helper
def _add_ground(edges: Array, count: int, sight: Record, u: float, ground: float) -> int:
    above = ground - sight.z - sight.slope * u
    if not (above > GRAZING and TOUCH < u < sight.length - TOUCH):
        return count
    screens.insert_edge(edges, count, u, above, ON_TERRAIN)
    return count + 1


@helper
def over_the_top(ray: Record, way: Record, low: int, high: int) -> None:
    """Set `ray.top` by equations 12 and 18, from the string and `ray.ground`."""
    z, e = screens.weathered_detour(way, ray.distance), way.between[TOP]
    cap = _MANY_EDGES_CAP if e > ONE_EDGE else _ONE_EDGE_CAP
    for band in range(low, high):
        ray.top[band] = min(max(diffracted(WAVELENGTHS[band], z, e), cap) / min(ray.ground[band], 1.0), 1.0)
        ray.sides[band] = 0.0


@inlined
def search_sides(work: Work, low: int, high: int) -> None:
    """Set `ray.sides` as the exact calculation does."""
    ray, way, space = work.ray[0], work.way[0], work.sides
    for side in range(LEFT, RIGHT + 1):
        if ray.has_sides & side:
            count = side_paths.shortest(work.search, work.first_walls, work.legs, space, side == LEFT)
            if count:
                way.detour[side], way.between[side] = side_paths.measure(space, count)
    if ray.has_sides:
        screens.drop_faint_sides(space.sight[0], way)
    for band in range(low, high):
        left = diffracted(WAVELENGTHS[band], way.detour[LEFT], way.between[LEFT])
        ray.sides[band] = left + diffracted(WAVELENGTHS[band], way.detour[RIGHT], way.between[RIGHT])


@helper
def guess_sides(work: Work, low: int, high: int) -> None:
    """Set `ray.sides` as if nothing stood there but the obstacles that the ray hits.

    No way is shorter than that. `ray.has_sides` keeps a bit for each side on which there may be one.
    """
    ray, sight, walls, corners = work.ray[0], work.sides.sight[0], work.search.walls, work.spots
    count, ray.has_sides = 0, 3
    for hit in range(sight.hits):
        wall, leg = walls[work.sides.hits[hit, 0]], work.legs[work.sides.hits[hit, 1]]
        exists, u, v, end_u, end_v, _, limit = side_paths.section(walls, wall, leg, sight)
        if exists and count < len(corners):
            corners[count, 0], corners[count, 1] = u, v
            count += 1
        # Follow the outline until it comes back to the ray.
        side = end_v
        while exists and end_v * side > 0 and count < len(corners):
            corners[count, 0], corners[count, 1] = end_u, end_v
            count += 1
            if limit or wall.following == work.sides.hits[hit, 0]:
                break
            wall = walls[wall.following]
            exists, _, _, end_u, end_v, _, limit = side_paths.section(walls, wall, leg, sight)
    for side in range(2):
        z, e = _round_the_hull(corners, count, 1.0 - 2 * side, sight)
        if math.isinf(z):
            ray.has_sides -= 1 << side
            continue
        for band in range(low, high):
            ray.sides[band] += diffracted(WAVELENGTHS[band], z, e)


@helper
def _round_the_hull(corners: Array, count: int, sign: float, sight: Record) -> tuple[float, float]:
    """z and e of the way round the corners on one side; z is infinite if it strays too far."""
    direct = sight.length * sight.stretch
    u = v = length = between = 0.0
    for step in range(count + 1):
        to_u, to_v = direct, 0.0
        for corner in range(count):
            other_u, other_v = corners[corner, 0], sign * corners[corner, 1]
            if other_v > 0 and (to_u - u) * (other_v - v) - (to_v - v) * (other_u - u) > 1e-9:
                to_u, to_v = other_u, other_v
        if to_v > sight.corridor + 0.1:
            return math.inf, 0.0
        stride = norm(to_u - u, to_v - v)
        length += stride
        if to_v == 0:
            break
        between += stride if step else 0.0
        u, v = to_u, to_v
    return max(length - direct, 0.0), between


@helper
def passed(ray: Record, band: int) -> float:
    """What all the ways over and round the screens let through."""
    return min(ray.top[band] + ray.sides[band], 1.0)


@helper
def has_turn(turns: Array, kind: int, chance: float) -> bool:
    """Chances add up, and each time they reach 1, one has its turn."""
    if chance < 1:
        turns[kind] += chance
        if turns[kind] < 1:
            return False
        turns[kind] -= 1
    return True


@helper
def settle_sides(
    work: Work, weights: Array, turns: Array, share: float, per_search: float, low: int, high: int
) -> None:
    """Make `ray.top` all that passes the screens. A thinned search corrects the guesses it stands for."""
    ray, doubt = work.ray[0], 0.0
    for band in range(low, high):
        ray.guess[band] = passed(ray, band)
        doubt += weights[band] * ray.unscreened[band] * (ray.guess[band] - ray.top[band])
    chance = min(doubt * share * ray.c_met / per_search, 1.0) if per_search else 1.0
    is_searched = ray.has_sides != 0 and has_turn(turns, SEARCHES, chance)
    if is_searched:
        turns[3] += 1
        search_sides(work, low, high)
    for band in range(low, high):
        ray.top[band] = ray.guess[band] + (
            (passed(ray, band) - ray.guess[band]) / chance if is_searched else 0.0
        )
