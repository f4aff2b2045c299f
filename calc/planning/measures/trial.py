"""Calculating a changed project, and whether it keeps every limit and peak."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field

from calc.assessment.grounds import Ruling, rule_on
from calc.assessment.homes import home_reservations
from calc.assessment.judgement import law_of
from calc.assessment.rounding import exceeded_from
from calc.assessment.verdicts import IRRELEVANCE_MARGIN
from calc.basics.german import PERIOD_NAMES, number
from calc.basics.levels import Progress
from calc.engine import calculate, require_assessable
from calc.project import PERIODS, Barrier, Period, Project, Source
from calc.project.base import Number
from calc.result import PeriodResult, ResultModel
from calc.site import Site

Reserve = Annotated[Number, Field(ge=0, le=20)]


class Proposal(ResultModel):
    found: bool
    message: str
    """German, like `details`."""
    details: list[str] = []
    sources: list[Source] = []
    """With `barriers`, the changed objects."""
    barriers: list[Barrier] = []

    def applied_to(self, project: Project) -> Project:
        return with_objects(project, self.sources, self.barriers)


def with_objects(
    project: Project, sources: Iterable[Source] = (), barriers: Iterable[Barrier] = ()
) -> Project:
    changed: dict[str, dict[str, Source | Barrier]] = {
        "sources": {s.id: s for s in sources},
        "barriers": {b.id: b for b in barriers},
    }
    return project.model_copy(
        update={key: tuple(own.get(o.id, o) for o in getattr(project, key)) for key, own in changed.items()}
    )


class Tightest(NamedTuple):
    margin: float
    """dB to spare beyond the reserve. The trial passes above 0."""
    place: str


class Trials:
    """`expected` is about how many there will be, for the progress."""

    def __init__(
        self,
        project: Project,
        base_dir: Path | None,
        reserve: float,
        progress: Progress | None,
        expected: int,
    ) -> None:
        require_assessable(project)
        self._base_dir, self._reserve, self._progress, self._expected = base_dir, reserve, progress, expected
        self._law = law_of(Site(project))
        self._count = 0
        self._hopeless: set[str | None] = set()

    def give_up_houses(self, best: Project) -> None:
        """Houses without a receiver are protected too, except those that even `best` leaves too loud."""
        result = calculate(best, self._base_dir, paths=False, survey=False)
        self._hopeless |= {entry.subject for entry in home_reservations(Site(best, self._base_dir), result)}

    def tightest(self, project: Project, periods: Sequence[Period] = PERIODS) -> Tightest:
        self._count += 1
        if self._progress:
            self._progress(1 - 0.15 ** (self._count / self._expected))
        result = calculate(project, self._base_dir, paths=False, survey=False)
        found = min(self._at(r.id, period, r.periods[period]) for r in result.receivers for period in periods)
        if found.margin > 0:
            for entry in home_reservations(Site(project, self._base_dir), result):
                if entry.subject not in self._hopeless:
                    return Tightest(-1, f"das Wohngebäude {entry.subject} zu laut")
        return found

    def _at(self, receiver: str, period: Period, assessed: PeriodResult) -> Tightest:
        ruling = rule_on(assessed, self._law)
        margins = {"": self._level_margin(assessed, ruling), ", Spitzenpegel": ruling.peak_margin}
        margin, what = min((1000.0 if m is None else m, what) for what, m in margins.items())
        amount = f"{number(margin, 2)} dB Spielraum" if margin > 0 else f"{number(-margin, 2)} dB zu viel"
        return Tightest(
            margin - self._reserve - 1e-6, f"{receiver} ({PERIOD_NAMES[period]}{what}) mit {amount}"
        )

    def _level_margin(self, assessed: PeriodResult, ruling: Ruling) -> float | None:
        """To the limit, or to irrelevance where that is further. The 1 dB rule is not planned for."""
        total, own = assessed.upper("total"), assessed.upper("additional")
        if total is None or (own is None and self._law.has_exceptions):
            return None
        if ruling.ground == "repowering":
            return ruling.margin
        top = exceeded_from(assessed.limit, self._law.settings.rounding)
        if own is None or not self._law.has_exceptions:
            return top - total
        return max(top - total, top - IRRELEVANCE_MARGIN - own)


def last_that_passes(passing: int, failing: int, passes: Callable[[int], bool]) -> int:
    """By halving, from either side. The answer's neighbour towards `failing` has been seen to fail."""
    while abs(failing - passing) > 1:
        middle = (passing + failing) // 2
        passing, failing = (middle, failing) if passes(middle) else (passing, middle)
    return passing
