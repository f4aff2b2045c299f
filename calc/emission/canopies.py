"""Canopies, on the safe side: none screens, and each reflects all that lies under it."""

import math
from collections.abc import Sequence

from calc.geometry.footprints import plan_shape
from calc.project import Canopy, Source


def reflection_gain(canopy: Canopy) -> float:
    """dB that a mirror source adds which is as near as the source itself."""
    return 10 * math.log10(1 + 10 ** (-canopy.reflection_loss / 10))


def covers(canopy: Canopy, source: Source) -> bool:
    """Whether any part of the source, whose height counts from the ground, is under it."""
    import shapely

    geometry = source.geometry
    step = 0 if geometry.ground is None or canopy.ground is None else geometry.ground - canopy.ground
    if geometry.height + step >= canopy.height:
        return False
    roof, shape = shapely.make_valid(shapely.Polygon(canopy.polygon)), plan_shape(geometry)
    return bool(roof.intersects(shape) and (geometry.kind == "point" or not roof.touches(shape)))


def canopy_over(canopies: Sequence[Canopy], source: Source) -> Canopy | None:
    return max((c for c in canopies if covers(c, source)), key=reflection_gain, default=None)


def under_canopies(canopies: Sequence[Canopy], source: Source) -> Source:
    canopy = canopy_over(canopies, source)
    return (
        source.model_copy(update={"d_omega": source.d_omega + reflection_gain(canopy)}) if canopy else source
    )
