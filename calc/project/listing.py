"""What a report lists without the geometry that a recomputation needs. Such figures can only be audited."""

from typing import Annotated, Literal

from pydantic import Field

from calc.project.base import (
    OMITTED,
    OMITTED_EMPTY,
    OMITTED_FALSE,
    Flag,
    Identifier,
    Limit,
    Load,
    Model,
    Name,
    Number,
    Period,
)
from calc.project.receivers import Area

MAX_LISTED = 2_000
MAX_LISTED_PATHS = 50_000
Term = Annotated[Number, Field(ge=-1e4, le=1e4)]
Size = Annotated[Number, Field(gt=0, le=1e9)]
ZERO: float = Field(default=0.0, exclude_if=lambda value: not value)


class ListedPath(Model):
    """A row of a propagation list, in dB. Attenuations are positive, whichever sign the list gives them."""

    source: Identifier
    place: Name
    """Page and line."""
    lw: Term
    gain: Term = ZERO
    """Directivity, solid angle and reflections."""
    size: Term = ZERO
    """10 lg of the length or area, where `lw` is per metre or square metre."""
    surcharge: Term = ZERO
    """For tones and impulses."""
    time: Term = ZERO
    """The correction for the operating time."""
    rest: Term = ZERO
    """The surcharge for rest periods."""
    distance: Size | None = OMITTED
    a_div: Term
    a_atm: Term = ZERO
    a_gr: Term = ZERO
    a_bar: Term = ZERO
    a_misc: Term = ZERO
    """Foliage, housing and reflection loss."""
    c_met: Term = ZERO
    level: Term
    averaged: Flag = OMITTED_FALSE
    """The terms are means over several paths, so they add up only roughly."""


class ListedLevel(Model):
    period: Period
    load: Load = "additional"
    level: Term | None = OMITTED
    """As the list states it. Null where it prints no sum."""
    repeated: Term | None = OMITTED
    """The same figure as the report's table of results has it."""
    limit: Limit | None = OMITTED
    paths: Annotated[tuple[ListedPath, ...], Field(max_length=MAX_LISTED_PATHS)] = OMITTED_EMPTY


class ListedReceiver(Model):
    id: Identifier
    name: Name | None = OMITTED
    area: Area | None = OMITTED
    north: Number | None = OMITTED
    """With `ground` and `height`: what was read of a receiver whose position is incomplete."""
    ground: Number | None = OMITTED
    height: Number | None = OMITTED
    levels: Annotated[tuple[ListedLevel, ...], Field(max_length=20)] = OMITTED_EMPTY


class ListedEmission(Model):
    """A source's sound power in one period, and the inputs that the list derives it from."""

    period: Period
    place: Name
    lw: Term
    given: Term | None = OMITTED
    insulation: Term = ZERO
    correction: Term = ZERO
    """For the operating time or the number of events."""
    movements: Annotated[Number, Field(ge=0, le=1e6)] | None = OMITTED
    """Of a car park, for each unit and hour."""


class ListedSource(Model):
    id: Identifier
    name: Name | None = OMITTED
    given_as: Literal["total", "per_metre", "per_square_metre", "interior", "car_park"] | None = OMITTED
    size: Size | None = OMITTED
    """The length or area that `given_as` refers to; for a car park, its units B."""
    constant: Term = ZERO
    """The diffusivity term of an interior level, or a car park's surcharges with its 63 dB."""
    emissions: Annotated[tuple[ListedEmission, ...], Field(max_length=20)] = OMITTED_EMPTY
    """Only for the periods in which it runs."""


class Listing(Model):
    program: Name | None = OMITTED
    receivers: Annotated[tuple[ListedReceiver, ...], Field(max_length=MAX_LISTED)] = OMITTED_EMPTY
    sources: Annotated[tuple[ListedSource, ...], Field(max_length=MAX_LISTED)] = OMITTED_EMPTY
