"""From a calculated level to the rated one in whole dB."""

import math

from calc.levels import round_half_up
from calc.project.settings import Rounding


def rate(level: float, rounding: Rounding) -> int:
    """The level in whole dB. 40.46 gives 40 `once`, and 41 `twice`."""
    return int(round_half_up(round_half_up(level, 1) if rounding == "twice" else level))


def exceeded_from(limit: float, rounding: Rounding) -> float:
    """The unrounded level from which the rated one is above the limit."""
    return math.floor(limit) + (0.45 if rounding == "twice" else 0.5)


def decimals_that_round(level: float | None, rounding: Rounding) -> int:
    """The fewest decimals with which the level visibly rounds to the rated one: 40.47 needs two."""
    if level is None:
        return 1
    rated = rate(level, rounding)
    return next((n for n in (1, 2, 3) if round_half_up(round_half_up(level, n)) == rated), 4)
