"""What lies between source and receiver: buildings, barriers, ground zones and foliage."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Self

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

    def plan_points(self) -> Sequence[XY]:
        return self.line

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"line": moved_points(self.line, move)})

    @property
    def takes_ground(self) -> bool:
        return self.tops is None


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
