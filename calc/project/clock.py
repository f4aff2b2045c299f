"""Operating times by the clock. `calc.emission.clock` turns them into hours and events."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from calc.project.base import OMITTED, Model, Name

MINUTES_A_DAY = 24 * 60
_SPAN = re.compile(r"(\d{1,2})(?:[:.](\d\d))?\s*(?:-|–|bis)\s*(\d{1,2})(?:[:.](\d\d))?(?:\s*(?:Uhr|h))?")


def minutes_of(span: str) -> tuple[int, int]:
    """Its start and end after midnight. An end before the start lies on the next day."""
    match = _SPAN.fullmatch(span.strip())
    if match is None:
        raise ValueError(f"„{span}“ ist keine Zeitspanne wie „06:00-22:00“")
    from_hour, from_minute, to_hour, to_minute = (int(part or 0) for part in match.groups())
    start, end = 60 * from_hour + from_minute, 60 * to_hour + to_minute
    if max(from_minute, to_minute) > 59 or start >= MINUTES_A_DAY or end > MINUTES_A_DAY:
        raise ValueError(f"„{span}“ nennt eine Uhrzeit, die es nicht gibt")
    if start == end:
        raise ValueError(f"„{span}“ beginnt und endet zugleich; der ganze Tag ist „00:00-24:00“")
    return start, end or MINUTES_A_DAY


def _spelled_out(span: str) -> str:
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in minutes_of(span))


Span = Annotated[str, StringConstraints(max_length=40), AfterValidator(_spelled_out)]
Spans = Annotated[tuple[Span, ...], Field(max_length=24)]


class Times(Model):
    """Spans such as "06:00-22:00". They may pass midnight."""

    weekday: Spans
    sunday: Spans = ()
    """Also on public holidays. By default closed."""


class SharedTimes(Times):
    group: Name | None = OMITTED
    """The group that they are for. Without it they are for every planned source that has no others."""
