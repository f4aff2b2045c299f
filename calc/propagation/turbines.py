"""Propagation from turbine hubs by the interim, alternative and general methods. Nothing screens a hub."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array
from calc.basics.time_limit import require_time_left
from calc.propagation import formulas
from calc.propagation.transfer import NO_TERM, Transfer
from calc.propagation.turbine_air import turbine_absorption
from calc.site import Points, Site


def turbine_transfer(site: Site, hubs: Points, points: Points) -> Transfer:
    transfer = direct_transfer(site, hubs, points)
    if site.settings.reflection_order and (site.project.buildings or site.project.barriers) and len(hubs):
        from calc.propagation.turbine_reflections import reflection_gain

        return replace(transfer, reflection=reflection_gain(site, hubs, points, transfer))
    return transfer


def direct_transfer(site: Site, hubs: Points, points: Points) -> Transfer:
    require_time_left()
    settings = site.settings
    offset = points.xy[:, None] - hubs.xy
    dp = np.hypot(offset[..., 0], offset[..., 1])
    d = np.hypot(dp, points.z[:, None] - hubs.z)
    hs, hr = hubs.height[None, :], points.height[:, None]
    interim = Transfer(
        distance=dp,
        path_length=d,
        a_div=formulas.divergence(d)[..., None],
        dc=NO_TERM,
        a_atm=formulas.air_absorption(d, turbine_absorption(site)),
        a_gr=NO_TERM + formulas.INTERIM_GROUND,
        a_bar=NO_TERM,
        a_misc=NO_TERM,
        c_met=NO_TERM,
        reflection=NO_TERM,
    )
    if settings.turbine_method == "interim":
        return interim

    c_met = formulas.meteorological_correction(settings.c0, dp, hs, hr)[..., None]
    if settings.turbine_method == "general":
        a_gr = formulas.general_ground(dp, hs, hr, *_ground_factors(site, hubs, points))
        return replace(interim, a_gr=a_gr, c_met=c_met)

    mean_height, visible = _profiles(site, hubs, points)
    a_gr = np.where(visible, formulas.alternative_ground(d, mean_height), formulas.HIDDEN_HUB_GROUND)
    dc = formulas.ground_reflection_index(dp, hs, hr)
    return replace(
        interim, dc=dc[..., None], a_gr=a_gr[..., None], c_met=c_met, mean_height=mean_height, visible=visible
    )


def _ground_factors(site: Site, hubs: Points, points: Points) -> tuple[Array, Array, Array]:
    if not site.project.ground_zones:
        uniform = np.array(site.settings.ground_factor)
        return uniform, uniform, uniform
    from calc.propagation.ground_zones import region_factors

    return region_factors(site, hubs, points)


def _profiles(site: Site, hubs: Points, points: Points) -> tuple[Array, NDArray[np.bool_]]:
    """Mean height and visibility (point, hub): from `path_profiles`, else the terrain, else flat ground."""
    mean_height = (hubs.height[None, :] + points.height[:, None]) / 2
    visible = np.ones(mean_height.shape, dtype=bool)
    from_terrain = np.full(mean_height.shape, site.project.terrain is not None)
    # Building land can be assessed at several points, which share its id.
    rows = defaultdict(list)
    for row, point_id in enumerate(points.ids or ()):
        rows[point_id].append(row)
    columns = {hub_id: column for column, hub_id in enumerate(hubs.ids or ())}
    for profile in site.project.path_profiles:
        if profile.receiver in rows and profile.source in columns:
            pair = rows[profile.receiver], columns[profile.source]
            mean_height[pair], visible[pair], from_terrain[pair] = profile.mean_height, profile.visible, False
    if from_terrain.any():
        from calc.propagation.sight import mean_heights

        mean_height[from_terrain], visible[from_terrain] = mean_heights(site, hubs, points, from_terrain)
    return mean_height, visible
