"""What a map's reader must know about the terrain under it."""

import math

import numpy as np

from calc.basics.german import number
from calc.maps.grid import Grid
from calc.maps.ground import lattice
from calc.maps.interim import Floats
from calc.site import Points, Site
from calc.terrain.grid import flaws_in

NOTABLE_SHARE = 0.2
_MOST_CELLS = 250_000


def terrain_notes(site: Site, grid: Grid, levels: Floats) -> tuple[str, ...]:
    """That much of the map is empty for want of terrain, and which of the terrain's flaws lie on it."""
    if site.terrain is None:
        return ()
    west, south, east, north = grid.bounds
    notes = [
        flaw.message
        for flaw in flaws_in(site.terrain)
        if any(box[0] < east and box[1] < north and box[2] > west and box[3] > south for box in flaw.boxes)
    ]
    if (share := _share_without_terrain(site, grid, levels)) >= NOTABLE_SHARE:
        percent = "Über 99" if share > 0.99 else number(100 * share, 0)
        empty = (
            f"{percent} % der Karte sind leer, weil das Geländemodell dort oder auf dem Weg dorthin keine "
            "Höhen hat. Leer heißt nicht leise: Dort ist kein Pegel berechnet."
        )
        notes.insert(0, empty)
    return tuple(notes)


def _share_without_terrain(site: Site, grid: Grid, levels: Floats) -> float:
    assert site.terrain is not None
    stride = math.ceil(math.sqrt(grid.cells / _MOST_CELLS))
    is_empty = np.isnan(levels[::stride, ::stride]).ravel()
    if site.project.buildings and is_empty.any():
        from calc.propagation.obstacles import inside_buildings

        xy = site.frame.to_local(lattice(grid.x[::stride], grid.y[::stride]))
        ground = site.terrain.heights(xy)
        is_empty &= np.isnan(ground) | ~inside_buildings(
            site, Points(xy, ground, np.full(len(xy), site.settings.map_height))
        )
    return float(is_empty.mean())
