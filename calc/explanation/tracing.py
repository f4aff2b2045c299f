"""The rays, section and terms that make up a `Trace`."""

from collections.abc import Iterator

import numpy as np

from calc.basics.levels import BAND_500_HZ, Array, energy_sum, to_energy, to_level
from calc.emission.rated import RatedPower
from calc.explanation.parts import Kind, Ray
from calc.explanation.section import section
from calc.explanation.terms import source_terms, turbine_terms
from calc.project import Source
from calc.propagation import diffraction
from calc.propagation.emitters import emitters_of
from calc.propagation.kernels.screens import LEFT, RIGHT, TOP
from calc.propagation.legs import Legs
from calc.propagation.obstacles import Obstacles
from calc.propagation.rays import RayCaster, Rays
from calc.propagation.sampling import sample
from calc.propagation.spectra import band_groups, spectrum_of
from calc.propagation.splitting import Splitter
from calc.propagation.turbine_reflections import hub_beams, reflected_rays
from calc.propagation.turbines import direct_transfer
from calc.propagation.walls import Indices, ends_of, starts_of
from calc.site import Points, Site

MAX_RAYS = 200


def trace_source(site: Site, source: Source, power: RatedPower, point: Points) -> dict[str, object]:
    spectrum = spectrum_of(site, source)[None]
    _, bands = next(band_groups(spectrum))
    caster = RayCaster(site, emitters_of(site, [source]), point, bands)
    found = [
        (s.places, s.mirrors, to_level(s.share)[:, None] + power.bands[bands] + s.rays.gain)
        for s in sample(caster, spectrum[:, bands], Splitter(caster).pieces(range(1)))
    ]
    places, mirrors, spectra = map(np.concatenate, zip(*found, strict=True))
    levels = energy_sum(spectra)
    order = np.argsort(-levels, kind="stable")
    heard = order[np.isfinite(levels[order])]
    direct = order[mirrors[order, 0] < 0]

    def cast(rays: Indices) -> Rays:
        zeros = np.zeros_like(rays)
        return caster.cast(zeros, zeros, places[rays], mirrors[rays], draw=True)

    shown, loudest = cast(heard[:MAX_RAYS]), cast(direct[:1])
    rays = _source_rays(site, shown, spectra[heard[shown.index]], diffraction.WAVELENGTHS[bands])
    hs = places[direct[:1], 2]
    ends = _corners(loudest.legs, 0, loudest.heights[0])
    grounds = loudest.heights[0] - [hs[0], point.height[0]]
    return {
        "level": energy_sum(levels),
        "pieces": np.isin(heard, direct).sum(),
        "rays": _loudest(rays),
        "section": section(site, ends, grounds, _edges(loudest, 0, TOP)),
        "terms": source_terms(site, loudest, hs, point.height, bands),
    }


def _source_rays(site: Site, rays: Rays, spectra: Array, wavelengths: Array) -> Iterator[Ray]:
    """A direct ray that is screened falls into up to three, which share its energy."""
    passed = np.array([1.0, 0, 0])[:, None, None] + np.zeros(spectra.shape)
    if rays.screening is not None:
        top, left, right = rays.screening.dz(wavelengths, rays.distance, np.arange(len(spectra)))
        passed = to_energy(-np.stack([diffraction.top_insertion_loss(top, rays.terms["a_gr"]), left, right]))
    levels = energy_sum(spectra + to_level(passed / passed.sum(axis=0)))
    for ray, heights in enumerate(rays.heights):
        is_screened = bool(rays.terms["a_bar"][ray].any())
        corners = _corners(rays.legs, ray, heights)
        if len(corners) > 2:
            yield _reflected(site, rays.legs, ray, heights, energy_sum(spectra[ray]), is_screened)
            continue
        leg = rays.legs.rows[rays.legs.offsets[ray]]
        kinds: dict[int, Kind] = {TOP: "direct", LEFT: "left", RIGHT: "right"}
        for way, kind in kinds.items():
            if np.isfinite(levels[way, ray]):
                u, other = _edges(rays, ray, way).T
                bends = corners[0] + np.outer(u / max(leg["length"], 1e-9), corners[1] - corners[0])
                if way == TOP:
                    bends[:, 2] = other
                else:
                    bends = (bends + np.outer(other, [-leg["dy"], leg["dx"], 0]))[::-1]
                yield _ray(
                    site, kind, np.vstack([corners[0], bends, corners[1]]), levels[way, ray], [], is_screened
                )


def trace_turbine(site: Site, hub: Points, power: RatedPower, point: Points) -> dict[str, object]:
    transfer = direct_transfer(site, hub, point)
    spectrum = power.bands + transfer.gain[0, 0]
    ends = np.array([[*hub.xy[0], hub.z[0]], [*point.xy[0], point.z[0]]])
    rays = [_ray(site, "direct", ends, energy_sum(spectrum), [], False)]
    if len(site.derived(Obstacles).walls):
        found = reflected_rays(site, hub_beams(site, hub), hub, point, np.array([0]), transfer)
        rays += [
            _reflected(site, found.legs, ray, ends[:, 2], level, bool(found.a_bar[ray].any()))
            for ray, level in enumerate(energy_sum(spectrum + found.gain))
            if np.isfinite(level)
        ]
    bands = slice(0, 8) if power.has_spectrum else slice(BAND_500_HZ, BAND_500_HZ + 1)
    return {
        "level": energy_sum([ray.level for ray in rays]),
        "pieces": 1,
        "rays": _loudest(iter(rays)),
        "section": section(site, ends, np.concatenate([hub.ground, point.ground]), np.empty((0, 2))),
        "terms": turbine_terms(transfer, hub.height, point.height, bands),
    }


def _loudest(rays: Iterator[Ray]) -> list[Ray]:
    return sorted(rays, key=lambda ray: -ray.level)[:MAX_RAYS]


def _edges(rays: Rays, ray: int, way: int) -> Array:
    edges = np.empty((0, 2)) if rays.screening is None else rays.screening.edges[ray, way]
    return edges[~np.isnan(edges[:, 0])]


def _corners(legs: Legs, ray: int, heights: Array) -> Array:
    """The source, the points of reflection and the receiver (n, 3)."""
    rows = legs.rows[legs.offsets[ray] : legs.offsets[ray + 1]]
    shares = np.append(rows["start"] / max(legs.lengths[ray], 1e-9), 1)
    return np.column_stack(
        [np.vstack([starts_of(rows), ends_of(rows[-1:])]), np.interp(shares, [0, 1], heights)]
    )


def _reflected(site: Site, legs: Legs, ray: int, heights: Array, level: Array, is_screened: bool) -> Ray:
    obstacles = site.derived(Obstacles)
    walls = legs.rows["ahead"][legs.offsets[ray] : legs.offsets[ray + 1] - 1]
    names = [obstacles.items[owner].id for owner in obstacles.walls["owner"][walls]]
    return _ray(site, "reflected", _corners(legs, ray, heights), level, names, is_screened)


def _ray(
    site: Site, kind: Kind, corners: Array, level: Array, reflectors: list[str], is_screened: bool
) -> Ray:
    points = np.column_stack([site.frame.to_grid(corners[:, :2]), corners[:, 2]]).tolist()
    return Ray(kind=kind, points=points, level=float(level), reflectors=reflectors, screened=is_screened)
