"""The operating modes that a project uses, and who uses them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.project import PERIODS, Mode, Turbine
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
        return any(turbine.role == "planned" for turbine in self.turbines)

    def __str__(self) -> str:
        return f"Modus „{self.mode.id}“ des Typs {self.type} ({turbine_list(self.turbines)})"


def turbine_list(turbines: Sequence[Turbine]) -> str:
    rest = len(turbines) - _MOST_NAMED
    return ", ".join(t.id for t in turbines[:_MOST_NAMED]) + (f" und {rest} weitere" if rest > 0 else "")


def used_modes(site: Site) -> list[UsedMode]:
    used: dict[tuple[str, str], UsedMode] = {}
    for turbine in site.turbines:
        modes = {mode.id: mode for period in PERIODS if (mode := site.project.mode_of(turbine, period))}
        for mode in modes.values():
            type_id = str(turbine.type)
            used.setdefault((type_id, mode.id), UsedMode(type_id, mode)).turbines.append(turbine)
    return list(used.values())
