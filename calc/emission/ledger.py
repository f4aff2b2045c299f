"""A running sound power that records each term, so that what is printed is what is calculated."""

from collections.abc import Sequence

import numpy as np

from calc.basics.levels import Array, at_500_hz, energy_sum
from calc.emission.derivation import Step
from calc.emission.presets import Preset, presets_holding
from calc.project.base import Model


class Ledger:
    """`holder` is the emission whose keys the steps name, and `origin` its own word on their origin."""

    def __init__(
        self, holder: Model, preset_ids: Sequence[str], origin: str | None, confirmed: Sequence[str] = ()
    ) -> None:
        self._confirmed = confirmed
        self.steps: list[Step] = []
        self.bands: Array = at_500_hz(-np.inf)
        self.has_spectrum = False
        self._presets = list(presets_holding(preset_ids, holder))
        self._origin = origin

    @property
    def level(self) -> float:
        return float(energy_sum(self.bands))

    def note(self, label: str, symbol: str, value: float, unit: str = "") -> None:
        self.steps.append(Step("input", label, symbol, value, unit))

    def start(
        self,
        label: str,
        symbol: str,
        level: float | Sequence[float],
        key: str = "",
        origin: str | None = None,
    ) -> None:
        """The first term: a total level, or eight octaves."""
        octaves = tuple(level) if isinstance(level, Sequence) else None
        self.has_spectrum = octaves is not None
        self.bands = np.array(level, dtype=float) if isinstance(level, Sequence) else at_500_hz(level)
        self._term(label, symbol, self.level, "dB(A)", key, origin or self._origin, octaves)

    def add(
        self, label: str, symbol: str, term: float | Sequence[float], key: str = "", origin: str | None = None
    ) -> None:
        """A term in dB. One by octave is shown as what it changes in the total."""
        before = self.level
        self.bands = self.bands + np.asarray(term)
        if isinstance(term, Sequence):
            self._term(label, symbol, self.level - before, "dB", key, origin, tuple(term))
        else:
            self._term(label, symbol, term, "dB", key, origin, None)

    def total(self, label: str, symbol: str) -> None:
        octaves = tuple(self.bands.tolist()) if self.has_spectrum else None
        self.steps.append(Step("total", label, symbol, self.level, "dB(A)", octaves=octaves))

    def _term(
        self,
        label: str,
        symbol: str,
        value: float,
        unit: str,
        key: str,
        origin: str | None,
        octaves: tuple[float, ...] | None,
    ) -> None:
        preset = next((preset for preset in self._presets if key in preset.values), None)
        unverified = preset is not None and preset.unverified and preset.id not in self._confirmed
        origin = cite(preset) if preset else origin
        self.steps.append(Step("term", label, symbol, value, unit, origin, unverified, octaves))


def cite(preset: Preset) -> str:
    return f"{preset.label}; {preset.origin}"
