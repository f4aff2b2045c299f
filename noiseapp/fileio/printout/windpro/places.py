"""The same turbine or receiver across the calculations of a report, which may number them differently."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from calc.basics.german import plain
from noiseapp.fileio.printout.notes import Note
from noiseapp.fileio.printout.reader import unique
from noiseapp.fileio.printout.windpro.selection import Part
from noiseapp.fileio.printout.windpro.settings import easting
from noiseapp.fileio.printout.windpro.tables import Row, named

_SAME_PLACE = 3.0
_AREA_SPREAD = 500.0
"""For an area, windPRO prints its loudest point, which moves with the load."""
_LONGEST_NAME_AS_ID = 16


@dataclass(eq=False)
class Place:
    rows: dict[Part, Row] = field(default_factory=dict)
    labels: dict[Part, str] = field(default_factory=dict)
    id: str = ""

    @property
    def row(self) -> Row:
        return next(iter(self.rows.values()))

    @property
    def position(self) -> dict[str, float]:
        return {"x": easting(self.row["x"]), "y": self.row["y"], "ground": self.row["ground"]}

    def distance_to(self, row: Row) -> float:
        return math.hypot(easting(self.row["x"]) - easting(row["x"]), self.row["y"] - row["y"])


def turbine_places(parts: Sequence[Part], notes: list[Note]) -> list[Place]:
    def is_same(place: Place, part: Part, row: Row) -> bool:
        # A repowering puts a new turbine where an old one stood.
        same_fate = (part.load is None) == (next(iter(place.rows)).load is None)
        return same_fate and place.distance_to(row) <= _SAME_PLACE

    places = _merged(((part, part.calculation.turbines) for part in parts), is_same)
    notes += _differences(places, "WEA", {"hub": "Die Nabenhöhe", "ground": "Die Geländehöhe"})
    return places


def receiver_places(parts: Sequence[Part], notes: list[Note]) -> list[Place]:
    def is_same(place: Place, part: Part, row: Row) -> bool:
        namesake = (place.row.label, place.row.text("name")) == (row.label, row.text("name"))
        near = place.distance_to(row) <= (_AREA_SPREAD if namesake else _SAME_PLACE)
        return near and (namesake or place.row.get("height") == row.get("height"))

    places = _merged(((part, part.calculation.receivers) for part in parts), is_same)
    keys = {"x": "Der Ostwert", "y": "Der Nordwert", "ground": "Die Geländehöhe", "height": "Die Höhe"}
    notes += _differences(places, "Immissionsort", keys)
    for place in places:
        limits = {row.get("limit"): row for part, row in place.rows.items() if part.period == "night"}
        if len(stated := [row for limit, row in limits.items() if limit]) > 1:
            listed = " und ".join(f"{plain(row['limit'])} dB(A) ({row.line.place})" for row in stated)
            message = f"Immissionsort {named(place.row)}: Als Richtwert stehen {listed}."
            notes.append(Note("contradiction", message, place.row, ("limits",)))
    return places


def _merged(
    tables: Iterable[tuple[Part, dict[str, Row]]], is_same: Callable[[Place, Part, Row], bool]
) -> list[Place]:
    places: list[Place] = []
    for part, rows in tables:
        earlier = list(places)
        for label, row in rows.items():
            matches = [place for place in earlier if part not in place.rows and is_same(place, part, row)]
            place = min(matches, key=lambda match: match.distance_to(row)) if matches else Place()
            if not matches:
                places.append(place)
            place.rows[part], place.labels[part] = row, label
    _give_ids(places)
    return places


def _give_ids(places: Sequence[Place]) -> None:
    """The report's own short names if they tell the objects apart, else windPRO's numbers."""
    names = [place.row.text("name") for place in places]
    by_name = len(set(names)) == len(names) and all(
        len(name) <= _LONGEST_NAME_AS_ID and any(map(str.isdigit, name)) for name in names
    )
    taken: set[str] = set()
    for place, name in zip(places, names, strict=True):
        place.id = unique(name if by_name else place.row.label, taken)
        taken.add(place.id)


def _differences(places: Sequence[Place], noun: str, keys: dict[str, str]) -> Iterable[Note]:
    for place in places:
        first = place.row
        for key, words in keys.items():
            slack = _SAME_PLACE if key in ("x", "y") else 0.5
            value = first.get(key) or 0
            other = next((r for r in place.rows.values() if abs((r.get(key) or value) - value) > slack), None)
            if other is not None:
                message = (
                    f"{noun} {named(first)}: {words} ist einmal {plain(value)} m ({first.line.place}), "
                    f"einmal {plain(other[key])} m ({other.line.place}). Verwendet ist der erste Wert."
                )
                yield Note("contradiction", message, first, ("levels",))
                break
