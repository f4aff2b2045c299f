"""Receivers that a list gives floor by floor."""

from collections import defaultdict

from calc.basics.german import plain
from noiseapp.fileio.entries import Entry
from noiseapp.fileio.reading import Reading
from noiseapp.fileio.text import quoted
from noiseapp.fileio.vocabulary import floor_of, is_an_attic

GROUND_FLOOR, STOREY = 2.4, 2.8


def give_floors_heights(entries: list[Entry], reading: Reading) -> None:
    """Where a height is missing, the floor tells it: from its column, or from the end of the id."""
    houses: dict[tuple[float, float], list[Entry]] = defaultdict(list)
    for entry in entries:
        houses[entry.fields["x"], entry.fields["y"]].append(entry)
    for house in houses.values():
        named = [(entry, entry.floor or entry.id or "") for entry in house if "height" not in entry.fields]
        for entry, name in sorted(named, key=lambda pair: is_an_attic(pair[1])):
            if (floor := floor_of(name)) is not None:
                height = GROUND_FLOOR + floor * STOREY
            elif is_an_attic(name):
                below = (each.fields["height"] for each in house if "height" in each.fields)
                height = max(below, default=GROUND_FLOOR) + STOREY
            else:
                entry.doubts += (
                    [f"Aus dem Geschoss {quoted(name)} folgt keine Höhe; es gelten 5 m."]
                    if entry.floor
                    else []
                )
                continue
            entry.fields["height"] = round(height, 6)
            reading.doubt(
                f"Die Höhen folgen aus den Geschossen: {plain(GROUND_FLOOR)} m im Erdgeschoss, "
                f"{plain(STOREY)} m mehr "
                "je Obergeschoss, und das Dachgeschoss liegt über dem höchsten genannten."
            )
