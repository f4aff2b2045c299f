import math
from itertools import pairwise

import numpy as np
import pytest

from calc.engine import calculate
from calc.explanation.trace import trace
from calc.site import Site
from tests.conformance.deviations import deviations
from tests.conformance.iso_cases import CASES, SIDE_WAYS, iso_case, with_side_ways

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
MISSES = {
    "T09": "its printed 63 Hz band counts a side path that the corrections of 2020 drop",
    "T18": "63 Hz is 0.056 dB too high, as our side paths out of the backyard differ from the printed ones",
}


def expecting_failure(reasons):
    """All cases. Those with a reason must fail, so that a mended one is noticed."""
    marks = {
        name: pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)
        for name, reason in reasons.items()
    }
    return [pytest.param(name, marks=marks.get(name, ())) for name in CASES]


def misses(project, printed):
    """By figure, how much higher ours is where it is outside the standard's tolerance."""
    found = deviations(calculate(project), printed)
    assert len(found) == 9
    return {one.figure: one.computed - one.printed for one in found if not one.holds}


def our_terms(project):
    found = trace(Site(project), "S", "R", "night")
    by_symbol = {term.symbol: term.values for term in found.terms}
    ours = {key: by_symbol[symbol] for key, symbol in SYMBOLS.items() if symbol in by_symbol}
    for ray in found.rays:
        if ray.kind == "reflected":
            ours["refl_Adiv"] = 20 * math.log10(sum(math.dist(*leg) for leg in pairwise(ray.points))) + 11
    unreflected = project.model_copy(
        update={"settings": project.settings.model_copy(update={"reflection_order": 0})}
    )
    return ours | {"LA_direct": calculate(unreflected).receivers[0].paths[-1].bands}


def differing_terms(ours, printed):
    return {
        key
        for key, values in printed["terms"].items()
        if not np.abs(np.subtract(ours[key], values)).max() <= PRINTED_TO
    }


def corrected(name, printed):
    if name not in DROPPED:
        return printed
    return with_side_ways(
        printed, {key: printed["terms"][key] for key in SIDE_WAYS if key not in DROPPED[name]}
    )


@pytest.mark.parametrize("name", expecting_failure(MISSES))
def test_the_level_and_every_band_hold(name):
    assert misses(*iso_case(name)) == {}


@pytest.mark.parametrize("name", expecting_failure({"T18": MISSES["T18"]}))
def test_every_intermediate_term_holds(name):
    project, printed = iso_case(name)
    ours = our_terms(project)
    assert printed["terms"].keys() - ours.keys() == DROPPED.get(name, set())
    assert differing_terms(ours, corrected(name, printed)) == set()


@pytest.mark.parametrize(("name", "by"), [("T09", -0.087), ("T18", 0.056)])
def test_a_known_miss_is_one_band_and_does_not_grow(name, by):
    assert misses(*iso_case(name)) == {"S → R band 1": pytest.approx(by, abs=0.001)}


@pytest.mark.parametrize("name", DROPPED)
def test_a_case_holds_once_the_dropped_side_paths_are_taken_out_of_its_printed_values(name):
    project, printed = iso_case(name)
    assert misses(project, corrected(name, printed)) == {}


def test_the_backyard_differs_in_its_side_paths_alone():
    project, printed = iso_case("T18")
    ours = our_terms(project)
    assert differing_terms(ours, printed) == {*SIDE_WAYS, "Abar"}
    assert misses(project, with_side_ways(printed, {key: ours[key] for key in SIDE_WAYS})) == {}
    # As docs/conformity.md states them.
    at_63_hz = [ours[key][0] - printed["terms"][key][0] for key in SIDE_WAYS]
    assert at_63_hz == pytest.approx([3.3, -6.9], abs=0.05)
