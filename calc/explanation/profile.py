"""The section of the ground between a source and a receiver, for display."""

from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from calc.basics.errors import InputError, Problem
from calc.basics.levels import Array
from calc.maps.loudest import loudest_points
from calc.project import Period
from calc.propagation.turbines import direct_transfer
from calc.site import Points, Site

_MOST_POINTS = 600


class ProfileEnd(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    id: str
    ground: float
    """Above sea level."""
    height: float
    """Above `ground`."""


class TerrainProfile(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    source: ProfileEnd
    """A turbine's hub, or the middle of another source's vertices."""
    receiver: ProfileEnd
    distance: float
    ground: list[tuple[float, float | None]]
    """Distance from the source and height above sea level, which is null in a gap of the terrain."""
    has_terrain: bool
    """If not, `ground` is a straight line between the two ends."""
    mean_height: float | None = None
    """As the calculation uses it: only for a turbine under the alternative method, like `visible`."""
    visible: bool | None = None
    basis: Literal["terrain", "path_profiles", "flat"] | None = None
    """Where `mean_height` and `visible` come from."""


def terrain_profile(site: Site, source_id: str, receiver_id: str, period: Period = "night") -> TerrainProfile:
    """Building land is taken at its loudest point of the period."""
    chosen = tuple(receiver for receiver in site.project.receivers if receiver.id == receiver_id)
    if not chosen:
        raise _unknown("receivers", receiver_id)
    site = Site(site.project.model_copy(update={"receivers": chosen}), site.base_dir)
    receiver = loudest_points(site)[period]
    other = next((source.geometry for source in site.sources if source.id == source_id), None)
    if other is None:
        source = _hub(site, source_id)
    else:
        xy = site.frame.to_local(other.points).mean(axis=0, keepdims=True)
        height = (other.height + (other.top or other.height)) / 2
        source = Points(xy, site.ground_of("sources", source_id, other.ground, xy), np.array([height]))

    distance = float(np.hypot(*(receiver.xy - source.xy)[0]))
    if site.terrain is None:
        t, z = np.array([0.0, 1.0]), np.concatenate([source.ground, receiver.ground])
    else:
        t, z = _thinned(*site.terrain.profiles(source.xy, receiver.xy)[1:])
    profile = TerrainProfile(
        source=ProfileEnd(id=source_id, ground=source.ground[0], height=source.height[0]),
        receiver=ProfileEnd(id=receiver_id, ground=receiver.ground[0], height=receiver.height[0]),
        distance=distance,
        ground=[(s, None if np.isnan(h) else h) for s, h in zip(t * distance, z.round(2), strict=True)],
        has_terrain=site.terrain is not None,
    )
    if other is None:
        transfer = direct_transfer(site, source, receiver)
        if transfer.mean_height is not None and transfer.visible is not None:
            stated = any(
                (p.source, p.receiver) == (source_id, receiver_id) for p in site.project.path_profiles
            )
            profile.basis = "path_profiles" if stated else "terrain" if profile.has_terrain else "flat"
            profile.mean_height, profile.visible = transfer.mean_height.item(), transfer.visible.item()
    return profile


def _hub(site: Site, turbine_id: str) -> Points:
    for turbine in site.turbines:
        if turbine.id == turbine_id:
            return site.points_of("turbines", [turbine], [turbine.hub_height or 0])
    raise _unknown("turbines", turbine_id)


def _unknown(collection: str, subject: str) -> InputError:
    return InputError(Problem("Dieses Objekt gehört nicht zur Berechnung.", collection, subject))


def _thinned(t: Array, z: Array) -> tuple[Array, Array]:
    """Both ends and the highest point of each stretch, so that no ridge or gap is lost."""
    if len(t) <= _MOST_POINTS:
        return t, z
    stretches = np.array_split(np.arange(len(t)), _MOST_POINTS - 2)
    kept = np.unique([0, *(stretch[z[stretch].argmax()] for stretch in stretches), len(t) - 1])
    return t[kept], z[kept]
