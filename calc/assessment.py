"""Limits, rounding and verdicts of the TA Lärm."""

import math

from calc.errors import InputError, Problem
from calc.levels import round_half_up
from calc.project import Area, Period, Receiver, Settings
from calc.project.settings import Rounding
from calc.result import Verdict

DayNight = tuple[float, float]

TA_LAERM_LIMITS: dict[Area, DayNight] = {
    "GI": (70, 70),
    "GE": (65, 50),
    "MU": (63, 45),
    "MK": (60, 45),
    "MD": (60, 45),
    "MI": (60, 45),
    "AB": (60, 45),
    "WA": (55, 40),
    "WS": (55, 40),
    "WR": (50, 35),
    "KUR": (45, 35),
}
RARE_EVENT_LIMITS: dict[Area, DayNight] = {
    area: limits if area == "GI" else (70, 55) for area, limits in TA_LAERM_LIMITS.items()
}
DIN_18005_VALUES: dict[Area, DayNight] = {
    "GE": (65, 50),
    "MK": (65, 50),
    "MD": (60, 45),
    "MI": (60, 45),
    "WA": (55, 40),
    "WS": (55, 40),
    "WR": (50, 35),
}
LIMITS_BY_BASIS = {
    "ta_laerm": TA_LAERM_LIMITS,
    "rare_event": RARE_EVENT_LIMITS,
    "din_18005": DIN_18005_VALUES,
}
AREAS_WITH_REST_PERIODS: frozenset[Area] = frozenset({"WA", "WS", "WR", "KUR"})
IRRELEVANCE_MARGIN = 6
ALLOWANCE = 1


def area_limit(area: Area, period: Period, settings: Settings) -> float | None:
    """None where DIN 18005 gives the area no value."""
    limits = LIMITS_BY_BASIS[settings.limit_basis].get(area)
    return None if limits is None else limits[period == "night"]


def receiver_limit(receiver: Receiver, period: Period, settings: Settings) -> float:
    field = "limit_night" if period == "night" else "limit_day"
    limit = getattr(receiver, field) or area_limit(receiver.area, period, settings)
    if limit is None:
        message = f"DIN 18005 nennt für {receiver.area} keinen Wert. Geben Sie einen an ({field})."
        raise InputError(Problem(message, "receivers", receiver.id, field))
    return limit


def rate(level: float, rounding: Rounding) -> int:
    """The level in whole dB. 40.46 gives 40 `once`, and 41 `twice`."""
    return int(round_half_up(round_half_up(level, 1) if rounding == "twice" else level))


def exceeded_from(limit: float, rounding: Rounding) -> float:
    """The unrounded level from which the rated one is above the limit."""
    return math.floor(limit) + (0.45 if rounding == "twice" else 0.5)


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


def in_impact_area(additional: float | None, limit: float, threshold: float = 10) -> bool:
    """TA Lärm 2.2: the additional load, to one decimal, is less than `threshold` below the limit."""
    return additional is not None and round_half_up(additional, 1) > round(limit - threshold, 6)
