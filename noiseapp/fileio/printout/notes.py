"""What a reader has to say about a report."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from calc.project import Load, Period
from calc.project.review import Doubt, NoteKind
from noiseapp.fileio.printout.lines import Line

_MOST_NAMED, _MOST_QUOTED = 8, 5
_LONGEST_SKIP = 3


@dataclass(frozen=True)
class Note:
    """See `calc.project.review.ReadingNote`."""

    kind: NoteKind
    message: str
    about: object = None
    """The id of the turbine or receiver that it concerns. Inside a reader, whatever that has in its place."""
    doubts: tuple[Doubt, ...] | None = None
    load: Load | None = None
    period: Period | None = None
    topic: Literal["roles", "spectra", "area", "unused"] | None = None
    """For the notes that another reader's findings can settle, or that stand whoever leads."""


DAY_UNREAD = Note(
    "assumption",
    "Der Betrieb am Tag ist nicht angegeben. Für die Nachrechnung sind dieselben Modi wie nachts angenommen; "
    "die Nebenbestimmungen nennen sie nicht.",
    doubts=("levels",),
    period="weekday",
)
OPEN_ROLES = Note(
    "unreadable",
    "Das Gutachten nennt bestehende Anlagen, der gelesene Text aber nicht, welche es sind. Die übrigen "
    "gelten "
    "als geplant. Bitte ordnen Sie den Bestand zu: Davon hängt die Beurteilung nach Nr. 3.2.1 TA Lärm ab.",
    doubts=("roles",),
)


def quoted(line: Line) -> str:
    return f"{line.place}: „{line.text[:160]}“"


def all_quoted(lines: Sequence[Line]) -> str:
    rest = f" und weitere Zeilen bis {lines[-1].place}" if len(lines) > _MOST_QUOTED else ""
    return "; ".join(map(quoted, lines[:_MOST_QUOTED])) + rest


def some_of(names: Iterable[str]) -> str:
    distinct: Sequence[str] = list(dict.fromkeys(names))
    rest = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" und {rest} weitere" if rest > 0 else "")


def skipped_labels(labels: Sequence[str]) -> Iterator[str]:
    """What a nearly unbroken series of labels leaves out: 3 of 1, 2, 4, or B of A, C, D."""
    series: dict[str, set[int]] = {}
    for label in labels:
        if match := re.fullmatch(r"(\D*)(\d{1,3})[a-z]?", label):
            series.setdefault(match[1], set()).add(int(match[2]))
        elif re.fullmatch("[A-Z]", label):
            series.setdefault("@", set()).add(ord(label) - ord("@"))
    for prefix, numbers in series.items():
        first = 1 if min(numbers) == 2 and prefix in ("", "@") else min(numbers)
        lacking = [n for n in range(first, max(numbers)) if n not in numbers]
        if len(lacking) <= min(_LONGEST_SKIP, len(numbers) // 2):
            yield from (chr(ord("@") + n) if prefix == "@" else f"{prefix}{n}" for n in lacking)
