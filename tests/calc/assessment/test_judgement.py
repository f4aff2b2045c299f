"""Outcome, ground and margin."""

import pytest

from calc.assessment.judgement import judge
from calc.checks import check_project
from calc.engine import calculate
from calc.maps.impact import impact_rules
from calc.project_file import parse_project
from tests.calc.assessment.scenes import FAULTS, fault_data, judged, night, open_codes, site, unit
from tests.support import example_data, point_source

ZERO = "uncertainty-missing"
# The outcome, the ground at night, and the open reservations. Many of the files set `surcharge: 0`.
RIGHT = {
    "repowering-with-cooler": ("objection", "exceeds", []),
    "repowering-too-far": ("objection", "exceeds", [ZERO]),
    "no-plan": ("objection", "exceeds", []),
    "neighbours-peak": ("no_objection", "complies", []),
    "repowering-old-gets-surcharge": (
        "reserved",
        "repowering",
        ["sigma-too-small", *["repowering-undecided"] * 2],
    ),
    "repowering-propagated": ("reserved", "repowering", ["repowering-undecided"]),
    "planned-zero-surcharge": ("reserved", "complies", [ZERO]),
    "existing-tonal-4": ("reserved", "complies", ["tonality", ZERO]),
    "gemengelage-48": ("reserved", "complies", [ZERO, "limit-above-mixed"]),
    "tolerated-negligible-existing": ("reserved", "tolerated", [ZERO, "allowance-unsupported"]),
    "own-limit-lower": ("reserved", "complies", [ZERO]),
    "impact-propagated": ("no_objection", "complies", []),
    "impact-emission": ("no_objection", "complies", []),
    "outside-area-verdict": ("reserved", "outside", [ZERO]),
    "existing-never-examined": ("no_objection", "complies", []),
    "existing-permit-level": ("objection", "exceeds", []),
    "small-turbine": ("reserved", "complies", [ZERO]),
    "barrier-and-peaks": ("reserved", "complies", ["peak-missing"]),
}


@pytest.mark.parametrize("name", sorted(path.stem for path in FAULTS.glob("*.json")))
def test_the_cases_that_release_1_misjudged(name):
    report = check_project(parse_project(fault_data(name)))
    judgement = report.judgement
    (rulings,) = judgement.rulings.values()
    assert (judgement.outcome, rulings["night"].ground, open_codes(judgement)) == RIGHT[name]
    assert set(open_codes(judgement)) <= {finding.code for finding in report.findings}
    assert any(f.code == "limit-exceeded" for f in report.findings) == (judgement.outcome == "objection")


@pytest.mark.parametrize(
    ("name", "outcome", "codes"),
    [
        ("stralendorf", "no_objection", set()),
        ("gebhardshain", "reserved", {"method-outdated"}),
        ("rieden", "reserved", {"peak-missing"}),
    ],
)
def test_the_published_reports(name, outcome, codes):
    judgement = judged(example_data(name))
    assert (judgement.outcome, set(open_codes(judgement))) == (outcome, codes)


@pytest.mark.parametrize(
    ("planned", "existing", "ground", "clause", "margin"),
    [
        (39.0, None, "complies", "Nr. 3.2.1 Abs. 1 TA Lärm", 1.5),
        (25.0, 45.0, "outside", "Nr. 2.2 TA Lärm", 5.05),
        (34.0, 45.0, "irrelevant", "Nr. 3.2.1 Abs. 2 TA Lärm", 0.5),
        (38.0, 38.0, "tolerated", "Nr. 3.2.1 Abs. 3 TA Lärm", 41.5 - 41.0103),
        (40.4, 31.0, "tolerated", "Nr. 3.2.1 Abs. 3 TA Lärm", 0.1),
        (41.0, None, "exceeds", "Nr. 3.2.1 TA Lärm", -0.5),
        (37.0, 45.0, "exceeds", "Nr. 3.2.1 TA Lärm", -2.5),
    ],
)
def test_ground_clause_and_margin(planned, existing, ground, clause, margin):
    others = [unit("V", "existing", existing, x=-800)] if existing else []
    judgement = judged(site(unit("W", "planned", planned), *others))
    ruling = night(judgement)
    assert (ruling.ground, ruling.clause) == (ground, clause)
    assert ruling.margin == pytest.approx(margin, abs=1e-3)
    assert judgement.outcome == ("objection" if ground == "exceeds" else "no_objection")


