"""A building that radiates its interior noise. `calc.emission.elements` turns it into sources."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from calc.project.base import (
    OMITTED,
    OMITTED_EMPTY,
    Height,
    Identifier,
    Level,
    Model,
    Name,
    Number,
    Period,
    Role,
    Surcharge,
    Text,
)
from calc.project.clock import Times
from calc.project.emissions import Diffusivity, Insulation, InteriorLevel, OperatingHours
from calc.project.sources import PresetIds, SolidAngleIndex

MAX_OPENINGS = 200
WallNumber = Annotated[int, Field(strict=True, ge=1, le=1_000_000)]
"""Wall n runs from the footprint's nth vertex to the next. The courtyards' walls continue the count."""
Share = Annotated[Number, Field(ge=0, le=1)]
Size = Annotated[Number, Field(ge=0.01, le=400)]

_AS_DAY: Any = Field(default="as_day", exclude_if=lambda value: value == "as_day")
_AsDay = Annotated[Literal["as_day"], Tag("<as day>")]
_OWN_OR_AS_DAY = Discriminator(lambda value: "<as day>" if isinstance(value, str) else "<own>")


class Interior(OperatingHours, InteriorLevel):
    """The level inside the building in one period, and for how long it holds."""


class WallInsulation(Model):
    wall: WallNumber
    insulation: Insulation | None
    """Null: this wall does not radiate."""


class Opening(Model):
    """A gate, door, window, rooflight or vent. Its area is taken off its wall or the roof."""

    id: Identifier
    wall: WallNumber | None = OMITTED
    """Without it, the opening is in the roof."""
    position: Share = 0.5
    """Of its middle along the wall, from 0 to 1. It moves inwards where it would pass the wall's end."""
    roof_position: tuple[Share, Share] | None = OMITTED
    """On the roof: along and across the first wall, from 0 to 1. By default spread over the whole roof."""
    width: Size
    height: Size
    """In the roof: its length."""
    bottom: Height = 0
    """Of its lower edge, above the building's ground."""
    insulation: Insulation
    """While closed; 0 for an opening that never closes."""
    open_insulation: Insulation = 0
    open_day: OperatingHours | None = OMITTED
    """Of the hours with interior noise, those for which it is open. By default it stays closed."""
    open_sunday: Annotated[_AsDay | Annotated[OperatingHours, Tag("<own>")], _OWN_OR_AS_DAY] | None = _AS_DAY
    """By default as `open_day`; null is closed."""
    open_night: OperatingHours | None = OMITTED
    lwa_max: Level | None = OMITTED
    """Peak sound power, in the periods in which it opens; if it never does, in all noisy ones."""

    def open_time(self, period: Period) -> OperatingHours | None:
        if period == "night":
            return self.open_night
        return self.open_day if period == "weekday" or self.open_sunday == "as_day" else self.open_sunday


class Radiation(Model):
    role: Role = "planned"
    group: Name | None = OMITTED
    """Of its elements; by default the building's name."""
    day: Interior | None
    """Null is silent."""
    sunday: Annotated[_AsDay | Annotated[Interior, Tag("<own>")], _OWN_OR_AS_DAY] | None = _AS_DAY
    """By default as `day`; null is silent."""
    night: Interior | None
    """Null is silent."""
    times: Times | None = OMITTED
    """When it is noisy inside, by the clock. By default as for a source of its group."""
    diffusivity: Diffusivity = -4
    wall_insulation: Insulation | None
    """Null: the walls do not radiate."""
    roof_insulation: Insulation | None
    """Null: the roof does not radiate."""
    walls: Annotated[tuple[WallInsulation, ...], Field(max_length=1000)] = OMITTED_EMPTY
    """Walls that differ from `wall_insulation`."""
    openings: Annotated[tuple[Opening, ...], Field(max_length=MAX_OPENINGS)] = OMITTED_EMPTY
    d_omega: SolidAngleIndex = 3
    """Solid-angle index of the walls and their openings, dB. The roof has none."""
    k_t: Surcharge = 0
    """Tone surcharge, dB."""
    k_i: Surcharge = 0
    """Impulse surcharge, dB."""
    presets: PresetIds = OMITTED_EMPTY
    """The presets that values were taken from. They name an origin and change no level."""
    origin: Text | None = OMITTED
    """Where the values come from."""

    def interior(self, period: Period) -> Interior | None:
        if period == "night":
            return self.night
        return self.day if period == "weekday" or self.sunday == "as_day" else self.sunday
