"""The mean ground factor G of the source, middle and receiver regions (DIN ISO 9613-2, 7.3.1)."""

import numpy as np

from calc.basics.levels import Array
from calc.propagation.legs import Legs, straight_legs
from calc.propagation.outlines import Outlines
from calc.site import Points, Site

REGION_PER_HEIGHT = 30
SHORTEST_REGION = 1e-3
"""A source or receiver on the ground takes the G under its foot."""


def region_factors(site: Site, hubs: Points, points: Points) -> tuple[Array, Array, Array]:
    """Gs, Gm and Gr with the axes (point, hub)."""
    point, hub = np.indices((len(points), len(hubs))).reshape(2, -1)
    legs = straight_legs(hubs.xy[hub], points.xy[point])
    gs, gm, gr = factors_along(site, legs, hubs.height[hub], points.height[point]).reshape(
        3, len(points), len(hubs)
    )
    return gs, gm, gr


def factors_along(site: Site, legs: Legs, hs: Array, hr: Array) -> Array:
    """Gs, Gm and Gr (region, ray). Where zones overlap, the later one in the project counts."""
    outside = site.settings.ground_factor
    if not site.project.ground_zones:
        return np.full((3, len(legs)), outside)
    rows, dp = legs.rows.copy(), np.maximum(legs.lengths, SHORTEST_REGION)
    rows["length"][legs.offsets[1:] - 1] += dp - legs.lengths
    source_end, receiver_length = (np.clip(REGION_PER_HEIGHT * h, SHORTEST_REGION, dp) for h in (hs, hr))
    begins = np.stack([np.zeros_like(dp), source_end, dp - receiver_length])
    ends = np.stack([source_end, np.maximum(dp - receiver_length, source_end), dp])

    excess = np.array([zone.ground_factor - outside for zone in site.project.ground_zones])
    sums = np.zeros(begins.shape)
    for spans in site.derived(zone_outlines).spans(rows):
        ray, start = rows["ray"][spans.leg], rows["start"][spans.leg]
        overlaps = np.minimum(start + spans.end, ends[:, ray]) - np.maximum(
            start + spans.start, begins[:, ray]
        )
        for region, overlap in enumerate(np.maximum(overlaps, 0)):
            np.add.at(sums[region], ray, overlap * spans.share * excess[spans.area])
    return outside + sums / np.maximum(ends - begins, SHORTEST_REGION)


def zone_outlines(site: Site) -> Outlines:
    return Outlines(site, [zone.polygon for zone in site.project.ground_zones])
