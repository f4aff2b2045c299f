"""A plant's sources as the activities that its operator knows, and their names in a sentence."""

from collections.abc import Iterable

from calc.emission.clock import in_words
from calc.project import PERIODS, Source
from calc.project.clock import Times
from reports.text import one_line

OTHER = "Übrige Quellen"
_NOUNS = {
    "parking": "Parkplatz",
    "lorry": "Lkw-Fahrweg",
    "moving": "Fahrweg",
    "road": "Betriebsstraße",
    "interior": "Bauteil",
    "garage": "Tiefgarage",
    "people": "Aufenthaltsfläche",
}


def by_activity(sources: Iterable[Source]) -> dict[str, list[Source]]:
    """By group, in the project's order. Those without one come last, under ""."""
    groups: dict[str, list[Source]] = {}
    for source in sources:
        groups.setdefault(one_line(source.group or ""), []).append(source)
    return dict(sorted(groups.items(), key=lambda entry: not entry[0]))


def called(source: Source) -> str:
    name = one_line(source.name or "")
    if name and name != source.id:
        return f"{name} ({source.id})"
    kind = next((emission.kind for period in PERIODS if (emission := source.emission(period))), "")
    return f"{_NOUNS.get(kind, 'Schallquelle')} {source.id}"


def times_in_words(times: Times) -> str:
    if times.weekday == times.sunday:
        return f"täglich {in_words(times.weekday)}" if times.weekday else "zu keiner Zeit"
    days = (("werktags", times.weekday), ("an Sonn- und Feiertagen", times.sunday))
    return " sowie ".join(f"{name} {in_words(spans)}" for name, spans in days if spans)
