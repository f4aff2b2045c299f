"""The limits of short peaks (TA Lärm 6.1 and 6.3)."""

from calc.assessment.limits import receiver_limit
from calc.project import Period, Receiver, Settings

ALLOWANCES = (30, 20)
RARE_EVENT_ALLOWANCES = (20, 10)
RARE_EVENT_ALLOWANCES_GE = (25, 15)


def peak_allowance(receiver: Receiver, period: Period, settings: Settings) -> float:
    """By how many dB a peak may exceed the limit. The rule for rare events does not cover GI."""
    allowances = ALLOWANCES
    if settings.limit_basis == "rare_event" and receiver.area != "GI":
        allowances = RARE_EVENT_ALLOWANCES_GE if receiver.area == "GE" else RARE_EVENT_ALLOWANCES
    return allowances[period == "night"]


def peak_limit(receiver: Receiver, period: Period, settings: Settings) -> float:
    # DIN 18005 knows no peaks; a later permit will judge them by the TA Lärm.
    if settings.limit_basis == "din_18005":
        settings = settings.model_copy(update={"limit_basis": "ta_laerm"})
    return receiver_limit(receiver, period, settings) + peak_allowance(receiver, period, settings)
