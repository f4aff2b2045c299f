"""The fast sums of turbines, for maps."""

import threading
from collections.abc import Sequence

import numpy as np

from calc.basics.errors import raise_if_any
from calc.basics.levels import Array, to_energy
from calc.propagation import formulas
from calc.propagation.diffraction import WAVELENGTHS
from calc.propagation.fast.kernels import turbines
from calc.propagation.fast.scene import scene_of, work_of_thread
from calc.propagation.kernels import beams
from calc.propagation.obstacles import Obstacles
from calc.propagation.reflection import reach_of_walls
from calc.propagation.sight import ends_off_terrain
from calc.propagation.turbine_air import turbine_absorption
from calc.site import Points, Site

_METHODS = {"interim": turbines.INTERIM, "alternative": turbines.ALTERNATIVE, "general": turbines.GENERAL}
_FURTHEST_ROOT = 660


class FastTurbines:
    """Turbines at `hubs` with the sound power `bands` each, for any points and in any thread."""

    def __init__(self, site: Site, hubs: Points, bands: Sequence[Array]) -> None:
        method, self._walls = _METHODS[site.settings.turbine_method], site.derived(Obstacles).walls
        if method == turbines.ALTERNATIVE and site.terrain is not None:
            raise_if_any(ends_off_terrain(site.terrain, "turbines", hubs, np.arange(len(hubs))))
        distances = (np.arange(_FURTHEST_ROOT * turbines.STEPS_PER_ROOT) / turbines.STEPS_PER_ROOT) ** 2
        # Far away the high bands would underflow, which is slow and adds nothing.
        air = to_energy(-np.minimum(formulas.air_absorption(distances, turbine_absorption(site)), 1000))
        places = np.column_stack([hubs.xy, hubs.z, hubs.height])
        reach = reach_of_walls(self._walls, WAVELENGTHS[-1])
        self._hubs = turbines.Hubs(places, to_energy(np.array(bands)), air, method, reach)
        self._site, self._scene, self._own = site, site.derived(scene_of), threading.local()

    def at(self, points: Points) -> Array:
        """The energy (point, hub), of which the sum is accurate."""
        own = self._own
        if not hasattr(own, "space"):
            own.space = beams.workspace(len(self._walls), 4096)
        places = np.column_stack([points.xy, points.z, points.height])
        energies, done = np.empty((len(points), len(self._hubs.places))), 0
        while True:
            done += turbines.sum_turbines(
                self._scene, work_of_thread(self._site), self._hubs, own.space, places[done:], energies[done:]
            )
            if done == len(points):
                return energies
            own.space = beams.workspace(len(self._walls), 4 * len(own.space.views))
