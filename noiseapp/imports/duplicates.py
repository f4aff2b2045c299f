"""Rows that the project already has, under the same id or at the same place."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
import shapely

from noiseapp.fileio.point_rows import MODE_KEYS
from noiseapp.fileio.reading import ID_PREFIXES, Kind, Reading

Row = dict[str, Any]
# No two towers stand closer than a small rotor is wide; a register's position may be off by as much.
_SAME_PLACE: dict[Kind, float] = {"turbines": 30.0, "receivers": 0.5}
_MAYBE_THE_SAME = 100.0
_SAME_HUB = 3.0


class Neighbours:
    """The project's objects of one kind, found by place."""

    def __init__(self, kind: Kind, stored: list[Row]) -> None:
        self._kind, self._stored = kind, stored
        self._by_number = {row["register_id"]: row for row in stored if "register_id" in row}
        self._tree = shapely.STRtree(list(map(_shape, stored)))
        self._matched: set[str] = set()

    def twin_of(self, row: Row) -> Row | None:
        """The object that `row` only repeats. A turbine has one twin at most."""
        if row.get("register_id") in self._by_number:
            return self._by_number[row["register_id"]]
        if self._kind == "buildings":
            return self._covering(row)
        twin = next(
            (other for other in self._around(row, _SAME_PLACE[self._kind]) if self._alike(row, other)), None
        )
        if twin and self._kind == "turbines":
            self._matched.add(twin["id"])
        return twin

    def lookalike_of(self, row: Row) -> Row | None:
        """A turbine that is no twin, but too near or too similar to pass without a word."""
        near = self._around(row, _MAYBE_THE_SAME) if self._kind == "turbines" else []
        return next((other for other in near if not _is_repowering(row, other)), None)

    def _around(self, row: Row, reach: float) -> list[Row]:
        found = self._tree.query(_shape(row), predicate="dwithin", distance=reach)
        return sorted(
            (self._stored[index] for index in found), key=lambda other: abs(_place(other) - _place(row))
        )

    def _alike(self, row: Row, other: Row) -> bool:
        if self._kind == "receivers":
            return bool(abs(row.get("height", other["height"]) - other["height"]) < _SAME_PLACE["receivers"])
        hubs = row["hub_height"], other["hub_height"]
        is_as_high = None in hubs or abs(hubs[0] - hubs[1]) <= _SAME_HUB
        return is_as_high and other["id"] not in self._matched and not _is_repowering(row, other)

    def _covering(self, row: Row) -> Row | None:
        """Two sources never draw a house alike, so most of its area decides."""
        shape = _shape(row)
        shared = {
            index: shape.intersection(self._tree.geometries[index]).area for index in self._tree.query(shape)
        }
        return (
            self._stored[max(shared, key=shared.__getitem__)]
            if sum(shared.values()) > shape.area / 2
            else None
        )


def _is_repowering(row: Row, other: Row) -> bool:
    """A new turbine may take the place of an old one."""
    return {row["role"], other["role"]} == {"planned", "dismantled"}


def _shape(row: Row) -> shapely.Geometry:
    if "footprint" in row:
        return shapely.make_valid(shapely.Polygon(row["footprint"], row.get("courtyards")))
    return shapely.Point(row["x"], row["y"])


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
