"""A result by receiver and period, and German phrases for where something holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calc.assessment.grounds import Law, Ruling, rule_on
from calc.assessment.judgement import Judgement, judge
from calc.project import PERIODS, Period, Project, Receiver, Settings
from calc.result import PeriodResult, Result
from reports.text import by_number, joined

WHEN: dict[Period, str] = {"weekday": "werktags", "sunday": "an Sonn- und Feiertagen", "night": "nachts"}
_LONG_LIST = 8


@dataclass(frozen=True)
class Finding:
    receiver: Receiver
    period: Period
    result: PeriodResult
    privileged: bool
    """The limit is exceeded, but § 16b (3) BImSchG applies."""
    judged: Ruling | None = None

    @property
    def ruling(self) -> Ruling:
        """One that was made without `findings_of` is ruled on as part of a plan with the default settings."""
        return self.judged or rule_on(
            self.result, Law(Settings(), has_plan=True, is_repowering=self.privileged)
        )

    @property
    def level(self) -> float | None:
        """The total load as it is rated."""
        return self.result.upper("total")

    @property
    def margin(self) -> float | None:
        """The limit less the rated level. The margin to the ceiling that applies is the ruling's."""
        return None if self.result.rated is None else self.result.limit - self.result.rated

    @property
    def fails(self) -> bool:
        return self.ruling.ground == "exceeds"

    @property
    def peak_fails(self) -> bool:
        return self.result.peak is not None and not self.result.peak.complies

    @property
    def place(self) -> str:
        return f"{WHEN[self.period]} am Immissionsort {self.receiver.id}"


def findings_of(project: Project, result: Result, judgement: Judgement | None = None) -> list[Finding]:
    rulings = (judgement or judge(project, result)).rulings
    return [
        Finding(receiver, period, outcome.periods[period], ruling.ground == "repowering", ruling)
        for receiver, outcome in zip(project.receivers, result.receivers, strict=True)
        for period, ruling in rulings[receiver.id].items()
    ]


def most_critical(findings: Iterable[Finding]) -> Finding | None:
    """The one that is furthest above its limit, or closest below it."""
    audible = [
        (level - finding.result.limit, finding)
        for finding in findings
        if (level := finding.level) is not None
    ]
    return max(audible, key=lambda entry: entry[0])[1] if audible else None


def at_receivers(ids: Sequence[str], project: Project) -> str:
    if len(ids) == len(project.receivers) > 1:
        return "an beiden Immissionsorten" if len(ids) == 2 else "an allen Immissionsorten"
    named = set(ids)
    others = [receiver.id for receiver in project.receivers if receiver.id not in named]
    if len(ids) > _LONG_LIST and len(others) <= len(ids) / 3:
        return f"an allen Immissionsorten außer {joined(others)}"
    return f"{by_number(ids, 'am Immissionsort', 'an den Immissionsorten')} {joined(ids)}"


def when_and_where(findings: Sequence[Finding], project: Project) -> str:
    """As in "tags am Immissionsort IO3 sowie nachts an den Immissionsorten IO1 und IO3"."""
    periods_by_ids: dict[tuple[str, ...], list[Period]] = {}
    for period in PERIODS:
        if ids := tuple(finding.receiver.id for finding in findings if finding.period == period):
            periods_by_ids.setdefault(ids, []).append(period)
    phrases = (f"{when(periods)} {at_receivers(ids, project)}" for ids, periods in periods_by_ids.items())
    return joined(phrases, "sowie")


def when(periods: Sequence[Period]) -> str:
    words = [WHEN[period] for period in periods]
    return joined(["tags", *words[2:]] if list(periods[:2]) == ["weekday", "sunday"] else words)
