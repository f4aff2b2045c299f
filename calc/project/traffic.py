"""Public roads that carry the site's traffic (TA Lärm 7.4)."""

from collections.abc import Sequence
from typing import Self

from calc.project.base import (
    OMITTED,
    OMITTED_FALSE,
    Elevation,
    Flag,
    Name,
    Polyline,
    Text,
)
from calc.project.emissions import Correction, RoadSpeed, TrafficFlow
from calc.project.placed import XY, Move, PlacedObject, moved_points


class PublicRoad(PlacedObject):
    """It counts in no load. Flows are hourly means from 06 to 22 h, and over all of 22 to 06 h."""

    name: Name | None = OMITTED
    line: Polyline
    ground: Elevation | None = OMITTED
    """The terrain's height above sea level."""
    speed: RoadSpeed = 50
    """km/h. Slower traffic counts as 30."""
    lorry_speed: RoadSpeed | None = OMITTED
    """By default `speed`."""
    correction: Correction = 0
    """For the surface, the gradient and junctions, dB."""
    mixed: Flag = OMITTED_FALSE
    """The author's judgement that the site's traffic has mixed with the other traffic here."""
    other_day: TrafficFlow | None = OMITTED
    """The traffic without the site's."""
    other_night: TrafficFlow | None = OMITTED
    site_day: TrafficFlow | None = OMITTED
    """The traffic to and from the site."""
    site_night: TrafficFlow | None = OMITTED
    origin: Text | None = OMITTED
    """Where the values come from."""

    def plan_points(self) -> Sequence[XY]:
        return self.line

    def moved(self, move: Move) -> Self:
        return self.model_copy(update={"line": moved_points(self.line, move)})
