"""Rows that the project already has, under the same id or at the same place."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from noiseapp.fileio.point_rows import MODE_KEYS
from noiseapp.fileio.reading import ID_PREFIXES, Kind, Reading

Row = dict[str, Any]
# No two towers stand closer than a small rotor is wide; a register's position may be off by as much.
_SAME_PLACE: dict[Kind, float] = {"turbines": 30.0, "receivers": 0.5, "buildings": 0.5}


class Neighbours:
    """The project's objects of one kind, found by place."""

    def __init__(self, kind: Kind, stored: list[Row]) -> None:
        self._kind, self._reach = kind, _SAME_PLACE[kind]
        self._by_number = {row["register_id"]: row for row in stored if "register_id" in row}
        self._cells: dict[tuple[int, int], list[Row]] = defaultdict(list)
        for row in stored:
            place = _place(row) / self._reach
            self._cells[round(place.real), round(place.imag)].append(row)

    def twin_of(self, row: Row) -> Row | None:
        if row.get("register_id") in self._by_number:
            return self._by_number[row["register_id"]]
        place = _place(row)
        column, line = round(place.real / self._reach), round(place.imag / self._reach)
        around = (
            o for dx in (-1, 0, 1) for dy in (-1, 0, 1) for o in self._cells.get((column + dx, line + dy), ())
        )
        return next((o for o in around if abs(_place(o) - place) < self._reach and self._alike(row, o)), None)

    def _alike(self, row: Row, other: Row) -> bool:
        if self._kind == "turbines":
            # In a repowering, a new turbine takes the place of an old one.
            return {row["role"], other["role"]} != {"planned", "dismantled"}
        return bool(abs(row.get("height", other["height"]) - other["height"]) < self._reach)


def _place(row: Row) -> complex:
    if "footprint" not in row:
        return complex(row["x"], row["y"])
    corners = np.array(row["footprint"])
    return complex(*(corners.min(axis=0) + corners.max(axis=0)) / 2)


def free_ids(kind: Kind, taken: set[str]) -> Iterator[str]:
    return (id for number in count(1) if (id := f"{ID_PREFIXES[kind]}{number}") not in taken)


def updated(stored: Row, row: Row, reading: Reading) -> tuple[Row, list[str]]:
    """`stored` with what `row` says, and the keys of the modes that are then open."""
    said = {key: value for key, value in row.items() if value is not None and key != "needs_mode"}
    if row["id"] not in reading.stated_roles:
        said.pop("role", None)
    kept = {key: value for key, value in stored.items() if (row["id"], key) not in reading.usual_limits}
    if abs(_place(row) - _place(stored)) > 1:
        # These belonged to the old place.
        for key in ("ground", "polygon", "courtyards"):
            kept.pop(key, None)
    if reading.kind != "turbines":
        return kept | said, []
    stated = {key: row[key] for key in MODE_KEYS if (row["id"], key) not in reading.open_modes}
    still_open = [
        key for key in MODE_KEYS if key not in stated and stored.get("needs_mode") and not stored[key]
    ]
    return kept | said | stated, still_open
