"""What an import is told, and what it finds."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from calc.basics.errors import InputError, Problem
from calc.project import Area, Role
from noiseapp.fileio.limits import MAX_PROBLEMS

Kind = Literal["turbines", "receivers", "buildings"]
Roof = Literal["mean", "ridge", "eaves"]
KIND_NAMES: dict[Kind, str] = {
    "turbines": "Windenergieanlagen",
    "receivers": "Immissionsorte",
    "buildings": "Gebäude",
}
ROOF_NAMES: dict[Roof, str] = {"mean": "mittlere Dachhöhe", "ridge": "Firsthöhe", "eaves": "Traufhöhe"}
_FLAG = re.compile(r" \(--[a-z -]+\)")


@dataclass(frozen=True)
class Options:
    crs: str | None = None
    """The system that the rows are wanted in. None keeps the file's, or takes UTM for degrees."""
    local: bool = False
    """The rows are for a project in local metres, so nothing can be converted."""
    source_crs: str | None = None
    """The file's system, whatever the file says."""
    sheet: str | None = None
    """The sheet, layer or file of an archive to read."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """A heading or column letter by key; "" leaves the key unread."""
    unread: Sequence[str] = ()
    """Letters of columns to leave out."""
    near: Sequence[tuple[float, float]] = ()
    """Points of the site, in `crs`."""
    radius: float | None = None
    """Keep only what lies within so many metres of a point of `near`."""
    role: Role | None = None
    """For turbines whose role the file does not give."""
    areas: Mapping[str, Area] = field(default_factory=dict)
    """An area code by what the file says (see `Reading.open_areas`); under "" for rows that say nothing."""
    height: float | None = None
    """For buildings whose height the file does not give."""
    roof: Roof = "mean"
    skip_canopies: bool = False


@dataclass(frozen=True)
class Column:
    letter: str
    heading: str
    samples: tuple[str, ...]
    key: str | None
    """What it was read as."""


@dataclass
class Reading:
    kind: Kind
    rows: list[dict[str, Any]] = field(default_factory=list)
    """With the project file's keys."""
    crs: str | None = None
    places: list[str] = field(default_factory=list)
    """Where each row stands in the file."""
    notes: list[str] = field(default_factory=list)
    """What was assumed or converted."""
    skipped: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    source_systems: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    columns: list[Column] = field(default_factory=list)
    is_register: bool = False
    open_modes: set[tuple[str, str]] = field(default_factory=set)
    """Turbine and key of each mode that is null because it is unknown, not because the turbine is off."""
    open_areas: list[str] = field(default_factory=list)
    """What the file says where that names no area: a word, the limits, or nothing."""

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Ends the block at an InputError, and keeps its problems."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def without_flags(self) -> Self:
        """Drop the command line's flags from the messages: a page has controls in their place."""
        self.notes = [_FLAG.sub("", text) for text in self.notes]
        self.skipped = [_FLAG.sub("", text) for text in self.skipped]
        self.problems = [replace(each, message=_FLAG.sub("", each.message)) for each in self.problems]
        return self

    def refuse(self, place: str, cause: str) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(f"{place}: {cause}"))


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    rest = f" und {len(names) - most} weitere" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
