"""What the optimiser answers."""

from typing import Literal

from calc.assessment.judgement import Judgement
from calc.planning.yields import UNITS, Objective
from calc.project import Project
from calc.result import ResultModel, Verdict

BINDS_WITHIN = 0.2


class TurbinePlan(ResultModel):
    id: str
    before: str | None
    after: str | None
    value_before: float | None
    value_after: float | None
    locked: bool


class NightLevel(ResultModel):
    level: float | None
    """The total load with its propagated uncertainty."""
    rated: int | None
    verdict: Verdict


class ReceiverPlan(ResultModel):
    id: str
    limit: float
    before: NightLevel
    after: NightLevel
    margin: float | None
    """As in the ruling on the plan's night; null in silence."""
    spare: float | None = None
    """dB left under the search's own ceiling, which holds under both roundings and keeps the reserve."""
    gain: float | None
    """What 1 dB more at this receiver alone would add to the value; null if it was not asked for."""
    gain_proven: bool
    """If not, time ran out and `gain` is a lower bound."""

    @property
    def binds(self) -> bool:
        spare = self.margin if self.spare is None else self.spare
        return bool(self.gain) or (spare is not None and spare < BINDS_WITHIN)


class NightPlan(ResultModel):
    status: Literal["optimal", "time_limit", "infeasible", "undecided"]
    """`time_limit` has a plan that may not be the best; `undecided` ran out of time without one."""
    objective: Objective
    objective_note: str
    value_before: float | None
    value: float | None = None
    bound: float | None = None
    """No acceptable plan is worth more."""
    turbines: list[TurbinePlan] = []
    receivers: list[ReceiverPlan] = []
    joint_gain: float | None = None
    """What 1 dB more at all binding receivers at once adds at least; neighbours often bind only together."""
    blockers: list[str] = []
    """The receivers that prevent every plan."""
    message: str
    """The outcome in German."""
    judgement: Judgement | None = None
    """Of the whole project under the plan, by day too. Without a plan, of the project as it is."""

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "time_limit")

    @property
    def unit(self) -> str:
        return UNITS[self.objective]

    def applied_to(self, project: Project) -> Project:
        return with_night_modes(project, {turbine.id: turbine.after for turbine in self.turbines})


def with_night_modes(project: Project, modes: dict[str, str | None]) -> Project:
    turbines = (t.model_copy(update={"night_mode": modes.get(t.id, t.night_mode)}) for t in project.turbines)
    return project.model_copy(update={"turbines": tuple(turbines)})
