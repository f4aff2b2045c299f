"""Public roads that carry the site's traffic (TA Lärm 7.4)."""

from calc.project.base import OMITTED, Elevation, Identifier, Model, Name, Polyline


class PublicRoad(Model):
    id: Identifier
    name: Name | None = OMITTED
    line: Polyline
    ground: Elevation | None = OMITTED
