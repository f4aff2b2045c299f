"""The parts of a result that only commercial sites have."""

from pydantic import BaseModel, ConfigDict

from calc.project import Role


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True, defer_build=True)


class PeakResult(_Part):
    """The loudest short peak at a receiver in one period (TA Lärm 6.1 and 6.3)."""

    source: str
    role: Role
    lwa_max: float
    level: float
    rated: int
    allowance: float
    """By how much a peak may exceed the receiver's limit."""
    limit: float
    """Includes `allowance`."""
    complies: bool
    x: float
    """With `y`, the source's worst point."""
    y: float
    distance: float
    """From there to the receiver, horizontally."""


class TrafficPeriod(_Part):
    """Road traffic by day or over the whole night, rated as the 16. BImSchV does."""

    limit: float
    other: float | None
    """Without the site's traffic; null where the roads have no other."""
    site: float
    total: float
    rated: int
    """`total`, rounded up."""
    increase: float | None
    """`total` less `other`."""
    road: str
    """The road that brings the most noise from the site's traffic."""
    adds_3_db: bool
    """The increase, rounded up, is at least 3 dB."""
    unmixed: bool
    """On `road`, the site's traffic has not mixed with the other traffic."""
    exceeds_limit: bool
    measures_required: bool
    """All three conditions hold."""


class TrafficResult(_Part):
    """The site's traffic on public roads (TA Lärm 7.4). A period without such traffic is null."""

    day: TrafficPeriod | None
    night: TrafficPeriod | None
    measures_required: bool
