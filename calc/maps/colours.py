"""Colours of the 5 dB classes, in the order of hues that German noise maps have from DIN 18005-2."""

from bisect import bisect_right

IMPACT_COLOUR = "#3d3d8f"

_LOWER_BOUNDS = (30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80)
# Darker than the standard's area tints, so that a thin line shows on a light map.
_COLOURS = (
    "#6f9f98",
    "#5aa84f",
    "#2b8a2e",
    "#0b5d2a",
    "#c9a800",
    "#a8711c",
    "#ee6a00",
    "#d92b1f",
    "#9b111e",
    "#8a2a8f",
    "#2767c4",
    "#122a73",
)


def colour_of(level: float) -> str:
    """Of the class that starts at or below `level`."""
    return _COLOURS[bisect_right(_LOWER_BOUNDS, level)]
