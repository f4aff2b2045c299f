"""A small plan of the rows among the project's objects: a wrong zone or a slipped digit shows at a glance."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from calc.basics.german import number
from noiseapp.imports.planning import Plan

_WIDTH, _HEIGHT, _MARGIN = 340, 200, 12
_LANDMARKS = ("turbines", "receivers", "sources", "buildings")
_MOST_SHOWN = 3_000


@dataclass(frozen=True)
class Sketch:
    """SVG path data."""

    present: str
    new: str
    width: str
    """Of the picture, in words."""


def sketch(plan: Plan) -> Sketch | None:
    document = plan.document
    new = [row.get("footprint") or [(row["x"], row["y"])] for row in plan.reading.rows[:_MOST_SHOWN]]
    shown = (item for collection, item in document.placed_objects() if collection in _LANDMARKS)
    present = [list(item.outline()) for item in islice(shown, _MOST_SHOWN)]
    if not new:
        return None
    xy = np.concatenate([*new, *present])
    low, high = xy.min(axis=0), xy.max(axis=0)
    metres = max(*((high - low) / (_WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN)), 0.1)

    def path(shape: list[tuple[float, float]]) -> str:
        points = (np.array(shape) - (low + high) / 2) / metres * (1, -1) + (_WIDTH / 2, _HEIGHT / 2)
        if np.ptp(points, axis=0).max() < 2:
            return f"M{points[0, 0] - 2.5:.1f} {points[0, 1] - 2.5:.1f}h5v5h-5z"
        return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "z"

    across = _WIDTH * metres
    width = f"{number(across / 1000)} km" if across >= 1000 else f"{number(across, 0)} m"
    return Sketch("".join(map(path, present)), "".join(map(path, new)), width)
