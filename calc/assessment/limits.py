"""The limit that applies to an area or a receiver (TA Lärm 6.1 and 6.3, DIN 18005)."""

import numpy as np
from numpy.typing import NDArray

from calc.basics.errors import InputError, Problem
from calc.project import Area, Period, Project, Receiver, Settings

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
LIMIT_CLAUSES = {
    "ta_laerm": "Nr. 6.1 TA Lärm",
    "rare_event": "Nr. 6.3 TA Lärm",
    "din_18005": "DIN 18005 Beiblatt 1",
}
OWN_LIMIT_CLAUSES = {
    "gemengelage": "Zwischenwert nach Nr. 6.7 TA Lärm",
    "outer_edge": "Zwischenwert entsprechend Nr. 6.7 TA Lärm",
    "development_plan": "Festsetzung nach § 9 Abs. 1 Nr. 23 BauGB",
}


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


def has_own_limit(receiver: Receiver, period: Period, settings: Settings) -> bool:
    own = receiver.limit_night if period == "night" else receiver.limit_day
    return own not in (None, area_limit(receiver.area, period, settings))


def is_raised(receiver: Receiver, period: Period, settings: Settings) -> bool:
    usual = area_limit(receiver.area, period, settings)
    return usual is not None and receiver_limit(receiver, period, settings) > usual


def limit_clause(receiver: Receiver, period: Period, settings: Settings) -> str:
    """What the receiver's limit rests on."""
    if has_own_limit(receiver, period, settings):
        return OWN_LIMIT_CLAUSES.get(receiver.limit_kind or "other", "abweichend festgelegter Wert")
    return LIMIT_CLAUSES[settings.limit_basis]


def rest_period_mask(project: Project) -> NDArray[np.bool_]:
    return np.array([r.area in AREAS_WITH_REST_PERIODS for r in project.receivers], dtype=bool)
