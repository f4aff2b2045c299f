"""Phrases that several chapters, and the placeholders, share."""

import datetime
from collections.abc import Sequence

from calc.basics.german import PERIOD_NAMES
from calc.project import Period, Receiver, Role, Source, Turbine
from reports.scope import Scope, type_name
from reports.text import by_number, counted, joined, one_line

_MONTHS = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"


def long_date(date: datetime.date) -> str:
    return f"{date.day}. {_MONTHS.split()[date.month - 1]} {date.year}"


def yes_or_no(holds: bool) -> str:
    return "ja" if holds else "nein"


def periods_in_short(periods: Sequence[Period]) -> str:
    names = [PERIOD_NAMES[period] for period in periods]
    return ", ".join(["Tag", *names[2:]] if list(periods[:2]) == ["weekday", "sunday"] else names)


def name_of(item: Receiver | Turbine | Source) -> str:
    return one_line(item.name or "")


def id_and_name(item: Receiver | Turbine | Source) -> str:
    name = name_of(item)
    return f"{item.id} ({name})" if name and name != item.id else item.id


def turbines_in_words(scope: Scope, role: Role, one: str = "eine") -> str:
    """As in "zwei Windenergieanlagen des Typs Nordex N90"."""
    types = [type_name(turbine_type) for turbine_type in scope.types(role)]
    count = counted(len(scope.turbines(role)), "Windenergieanlage", "Windenergieanlagen", one=one)
    return f"{count} {by_number(types, 'des Typs', 'der Typen')} {joined(types)}" if types else count


def undertaking(scope: Scope) -> str:
    """What the report is about, as the object of "umfasst"."""
    parts = []
    if turbines := scope.turbines("planned"):
        of = "" if len(turbines) == 1 else "von "
        parts.append(f"die Errichtung und den Betrieb {of}{turbines_in_words(scope, 'planned', 'einer')}")
    if sources := scope.sources("planned"):
        count = counted(len(sources), "Schallquelle", "Schallquellen", one="einer")
        parts.append(f"den Betrieb einer gewerblichen Anlage mit {count}")
    if old := scope.turbines("dismantled"):
        of = "" if len(old) == 1 else "von "
        parts.append(f"den Rückbau {of}{turbines_in_words(scope, 'dismantled', 'einer')}")
    return joined(parts, "sowie") or "keine geplante Anlage"
