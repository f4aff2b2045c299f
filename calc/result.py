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


class BeforeAndAfter(ResultModel):
    replaced: float | None
    """Of the dismantled turbines that stand near enough to a planned one to be replaced by it."""
    planned: float | None

    @property
    def is_lower(self) -> bool:
        if self.replaced is None:
            return False
        # An identical replacement must not pass on the last bit of a sum.
        return self.planned is None or self.planned < self.replaced - 1e-9


class Repowering(ResultModel):
    """§ 16b (3) BImSchG: the planned turbines beside those that they replace."""

    planned: float | None
    dismantled: float
    improves: bool
    """The planned turbines contribute less than all dismantled ones. That alone excuses nothing."""
    with_uncertainty: BeforeAndAfter | None = None
    """As the levels are rated. Null in a result of release 1.0."""
    without_uncertainty: BeforeAndAfter | None = None
    """Without any uncertainty, and the replaced turbines also without tone and impulse surcharges."""
    other_sources: float | None = None
    """What the planned commercial sources contribute."""

    @property
    def comparisons(self) -> list[BeforeAndAfter]:
        """With and without uncertainty; none in a result of release 1.0."""
        return [pair for pair in (self.with_uncertainty, self.without_uncertainty) if pair]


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
    planned_peak: PeakResult | None = None
    """The loudest peak of a planned source, which may be quieter than `peak`."""

    def load(self, load: Load) -> float | None:
        return getattr(self, load)

    @property
    def peaks(self) -> "list[PeakResult]":
        """The loudest, and the plan's own where that is another."""
        return list(dict.fromkeys(filter(None, (self.peak, self.planned_peak))))

    def upper(self, load: Load) -> float | None:
        """The load as it is rated, with its propagated uncertainty."""
        level = self.load(load)
        uncertainty = self.uncertainty if load == "total" else getattr(self, f"{load}_uncertainty")
        return None if level is None else level + uncertainty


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


class Reservation(ResultModel):
    """Something unread, unexamined or unsupported that a pass would rest on."""

    key: str
    """Names it in `report.answers` and `review.answers`. It changes with the input that it is about."""
    code: str
    """That of the finding which reports it."""
    title: str
    message: str
    collection: str
    """With `subject` and `field`: the list or section of the project, the object and the key that mend it."""
    subject: str | None
    field: str | None
    period: Period | None = None
    """The one period that it is about, if there is one."""
    author_answer: str | None = None
    reviewer_answer: str | None = None
    rejected: bool = False
    """The reviewer does not accept the author's answer. The reviewer's own then says why."""

    @property
    def is_open(self) -> bool:
        return self.rejected or not self.answers

    @property
    def answers(self) -> list[tuple[str, str]]:
        """Each with who gave it, in the German genitive."""
        given = (("Bearbeitung", self.author_answer), ("prüfenden Stelle", self.reviewer_answer))
        return [(who, answer) for who, answer in given if answer]


class Result(ResultModel):
    program_version: str
    checksum: str
    """Of the input."""
    scale_factor: float
    """Grid distance over ground distance at the site."""
    precision: Literal["fast", "exact"] = "exact"
    """`fast` if faint rays were sampled. The loads and peaks are then within 0.05 dB of the exact ones."""
    receivers: list[ReceiverResult]
    sources: list[SourceResult]
    notes: list[str]
    """German remarks on input that was used but looks wrong."""
    site_reservations: list[Reservation] | None = None
    """Those that take the terrain or further levels to find. Null if they were not looked for."""

    def without_paths(self) -> "Result":
        receivers = [receiver.model_copy(update={"paths": []}) for receiver in self.receivers]
        return self.model_copy(update={"receivers": receivers})

    def receiver(self, receiver_id: str) -> ReceiverResult:
        return {receiver.id: receiver for receiver in self.receivers}[receiver_id]
