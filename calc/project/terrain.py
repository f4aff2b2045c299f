"""Where a project's terrain comes from."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.basics.limits import MAX_TERRAIN_POINTS
from calc.project.base import OMITTED, Coordinate, Elevation, FileName, Model, Sha256

TerrainPoints = Annotated[
    tuple[tuple[Coordinate, Coordinate, Elevation], ...], Field(min_length=3, max_length=MAX_TERRAIN_POINTS)
]


class TerrainInput(Model):
    points: TerrainPoints | None = OMITTED
    """Points of x, y and height above sea level, which are triangulated."""
    file: FileName | None = OMITTED
    """A raster beside the project file."""
    sha256: Sha256 | None = OMITTED
    """Of `file`, so that the project's checksum covers the terrain."""

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if (self.points is None) == (self.file is None):
            raise ValueError("braucht entweder Höhenpunkte (points) oder eine Datei (file)")
        return self
