"""A headroom map as GeoJSON: the areas of each mode."""

from typing import Any

import numpy as np
from rasterio.features import shapes
from rasterio.transform import Affine

from calc.planning.headroom import NO_DATA, NO_MODE, Headroom
from calc.result import ResultModel


class ModeArea(ResultModel):
    mode: str | None
    """Null: no mode of the type fits."""
    hectares: float


class HeadroomSummary(ResultModel):
    spacing: float
    bounds: tuple[float, float, float, float]
    areas: list[ModeArea]
    """The loudest mode first, and the area without one last."""
    exhausted: list[str]
    """The receivers that are not protected even without another turbine."""


def summarise(headroom: Headroom) -> HeadroomSummary:
    hectares_a_cell = headroom.grid.spacing**2 / 10_000
    areas = [
        ModeArea(mode=mode, hectares=np.count_nonzero(headroom.cells == index) * hectares_a_cell)
        for index, mode in [*enumerate(headroom.modes), (NO_MODE, None)]
    ]
    grid = headroom.grid
    return HeadroomSummary(
        spacing=grid.spacing, bounds=grid.bounds, areas=areas, exhausted=list(headroom.exhausted)
    )


def areas_geojson(headroom: Headroom, crs: str | None) -> dict[str, Any]:
    """In the project's coordinates. `rank` is 1 for the loudest mode, and null where none fits."""
    grid = headroom.grid
    placement = Affine(grid.spacing, 0, grid.west, 0, grid.spacing, grid.south)
    features = []
    for geometry, value in shapes(
        headroom.cells, headroom.cells != NO_DATA, connectivity=4, transform=placement
    ):
        index = int(value)
        properties = {
            "mode": None if index == NO_MODE else headroom.modes[index],
            "rank": None if index == NO_MODE else index + 1,
        }
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    named = (
        {"crs": {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{crs[5:]}"}}} if crs else {}
    )
    return {"type": "FeatureCollection", **named, "features": features}
