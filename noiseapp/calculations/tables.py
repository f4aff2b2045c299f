"""A result arranged for its pages. Nothing here changes a level."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import calc.project
from calc.assessment.grounds import Ruling, remarks_on
from calc.assessment.judgement import Judgement, judge
from calc.basics.levels import energy_sum, to_energy
from calc.emission.elements import all_sources
from calc.project import PERIODS, ROLES_OF_LOAD, Period, Receiver, Role
from calc.result import PathResult, PeriodResult, Result, TrafficResult


@dataclass(frozen=True)
class ReceiverRow:
    number: int
    """Its place in the project, from 1: an id may hold any character, and is no part of an address."""
    receiver: Receiver
    period: Period
    assessed: PeriodResult
    traffic: TrafficResult | None
    ruling: Ruling

    @property
    def margin(self) -> float | None:
        return self.ruling.margin

    @property
    def remarks(self) -> list[str]:
        assessed, remarks = self.assessed, remarks_on(self.ruling)
        if self.ruling.ground == "complies" and assessed.in_impact_area and assessed.additional_irrelevant:
            remarks.append("Zusatzbelastung irrelevant")
        if assessed.additional_uncertainty and self.ruling.ground != "complies":
            remarks.append(f"Zusatzbelastung mit Unsicherheit: {assessed.additional_rated} dB(A)")
        return remarks


@dataclass(frozen=True)
class PathRow:
    path: PathResult
    name: str
    group: str
    rated: float
    """With the rest-period surcharge, as it enters the loads."""
    percent: float | None
    """Its share of the total load's energy; None for a source that counts in no load."""


@dataclass(frozen=True)
class GroupRow:
    name: str
    role: Role
    count: int
    level: float


def receiver_rows(
    document: calc.project.Project, result: Result, period: Period, judgement: Judgement | None = None
) -> list[ReceiverRow]:
    rulings = (judgement or judge(document, result)).rulings
    pairs = zip(document.receivers, result.receivers, strict=True)
    return [
        ReceiverRow(
            number, receiver, period, outcome.periods[period], outcome.traffic, rulings[receiver.id][period]
        )
        for number, (receiver, outcome) in enumerate(pairs, 1)
    ]


def chosen_period(result: Result, asked: str | None) -> Period:
    """The one that was asked for, or else the one that comes closest to a limit."""
    if asked in PERIODS:
        return asked

    def excess(period: Period) -> float:
        assessed = (receiver.periods[period] for receiver in result.receivers)
        return max(
            (a.total + a.uncertainty - a.limit for a in assessed if a.total is not None), default=-1000
        )

    return max(PERIODS, key=excess)


def path_rows(document: calc.project.Project, paths: Sequence[PathResult], period: Period) -> list[PathRow]:
    """The loudest first."""
    labels = {
        source.id: (source.name or "", source.group or "Ohne Gruppe") for source in all_sources(document)
    }
    labels |= {turbine.id: (turbine.name or "", "Windenergieanlagen") for turbine in document.turbines}
    rated = [(path, path.level + path.rest_surcharge) for path in paths if path.period == period]
    counted = {
        path.source: float(to_energy(level)) for path, level in rated if path.role in ROLES_OF_LOAD["total"]
    }
    total = sum(counted.values())
    percent = {source: 100 * energy / total for source, energy in counted.items() if total}
    rows = [
        PathRow(path, *labels.get(path.source, ("", "Ohne Gruppe")), level, percent.get(path.source))
        for path, level in rated
    ]
    return sorted(rows, key=lambda row: -row.rated)


def group_rows(rows: Sequence[PathRow]) -> list[GroupRow]:
    levels = defaultdict(list)
    for row in rows:
        levels[row.group, row.path.role].append(row.rated)
    groups = [GroupRow(*key, len(values), float(energy_sum(values))) for key, values in levels.items()]
    return sorted(groups, key=lambda group: -group.level)


@dataclass(frozen=True)
class ComparedRow:
    """One receiver in two projects. It may be missing from either."""

    receiver: Receiver
    first: ReceiverRow | None
    second: ReceiverRow | None

    @property
    def moved(self) -> bool:
        if self.first is None or self.second is None:
            return False
        one, other = self.first.receiver, self.second.receiver
        return (one.x, one.y, one.height, one.polygon) != (other.x, other.y, other.height, other.polygon)

    @property
    def sides(self) -> tuple[ReceiverRow | None, ReceiverRow | None]:
        return self.first, self.second

    @property
    def differences(self) -> list[float | None]:
        """Second less first, of the additional and of the total load."""
        pairs = (
            [side.assessed.additional if side else None for side in self.sides],
            [side.assessed.total if side else None for side in self.sides],
        )
        return [None if one is None or other is None else other - one for one, other in pairs]


def compared_rows(first: Sequence[ReceiverRow], second: Sequence[ReceiverRow]) -> list[ComparedRow]:
    one, other = ({row.receiver.id: row for row in rows} for rows in (first, second))
    return [ComparedRow(row.receiver, one.get(key), other.get(key)) for key, row in (one | other).items()]
