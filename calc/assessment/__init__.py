"""Limits, rounding and verdicts of the TA Lärm.

`peaks` and `traffic` load the ray machinery, so they are imported only where they are needed.
"""

from calc.assessment.limits import (
    AREAS_WITH_REST_PERIODS,
    DIN_18005_VALUES,
    LIMITS_BY_BASIS,
    RARE_EVENT_LIMITS,
    TA_LAERM_LIMITS,
    DayNight,
    area_limit,
    receiver_limit,
)
from calc.assessment.rounding import exceeded_from, rate
from calc.assessment.verdicts import ALLOWANCE, IRRELEVANCE_MARGIN, in_impact_area, is_irrelevant, verdict

__all__ = [
    "ALLOWANCE",
    "AREAS_WITH_REST_PERIODS",
    "DIN_18005_VALUES",
    "IRRELEVANCE_MARGIN",
    "LIMITS_BY_BASIS",
    "RARE_EVENT_LIMITS",
    "TA_LAERM_LIMITS",
    "DayNight",
    "area_limit",
    "exceeded_from",
    "in_impact_area",
    "is_irrelevant",
    "rate",
    "receiver_limit",
    "verdict",
]
