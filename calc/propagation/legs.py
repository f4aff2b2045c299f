"""Rays in plan, as straight legs from wall to wall."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.basics.levels import Array
from calc.propagation.walls import LEG, Indices, Records, expand, offsets_of


@dataclass(frozen=True, eq=False)
class Legs:
    """`rows` are `LEG`s, ray by ray; ray i owns [offsets[i], offsets[i + 1])."""

    rows: Records
    offsets: Indices

    @cached_property
    def lengths(self) -> Array:
        """Of each ray in plan."""
        last = self.offsets[1:] - 1
        return self.rows["start"][last] + self.rows["length"][last]

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def of_rays(self, rays: Indices) -> "Legs":
        counts = np.diff(self.offsets)[rays]
        ray, position = expand(counts)
        rows = self.rows.take(self.offsets[rays][ray] + position)
        rows["ray"] = ray
        return Legs(rows, offsets_of(counts))


def straight_legs(starts: Array, ends: Array) -> Legs:
    rays = np.arange(len(starts))
    rows = np.empty(len(rays), LEG)
    _fill(rows, starts, ends)
    rows["ray"], rows["start"], rows["hand"], rows["behind"], rows["ahead"] = rays, 0, 1, -1, -1
    return Legs(rows, np.arange(len(rays) + 1))


def bent_legs(starts: Array, ends: Array, mirrors: Indices, walls: Records) -> Legs:
    """The rays by way of `mirrors` (ray, 2): none, one or two walls, padded with −1.

    The walls count as endless here, and start and end must be in front of theirs.
    """
    bounces = (mirrors >= 0).sum(axis=1)
    if not bounces.any():
        return straight_legs(starts, ends)
    ray, position = expand(bounces + 1)
    offsets = offsets_of(bounces + 1)
    rows = np.empty(len(ray), LEG)
    rows["ray"], rows["hand"], rows["behind"], rows["ahead"] = ray, 1 - 2 * (position % 2), -1, -1
    leg_starts, leg_ends = starts[ray], ends[ray]

    image = ends.copy()
    images = {}
    for bounce in (1, 0):
        bent = np.flatnonzero(bounces > bounce)
        wall = walls.take(mirrors[bent, bounce])
        normal = np.column_stack([wall["dy"], -wall["dx"]])
        image[bent] -= 2 * _before(wall, image[bent])[:, None] * normal
        images[bounce] = bent, wall, image[bent]
    for bounce in (0, 1):
        bent, wall, target = images[bounce]
        leg = offsets[bent] + bounce
        near, far = _before(wall, leg_starts[leg]), _before(wall, target)
        hit = leg_starts[leg] + (target - leg_starts[leg]) * (near / (near - far))[:, None]
        leg_ends[leg] = leg_starts[leg + 1] = hit
        rows["ahead"][leg] = rows["behind"][leg + 1] = mirrors[bent, bounce]

    _fill(rows, leg_starts, leg_ends)
    rows["start"] = 0
    for later in (np.flatnonzero(position == 1), np.flatnonzero(position == 2)):
        rows["start"][later] = rows["start"][later - 1] + rows["length"][later - 1]
    return Legs(rows, offsets)


def _before(walls: Records, xy: Array) -> Array:
    return (xy[:, 0] - walls["x"]) * walls["dy"] - (xy[:, 1] - walls["y"]) * walls["dx"]


def _fill(rows: Records, starts: Array, ends: Array) -> None:
    east, north = ends[:, 0] - starts[:, 0], ends[:, 1] - starts[:, 1]
    length = np.sqrt(east**2 + north**2)
    rows["x"], rows["y"], rows["length"] = starts[:, 0], starts[:, 1], length
    # A ray straight up has no direction in plan, and gets north.
    rows["dx"] = east / np.maximum(length, 1e-300)
    rows["dy"] = np.divide(north, length, out=np.ones(len(rows)), where=length > 0)
