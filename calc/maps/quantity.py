"""What a map shows, and the sources that it sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from calc.basics.errors import InputError, Problem
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES
from calc.basics.levels import Array
from calc.emission.rated import RatedPower
from calc.project import ROLES_OF_LOAD, Load, Period, Source, Turbine
from calc.propagation.loads import source_powers, turbine_powers
from calc.site import Points, Site

Emitter = TypeVar("Emitter", Turbine, Source)


@dataclass(frozen=True)
class Quantity:
    """Without the two options, it is the `load` of a receiver in an area that has no rest periods."""

    period: Period = "night"
    load: Load = "total"
    rest_periods: bool = False
    """Add the surcharge of TA Lärm 6.5, as in WA, WS, WR and KUR."""
    uncertainty: bool = False
    """Add what `uncertainty: propagated` adds before rating."""


class Emitters:
    """The turbines and other sources that belong to a quantity's load and run in its period."""

    def __init__(self, site: Site, quantity: Quantity) -> None:
        self.quantity = quantity
        self.turbines, self.turbine_powers = self._running(
            site.turbines, turbine_powers(site, quantity.period)
        )
        self.sources, self.source_powers = self._running(site.sources, source_powers(site, quantity.period))
        if not self.turbines and not self.sources:
            message = (
                f"Zur {LOAD_NAMES[quantity.load]} gehört im Zeitraum {PERIOD_NAMES[quantity.period]} keine "
                "Quelle, die in Betrieb ist. Die Karte wäre leer."
            )
            raise InputError(Problem(message, field="load"))
        ids, hubs = tuple(turbine.id for turbine in self.turbines), site.hubs
        chosen = np.isin(hubs.ids or (), ids)
        self.hubs = Points(hubs.xy[chosen], hubs.ground[chosen], hubs.height[chosen], ids)

    def rated_bands(self, powers: Sequence[RatedPower]) -> list[Array]:
        return [power.bands + power.rest_surcharge * self.quantity.rest_periods for power in powers]

    def _running(
        self, emitters: Sequence[Emitter], powers: Sequence[RatedPower | None]
    ) -> tuple[list[Emitter], list[RatedPower]]:
        running = [
            (emitter, power)
            for emitter, power in zip(emitters, powers, strict=True)
            if power is not None and emitter.role in ROLES_OF_LOAD[self.quantity.load]
        ]
        return [emitter for emitter, _ in running], [power for _, power in running]
