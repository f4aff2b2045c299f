"""The levels that a load would have after each of the mistakes that reports commonly make."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calc.basics.german import METHOD_NAMES, number, plain
from calc.basics.levels import Array, energy_sum, to_energy, to_level
from calc.emission.rated import RatedPower
from calc.emission.turbines import turbine_power
from calc.engine import rest_period_mask
from calc.project import ROLES_OF_LOAD, Load, Mode, Period, Turbine
from calc.propagation.formulas import meteorological_correction
from calc.propagation.loads import Contributions, Propagation, sum_load, turbine_powers
from calc.propagation.turbines import turbine_transfer
from calc.site import Site


@dataclass(frozen=True)
class Mistake:
    words: str
    levels: Array
    """By receiver."""
    is_general: bool = True
    """It concerns the method or all sources, and not one among many."""


class Recomputation:
    """One load in one period. Arrays have the axes (receiver, source), with the turbines first."""

    def __init__(self, propagation: Propagation, period: Period, load: Load) -> None:
        self.propagation, self.site, self.period, self.load = propagation, propagation.site, period, load
        self.parts = propagation.contributions(period)
        self.has_rest_periods = rest_period_mask(self.site.project)
        self.emitters = [emitter for part in self.parts for emitter in part.emitters]
        self.powers = [power for part in self.parts for power in part.powers]
        self.rest = np.hstack([part.rest_surcharges(self.has_rest_periods) for part in self.parts])
        self.levels = np.hstack([part.levels for part in self.parts]) + self.rest
        self.counted = np.array([emitter.role in ROLES_OF_LOAD[load] for emitter in self.emitters])
        self.uncertainty = sum_load(self.parts, ROLES_OF_LOAD[load], self.has_rest_periods).uncertainty

    def mistakes(self) -> Iterator[Mistake]:
        """The likeliest first."""
        yield from self._surcharges()
        yield from self._loads()
        if self.site.turbines:
            yield from self._propagation()
            yield from self._modes_of_all()
        yield from self._single_sources()

    def _sum(self, levels: Array) -> Array:
        return energy_sum(levels[:, self.counted])

    def _of_powers(self, value: Callable[[RatedPower], float]) -> Array:
        return np.array([value(power) if power else 0.0 for power in self.powers])

    def _surcharges(self) -> Iterator[Mistake]:
        surcharges = self._of_powers(lambda power: power.surcharge)
        planned = np.array([emitter.role == "planned" for emitter in self.emitters])
        sizes = " bzw. ".join(map(number, sorted(set(surcharges[self.counted]) - {0.0})))
        uncertainty = f"Der Zuschlag für die Unsicherheit ({sizes} dB)"
        rest = "Der Zuschlag für Ruhezeiten (Nr. 6.5 TA Lärm)"
        changes: list[tuple[str, Array]] = [
            (f"{rest} fehlt.", -self.rest),
            (f"{uncertainty} fehlt.", -surcharges),
            (f"{uncertainty} fehlt bei der Vorbelastung.", -surcharges * ~planned),
            (f"{uncertainty} fehlt bei der Zusatzbelastung.", -surcharges * planned),
            (f"{uncertainty} ist doppelt angesetzt.", surcharges),
            (f"{uncertainty} und der Zuschlag für Ruhezeiten fehlen.", -surcharges - self.rest),
            ("Der Zuschlag für Ton- oder Impulshaltigkeit fehlt.", -self._of_powers(lambda power: power.k)),
            (
                f"{rest} ist angesetzt, obwohl er in diesem Gebiet nicht gilt.",
                self._of_powers(lambda power: power.rest_surcharge) - self.rest,
            ),
        ]
        yield from (
            Mistake(words, self._sum(self.levels + change)) for words, change in changes if change.any()
        )

    def _loads(self) -> Iterator[Mistake]:
        roles = np.array([emitter.role for emitter in self.emitters])
        sums = {
            "Die Angabe enthält nur die Zusatzbelastung; die Vorbelastung fehlt.": roles == "planned",
            "Die Angabe enthält nur die Vorbelastung.": roles == "existing",
            "Die Angabe ist die Gesamtbelastung.": np.isin(roles, ROLES_OF_LOAD["total"]),
            "Die zurückzubauenden Anlagen sind mitgerechnet.": self.counted | (roles == "dismantled"),
        }
        for words, counted in sums.items():
            # A load of one source is named by that source.
            if (counted != self.counted).any() and (self.counted & ~counted).sum() != 1:
                yield Mistake(words, energy_sum(self.levels[:, counted]))

    def _with_turbines(self, levels: Array) -> Array:
        count = len(self.site.turbines)
        return self._sum(np.hstack([levels + self.rest[:, :count], self.levels[:, count:]]))

    def _with_settings(self, **changed: Any) -> Array:
        project = self.site.project
        settings = project.settings.model_copy(update=changed)
        site = Site(project.model_copy(update={"settings": settings}), self.site.base_dir)
        transfer = turbine_transfer(site, self.site.hubs, self.propagation.points)
        return self._with_turbines(
            Contributions(site.turbines, turbine_powers(site, self.period), transfer).levels
        )

    def _propagation(self) -> Iterator[Mistake]:
        settings, turbines = self.site.settings, self.parts[0]
        for method in ("interim", "alternative"):
            if method != settings.turbine_method:
                words = f"Die Angabe folgt aus einem anderen Verfahren ({METHOD_NAMES[method]})."
                yield Mistake(words, self._with_settings(turbine_method=method))
        if settings.turbine_method == "interim":
            heights = self.site.hubs.height[None, :], self.propagation.points.height[:, None]
            for c0 in dict.fromkeys([settings.c0 or 2.0, 2.0]):
                c_met = meteorological_correction(c0, turbines.transfer.distance, *heights)
                words = (
                    f"Cmet ist mit C0 = {plain(c0)} dB abgezogen, was das Interimsverfahren nicht vorsieht."
                )
                yield Mistake(words, self._with_turbines(turbines.levels - c_met))
        else:
            for c0 in sorted({0.0, 1.0, 2.0} - {settings.c0}):
                yield Mistake(f"Gerechnet ist mit C0 = {plain(c0)} dB.", self._with_settings(c0=c0))
        if turbines.transfer.reflection.any():
            yield Mistake("Die Reflexionen an Gebäuden fehlen.", self._with_settings(reflection_order=0))

    def _in_modes(self, modes: Sequence[Mode | None]) -> Array:
        powers = [
            turbine_power(turbine, mode, self.period, self.site.settings) if mode else None
            for turbine, mode in zip(self.site.turbines, modes, strict=True)
        ]
        return self._with_turbines(
            Contributions(self.site.turbines, powers, self.propagation.turbines).levels
        )

    def _modes_of_all(self) -> Iterator[Mistake]:
        project, turbines = self.site.project, self.site.turbines
        modes = [project.mode_of(turbine, self.period) for turbine in turbines]
        other: Period = "weekday" if self.period == "night" else "night"
        words = f"Gerechnet ist mit dem Betriebsmodus {'des Tages' if other == 'weekday' else 'der Nacht'}."
        several = len(turbines) > 1
        if several:
            yield Mistake(words, self._in_modes([project.mode_of(turbine, other) for turbine in turbines]))
        for turbine_type in project.turbine_types if several else ():
            affected = [t.type == turbine_type.id and t.role == "planned" for t in turbines]
            for mode in turbine_type.modes if sum(affected) > 1 else ():
                words = (
                    f"Alle geplanten Anlagen vom Typ {turbine_type.id} sind im Modus „{mode.id}“ gerechnet."
                )
                changed = [mode if hit else own for hit, own in zip(affected, modes, strict=True)]
                yield Mistake(words, self._in_modes(changed), is_general=False)
        without_octaves = [mode and mode.model_copy(update={"octaves": None}) for mode in modes]
        words = "Gerechnet ist mit dem Referenzspektrum statt mit den angegebenen Oktavpegeln."
        yield Mistake(words, self._in_modes(without_octaves), is_general=False)

    def _single_sources(self) -> Iterator[Mistake]:
        energy = to_energy(self.levels)
        total = energy[:, self.counted].sum(axis=1)
        for column in np.flatnonzero(self.counted):
            emitter = self.emitters[column]
            others = np.maximum(total - energy[:, column], 0)
            noun = "Die Anlage" if isinstance(emitter, Turbine) else "Die Quelle"
            origin = " aus der Vorbelastung" if emitter.role == "existing" else ""
            yield Mistake(
                f"{noun} {emitter.id}{origin} fehlt in der Summe.", to_level(others), is_general=False
            )
            if not isinstance(emitter, Turbine):
                continue
            own = emitter.mode_id(self.period)
            instead = f"im Modus „{own}“" if own else "abgeschaltet"
            for mode in self.site.project.turbine_type(emitter.type).modes:
                if mode.id != own:
                    power = turbine_power(emitter, mode, self.period, self.site.settings)
                    level = energy_sum(power.bands + self.propagation.turbines.gain[:, column])
                    level += self.has_rest_periods * power.rest_surcharge
                    words = f"Die Anlage {emitter.id} ist im Modus „{mode.id}“ gerechnet statt {instead}."
                    yield Mistake(words, to_level(others + to_energy(level)), is_general=False)
