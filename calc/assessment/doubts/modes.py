"""The operating modes that a project uses, and who uses them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.assessment.doubts.finding import Finding
from calc.project import PERIODS, Mode, Role, Turbine
from calc.site import Site

LAI = "LAI-Hinweise 2016"
_MOST_NAMED = 6


@dataclass
class UsedMode:
    type: str
    mode: Mode
    turbines: list[Turbine] = field(default_factory=list)

    @property
    def is_planned(self) -> bool:
        return self.has_role("planned")

    def has_role(self, role: Role) -> bool:
        return any(turbine.role == role for turbine in self.turbines)

    def reserve(self, finding: Finding, field: str, *facts: object) -> Finding:
        """`finding` as a reservation that the mode's `field` mends."""
        return finding.reserving(("turbine_types", self.type, field), self.mode.id, self.mode.lwa, *facts)

    def __str__(self) -> str:
        return f"Modus „{self.mode.id}“ des Typs {self.type} ({turbine_list(self.turbines)})"


def some_of(ids: Sequence[str]) -> str:
    rest = len(ids) - _MOST_NAMED
    return ", ".join(ids[:_MOST_NAMED]) + (f" und {rest} weitere" if rest > 0 else "")


def turbine_list(turbines: Sequence[Turbine]) -> str:
    return some_of([turbine.id for turbine in turbines])


def used_modes(site: Site) -> list[UsedMode]:
    used: dict[tuple[str, str], UsedMode] = {}
    for turbine in site.turbines:
        modes = {mode.id: mode for period in PERIODS if (mode := site.project.mode_of(turbine, period))}
        for mode in modes.values():
            type_id = str(turbine.type)
            used.setdefault((type_id, mode.id), UsedMode(type_id, mode)).turbines.append(turbine)
    return list(used.values())
