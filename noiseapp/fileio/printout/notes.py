"""What the reader has to say about a printout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calc.project.review import NoteKind
from noiseapp.fileio.printout.lines import Line
from noiseapp.fileio.printout.tables import Row

_MOST_NAMED = 8


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    message: str
    about: Row | None = None
    """The main result's row of the turbine or receiver that it concerns."""


def quoted(line: Line) -> str:
    return f"{line.place}: „{line.text[:160]}“"


def some_of(names: Iterable[str]) -> str:
    distinct: Sequence[str] = list(dict.fromkeys(names))
    rest = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + (f" und {rest} weitere" if rest > 0 else "")


def named(row: Row) -> str:
    """A turbine or receiver as the printout calls it."""
    name = row.text("name")
    return f"{row.label} ({name[:40]})" if name and name != row.label else row.label
