"""The parts of a `Trace`."""

from typing import Literal

from pydantic import BaseModel

Kind = Literal["direct", "left", "right", "reflected"]
Station = tuple[float, float]
"""The distance from the source in plan, and the height above sea level."""


class SectionObstacle(BaseModel):
    id: str
    kind: Literal["building", "barrier"]
    start: float
    end: float
    top: float


class Section(BaseModel):
    length: float
    source: Station
    receiver: Station
    terrain: list[Station]
    obstacles: list[SectionObstacle]
    string: list[Station]
    """From source to receiver over the edges that screen."""


class Term(BaseModel):
    symbol: str
    label: str
    unit: str
    values: list[float]
    """One, or one for each octave."""


class Ray(BaseModel):
    kind: Kind
    """`direct` is the line of sight, or the way over the top."""
    points: list[tuple[float, float, float]]
    """From the source on, in the project's coordinates and above sea level."""
    level: float
    reflectors: list[str]
    screened: bool
