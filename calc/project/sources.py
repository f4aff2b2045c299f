"""Commercial sources: their geometry and their emission in each period."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.project.base import (
    OMITTED,
    Elevation,
    Height,
    Identifier,
    Level,
    Model,
    Name,
    Number,
    Octaves,
    Period,
    PositiveHeight,
    Role,
    Surcharge,
    Text,
    Vertices,
)

Hours = Annotated[Number, Field(ge=0, le=16)]
Count = Annotated[Number, Field(ge=0, le=1e6)]


class Geometry(Model):
    kind: Literal["point", "line", "area", "wall"]
    points: Vertices
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    height: Height
    """Above `ground`. A wall radiates from here up to `top`."""
    top: PositiveHeight | None = OMITTED
    """A wall's upper edge above `ground`."""


class TimedEmission(Model):
    correction: Annotated[Number, Field(ge=-60, le=60)] = 0
    """Added to the sound power, dB."""
    hours: Hours | None = OMITTED
    """Operating time; by default the whole period. The night is its loudest hour."""
    rest_hours: Hours | None = OMITTED
    """Of `hours`, those in rest periods; by default those that do not fit outside them."""
    events: Count | None = OMITTED
    """Events in the period, where the level is that of one event an hour."""
    rest_events: Count | None = OMITTED
    """Of `events`, those in rest periods; by default none."""
    origin: Text | None = OMITTED
    """Where the values come from."""


class PowerEmission(TimedEmission):
    kind: Literal["power"]
    lwa: Level | None = OMITTED
    octaves: Octaves | None = OMITTED
    per: Literal["metre", "square_metre"] | None = OMITTED
    """Without it, the power is that of the whole source."""

    @model_validator(mode="after")
    def _has_a_level(self) -> Self:
        if self.lwa is None and self.octaves is None:
            raise ValueError("braucht einen Schallleistungspegel (lwa) oder Oktavpegel (octaves)")
        return self


class InteriorEmission(TimedEmission):
    kind: Literal["interior"]
    level: Level
    """Interior level, dB(A)."""
    insulation: Annotated[Number, Field(ge=0, le=100)]
    """Sound reduction index, dB; 0 for an opening."""
    diffusivity: Annotated[Number, Field(ge=-6, le=0)]
    area: Annotated[Number, Field(gt=0, le=1e6)] | None = OMITTED
    """Radiating area, m²; by default the geometry's."""


class ParkingEmission(TimedEmission):
    kind: Literal["parking"]
    units: Annotated[Number, Field(gt=0, le=1e6)]
    """Reference quantity B, such as the number of spaces."""
    movements: Annotated[Number, Field(ge=0, le=1000)]
    """Movements N for each unit and hour."""
    k_pa: Annotated[Number, Field(ge=0, le=30)]
    k_i: Surcharge
    spaces_per_unit: Annotated[Number, Field(gt=0, le=100)] = 1
    k_surface: Surcharge = 0


class AsByDay(Model):
    """Stands for an omitted `sunday`, which differs from null."""

    kind: Literal["as_day"] = "as_day"


AnyEmission = PowerEmission | InteriorEmission | ParkingEmission
Emission = Annotated[AnyEmission, Field(discriminator="kind")]
SundayEmission = Annotated[AnyEmission | AsByDay, Field(discriminator="kind")]


class Directivity(Model):
    """Horizontal directivity, the same on both sides of the main direction."""

    azimuth: Annotated[Number, Field(ge=0, le=360)]
    """The main direction, degrees clockwise from grid north."""
    gains: Annotated[
        tuple[tuple[Annotated[Number, Field(ge=0, le=180)], Annotated[Number, Field(ge=-40, le=20)]], ...],
        Field(min_length=1, max_length=181),
    ]
    """Pairs of the angle off the main direction and the gain in dB, interpolated linearly."""


class Source(Model):
    id: Identifier
    name: Name | None = OMITTED
    group: Name | None = OMITTED
    role: Role
    geometry: Geometry
    d_omega: Annotated[Number, Field(ge=0, le=9)] = 0
    """Solid-angle index for walls that the source sits on, dB."""
    directivity: Directivity | None = OMITTED
    k_t: Surcharge = 0
    """Tone surcharge, dB."""
    k_i: Surcharge = 0
    """Impulse surcharge, dB."""
    lwa_max: Level | None = OMITTED
    """Peak sound power."""
    day: Emission | None
    """Null is silent."""
    sunday: SundayEmission | None = Field(
        default_factory=AsByDay, exclude_if=lambda value: isinstance(value, AsByDay)
    )
    """By default as `day`; null is silent."""
    night: Emission | None
    """Null is silent."""
    note: Text | None = OMITTED

    def emission(self, period: Period) -> AnyEmission | None:
        if period == "night":
            return self.night
        if period == "weekday" or isinstance(self.sunday, AsByDay):
            return self.day
        return self.sunday
