"""What lies between source and receiver: buildings, barriers, canopies, ground zones and foliage."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, Tag

from calc.basics.limits import MAX_VERTICES
from calc.project.base import (
    EIGHT_ITEMS,
    OMITTED,
    OMITTED_EMPTY,
    EightBands,
    Elevation,
    Flag,
    GroundFactor,
    Height,
    Identifier,
    Name,
    Number,
    Polyline,
    PositiveHeight,
    Ring,
)
from calc.project.emissions import NUMBER_OR_BANDS
from calc.project.placed import XY, Move, PlacedObject, moved_points
from calc.project.radiation import Radiation

Loss = Annotated[Number, Field(ge=0, le=200)]
ReflectionLoss = Annotated[
    Annotated[Loss, Tag("<number>")] | Annotated[tuple[Loss, ...], EightBands, EIGHT_ITEMS, Tag("<bands>")],
    NUMBER_OR_BANDS,
]


LEAST_MASS = 10
"""kg/m², the least at which DIN ISO 9613-2, 7.4 lets an object screen."""


class Building(PlacedObject):
    name: Name | None = OMITTED
    footprint: Ring
    courtyards: Annotated[tuple[Ring, ...], Field(max_length=100)] = OMITTED_EMPTY
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    height: PositiveHeight
    """Of the flat roof, above `ground`."""
    reflection_loss: ReflectionLoss = 1
    """One number or eight, dB."""
    residential: Flag | None = OMITTED
    """Whether people live in it, where that is known."""
    radiation: Radiation | None = OMITTED
    """Makes its walls, roof and openings sources."""

    def plan_points(self) -> Sequence[XY]:
        return sum(self.courtyards, self.footprint)

    def moved(self, move: Move) -> Self:
        yards = tuple(moved_points(yard, move) for yard in self.courtyards)
        return self.model_copy(update={"footprint": moved_points(self.footprint, move), "courtyards": yards})

    def outline(self) -> Sequence[XY]:
        return self.footprint

    def rings(self) -> Iterator[tuple[str, Sequence[XY]]]:
        yield "footprint", self.footprint
        for yard in self.courtyards:
            yield "courtyards", yard


class Barrier(PlacedObject):
    name: Name | None = OMITTED
    line: Polyline
    ground: Elevation | None = OMITTED
    height: PositiveHeight | None = OMITTED
    """Above `ground`."""
    tops: Annotated[tuple[Elevation, ...], Field(max_length=MAX_VERTICES)] | None = OMITTED
    """In place of `height`: the upper edge above sea level at each vertex."""
    reflection_loss: ReflectionLoss = 1
    """One number or eight, dB."""
    heights: Annotated[tuple[Height, ...], Field(max_length=MAX_VERTICES)] | None = OMITTED
    """In place of `height`: one for each segment of the line. 0 leaves the segment open."""
    on: Identifier | None = OMITTED
    """The building that it stands on. Its heights then count from the roof, and `ground` is not used."""
    kind: Literal["wall", "berm"] = Field(default="wall", exclude_if=lambda value: value == "wall")
    """A berm's line is its crest, and it does not reflect."""
    role: Literal["planned", "existing"] = Field(
        default="planned", exclude_if=lambda value: value == "planned"
    )
    enabled: Flag = Field(default=True, exclude_if=lambda value: value)
    """False leaves it out of every calculation."""
    mass: Annotated[Number, Field(ge=LEAST_MASS, le=5000)] | None = OMITTED
    """kg/m², for the conditions; by default the least that screens. It changes no level."""

    def plan_points(self) -> Sequence[XY]:
        return self.line

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"line": moved_points(self.line, move)})

    @property
    def takes_ground(self) -> bool:
        return self.tops is None and self.on is None

    @property
    def given_ground(self) -> float | None:
        return None if self.on else self.ground

    @property
    def is_ignored(self) -> bool:
        return not self.enabled


class _Patch(PlacedObject):
    # Each kind declares it, because the order of fields is that of the file.
    if TYPE_CHECKING:
        polygon: Ring

    def plan_points(self) -> Sequence[XY]:
        return self.polygon

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"polygon": moved_points(self.polygon, move)})

    def rings(self) -> Iterator[tuple[str, Sequence[XY]]]:
        yield "polygon", self.polygon


class GroundZone(_Patch):
    name: Name | None = OMITTED
    polygon: Ring
    ground_factor: GroundFactor
    """0 is hard, 1 porous."""


class Foliage(_Patch):
    """Trees or shrubs dense enough to block the view (DIN ISO 9613-2, annex A)."""

    name: Name | None = OMITTED
    polygon: Ring
    ground: Elevation | None = OMITTED
    height: PositiveHeight
    """Above `ground`."""


class Canopy(_Patch):
    """An open roof. It screens nothing, and reflects for the sources under it."""

    name: Name | None = OMITTED
    polygon: Ring
    ground: Elevation | None = OMITTED
    height: PositiveHeight
    """Of its underside, above `ground`."""
    reflection_loss: Loss = 1
    """Of its underside, dB."""
