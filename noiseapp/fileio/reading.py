"""What an import is told, and what it finds."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from calc.basics.errors import InputError, Problem
from calc.project import Area, Role
from calc.project.wind import PermitLevel
from noiseapp.fileio.limits import MAX_PROBLEMS

Kind = Literal["turbines", "receivers", "buildings"]
Roof = Literal["mean", "ridge", "eaves"]
Topic = Literal["roles", "areas", "layers"]
KIND_NAMES: dict[Kind, str] = {
    "turbines": "Windenergieanlagen",
    "receivers": "Immissionsorte",
    "buildings": "Gebäude",
}
ID_PREFIXES: dict[Kind, str] = {"turbines": "WEA ", "receivers": "IO ", "buildings": "G"}
ROOF_NAMES: dict[Roof, str] = {"mean": "mittlere Dachhöhe", "ridge": "Firsthöhe", "eaves": "Traufhöhe"}
STOREY_HEIGHT = 3.0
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
    """A heading or column letter by key; "" leaves the key unread. "ground.2" is of the second table."""
    unread: Sequence[str] = ()
    """Letters of columns to leave out."""
    near: Sequence[tuple[float, float]] = ()
    """Points of the site, in `crs`."""
    radius: float | None = None
    """Keep only what lies within so many metres of a point of `near`."""
    role: Role | None = None
    """For turbines whose role the file does not give, or gives in unknown words."""
    areas: Mapping[str, Area] = field(default_factory=dict)
    """An area code by what the file says (see `Reading.words`); under "" for rows that say nothing."""
    height: float | None = None
    """For buildings whose height the file does not give."""
    roof: Roof = "mean"
    skip_canopies: bool = False
    roles: Mapping[str, Role] = field(default_factory=dict)
    """A role by status word, subheading or folder."""
    layers: Mapping[str, bool] = field(default_factory=dict)
    """Whether a layer holds buildings, by its name."""
    only_named_layers: bool = False
    storey_height: float = STOREY_HEIGHT
    permit_level: PermitLevel | None = None
    """What the listed levels of existing turbines are."""
    level_pairs: bool = False
    """Of two levels in one cell, the higher is by day and the lower at night."""


@dataclass(frozen=True)
class Column:
    letter: str
    """With ".2" and so on in a file's further tables."""
    heading: str
    samples: tuple[str, ...]
    key: str | None
    """What it was read as."""
    reason: str = ""
    """Why it was not read, or how."""


@dataclass(frozen=True)
class Question(Problem):
    """What the file leaves open and the user can answer."""

    flag: str = ""
    """The answer on the command line."""
    columns: tuple[str, ...] = ()
    """The letters of the columns that it is about."""

    def __str__(self) -> str:
        return f"{self.message} Antwort: {self.flag}" if self.flag else self.message


@dataclass
class Word:
    """A status, subheading, area or layer name, which stands for all its objects."""

    topic: Topic
    text: str
    meaning: str | bool | None
    """What it is read as without the user's word. None is unknown."""
    chosen: str | bool | None
    """What it is read as now. None is open."""
    count: int = 0


@dataclass
class Reading:
    kind: Kind
    rows: list[dict[str, Any]] = field(default_factory=list)
    """With the project file's keys."""
    types: list[dict[str, Any]] = field(default_factory=list)
    """Turbine types as far as the rows describe them, with a mode for each level."""
    crs: str | None = None
    problems: list[Problem] = field(default_factory=list)
    """Faults and questions. With any, the rows must not be used."""
    lost: list[str] = field(default_factory=list)
    """Objects that were left out for a fault. They are in `skipped` too."""
    doubts: list[str] = field(default_factory=list)
    """What was read, but may be wrong. They are in `notes` too."""
    doubtful_ids: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    """What was assumed or converted."""
    skipped: list[str] = field(default_factory=list)
    left_out: dict[str, int] = field(default_factory=dict)
    """How many rows or features are not among `rows`, by cause."""
    source_systems: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    columns: list[Column] = field(default_factory=list)
    layouts: list[list[str]] = field(default_factory=list)
    """The distinct rows of headings."""
    words: dict[tuple[Topic, str], Word] = field(default_factory=dict)
    is_register: bool = False
    is_regional: bool = False
    """An authority's list of a whole Land or district."""
    has_level_pairs: bool = False
    lacks_heights: bool = False
    open_modes: set[tuple[str, str]] = field(default_factory=set)
    """Turbine and key of each mode that is null because it is unknown, not because the turbine is off."""
    usual_limits: set[tuple[str, str]] = field(default_factory=set)
    """Receiver and key of each limit that the file gives, but that only repeats the area's."""
    stated_roles: set[str] = field(default_factory=set)
    """The turbines whose role is not just the default."""
    invented_ids: set[str] = field(default_factory=set)

    def note(self, text: str) -> None:
        if text and text not in self.notes[:MAX_PROBLEMS] and text not in self.notes[-MAX_PROBLEMS:]:
            self.notes.append(text)

    def doubt(self, text: str, *ids: str) -> None:
        self.doubtful_ids.update(ids)
        if text not in self.doubts[-MAX_PROBLEMS:]:
            self.doubts.append(text)
            self.notes.append(text)

    def skip(self, text: str, cause: str, count: int = 1) -> None:
        """`cause` completes "3 …" in the balance."""
        self.skipped.append(text)
        self.left_out[cause] = self.left_out.get(cause, 0) + count

    def lose(self, place: str, cause: str) -> None:
        self.lost.append(f"{place}: {cause}")
        self.skip(self.lost[-1], "fehlerhaft")

    def ask(self, text: str, flag: str = "", columns: Iterable[str] = ()) -> None:
        question = Question(text, flag=flag, columns=tuple(columns))
        if question not in self.problems and len(self.problems) < MAX_PROBLEMS:
            self.problems.append(question)

    def met(
        self, topic: Topic, text: str, meaning: str | bool | None, chosen: str | bool | None, count: int = 1
    ) -> Word:
        word = self.words.setdefault((topic, text), Word(topic, text, meaning, chosen))
        word.count += count
        return word

    @property
    def assumptions(self) -> list[str]:
        """The notes that are no doubts."""
        doubts = set(self.doubts)
        return [text for text in self.notes if text not in doubts]

    @property
    def asked_columns(self) -> set[str]:
        return {letter for each in self.problems if isinstance(each, Question) for letter in each.columns}

    @property
    def balance(self) -> str:
        parts = [f"{len(self.rows)} gelesen", *(f"{n} {cause}" for cause, n in self.left_out.items())]
        return ", ".join(parts)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Ends the block at an InputError, and keeps its problems."""
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def without_flags(self) -> Self:
        """Drop the command line's flags from the messages: a page has controls in their place."""
        for texts in (self.notes, self.doubts, self.skipped, self.lost):
            texts[:] = [_FLAG.sub("", text) for text in texts]
        self.problems = [
            replace(each, flag="") if isinstance(each, Question) else each for each in self.problems
        ]
        self.problems = [replace(each, message=_FLAG.sub("", each.message)) for each in self.problems]
        return self


def flag(name: str, value: str) -> str:
    """As it can be typed into a shell."""
    return f"--{name} {shlex.quote(value)}"


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    rest = f" und {len(names) - most} weitere" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
