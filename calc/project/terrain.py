"""Where a project's terrain comes from."""

from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.basics.limits import MAX_TERRAIN_POINTS
from calc.project.base import OMITTED, Coordinate, Elevation, FileName, Sha256
from calc.project.placed import XY, Move, Placed

TerrainPoints = Annotated[
    tuple[tuple[Coordinate, Coordinate, Elevation], ...], Field(min_length=3, max_length=MAX_TERRAIN_POINTS)
]


class TerrainInput(Placed):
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

    def plan_points(self) -> Sequence[XY]:
        return [(x, y) for x, y, _ in self.points or ()]

    def moved(self, move: Move) -> Self:
        return self.model_copy(
            update={"points": self.points and tuple((*move((x, y)), z) for x, y, z in self.points)}
        )
