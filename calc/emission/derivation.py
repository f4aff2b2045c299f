"""The way from a source's inputs to its rated sound power, as steps that forms and reports print."""

import re
from dataclasses import dataclass
from typing import Literal

from calc.basics.german import number, plain
from calc.basics.levels import round_half_up
from calc.emission.rated import RatedPower
from calc.project.emissions import EMISSION_KINDS

GEOMETRY_NAMES = {
    "point": "Punktquelle",
    "line": "Linienquelle",
    "area": "Flächenquelle",
    "wall": "Wandquelle",
}
EMISSION_NAMES = {key: kind.name for key, kind in EMISSION_KINDS.items()}


@dataclass(frozen=True)
class Step:
    """A total is the total before it plus the terms since. Inputs explain the terms and are not summed."""

    kind: Literal["input", "term", "total"]
    label: str
    symbol: str
    """Subscripts are written `L_{WA}`."""
    value: float
    unit: str
    origin: str | None = None
    unverified: bool = False
    """Marked †: the value could not be checked against its source."""
    octaves: tuple[float, ...] | None = None

    @property
    def text(self) -> str:
        if self.kind == "input":
            return plain(round_half_up(self.value, 1 if self.value >= 100 else 4))
        text = number(self.value).replace("-", "−")
        return f"+{text}" if self.unit == "dB" and round_half_up(self.value, 1) > 0 else text


@dataclass(frozen=True)
class Derivation:
    title: str
    formula: str
    steps: tuple[Step, ...]
    power: RatedPower
    warnings: tuple[str, ...]


def runs(text: str) -> list[tuple[str, bool]]:
    """A symbol or formula in parts, each with whether it is a subscript."""
    parts = re.split(r"_\{([^}]*)\}", text)
    return [(part, index % 2 == 1) for index, part in enumerate(parts) if part]
