"""What the buildings and barriers by a receiver add to the sound of a turbine."""

from typing import NamedTuple

import numpy as np

from calc.basics.levels import Array, to_energy, to_level
from calc.propagation import formulas
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.kernels.beams import Patches
from calc.propagation.legs import Legs, bent_legs
from calc.propagation.obstacles import Obstacles
from calc.propagation.reflection import Beams, reflection_losses
from calc.propagation.screening import screen
from calc.propagation.transfer import Transfer
from calc.propagation.turbine_air import turbine_absorption
from calc.propagation.walls import Indices
from calc.site import Points, Site

_PAIRS_AT_ONCE = 4096


class Reflections(NamedTuple):
    point: Indices
    hub: Indices
    legs: Legs
    a_bar: Array
    gain: Array
    """The level (ray, band) less that of the direct ray."""


def reflection_gain(site: Site, hubs: Points, points: Points, direct: Transfer) -> Array:
    """The level of all rays less that of the direct one (point, hub, band)."""
    energy = np.ones((len(points), len(hubs), 8))
    beams, step = hub_beams(site, hubs), max(1, _PAIRS_AT_ONCE // len(hubs))
    for first in range(0, len(points), step):
        rows = np.arange(first, min(first + step, len(points)))
        found = reflected_rays(site, beams, hubs, points, rows, direct)
        np.add.at(energy, (found.point, found.hub), to_energy(found.gain))
    return to_level(energy)


def hub_beams(site: Site, hubs: Points) -> Beams:
    corners = np.repeat(np.column_stack([hubs.xy, hubs.height])[:, None], 4, axis=1)
    circles = np.column_stack([hubs.xy, np.zeros(len(hubs)), hubs.z])
    return Beams(site, Patches(corners, circles), WAVELENGTHS[-1], by_sources=False)


def reflected_rays(
    site: Site, beams: Beams, hubs: Points, points: Points, rows: Indices, direct: Transfer
) -> Reflections:
    """The reflections to the points `rows`.

    Ground and weather act on a reflection as on the direct ray. Buildings and barriers screen it, since sound
    that has to pass through a house to reach the wall behind it is not heard twice.
    """
    _, labels = beams.pieces(np.column_stack([points.xy[rows], points.z[rows]]))
    labels = labels[labels[:, 2] >= 0]
    point, hub = rows[labels[:, 0]], labels[:, 1]
    legs = bent_legs(hubs.xy[hub], points.xy[point], labels[:, 2:], site.derived(Obstacles).walls)
    heights = np.column_stack([hubs.z[hub], points.z[point]])
    grounds = np.column_stack([hubs.ground[hub], points.ground[point]])
    losses = reflection_losses(site, legs, heights, grounds, slice(None))

    heard = np.flatnonzero(np.isfinite(losses[:, -1]))
    point, hub, legs, heights = point[heard], hub[heard], legs.of_rays(heard), heights[heard]
    d, shortest = np.hypot(legs.lengths, heights[:, 1] - heights[:, 0]), direct.path_length[point, hub]
    a_gr = np.broadcast_to(direct.a_gr, (*direct.distance.shape, 8))[point, hub]
    a_bar = screen(site, legs, heights, np.zeros(len(legs), dtype=bool)).attenuation(WAVELENGTHS, d, a_gr)
    farther = (formulas.divergence(d) - formulas.divergence(shortest))[:, None]
    absorbed = formulas.air_absorption(d - shortest, turbine_absorption(site))
    return Reflections(point, hub, legs, a_bar, -losses[heard] - farther - absorbed - a_bar)
