"""Receivers, and what someone else's report says about them."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from calc.project.base import (
    OMITTED,
    Coordinate,
    Elevation,
    Flag,
    Height,
    Identifier,
    Level,
    Limit,
    Load,
    Model,
    Name,
    Number,
    Period,
    Ring,
    Text,
)
from calc.project.placed import XY, Move, PlacedObject, moved_points

Area = Literal["GI", "GE", "MU", "MK", "MD", "MI", "AB", "WA", "WS", "WR", "KUR"]
LimitKind = Literal["gemengelage", "outer_edge", "development_plan", "other"]


class Receiver(PlacedObject):
    name: Name | None = OMITTED
    x: Coordinate
    y: Coordinate
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    height: Height = 5
    """Above `ground`."""
    area: Area
    area_reason: Text | None = OMITTED
    """Why it is that area, such as the development plan."""
    limit_day: Limit | None = OMITTED
    """Replaces the area's limit."""
    limit_night: Limit | None = OMITTED
    """Replaces the area's limit."""
    limit_kind: LimitKind | None = OMITTED
    """What its own limits rest on. Only the first two kinds are intermediate values by TA Lärm 6.7."""
    limit_reason: Text | None = OMITTED
    """Why a limit differs from the area's, such as a Gemengelage (TA Lärm 6.7)."""
    polygon: Ring | None = OMITTED
    """Building land: its loudest point is assessed, and `x`, `y` only place the label."""

    def plan_points(self) -> Sequence[XY]:
        return [(self.x, self.y), *(self.polygon or ())]

    def moved(self, move: Move) -> Self:
        x, y = move((self.x, self.y))
        return self.model_copy(
            update={"x": x, "y": y, "polygon": self.polygon and moved_points(self.polygon, move)}
        )

    def outline(self) -> Sequence[XY]:
        return self.polygon or [(self.x, self.y)]

    def rings(self) -> Iterator[tuple[str, Sequence[XY]]]:
        if self.polygon:
            yield "polygon", self.polygon


class PathProfile(Model):
    """Values from someone else's printout, used in place of the terrain's."""

    source: Identifier
    receiver: Identifier
    mean_height: Annotated[Number, Field(ge=-1000, le=2000)]
    visible: Flag = True


class Claim(Model):
    """A level that a submitted report states."""

    receiver: Identifier
    period: Period
    load: Load
    level: Level
    limit: Limit | None = OMITTED