@pytest.mark.parametrize("rounding", ["once", "twice"])
@pytest.mark.parametrize("limit", [40, 42.5])
@pytest.mark.parametrize(("planned", "existing"), [(36, 20), (25, 50), (33, 50)])
def test_a_ground_ends_where_its_margin_is_used_up(planned, existing, limit, rounding):
    def ruling(louder):
        total_counts = planned > existing
        data = site(
            unit("W", "planned", planned + louder),
            unit("V", "existing", existing + (louder if total_counts else 0), x=-800),
            settings={"rounding": rounding},
        )
        data["receivers"][0] |= {"limit_night": limit, "limit_reason": "Gemengelage"}
        return night(judged(data))

    now = ruling(0)
    assert ruling(now.margin - 0.001).ground == now.ground != ruling(now.margin + 0.001).ground


@pytest.mark.parametrize(("planned", "existing"), [(25, 45), (34, 45), (38, 38)])
def test_din_18005_has_no_exceptions(planned, existing):
    units = unit("W", "planned", planned), unit("V", "existing", existing, x=-800)
    judgement = judged(site(*units, settings={"limit_basis": "din_18005"}))
    assert (judgement.outcome, night(judgement).clause) == ("objection", "DIN 18005 Beiblatt 1")


@pytest.mark.parametrize("name", ["impact-propagated", "impact-emission"])
def test_the_impact_area_goes_by_the_rating_level(name):
    project = parse_project(fault_data(name))
    assert calculate(project).receivers[0].periods["night"].in_impact_area
    assert impact_rules(project, "night")[0].quantity.uncertainty == (name == "impact-propagated")


@pytest.mark.parametrize(
    ("own_peak", "peak", "outcome"),
    [(None, "existing", "no_objection"), (90, "existing", "no_objection"), (110, "exceeds", "objection")],
)
def test_only_the_plans_own_peak_counts_even_behind_a_louder_neighbour(own_peak, peak, outcome):
    data = fault_data("neighbours-peak")
    data["sources"].append(point_source("Tor", x=1050, lwa=60, lwa_max=own_peak))
    judgement = judged(data)
    assert (night(judgement).peak, judgement.outcome) == (peak, outcome)
    assert all("Tor" in objection.message for objection in judgement.objections)


def test_without_a_plan_the_existing_peak_is_what_is_judged():
    data = fault_data("neighbours-peak") | {"turbines": []}
    assert judged(data).outcome == "objection"


def test_a_tonal_planned_turbine_is_an_objection_at_any_level():
    judgement = judged(site(unit("W", "planned", 25, k_tn=3, k_t=3)))
    assert (judgement.outcome, [objection.code for objection in judgement.objections]) == (
        "objection",
        ["tonality"],
    )


def test_a_result_that_skipped_the_survey_cannot_pass():
    project = parse_project(example_data("stralendorf"))
    assert open_codes(judge(project, calculate(project, survey=False))) == ["result-incomplete"]


@pytest.mark.parametrize(("level", "decimals"), [(40.44, 1), (40.47, 2), (40.497, 3), (40.52, 1)])
def test_a_level_is_shown_so_that_it_visibly_rounds(level, decimals):
    assert night(judged(site(unit("W", "planned", level)))).decimals == decimals


@pytest.mark.parametrize(("kind", "added"), [(None, 2.1), ("lw", 2.1), ("le_max", 0.44), ("upper_bound", 0)])
@pytest.mark.parametrize("uncertainty", ["emission", "propagated"])
def test_a_permitted_level_gains_only_what_it_lacks(kind, added, uncertainty):
    data = fault_data("existing-permit-level") | {"settings": {"uncertainty": uncertainty}}
    data["turbine_types"][0]["modes"][1]["permit_level"] = kind
    report = check_project(parse_project(data))
    if uncertainty == "propagated" and added == 2.1:
        added = 1.28 * (2 * (0.5**2 + 1.2**2) + 1) ** 0.5
    assert report.result.receivers[0].periods["night"].upper("existing") == pytest.approx(
        38 + added, abs=0.006
    )
    assert any(finding.code == "permit-level-unclear" for finding in report.findings) == (kind is None)
