"""The terrain at a glance: its figures, and a shaded picture that shows what it covers."""

import io
from dataclasses import dataclass

import numpy as np
from PIL import Image

from calc.maps.grid import Bounds
from calc.maps.ground import lattice
from calc.terrain import GridTerrain, Terrain, TinTerrain

_PIXELS = 900
_LOW, _HIGH = np.array([176, 205, 160]), np.array([240, 222, 186])
_SHADE_PER_SLOPE = 0.1
"""How much lighter or darker a slope of the terrain's usual steepness is."""


@dataclass(frozen=True)
class TerrainFacts:
    bounds: Bounds
    lowest: float
    highest: float
    points: int
    """Height points, or cells with data."""
    spacing: float | None = None
    share_without_data: float | None = None


def terrain_facts(terrain: Terrain) -> TerrainFacts:
    if isinstance(terrain, TinTerrain):
        heights = terrain.vertices[:, 2]
        return TerrainFacts(terrain.bounds, heights.min(), heights.max(), len(heights))
    assert isinstance(terrain, GridTerrain)
    values = terrain.values
    gaps = int(np.isnan(values).sum())
    extremes = float(np.nanmin(values)), float(np.nanmax(values))
    spacing = float(terrain.step.max())
    return TerrainFacts(terrain.bounds, *extremes, values.size - gaps, spacing, gaps / values.size)


def relief_picture(terrain: Terrain) -> bytes:
    """A PNG of the terrain's bounds, lit from the north-west, and transparent where there is no data."""
    west, south, east, north = terrain.bounds
    pixel = max(east - west, north - south) / _PIXELS
    x, y = (
        low + (high - low) * (np.arange(count) + 0.5) / count
        for low, high in ((west, east), (north, south))
        if (count := max(2, round(abs(high - low) / pixel)))
    )
    heights = terrain.heights(lattice(x, y)).reshape(len(y), len(x))
    known = ~np.isnan(heights)
    slope = np.nan_to_num(sum(np.gradient(heights)))
    usual = float(np.abs(slope[known]).mean()) if known.any() else 0.0
    light = 1 + np.clip(_SHADE_PER_SLOPE * slope / (usual or 1), -0.4, 0.15)
    low, high = (heights[known].min(), heights[known].max()) if known.any() else (0, 0)
    share = np.nan_to_num((heights - low) / (high - low or 1))[..., None]
    colours = np.clip((_LOW + share * (_HIGH - _LOW)) * light[..., None], 0, 255)
    content = io.BytesIO()
    Image.fromarray(np.dstack([colours, known * 255]).astype(np.uint8)).save(content, "PNG", compress_level=3)
    return content.getvalue()
