"""The settings of a calculation."""

from typing import Annotated, Literal

from pydantic import Field

from calc.project.base import GroundFactor, Model, Number, Sigma

Rounding = Literal["once", "twice"]


class Settings(Model):
    turbine_method: Literal["interim", "alternative", "general"] = "interim"
    """Propagation method of the turbines."""
    source_method: Literal["alternative", "general"] = "alternative"
    """Ground method of all other sources."""
    uncertainty: Literal["emission", "propagated", "none"] = "emission"
    """How the turbines' uncertainty enters: on the sound power, at the receiver, or not at all."""
    uncertainty_groups: Literal["mode", "turbine"] = "mode"
    """Under `propagated`: turbines of one type and mode err together, or each on its own."""
    sigma_prognosis: Sigma = 1.0
    """Standard deviation of the propagation model, dB."""
    c0: Annotated[Number, Field(ge=0, le=5)] = 0
    """Site factor of the meteorological correction, dB. The interim method ignores it."""
    ground_factor: GroundFactor = 0.5
    """G outside all ground zones."""
    temperature: Annotated[Number, Field(ge=-20, le=50)] = 10
    """Air temperature, °C. The interim method always uses 10."""
    humidity: Annotated[Number, Field(ge=10, le=100)] = 70
    """Relative humidity, %. The interim method always uses 70."""
    reflection_order: Annotated[int, Field(strict=True, ge=0, le=2)] = 1
    """The most reflections on one ray."""
    rounding: Rounding = "once"
    """`once` rounds the exact level to whole dB; `twice` goes through one decimal."""
    reference_8khz: Annotated[Number, Field(ge=-100, le=-10)] = -20
    """The reference spectrum at 8 kHz, where the LAI gives no value, dB relative to LWA."""
    impact_threshold: Annotated[Number, Field(ge=6, le=30)] = 10
    """The impact area ends this many dB below the limit."""
    limit_basis: Literal["ta_laerm", "rare_event", "din_18005"] = "ta_laerm"
    """The areas' limits: TA Lärm 6.1, its rare events (6.3), or DIN 18005 Beiblatt 1."""
    split_ratio: Annotated[Number, Field(ge=0.02, le=0.5)] = 0.5
    """A piece of a line, area or wall is smaller than this share of its distance to the receiver."""
