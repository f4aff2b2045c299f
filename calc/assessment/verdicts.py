"""The verdict on the loads at one receiver in one period (TA Lärm 2.2 and 3.2.1)."""

from calc.levels import round_half_up
from calc.result import Verdict

IRRELEVANCE_MARGIN = 6
ALLOWANCE = 1
IMPACT_MARGIN = 10
HALF_A_DECIMAL = 0.05
"""A load counts to one decimal for the impact area, so it is above a level only from this much more."""


def is_irrelevant(additional: int | None, limit: float) -> bool:
    """TA Lärm 3.2.1 (2), for the rated additional load."""
    return additional is None or additional <= limit - IRRELEVANCE_MARGIN


def verdict(total: int | None, additional: int | None, has_existing: bool, limit: float) -> Verdict:
    """TA Lärm 3.2.1, for rated levels. A load with no source is None."""
    if total is None or total <= limit:
        return "complies"
    if additional is None or is_irrelevant(additional, limit):
        return "irrelevant"
    if has_existing and additional <= limit and total <= limit + ALLOWANCE:
        return "tolerated"
    return "exceeds"


def in_impact_area(additional: float | None, limit: float, threshold: float = IMPACT_MARGIN) -> bool:
    """TA Lärm 2.2: the rating level, to one decimal, is less than `threshold` below the limit."""
    return additional is not None and round_half_up(additional, 1) > round(limit - threshold, 6)
