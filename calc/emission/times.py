"""How long or how often a source runs in a period, and how much of that falls in rest periods."""

from typing import NamedTuple

from calc.emission.rated import PERIOD_HOURS, REST_HOURS
from calc.project import Period
from calc.project.emissions import OperatingHours, TimedEmission


class Operation(NamedTuple):
    amount: float
    """Hours or events."""
    in_rest: float
    counts_events: bool = False


def whole_period(period: Period) -> Operation:
    return Operation(PERIOD_HOURS[period], REST_HOURS[period])


def hours_within(time: OperatingHours, frame: Operation) -> Operation:
    """`time` as a part of `frame`. Hours that do not fit outside the frame's rest periods lie in them.

    That also carries a weekday's hours over to a Sunday, whose rest periods are longer.
    """
    hours = frame.amount if time.hours is None else min(time.hours, frame.amount)
    forced = hours - (frame.amount - frame.in_rest)
    return Operation(hours, min(max(time.rest_hours or 0, forced), frame.in_rest, hours))


def operation(emission: TimedEmission, period: Period) -> Operation:
    if emission.events is not None:
        return Operation(emission.events, emission.rest_events or 0, counts_events=True)
    return hours_within(emission, whole_period(period))
