"""A map as filled classes of 5 dB, in the colours that German noise maps have from DIN 18005-2."""

from dataclasses import dataclass
from itertools import pairwise

from calc.basics.levels import Array
from calc.maps.compute import NoiseGrid
from calc.maps.contours import areas_above

FILLS = {
    30: "#b8e6a8",
    35: "#4fbf4a",
    40: "#147a3c",
    45: "#ffe926",
    50: "#c8902e",
    55: "#ff7f1a",
    60: "#e8331e",
    65: "#a5122e",
    70: "#93278f",
    75: "#2f7fe0",
    80: "#14267a",
}
"""By the level at which a class starts. The last has no end, and below the first nothing is filled."""


@dataclass(frozen=True, eq=False)
class Band:
    level: int
    rings: list[Array]
    """Clockwise ones are holes."""

    @property
    def colour(self) -> str:
        return FILLS[self.level]

    @property
    def name(self) -> str:
        return (
            f"ab {self.level} dB(A)"
            if self.level == max(FILLS)
            else f"{self.level} bis {self.level + 5} dB(A)"
        )


def bands(noise: NoiseGrid) -> list[Band]:
    above = [[ring for polygon in areas_above(noise, level) for ring in polygon] for level in FILLS]
    return [
        Band(level, [*own, *(ring[::-1] for ring in louder)])
        for level, (own, louder) in zip(FILLS, pairwise([*above, []]), strict=True)
        if own
    ]
