"""Commercial sources: their geometry and their emission in each period."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.project.base import (
    OMITTED,
    OMITTED_EMPTY,
    Elevation,
    Height,
    Identifier,
    Level,
    Model,
    Name,
    Number,
    Period,
    PositiveHeight,
    Role,
    Surcharge,
    Text,
    Vertices,
)
from calc.project.clock import Times
from calc.project.emissions import AnyEmission, AsByDay, Emission, SundayEmission
from calc.project.placed import XY, Move, Placed, PlacedObject, moved_points

SolidAngleIndex = Annotated[Number, Field(ge=0, le=9)]
PresetIds = Annotated[tuple[Identifier, ...], Field(max_length=50)]
EMISSION_KEYS: dict[Period, str] = {"weekday": "day", "sunday": "sunday", "night": "night"}


class Geometry(Placed):
    kind: Literal["point", "line", "area", "wall"]
    points: Vertices
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    height: Height
    """Above `ground`. A wall radiates from here up to `top`."""
    top: PositiveHeight | None = OMITTED
    """A wall's upper edge above `ground`."""

    def plan_points(self) -> Sequence[XY]:
        return self.points

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"points": moved_points(self.points, move)})


class Directivity(Model):
    """Horizontal directivity, the same on both sides of the main direction."""

    azimuth: Annotated[Number, Field(ge=0, le=360)]
    """The main direction, degrees clockwise from grid north."""
    gains: Annotated[
        tuple[tuple[Annotated[Number, Field(ge=0, le=180)], Annotated[Number, Field(ge=-40, le=20)]], ...],
        Field(min_length=1, max_length=181),
    ]
    """Pairs of the angle off the main direction, rising, and the gain in dB, interpolated linearly."""


class Source(PlacedObject):
    name: Name | None = OMITTED
    group: Name | None = OMITTED
    role: Role
    geometry: Geometry
    on: Identifier | None = OMITTED
    """The building that it stands on. Its heights then count from the roof, and `ground` is not used."""
    d_omega: SolidAngleIndex = 0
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
    times: Times | None = OMITTED
    """When it runs, by the clock. By default its group's or the plant's `operating_times`, if any."""
    confirmed: PresetIds = OMITTED_EMPTY
    """Of `presets`, those marked † whose values the author has checked against their source."""
    presets: PresetIds = OMITTED_EMPTY
    """The presets that values were taken from. They name an origin and change no level."""
    note: Text | None = OMITTED

    def emission(self, period: Period) -> AnyEmission | None:
        if period == "night":
            return self.night
        if period == "weekday" or isinstance(self.sunday, AsByDay):
            return self.day
        return self.sunday

    def plan_points(self) -> Sequence[XY]:
        return self.geometry.plan_points()

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"geometry": self.geometry.moved(move)})

    def rings(self) -> Iterator[tuple[str, Sequence[XY]]]:
        if self.geometry.kind == "area" and len(self.geometry.points) >= 3:
            yield "geometry.points", self.geometry.points

    @property
    def takes_ground(self) -> bool:
        return self.on is None

    @property
    def given_ground(self) -> float | None:
        return None if self.on else self.geometry.ground
