"""The walls of a building, in the project's coordinates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calc.geometry.shape import signed_area
from calc.project import Building

Point = tuple[float, float]

_SHORTEST_WALL = 1e-6
# Half a metre (TA Lärm A.1.3), less what rounding to millimetres may add: further out, the wall reflects.
FACADE_DISTANCE = 0.499
WINDOW_HEIGHT = 2.0
"""The usual middle of a ground floor's window, m."""
FLOOR_HEIGHT = 2.8


@dataclass(frozen=True)
class Wall:
    number: int
    start: Point
    end: Point
    outside_is_right: bool

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def direction(self) -> Point:
        return (self.end[0] - self.start[0]) / self.length, (self.end[1] - self.start[1]) / self.length

    @property
    def normal(self) -> Point:
        """Points out of the building."""
        dx, dy = self.direction
        return (dy, -dx) if self.outside_is_right else (-dy, dx)

    @property
    def facing(self) -> str:
        names = ("Nord", "Nordost", "Ost", "Südost", "Süd", "Südwest", "West", "Nordwest")
        return names[round(math.degrees(math.atan2(*self.normal)) / 45) % 8]

    def point(self, along: float, in_front: float = 0.0) -> Point:
        (x, y), (dx, dy), (nx, ny) = self.start, self.direction, self.normal
        return x + along * dx + in_front * nx, y + along * dy + in_front * ny

    def along(self, point: Point) -> float:
        """How far from `start` the wall is nearest to `point`."""
        dx, dy = self.direction
        return min(max((point[0] - self.start[0]) * dx + (point[1] - self.start[1]) * dy, 0), self.length)


def walls_of(building: Building) -> Iterator[Wall]:
    """Wall n starts at the nth vertex, courtyards included. A repeated vertex has a number but no wall."""
    number = 0
    for index, ring in enumerate((building.footprint, *building.courtyards)):
        outside_is_right = (signed_area(ring) > 0) == (index == 0)
        for start, end in zip(ring, (*ring[1:], ring[0]), strict=True):
            number += 1
            if math.dist(start, end) >= _SHORTEST_WALL:
                yield Wall(number, start, end, outside_is_right)


def facade_point(building: Building, near: Point, scale: float = 1.0) -> tuple[Wall, Point]:
    """The wall nearest to `near`, and the place for a receiver in front of it."""
    wall = min(walls_of(building), key=lambda wall: math.dist(near, wall.point(wall.along(near))))
    # Not at the very corner, where the receiver would belong to neither wall.
    margin = min(FACADE_DISTANCE, wall.length / 2)
    x, y = wall.point(min(max(wall.along(near), margin), wall.length - margin), FACADE_DISTANCE * scale)
    return wall, (round(x, 3), round(y, 3))
