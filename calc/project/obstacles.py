"""What lies between source and receiver: buildings, barriers, ground zones and foliage."""

from typing import Annotated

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
    Identifier,
    Model,
    Name,
    Number,
    Polyline,
    PositiveHeight,
    Ring,
)
from calc.project.emissions import NUMBER_OR_BANDS
from calc.project.radiation import Radiation

Loss = Annotated[Number, Field(ge=0, le=200)]
ReflectionLoss = Annotated[
    Annotated[Loss, Tag("<number>")] | Annotated[tuple[Loss, ...], EightBands, EIGHT_ITEMS, Tag("<bands>")],
    NUMBER_OR_BANDS,
]


class Building(Model):
    id: Identifier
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


class Barrier(Model):
    id: Identifier
    name: Name | None = OMITTED
    line: Polyline
    ground: Elevation | None = OMITTED
    height: PositiveHeight | None = OMITTED
    """Above `ground`."""
    tops: Annotated[tuple[Elevation, ...], Field(max_length=MAX_VERTICES)] | None = OMITTED
    """In place of `height`: the upper edge above sea level at each vertex."""
    reflection_loss: ReflectionLoss = 1
    """One number or eight, dB."""


class GroundZone(Model):
    id: Identifier
    name: Name | None = OMITTED
    polygon: Ring
    ground_factor: GroundFactor
    """0 is hard, 1 porous."""


class Foliage(Model):
    """Trees or shrubs dense enough to block the view (DIN ISO 9613-2, annex A)."""

    id: Identifier
    name: Name | None = OMITTED
    polygon: Ring
    ground: Elevation | None = OMITTED
    height: PositiveHeight
    """Above `ground`."""
