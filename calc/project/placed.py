"""What has coordinates gives and takes them itself, so that no other module lists where they are kept."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Self

from calc.project.base import Identifier, Model

XY = tuple[float, float]
Move = Callable[[XY], XY]


class Placed(Model):
    def plan_points(self) -> Sequence[XY]:
        """Every position that it holds, in the project's coordinates."""
        raise NotImplementedError

    def moved(self, move: Move) -> Self:
        """A copy with `move` applied to each of `plan_points`. It is not validated."""
        raise NotImplementedError


class PlacedObject(Placed):
    """An object on the site, such as a turbine or a building."""

    id: Identifier

    def outline(self) -> Sequence[XY]:
        """The points on which it stands."""
        return self.plan_points()

    def rings(self) -> Iterator[tuple[str, Sequence[XY]]]:
        """The outlines that must enclose an area, each with its key."""
        return iter(())

    @property
    def takes_ground(self) -> bool:
        """Whether its heights count from the ground."""
        return hasattr(self, "ground")

    @property
    def given_ground(self) -> float | None:
        return getattr(self, "ground", None)

    @property
    def is_ignored(self) -> bool:
        return getattr(self, "role", None) == "ignored"


def moved_points(points: Iterable[XY], move: Move) -> tuple[XY, ...]:
    return tuple(map(move, points))
