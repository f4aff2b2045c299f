"""The ground on which a receiver passes or fails in a period, and its margin to that ground's ceiling."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pydantic import computed_field

from calc.assessment.limits import LIMIT_CLAUSES
from calc.assessment.rounding import decimals_that_round, exceeded_from, rate
from calc.assessment.verdicts import (
    ALLOWANCE,
    HALF_A_DECIMAL,
    IMPACT_MARGIN,
    IRRELEVANCE_MARGIN,
    in_impact_area,
    is_irrelevant,
)
from calc.basics.german import number
from calc.project import Period, Settings
from calc.project.settings import Rounding
from calc.result import BeforeAndAfter, PeakResult, PeriodResult, ResultModel, Verdict

Ground = Literal["complies", "outside", "irrelevant", "tolerated", "repowering", "exceeds"]
GROUNDS_BY_SEVERITY: tuple[Ground, ...] = (
    "complies",
    "outside",
    "irrelevant",
    "tolerated",
    "repowering",
    "exceeds",
)
GROUND_NAMES: dict[Ground, str] = {
    "complies": "eingehalten",
    "outside": "außerhalb des Einwirkungsbereichs",
    "irrelevant": "irrelevant",
    "tolerated": "zulässig (+1 dB)",
    "repowering": "zulässig (§ 16b)",
    "exceeds": "überschritten",
}
CLAUSES: dict[Ground, str] = {
    "complies": "Nr. 3.2.1 Abs. 1 TA Lärm",
    "outside": "Nr. 2.2 TA Lärm",
    "irrelevant": "Nr. 3.2.1 Abs. 2 TA Lärm",
    "tolerated": "Nr. 3.2.1 Abs. 3 TA Lärm",
    "repowering": "§ 16b Abs. 3 BImSchG",
    "exceeds": "Nr. 3.2.1 TA Lärm",
}
Capped = Literal["total", "additional", "turbines"]
PeakRuling = Literal["complies", "existing", "exceeds"]
Tone = Literal["good", "info", "warn", "bad"]


class Ruling(ResultModel):
    """What is decided for one receiver in one period."""

    ground: Ground
    clause: str
    ceiling: float | None
    """The unrounded level from which the ground no longer holds; for `exceeds`, that of the nearest pass."""
    capped: Capped | None
    """The load that the ceiling is for, with its uncertainty. `turbines` are the planned ones."""
    margin: float | None
    """The ceiling less that load, dB. Null in silence."""
    other_rounding: Ground
    """The ground under the rounding that the project does not use."""
    decimals: int
    """With this many, the total load visibly rounds to the rating level."""
    peak: PeakRuling | None
    """`existing`: only a neighbour's peak is too high, which is not the plan's fault. Null without a peak."""
    peak_margin: float | None = None
    """By how many dB the peak that is judged may rise. Null without one."""
    reserved: bool = False
    """An open reservation concerns this receiver."""

    @property
    def fails(self) -> bool:
        return self.ground == "exceeds" or self.peak == "exceeds"

    @computed_field  # type: ignore[prop-decorator]
    @property
    def label(self) -> str:
        """The ruling in German, as every table shows it."""
        if self.ground == "exceeds":
            return GROUND_NAMES["exceeds"]
        if self.peak == "exceeds":
            return "Spitzenpegel überschritten"
        return GROUND_NAMES[self.ground] + (", Vorbehalt" if self.reserved else "")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def tone(self) -> Tone:
        if self.fails:
            return "bad"
        if self.reserved or self.ground in ("tolerated", "repowering"):
            return "warn"
        return "good" if self.ground == "complies" else "info"

    @property
    def severity(self) -> tuple[bool, bool, int]:
        return self.fails, self.reserved, GROUNDS_BY_SEVERITY.index(self.ground)


@dataclass(frozen=True)
class Law:
    """Which rules apply to a project."""

    settings: Settings
    has_plan: bool
    is_repowering: bool
    """Nothing speaks against § 16b Abs. 2, and the planned turbines are state of the art."""

    @property
    def has_exceptions(self) -> bool:
        """They excuse a plan under the TA Lärm, and nothing else."""
        return self.has_plan and self.settings.limit_basis != "din_18005"

    @property
    def impact_threshold(self) -> float:
        """A setting cannot put a place outside the impact area that TA Lärm 2.2 has inside."""
        return max(self.settings.impact_threshold, IMPACT_MARGIN)


class _Ceiling(NamedTuple):
    margin: float
    level: float
    capped: Capped


def rule_on(assessed: PeriodResult, law: Law) -> Ruling:
    rounding = law.settings.rounding
    ground = _ground(assessed, assessed.verdict, rounding, law)
    other: Rounding = "once" if rounding == "twice" else "twice"
    ceiling = None if assessed.total is None else _ceiling(ground, assessed, law)
    peak = judged_peak(assessed, law.has_plan)
    return Ruling(
        ground=ground,
        clause=clause_of(ground, law.settings)
        if law.has_exceptions
        else LIMIT_CLAUSES[law.settings.limit_basis],
        ceiling=ceiling.level if ceiling else None,
        capped=ceiling.capped if ceiling else None,
        margin=ceiling.margin if ceiling and math.isfinite(ceiling.margin) else None,
        other_rounding=_ground(assessed, assessed.other_rounding_verdict, other, law),
        decimals=decimals_that_round(assessed.upper("total"), rounding),
        peak=_peak_ruling(assessed, law),
        peak_margin=exceeded_from(peak.limit, rounding) - peak.level if peak else None,
    )


def clause_of(ground: Ground, settings: Settings) -> str:
    """Nr. 4.2 has the limits kept, and borrows its test of relevance from Nr. 3.2.1."""
    if settings.legal_basis == "section_5" or ground in ("outside", "repowering"):
        return CLAUSES[ground]
    borrowed = ground in ("irrelevant", "tolerated")
    return f"Nr. 4.2 in Verbindung mit {CLAUSES[ground]}" if borrowed else "Nr. 4.2 TA Lärm"


def _ground(assessed: PeriodResult, verdict: Verdict, rounding: Rounding, law: Law) -> Ground:
    if verdict == "complies":
        return verdict
    if not law.has_exceptions:
        return "exceeds"
    is_inside = in_impact_area(assessed.upper("additional"), assessed.limit, law.impact_threshold)
    if verdict == "irrelevant" and not (is_inside or assessed.in_impact_area):
        return "outside"
    if verdict == "exceeds" and any(pair.is_lower for pair in _comparisons(assessed, rounding, law)):
        return "repowering"
    return verdict


def other_sources_are_irrelevant(assessed: PeriodResult, rounding: Rounding) -> bool:
    """§ 16b excuses turbines. A commercial source that is planned with them needs an exception of its own."""
    level = assessed.repowering.other_sources if assessed.repowering else None
    return level is None or is_irrelevant(rate(level, rounding), assessed.limit)


def _comparisons(assessed: PeriodResult, rounding: Rounding, law: Law) -> list[BeforeAndAfter]:
    """With and without uncertainty, where § 16b Abs. 3 could apply."""
    compared = assessed.repowering
    if compared is None or not law.is_repowering or not other_sources_are_irrelevant(assessed, rounding):
        return []
    return compared.comparisons


def _ceiling(ground: Ground, assessed: PeriodResult, law: Law) -> _Ceiling:
    rounding = law.settings.rounding

    def on(load: Literal["total", "additional"], level: float) -> _Ceiling:
        upper = assessed.upper(load)
        return _Ceiling(math.inf if upper is None else level - upper, level, load)

    top = exceeded_from(assessed.limit, rounding)
    ways: dict[Ground, _Ceiling] = {"complies": on("total", top)}
    if law.has_exceptions:
        edge = math.floor(round(10 * (assessed.limit - law.impact_threshold), 5)) / 10
        ways["outside"] = on("additional", edge + HALF_A_DECIMAL)
        ways["irrelevant"] = on("additional", top - IRRELEVANCE_MARGIN)
        if assessed.existing is not None:
            ways["tolerated"] = min(on("total", top + ALLOWANCE), on("additional", top))
        pairs = [
            _Ceiling(pair.replaced - pair.planned, pair.replaced, "turbines")
            for pair in _comparisons(assessed, rounding, law)
            if pair.replaced is not None
            and pair.planned is not None
            and (pair.is_lower or ground == "exceeds")
        ]
        if pairs:
            ways["repowering"] = min(pairs)
    return ways.get(ground) or max(ways.values())


def remarks_on(ruling: Ruling) -> list[str]:
    """What a table says beside the ruling's label."""
    remarks = []
    if ruling.other_rounding != ruling.ground:
        remarks.append(
            f"Mit der anderen Rundung lautete die Bewertung „{GROUND_NAMES[ruling.other_rounding]}“"
        )
    if ruling.ground == "exceeds" and ruling.peak == "exceeds":
        remarks.append("Auch der Spitzenpegel ist überschritten")
    if ruling.peak_margin is not None and 0 < ruling.peak_margin < min(
        ruling.margin or 0, IRRELEVANCE_MARGIN
    ):
        remarks.append(f"Der Spitzenpegel hat nur {number(ruling.peak_margin)} dB Spielraum")
    if ruling.peak == "existing":
        remarks.append(
            "Eine Geräuschspitze der Vorbelastung ist zu hoch; dem Vorhaben ist sie nicht zuzurechnen"
        )
    return remarks


def judged_peak(assessed: PeriodResult, has_plan: bool) -> PeakResult | None:
    """The loudest peak of what is being judged: of the plan, or without one of the existing plants."""
    peak = assessed.peak
    return peak if peak is None or not has_plan or peak.role == "planned" else assessed.planned_peak


def _peak_ruling(assessed: PeriodResult, law: Law) -> PeakRuling | None:
    if assessed.peak is None:
        return None
    if (own := judged_peak(assessed, law.has_plan)) and not own.complies:
        return "exceeds"
    return "complies" if assessed.peak.complies else "existing"


Rulings = dict[str, dict[Period, Ruling]]
"""By the receiver's id and the period."""
