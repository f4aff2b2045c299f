"""The ground's height above sea level, from height points or from raster files."""

from calc.terrain.grid import GridTerrain
from calc.terrain.loading import load_terrain
from calc.terrain.surface import Terrain
from calc.terrain.tin import TinTerrain

__all__ = ["GridTerrain", "Terrain", "TinTerrain", "load_terrain"]
