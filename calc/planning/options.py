"""What a planner can ask of the optimiser and the headroom map."""

from collections.abc import Collection, Iterable, Iterator
from typing import Annotated

from pydantic import Field

from calc.basics.errors import Problem
from calc.project import Project
from calc.project.base import Flag, Identifier, Model, Number

Ids = Annotated[tuple[Identifier, ...], Field(max_length=2000)]


class Rules(Model):
    """When a receiver counts as protected. Complying always does."""

    reserve: Annotated[Number, Field(ge=0, le=20)] = 0
    """Stay this many dB below what would be accepted."""
    allowance: Ids = ()
    """Receivers that may use the 1 dB allowance (TA Lärm 3.2.1 (3)), if they have an existing load."""
    irrelevance: Ids = ()
    """Receivers where an irrelevant additional load suffices (TA Lärm 3.2.1 (2))."""

    def problems(self, project: Project) -> Iterator[Problem]:
        known = {receiver.id for receiver in project.receivers}
        yield from _unknown("receivers", [*self.allowance, *self.irrelevance], known)


class Options(Rules):
    allow_shutdown: Flag = False
    locked: Ids = ()
    """Planned turbines that keep their night mode."""
    excluded_modes: Annotated[tuple[tuple[Identifier, Identifier], ...], Field(max_length=2000)] = ()
    """Pairs of turbine type and mode that are not to be chosen."""
    time_limit: Annotated[Number, Field(gt=0, le=3600)] = 60
    """Seconds for the search, and as many again for what 1 dB more would gain."""

    def problems(self, project: Project) -> Iterator[Problem]:
        yield from super().problems(project)
        yield from _unknown("turbines", self.locked, {turbine.id for turbine in project.turbines})
        modes = {(kind.id, mode.id) for kind in project.turbine_types for mode in kind.modes}
        for type_id, mode_id in self.excluded_modes:
            if (type_id, mode_id) not in modes:
                yield Problem(f"Den Modus „{mode_id}“ gibt es im Projekt nicht.", "turbine_types", type_id)


def _unknown(collection: str, named: Iterable[str], known: Collection[str]) -> Iterator[Problem]:
    for subject in dict.fromkeys(named):
        if subject not in known:
            yield Problem("Diese Kennung gibt es im Projekt nicht.", collection, subject)
