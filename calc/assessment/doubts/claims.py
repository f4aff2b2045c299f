"""A report's stated levels beside the recomputed ones."""

from collections.abc import Iterator, Sequence

from calc.assessment.doubts.finding import reservation
from calc.assessment.doubts.modes import some_of
from calc.assessment.rounding import decimals_that_round, rate
from calc.basics.german import number
from calc.project import Load, Period, Project
from calc.result import Reservation, Result, ResultModel

LEVEL_TOLERANCE = 0.2


class Comparison(ResultModel):
    """A claim beside the recomputed level."""

    receiver: str
    period: Period
    load: Load
    stated: float
    recomputed: float | None
    """Null where no source contributes to the load."""
    includes_uncertainty: bool
    """The claim fits the level with its propagated uncertainty better, so `recomputed` includes that."""
    in_whole_db: bool
    agrees: bool

    @property
    def decimals(self) -> int:
        """As many as the report gives."""
        return 0 if self.in_whole_db else 1 if round(self.stated, 1) == self.stated else 2

    @property
    def as_stated(self) -> str:
        return number(self.stated, self.decimals)

    @property
    def recomputed_decimals(self) -> int:
        """Two, or as many as it takes to show which way the level rounds: 45.496 is no 45.50."""
        return max(2, decimals_that_round(self.recomputed, "once"))

    @property
    def difference(self) -> float | None:
        return None if self.recomputed is None else self.stated - self.recomputed


def compare_claims(project: Project, result: Result) -> list[Comparison]:
    """A column of whole numbers is taken for rated levels; one whole number among decimals is not."""
    with_decimals = {(claim.period, claim.load) for claim in project.claims if claim.level % 1}
    assessed = {receiver.id: receiver.periods for receiver in result.receivers}
    comparisons = []
    for claim in project.claims:
        outcome = assessed[claim.receiver][claim.period]
        level, whole = outcome.load(claim.load), (claim.period, claim.load) not in with_decimals
        options = [option for option in (level, outcome.upper(claim.load)) if option is not None]
        fitting = [option for option in options if _agrees(claim.level, option, whole)]
        nearest = min(fitting or options, key=lambda option: abs(option - claim.level), default=None)
        comparisons.append(
            Comparison(
                receiver=claim.receiver,
                period=claim.period,
                load=claim.load,
                stated=claim.level,
                recomputed=nearest,
                includes_uncertainty=nearest != level,
                in_whole_db=whole,
                agrees=bool(fitting),
            )
        )
    return comparisons


def _agrees(stated: float, level: float, whole: bool) -> bool:
    if whole and stated in (rate(level, "once"), rate(level, "twice")):
        return True
    return round(abs(stated - level), 6) <= LEVEL_TOLERANCE


def claim_reservations(
    comparisons: Sequence[Comparison], code: str = "level-mismatch"
) -> Iterator[Reservation]:
    """Where report and recomputation differ, one of them rests on other input than it seems to."""
    if wrong := [comparison for comparison in comparisons if not comparison.agrees]:
        places = some_of(list(dict.fromkeys(comparison.receiver for comparison in wrong)))
        yield reservation(
            code,
            f"Die Nachrechnung ergibt nicht die angegebenen Pegel ({places}). Solange die Ursache offen ist, "
            "steht nicht fest, dass beide von denselben Eingangsdaten ausgehen.",
            ("claims", None, None),
            [(c.receiver, c.period, c.load, c.stated, round(c.recomputed or 0, 1)) for c in wrong],
        )
