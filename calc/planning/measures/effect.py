"""What the barriers achieve, and which of them the outcome rests on."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from calc.engine import calculate
from calc.geometry.mounting import stretches
from calc.project import PERIODS, Barrier, Project
from calc.result import PeriodResult, Result

NOTICEABLE = 0.05
"""An existing barrier is relied on if a level or peak would be this much higher without it, dB."""
_MOST_TRIED_ALONE = 8


@dataclass(frozen=True)
class BarrierEffect:
    barriers: tuple[Barrier, ...]
    """The planned ones, and the existing ones that lower a level."""
    without: Result
    """Without those, and without paths."""


def standing_barriers(project: Project) -> tuple[Barrier, ...]:
    return tuple(barrier for barrier in project.barriers if any(stretches(barrier)))


def barrier_effect(project: Project, result: Result, base_dir: Path | None = None) -> BarrierEffect | None:
    """None if there is no such barrier."""

    def without(gone: Collection[Barrier]) -> Result:
        ids = {barrier.id for barrier in gone}
        kept = tuple(barrier for barrier in project.barriers if barrier.id not in ids)
        return calculate(project.model_copy(update={"barriers": kept}), base_dir, paths=False, survey=False)

    standing = standing_barriers(project)
    existing = [barrier for barrier in standing if barrier.role == "existing"]
    idle: list[Barrier] = []
    for group in [[barrier] for barrier in existing] if len(existing) <= _MOST_TRIED_ALONE else [existing]:
        # Together with those already dropped, since one wall can hide the effect of another.
        if not _is_worse(without([*idle, *group]), result):
            idle += group
    needed = tuple(barrier for barrier in standing if barrier not in idle)
    return BarrierEffect(needed, without(needed)) if needed else None


def _is_worse(changed: Result, result: Result) -> bool:
    return any(
        _has_risen(new.periods[period], old.periods[period])
        for new, old in zip(changed.receivers, result.receivers, strict=True)
        for period in PERIODS
    )


def _has_risen(new: PeriodResult, old: PeriodResult) -> bool:
    pairs = [(new.total, old.total), (new.additional, old.additional)]
    for now, before in ((new.peak, old.peak), (new.planned_peak, old.planned_peak)):
        if now and before:
            if before.complies and not now.complies:
                return True
            pairs.append((now.level, before.level))
    return new.verdict != old.verdict or any(
        now is not None and before is not None and now - before > NOTICEABLE for now, before in pairs
    )
