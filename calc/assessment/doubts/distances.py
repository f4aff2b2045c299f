"""How near a source is to the receivers, which is what an answer to a reservation often argues with."""

import math
from collections.abc import Sequence

from calc.site import Site


def rough_distance(site: Site, points: Sequence[Sequence[float]]) -> str:
    """The least one, to two digits: an answer outlives a small move, and lapses with a large one."""
    places = [place for r in site.project.receivers for place in r.polygon or [(r.x, r.y)]]
    return f"{min((math.dist(point[:2], place) for point in points for place in places), default=0):.2g}"
