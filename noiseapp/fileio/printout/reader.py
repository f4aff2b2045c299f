"""What every reader of reports takes and gives. `reading.READERS` lists the readers."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.notes import Note

Entry = dict[str, Any]


@dataclass(frozen=True)
class FoundCalculation:
    number: int
    title: str
    meaning: str
    used: bool
    load: str = ""
    """With `period`: what it is taken for. `dismantled` is the load of turbines to be dismantled."""
    period: str = ""
    evidence: str = ""


@dataclass(frozen=True)
class Request:
    """The reviewer's choices, by the numbers of the calculations, and what earlier readers have found."""

    calculations: Collection[int] | None = None
    meanings: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The load and the period, in place of those that the title suggests."""
    receivers: Sequence[str] | None = None
    """The labels that an earlier reader has found. With them, this one need not find everything."""


@dataclass
class Found:
    document: Entry = field(default_factory=dict)
    """Keys of a project file, with a `review` that has no notes yet. Empty if only `notes` came of it."""
    notes: list[Note] = field(default_factory=list)
    sources: dict[str, list[Line]] = field(default_factory=dict)
    """See `Reading.sources`."""
    used: set[Line] = field(default_factory=set)
    """The lines that it has read or quoted. Later readers do not get them."""
    calculations: list[FoundCalculation] = field(default_factory=list)
    guessed_roles: set[str] = field(default_factory=set)
    assumed: dict[str, set[str]] = field(default_factory=dict)
    """By the keys of `sources`: the values that the report does not give, and so cannot contradict."""


Reader = Callable[[Sequence[Line], Request], Found | None]
"""None if the lines hold nothing of its kind."""


def unique(wanted: str, taken: Collection[str]) -> str:
    candidate, count = wanted, 1
    while candidate in taken:
        count += 1
        candidate = f"{wanted} ({count})"
    return candidate
