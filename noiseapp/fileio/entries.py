"""An object between its row and the reading, and the ids that tell such objects apart."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from calc.basics.german import plain
from noiseapp.fileio.reading import ID_PREFIXES, Reading
from noiseapp.fileio.text import quoted

_LONGEST_ID = 80


@dataclass
class Entry:
    where: str
    id: str | None
    fields: dict[str, Any] = field(default_factory=dict)
    """With the project file's keys."""
    open_modes: list[str] = field(default_factory=list)
    usual_limits: list[str] = field(default_factory=list)
    has_stated_role: bool = False
    floor: str | None = None
    level_pair: str | None = None
    """A cell with two levels that was not read."""
    doubts: list[str] = field(default_factory=list)
    is_damaged: bool = False
    """A value could not be read and was left open."""


def with_distinct_ids(entries: list[Entry], reading: Reading) -> list[Entry]:
    """Floors get their name, a repeated row goes, and whatever else shares an id is numbered."""
    by_id: dict[str, list[Entry]] = defaultdict(list)
    kept = []
    for entry in entries:
        same = by_id[entry.id] if entry.id else []
        if first := next(
            (other for other in same[:50] if (other.fields, other.floor) == (entry.fields, entry.floor)), None
        ):
            reading.skip(f"{entry.where}: wiederholt {first.where}", "doppelt")
        else:
            same.append(entry)
            kept.append(entry)
    for same in by_id.values():
        if len(same) > 1 and len({entry.floor or entry.fields.get("height") for entry in same}) == len(same):
            _name_floors(same, reading)

    written = {entry.id for entry in kept}
    taken: dict[str, Entry] = {}
    numbers = count(1)
    for entry in kept:
        if entry.id is None:
            entry.id = next(
                id for number in numbers if (id := f"{ID_PREFIXES[reading.kind]}{number}") not in written
            )
            reading.invented_ids.add(entry.id)
            reading.note("Objekte ohne Kennung wurden durchnummeriert.")
        elif entry.id in taken:
            first, numbered = taken[entry.id], (f"{entry.id[:_LONGEST_ID]} ({n})" for n in count(2))
            entry.id = next(id for id in numbered if id not in written and id not in taken)
            entry.doubts.append(f"Die Kennung steht schon in {first.where}; hier gilt {quoted(entry.id)}.")
        taken[entry.id] = entry
    return kept


def _name_floors(floors: list[Entry], reading: Reading) -> None:
    for entry in floors:
        height = entry.fields.get("height")
        if name := entry.floor or (height is not None and f"({plain(height)} m)"):
            entry.id = f"{str(entry.id)[:_LONGEST_ID]} {name[:15]}"
    reading.note("Ein Immissionsort mit mehreren Höhen ist je Geschoss einmal angelegt.")
