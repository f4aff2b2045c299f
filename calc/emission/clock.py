"""Times by the clock as hours and events in the periods of the TA Lärm (6.4 and 6.5)."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

from calc.project import PERIODS, Period, Project, Role, Source
from calc.project.clock import MINUTES_A_DAY, Times, minutes_of
from calc.project.emissions import OperatingHours
from calc.project.radiation import Radiation
from calc.project.sources import EMISSION_KEYS

Timed = TypeVar("Timed", Source, Radiation)
_DAY = ("06-22",)
_REST_PERIODS = {"weekday": ("06-07", "20-22"), "sunday": ("06-09", "13-15", "20-22")}
_NIGHT_HOURS = (22, 23, 0, 1, 2, 3, 4, 5)


class Window(NamedTuple):
    """The hours of a period that the times leave open; at night, those of the fullest clock hour."""

    hours: float
    in_rest: float = 0.0


def _minutes(spans: Iterable[str]) -> set[int]:
    bounds = map(minutes_of, spans)
    return {
        minute % MINUTES_A_DAY
        for start, end in bounds
        for minute in range(start, end if end > start else end + MINUTES_A_DAY)
    }


def _after_midnight(spans: Iterable[str]) -> set[int]:
    return {minute for start, end in map(minutes_of, spans) if end < start for minute in range(end)}


def window(times: Times, period: Period) -> Window:
    weekday, sunday = _minutes(times.weekday), _minutes(times.sunday)
    if period == "night":
        hours = [set(range(60 * hour, 60 * hour + 60)) for hour in _NIGHT_HOURS]
        return Window(max(len(day & hour) for day in (weekday, sunday) for hour in hours) / 60)
    # Saturday's night shift ends on Sunday, and Sunday's on Monday.
    own, before = (weekday, times.sunday) if period == "weekday" else (sunday, times.weekday)
    running = own | _after_midnight(before)
    return Window(len(running & _minutes(_DAY)) / 60, len(running & _minutes(_REST_PERIODS[period])) / 60)


def times_for(project: Project, own: Times | None, group: str | None, role: Role) -> Times | None:
    """Its own, else its group's, else the plant's. A neighbour does not keep the plant's times."""
    shared = {entry.group or None: entry for entry in project.operating_times}
    return own or (shared.get(group) if group else None) or (shared.get(None) if role == "planned" else None)


def by_the_clock(holder: Timed, times: Times | None) -> Timed:
    """`holder` with the hours and events that `times` leave it in each period."""
    if times is None:
        return holder
    update: dict[str, Any] = {"times": times}
    for period in PERIODS:
        key, open_ = EMISSION_KEYS[period], window(times, period)
        given = getattr(holder, key)
        is_own = isinstance(given, OperatingHours)
        emission = given if is_own else holder.day
        if emission is None or not open_.hours:
            update[key] = None
        else:
            fitted = _within(emission, open_) if is_own else _carried_over(emission, open_, times, period)
            update[key] = emission.model_copy(update=fitted)
    return holder.model_copy(update=update)


def _whole(events: float) -> int:
    return math.ceil(round(events, 9))


def _within(emission: OperatingHours, open_: Window) -> dict[str, float]:
    """Unless given, events are spread evenly, and hours fall in the rest periods as far as they can."""
    share = open_.in_rest / open_.hours
    if (events := getattr(emission, "events", None)) is not None:
        given = getattr(emission, "rest_events", None)
        return {
            "rest_events": min(events, _whole(events * share) if given is None or share in (0, 1) else given)
        }
    hours = open_.hours if emission.hours is None else min(emission.hours, open_.hours)
    in_rest = hours if emission.rest_hours is None else emission.rest_hours
    forced = hours - (open_.hours - open_.in_rest)
    return {"hours": hours, "rest_hours": min(max(in_rest, forced), open_.in_rest, hours)}


def _carried_over(day: OperatingHours, open_: Window, times: Times, period: Period) -> dict[str, float]:
    """For a period without an emission of its own, which takes the weekday's."""
    events = getattr(day, "events", None)
    if period == "night":
        if events is None:
            # A short operation may fall wholly in the one hour.
            return {"hours": min(open_.hours, 1 if day.hours is None else day.hours), "rest_hours": 0}
        all_day = min(len(_minutes(spans)) for spans in (times.weekday, times.sunday) if spans) / 60
        return {"events": _whole(events * min(open_.hours / all_day, 1)), "rest_events": 0}
    as_given = _within(day, open_)
    spread = _within(day.model_copy(update={"rest_hours": None, "rest_events": None}), open_)
    return {key: max(value, spread[key]) for key, value in as_given.items()}


def in_words(spans: Iterable[str]) -> str:
    """As in "von 6 bis 12 Uhr und von 13:30 bis 22 Uhr"."""

    def clock(minute: int) -> str:
        return f"{minute // 60}:{minute % 60:02}" if minute % 60 else str(minute // 60)

    return " und ".join(f"von {clock(start)} bis {clock(end)} Uhr" for start, end in map(minutes_of, spans))
