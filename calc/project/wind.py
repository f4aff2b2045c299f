"""Turbine types, their operating modes, turbines and the wind at the site."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, ValidationError, model_validator

from calc.basics.levels import energy_mean, energy_sum, round_half_up
from calc.basics.limits import MAX_MODES
from calc.project.base import (
    EIGHT_ITEMS,
    OMITTED,
    OMITTED_EMPTY,
    OMITTED_FALSE,
    Coordinate,
    EightBands,
    Elevation,
    Flag,
    Identifier,
    Model,
    Name,
    Number,
    Period,
    PositiveHeight,
    Role,
    Sigma,
    Surcharge,
    Text,
)
from calc.project.placed import XY, Move, PlacedObject


def _by_rising_speed(rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if any(first[0] >= second[0] for first, second in pairwise(rows)):
        raise ValueError("braucht streng aufsteigende Windgeschwindigkeiten")
    return rows


TurbineLevel = Annotated[Number, Field(ge=50, le=130)]
TurbineOctaves = Annotated[tuple[Annotated[Number, Field(ge=0, le=130)], ...], EightBands, EIGHT_ITEMS]
MeasuredLevels = Annotated[tuple[TurbineLevel, ...], Field(max_length=100)]
Kilowatts = Annotated[Number, Field(ge=0, le=50_000)]
WindSpeed = Annotated[Number, Field(ge=0, le=60)]
ByWindSpeed = AfterValidator(_by_rising_speed)
PermitLevel = Literal["lw", "le_max", "upper_bound"]


class Mode(Model):
    model_config = ConfigDict(json_schema_extra={"required": ["id"]})

    id: Identifier
    lwa: TurbineLevel
    """Sound power without any surcharge; by default the mean of `measurements`, else the sum of `octaves`."""
    octaves: TurbineOctaves | None = OMITTED
    """Used as given; without them, the LAI reference spectrum."""
    shift_octaves: Flag = OMITTED_FALSE
    """Shift `octaves` so that they sum to `lwa`, as for a measured spectrum under a permitted total."""
    power: Kilowatts | None = OMITTED
    """Rated power in this mode, kW."""
    basis: Literal["manufacturer", "measured", "permit"] | None = OMITTED
    """Where the sound power comes from."""
    permit_level: PermitLevel | None = OMITTED
    """What a permitted `lwa` is: the bare sound power, Le,max, or an upper bound with all uncertainty."""
    reference: Text | None = OMITTED
    """The document that gives this mode's values, if not the type's."""
    hub_height: PositiveHeight | None = OMITTED
    """The hub height that the data is for."""
    measurements: MeasuredLevels = OMITTED_EMPTY
    """Sound powers of single measurements."""
    sigma_r: Sigma = 0.5
    """Standard deviation of the measurement method, dB."""
    sigma_p: Sigma | None = OMITTED
    """Production spread, dB; by default from three or more `measurements`, else 1.2."""
    surcharge: Surcharge | None = OMITTED
    """Replaces the computed surcharge under `uncertainty: emission`; 0 where `lwa` already includes it."""
    sigma_emission: Sigma | None = OMITTED
    """For `uncertainty: propagated`; by default from `measurements`."""
    k_tn: Surcharge | None = OMITTED
    """Tonality in the near field. It is checked and reported, and adds nothing."""
    k_t: Surcharge = 0
    """Tone surcharge, dB."""
    k_i: Surcharge = 0
    """Impulse surcharge, dB."""
    lwa_by_hub_wind: Annotated[
        tuple[tuple[WindSpeed, TurbineLevel], ...], Field(max_length=500), ByWindSpeed
    ] = OMITTED_EMPTY
    """Pairs of wind speed at the hub (m/s) and sound power."""
    power_curve: Annotated[tuple[tuple[WindSpeed, Kilowatts], ...], Field(max_length=500), ByWindSpeed] = (
        OMITTED_EMPTY
    )
    """Pairs of wind speed at the hub (m/s) and power (kW)."""

    @model_validator(mode="before")
    @classmethod
    def _derive_omitted_level(cls, data: Any) -> Any:
        if not isinstance(data, dict) or "lwa" in data:
            return data
        # Bad values are reported under their own key, when the fields are checked.
        with suppress(ValidationError):
            if data.get("measurements"):
                level = energy_mean(TypeAdapter(MeasuredLevels).validate_python(data["measurements"]))
                return {**data, "lwa": round_half_up(float(level), 1)}
            if not data.get("shift_octaves"):
                level = energy_sum(TypeAdapter(TurbineOctaves).validate_python(data.get("octaves")))
                return {**data, "lwa": round_half_up(float(level), 1)}
        return data


class TurbineType(Model):
    id: Identifier
    manufacturer: Name | None = OMITTED
    name: Name | None = OMITTED
    rotor_diameter: Annotated[Number, Field(gt=0, le=400)] | None = OMITTED
    rated_power: Kilowatts | None = OMITTED
    reference: Text | None = OMITTED
    """The documents that give the modes' values."""
    modes: Annotated[tuple[Mode, ...], Field(max_length=MAX_MODES)]

    def mode(self, mode_id: str) -> Mode:
        return {mode.id: mode for mode in self.modes}[mode_id]


class Turbine(PlacedObject):
    name: Name | None = OMITTED
    type: Identifier | None
    """A turbine type's id. Null leaves the turbine incomplete."""
    role: Role
    x: Coordinate
    y: Coordinate
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    hub_height: PositiveHeight | None
    """Above `ground`. Null leaves the turbine incomplete."""
    day_mode: Identifier | None
    """Null: switched off by day."""
    night_mode: Identifier | None
    """Null: switched off at night."""
    needs_mode: Flag = OMITTED_FALSE
    """The modes are not chosen yet, as after a register import: the turbine is incomplete, not silent."""
    register_id: Identifier | None = OMITTED
    """Its number in the Marktstammdatenregister."""
    note: Text | None = OMITTED
    """Its origin, or why an `ignored` turbine is left out."""

    @property
    def incomplete(self) -> bool:
        return self.needs_mode or self.type is None or self.hub_height is None

    def mode_id(self, period: Period) -> str | None:
        return self.night_mode if period == "night" else self.day_mode

    def plan_points(self) -> Sequence[XY]:
        return [(self.x, self.y)]

    def moved(self, move: Move) -> Self:
        x, y = move((self.x, self.y))
        return self.model_copy(update={"x": x, "y": y})


class WindDistribution(Model):
    """Weibull distribution of the wind at night, for the optimiser's yield."""

    weibull_a: Annotated[Number, Field(ge=1, le=20)]
    """Scale, m/s."""
    weibull_k: Annotated[Number, Field(ge=1, le=6)]
    """Shape."""
    height: PositiveHeight | None = OMITTED
    """The height above ground that it is for; by default each turbine's hub."""
    shear: Annotated[Number, Field(ge=0, le=1)] = 0.2
    """Exponent of the power law from `height` to the hub."""
