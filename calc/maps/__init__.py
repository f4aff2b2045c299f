"""Noise maps: levels on a grid, their isophones, and the impact area."""

from calc.maps.compute import NoiseGrid, compute_map
from calc.maps.contours import Isophone, areas_above, isophones
from calc.maps.grid import Grid
from calc.maps.impact import ImpactArea, compute_impact_areas

__all__ = [
    "Grid",
    "ImpactArea",
    "Isophone",
    "NoiseGrid",
    "areas_above",
    "compute_impact_areas",
    "compute_map",
    "isophones",
]
