"""What a project consists of, as a document needs to know it before any result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from calc.assessment.limits import AREAS_WITH_REST_PERIODS, has_own_limit
from calc.emission.elements import Element, all_sources
from calc.geometry.crs import scale_factor
from calc.geometry.mounting import stretches
from calc.project import Barrier, Mode, Period, Project, Receiver, Role, Source, Turbine, TurbineType
from reports.text import one_line, shortened

COUNTED: tuple[Role, ...] = ("planned", "existing", "dismantled")
DAY_AND_NIGHT: tuple[Period, ...] = ("weekday", "night")
LOW_FREQUENCY_DISTANCE = 700
"""Metres from a turbine at which OVG NRW 8 D 15/23.AK finds low frequencies harmless as a rule."""


@dataclass(frozen=True)
class UsedMode:
    type: TurbineType
    mode: Mode
    by_day: list[Turbine]
    by_night: list[Turbine]

    @property
    def names(self) -> list[str]:
        return [type_name(self.type, manufacturer=False), self.mode.id]

    @property
    def label(self) -> str:
        return ", ".join(shortened(name, 34) for name in self.names)


def type_name(turbine_type: TurbineType, manufacturer: bool = True) -> str:
    name = one_line(turbine_type.name or "") or turbine_type.id
    maker = one_line(turbine_type.manufacturer or "") if manufacturer else ""
    return name if name.lower().startswith(maker.lower()) else f"{maker} {name}"


class Scope:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.settings = project.settings
        self.is_zoning_plan = project.settings.limit_basis == "din_18005"
        self.limit_name = "Orientierungswert" if self.is_zoning_plan else "Immissionsrichtwert"
        self.limit_symbol = "OW" if self.is_zoning_plan else "IRW"

    @cached_property
    def _all_sources(self) -> Sequence[Source]:
        return all_sources(self.project)

    def turbines(self, *roles: Role) -> list[Turbine]:
        """Those in `roles`; by default all but the ignored ones."""
        return [turbine for turbine in self.project.turbines if turbine.role in (roles or COUNTED)]

    def sources(self, *roles: Role) -> list[Source]:
        return [source for source in self._all_sources if source.role in (roles or COUNTED)]

    def drawn_sources(self, *roles: Role) -> list[Source]:
        """Without those that buildings radiate."""
        return [source for source in self.sources(*roles) if not isinstance(source, Element)]

    @cached_property
    def needed_barriers(self) -> tuple[Barrier, ...]:
        """All that stand, since only a calculation could tell which are idle. Nothing screens a turbine."""
        barriers = self.project.barriers if self.sources("planned", "existing") else ()
        return tuple(barrier for barrier in barriers if any(stretches(barrier)))

    def emitters(self, *roles: Role) -> list[Turbine | Source]:
        return [*self.turbines(*roles), *self.sources(*roles)]

    def types(self, *roles: Role) -> list[TurbineType]:
        used = {turbine.type for turbine in self.turbines(*roles)}
        return [turbine_type for turbine_type in self.project.turbine_types if turbine_type.id in used]

    def modes(self, *roles: Role) -> list[UsedMode]:
        used = []
        for turbine_type in self.types(*roles):
            turbines = [turbine for turbine in self.turbines(*roles) if turbine.type == turbine_type.id]
            for mode in turbine_type.modes:
                day, night = (
                    [t for t in turbines if t.mode_id(period) == mode.id] for period in DAY_AND_NIGHT
                )
                if day or night:
                    used.append(UsedMode(turbine_type, mode, day, night))
        return used

    @property
    def has_obstacles(self) -> bool:
        return bool(self.project.buildings or any(barrier.enabled for barrier in self.project.barriers))

    @property
    def turbines_use_octaves(self) -> bool:
        return self.settings.turbine_method != "alternative"

    @property
    def has_rest_periods(self) -> bool:
        return any(receiver.area in AREAS_WITH_REST_PERIODS for receiver in self.project.receivers)

    def has_own_limit(self, receiver: Receiver) -> bool:
        return any(has_own_limit(receiver, period, self.settings) for period in DAY_AND_NIGHT)

    @property
    def own_limits(self) -> list[Receiver]:
        return [receiver for receiver in self.project.receivers if self.has_own_limit(receiver)]

    @cached_property
    def least_distance(self) -> tuple[float, Turbine, Receiver] | None:
        """From a planned turbine to a receiver, horizontally and on the ground."""
        pairs = [(_distance(t, r), t, r) for t in self.turbines("planned") for r in self.project.receivers]
        if not pairs:
            return None
        distance, turbine, receiver = min(pairs, key=lambda pair: pair[0])
        return distance / scale_factor(self.project.crs, turbine.x, turbine.y), turbine, receiver

    @property
    def is_far_from_turbines(self) -> bool:
        """So far that experience rules out harm from their low frequencies."""
        return self.least_distance is None or self.least_distance[0] >= LOW_FREQUENCY_DISTANCE


def _distance(turbine: Turbine, receiver: Receiver) -> float:
    if receiver.polygon is None:
        return math.dist((turbine.x, turbine.y), (receiver.x, receiver.y))
    import shapely

    return float(shapely.Polygon(receiver.polygon).distance(shapely.Point(turbine.x, turbine.y)))
