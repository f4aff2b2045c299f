"""The loads of several quantities by the fast calculation, which casts one set of rays for them all."""

from collections.abc import Sequence

import numpy as np

from calc.basics.levels import to_energy
from calc.maps.quantity import Emitters
from calc.propagation.emitters import emitters_of
from calc.propagation.fast.sources import FastSums
from calc.propagation.fast.turbines import FastTurbines
from calc.propagation.loads import LoadLevels
from calc.propagation.spectra import is_broad
from calc.site import Points, Site


class FastLoads:
    def __init__(self, site: Site, layers: Sequence[Emitters]) -> None:
        self._layers = layers
        self._turbines = [
            FastTurbines(site, layer.hubs, layer.rated_bands(layer.turbine_powers))
            if layer.turbines
            else None
            for layer in layers
        ]
        sources = {id(source): source for layer in layers for source in layer.sources}
        column_of = {key: column for column, key in enumerate(sources)}
        self._columns = [[column_of[id(source)] for source in layer.sources] for layer in layers]
        self._sums = None
        if sources:
            powers = np.zeros((len(layers), len(sources), 8))
            for own, layer, columns in zip(powers, layers, self._columns, strict=True):
                own[columns] = to_energy(layer.rated_bands(layer.source_powers))
            emitters = emitters_of(site, list(sources.values()))
            self._sums = FastSums(site, emitters, is_broad(powers.sum(axis=0)), powers)

    def at(self, points: Points) -> list[LoadLevels]:
        of_sources = (
            self._sums.energies(points) if self._sums else np.empty((len(self._layers), len(points), 0))
        )
        loads = []
        for layer, turbines, energies, columns in zip(
            self._layers, self._turbines, of_sources, self._columns, strict=True
        ):
            energies = energies.take(columns, axis=1)
            if turbines:
                energies = np.hstack([turbines.at(points), energies])
            load = LoadLevels(energies.sum(axis=1), {})
            if layer.quantity.uncertainty:
                load = LoadLevels(np.zeros(len(points)), {})
                for energy, power in zip(
                    energies.T, [*layer.turbine_powers, *layer.source_powers], strict=True
                ):
                    load = load.plus(energy, power)
            loads.append(load)
        return loads
