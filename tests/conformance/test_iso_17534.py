import math
from itertools import pairwise

import numpy as np
import pytest

from calc.engine import calculate
from calc.propagation.trace import trace
from calc.site import Site
from tests.conformance.deviations import deviations
from tests.conformance.iso_cases import CASES, iso_case

SYMBOLS = {
    "dp": "d_{p}",
    "d": "d",
    "q": "q",
    "hm": "h_{m}",
    "Gs": "G_{s}",
    "Gm": "G_{m}",
    "Gr": "G_{r}",
    "D_omega": "D_{c}",
    "Adiv": "A_{div}",
    "Aatm": "A_{atm}",
    "Agr": "A_{gr}",
    "Agr_s": "A_{s}",
    "Agr_m": "A_{m}",
    "Agr_r": "A_{r}",
    "Abar": "A_{bar}",
    "Abar_top": "A_{bar,oben}",
    "Dz_top": "D_{z,oben}",
    "Dz_left": "D_{z,links}",
    "Dz_right": "D_{z,rechts}",
}
PRINTED_TO = 0.01
# The tables of 2015 list side paths that stray too far by the corrections of 2020, and count them in Abar.
DROPPED = {"T08": {"Dz_left", "Dz_right"}, "T09": {"Dz_right"}}


@pytest.mark.parametrize("name", CASES)
def test_the_level_and_every_band_hold(name):
    project, printed = iso_case(name)
    found = deviations(calculate(project), printed)
    assert len(found) == 9
    assert [deviation for deviation in found if not deviation.holds] == []


@pytest.mark.parametrize("name", CASES)
def test_every_intermediate_term_holds(name):
    project, printed = iso_case(name)
    found = trace(Site(project), "S", "R", "night")
    by_symbol = {term.symbol: term.values for term in found.terms}
    ours = {key: by_symbol[symbol] for key, symbol in SYMBOLS.items() if symbol in by_symbol}
    for ray in found.rays:
        if ray.kind == "reflected":
            ours["refl_Adiv"] = 20 * math.log10(sum(math.dist(*leg) for leg in pairwise(ray.points))) + 11
    unreflected = project.model_copy(
        update={"settings": project.settings.model_copy(update={"reflection_order": 0})}
    )
    ours["LA_direct"] = calculate(unreflected).receivers[0].paths[-1].bands

    assert printed["terms"].keys() - ours.keys() == DROPPED.get(name, set())
    for key in printed["terms"].keys() & ours.keys():
        tolerance = printed["tolerance"]["band"] if key == "Abar" and name in DROPPED else PRINTED_TO
        assert np.abs(np.subtract(ours[key], printed["terms"][key])).max() <= tolerance, key
