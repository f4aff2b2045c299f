"""The intermediate values of one direct ray, named for people."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from calc.basics.levels import Array
from calc.explanation.parts import Term
from calc.propagation import diffraction, formulas
from calc.propagation.ground_zones import factors_along
from calc.propagation.kernels.screens import LEFT, RIGHT, TOP
from calc.propagation.rays import Rays
from calc.propagation.screening import Screening
from calc.propagation.transfer import Transfer
from calc.site import Site

_ATTENUATIONS = {
    "dc": ("D_{c}", "Richtwirkungskorrektur"),
    "a_div": ("A_{div}", "Geometrische Ausbreitung"),
    "a_atm": ("A_{atm}", "Luftabsorption"),
    "a_gr": ("A_{gr}", "Bodeneffekt"),
    "a_bar": ("A_{bar}", "Abschirmung"),
    "a_misc": ("A_{fol}", "Bewuchs"),
    "c_met": ("C_{met}", "Meteorologische Korrektur"),
}
_WAYS = {TOP: "oben", LEFT: "links", RIGHT: "rechts"}


def source_terms(site: Site, ray: Rays, hs: Array, hr: Array, bands: slice) -> list[Term]:
    """Of a batch of one direct ray."""
    dp = ray.legs.lengths
    terms = [*_distances(dp, ray.distance, hs, hr)]
    if site.settings.source_method == "general":
        terms += _regions(dp, hs, hr, factors_along(site, ray.legs, hs, hr), bands)
    else:
        terms.append(_mean_height(ray.mean_height))
    if ray.screening is not None and ray.terms["a_bar"].any() | (ray.screening.ways["detour"][0, TOP] > 0):
        terms += _screens(ray.screening, ray.distance, ray.terms["a_gr"], diffraction.WAVELENGTHS[bands])
    return terms + [_term(*names, "dB", ray.terms[name]) for name, names in _ATTENUATIONS.items()]


def turbine_terms(transfer: Transfer, hs: Array, hr: Array, bands: slice) -> list[Term]:
    """Of a transfer from one hub to one point."""
    terms = [*_distances(transfer.distance, transfer.path_length, hs, hr)]
    if transfer.mean_height is not None:
        terms.append(_mean_height(transfer.mean_height))
    for name, names in _ATTENUATIONS.items():
        values = np.ravel(getattr(transfer, name))
        terms.append(_term(*names, "dB", values[bands] if len(values) > 1 else values))
    return terms


def _term(symbol: str, label: str, unit: str, values: ArrayLike) -> Term:
    return Term(symbol=symbol, label=label, unit=unit, values=(np.ravel(values) + 0.0).tolist())


def _mean_height(hm: Array) -> Term:
    return _term("h_{m}", "Mittlere Höhe über dem Boden", "m", hm)


def _distances(dp: Array, d: Array, hs: Array, hr: Array) -> Iterator[Term]:
    yield _term("d_{p}", "Abstand im Grundriss", "m", dp)
    yield _term("d", "Schallweg", "m", d)
    yield _term("h_{s}", "Höhe der Quelle", "m", hs)
    yield _term("h_{r}", "Höhe des Immissionsorts", "m", hr)


def _regions(dp: Array, hs: Array, hr: Array, factors: Array, bands: slice) -> Iterator[Term]:
    gs, gm, gr = factors
    middle = formulas.middle_region_ground(dp, hs, hr, gm)
    yield _term("G_{s}", "Bodenfaktor, Quellbereich", "", gs)
    yield _term("A_{s}", "Bodeneffekt, Quellbereich", "dB", formulas.end_region_ground(dp, hs, gs)[:, bands])
    if middle.any():
        yield _term("q", "Anteil des Mittelbereichs", "", middle[:, 0] / -3)
        yield _term("G_{m}", "Bodenfaktor, Mittelbereich", "", gm)
    yield _term("A_{m}", "Bodeneffekt, Mittelbereich", "dB", middle[:, bands])
    yield _term("G_{r}", "Bodenfaktor, Empfängerbereich", "", gr)
    yield _term(
        "A_{r}", "Bodeneffekt, Empfängerbereich", "dB", formulas.end_region_ground(dp, hr, gr)[:, bands]
    )


def _screens(screening: Screening, d: Array, a_gr: Array, wavelengths: Array) -> Iterator[Term]:
    only, way = np.array([0]), screening.ways[0]
    for (index, name), dz in zip(_WAYS.items(), screening.dz(wavelengths, d, only), strict=True):
        if np.isinf(way["detour"][index]):
            continue
        yield _term(f"z_{{{name}}}", f"Schirmwert, {name}", "m", way["detour"][index])
        yield _term(f"e_{{{name}}}", f"Weg zwischen den Kanten, {name}", "m", way["between"][index])
        yield _term(f"D_{{z,{name}}}", f"Abschirmmaß, {name}", "dB", dz)
        if index == TOP:
            yield _term("K_{met}", "Korrekturfaktor für die Witterung", "", screening.k_met(d, only))
            loss = diffraction.top_insertion_loss(dz, a_gr)
            yield _term("A_{bar,oben}", "Abschirmung, nur über die Oberkante", "dB", loss)
