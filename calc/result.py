"""The result of a calculation. Numbers are unrounded, but for the rated levels."""

from typing import Literal

from pydantic import BaseModel, ConfigDict
from pydantic.dataclasses import dataclass

from calc.project import Load, Period, Role

Verdict = Literal["complies", "irrelevant", "tolerated", "exceeds"]
VERDICTS_BY_SEVERITY: tuple[Verdict, ...] = ("complies", "irrelevant", "tolerated", "exceeds")


class ResultModel(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True, defer_build=True)


# With slots, as a large project has hundreds of thousands and a model takes four times the memory.
@dataclass(frozen=True, slots=True, config=ConfigDict(use_attribute_docstrings=True))
class PathResult:
    """One source at one receiver in one period, with all its pieces and reflections summed.

    level = lwa + dc − a_div − a_atm − a_gr − a_bar − a_misc − c_met
    """

    source: str
    period: Period
    role: Role
    """A `dismantled` source has paths, but counts in no load."""
    distance: float
    path_length: float
    lwa: float
    """Includes the operating time, `k` and `surcharge`, but not the rest-period surcharge."""
    dc: float
    """Includes `reflection`."""
    a_div: float
    a_atm: float
    a_gr: float
    a_bar: float
    a_misc: float
    c_met: float
    level: float
    bands: list[float] | None
    """The level by octave; null for a source without a spectrum."""
    k: float
    """Of `lwa`: the tone and impulse surcharges."""
    surcharge: float
    """Of `lwa`: the uncertainty surcharge."""
    reflection: float
    """Of `dc`: what the reflected rays add to the direct one."""
    rest_surcharge: float
    """What the rest periods add to `level` in the receiver's loads."""
    mean_height: float | None
    visible: bool | None


class Position(ResultModel):
    x: float
    y: float
    ground: float


class Repowering(ResultModel):
    """§ 16b (3) BImSchG: the planned turbines beside those that they replace."""

    planned: float | None
    dismantled: float
    improves: bool
    """The planned turbines contribute less, unrounded."""


class PeakResult(ResultModel):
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


class TrafficPeriod(ResultModel):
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


class TrafficResult(ResultModel):
    """The site's traffic on public roads (TA Lärm 7.4). A period without such traffic is null."""

    day: TrafficPeriod | None
    night: TrafficPeriod | None
    measures_required: bool


class PeriodResult(ResultModel):
    limit: float
    existing: float | None
    additional: float | None
    total: float | None
    uncertainty: float
    """What `propagated` adds to `total` before rating, else 0."""
    rated: int | None
    verdict: Verdict
    in_impact_area: bool
    existing_uncertainty: float
    additional_uncertainty: float
    existing_rated: int | None
    additional_rated: int | None
    additional_irrelevant: bool
    """The rated additional load is at least 6 dB below the limit, whether or not the total complies."""
    other_rounding_verdict: Verdict
    """The verdict under the rounding that the project does not use."""
    position: Position
    """Where it was assessed: for building land, the loudest point of this period."""
    repowering: Repowering | None = None
    peak: PeakResult | None = None

    def load(self, load: Load) -> float | None:
        return getattr(self, load)


class ReceiverResult(ResultModel):
    id: str
    periods: dict[Period, PeriodResult]
    paths: list[PathResult]
    traffic: TrafficResult | None = None


class SourceResult(ResultModel):
    id: str
    lwa: dict[Period, float | None]
    """As in the paths; null while the source is silent."""
    role: Role
    kind: Literal["turbine", "source"]
    ground: float | None
    """Under a turbine, above sea level, as used."""


class Result(ResultModel):
    program_version: str
    checksum: str
    """Of the input."""
    scale_factor: float
    """Grid distance over ground distance at the site."""
    receivers: list[ReceiverResult]
    sources: list[SourceResult]
    notes: list[str]
    """German remarks on input that was used but looks wrong."""

    def receiver(self, receiver_id: str) -> ReceiverResult:
        return {receiver.id: receiver for receiver in self.receivers}[receiver_id]
