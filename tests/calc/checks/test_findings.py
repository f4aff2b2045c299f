"""Each check, with a case that trips it and one that does not."""

import numpy as np
import pytest

from calc.basics.levels import A_WEIGHTING, energy_sum
from calc.checks import CODE_TITLES, check_project
from calc.engine import calculate
from calc.project_file import parse_project
from tests.calc.assessment.scenes import fault_data
from tests.calc.assessment.test_reservations import CASES as RESERVATIONS
from tests.support import ROOT, point_source, project_data, receiver, turbine

OCTAVES = np.array([89.6, 95.6, 98.4, 100.5, 100.3, 97.6, 88.4, 65.4])
THREE = [98.7, 100.0, 100.1]
SLOPE = {"points": [[-500, -500, 100], [-500, 500, 100], [1500, -500, 120], [1500, 500, 120]]}
EXISTING = turbine("V1", y=20, role="existing")


def farm(mode=None, **content):
    data = project_data(**({"turbines": [turbine()], "receivers": [receiver()]} | content))
    data["turbine_types"][0]["modes"][0] |= mode or {}
    return data


def at_level(level, **content):
    """A farm whose night level at the receiver is `level`."""
    now = calculate(parse_project(farm(**content))).receivers[0].periods["night"].total
    return farm({"lwa": 106 + level - now}, **content)


def spectrum(octaves):
    return farm({"octaves": octaves.tolist(), "lwa": float(energy_sum(octaves))})


def house(x, **fields):
    footprint = [[x, 60], [x + 10, 60], [x + 10, 70], [x, 70]]
    return {"buildings": [{"id": "Haus", "footprint": footprint, "height": 8, **fields}]}


def route(lwa):
    geometry = {"kind": "line", "points": [[0, 0], [0, 50]], "height": 1}
    return farm(sources=[point_source(geometry=geometry, day={"kind": "power", "lwa": lwa, "per": "metre"})])


def road(lorries):
    traffic = {"other_night": {"cars": 20}, "site_night": {"articulated": lorries}}
    return farm(public_roads=[{"id": "K1", "line": [[790, -200], [790, 200]], **traffic}])


def repowering(old_mode_offset):
    old = turbine("Alt", x=old_mode_offset, y=10, role="dismantled")
    return at_level(47, turbines=[turbine(), old])


def unit(x, **fields):
    return farm(review={"register_units": [{"id": "SEE1", "x": x, "y": 0}]}, **fields)


def printed(included):
    return farm(
        {"surcharge": 0},
        review={"printed_modes": [{"type": "T", "mode": "loud", "included_surcharge": included}]},
    )


def note(kind):
    return farm(review={"notes": [{"kind": kind, "subject": "W1", "message": "Zeile 7"}]})


def fan(lwa):
    return farm(sources=[point_source(day={"kind": "power", "lwa": lwa, "octaves": [80] * 8})])


# code, severity, subject, words of the message, what trips it, what does not
CASES = [
    ("limit-exceeded", "error", "IO1", "46 dB(A)", lambda: at_level(45.6), lambda: at_level(45.4)),
    (
        "limit-exceeded",
        "error",
        "IO1",
        "2 dB über",
        lambda: at_level(46.6, turbines=[turbine(), EXISTING]),
        lambda: at_level(46.4, turbines=[turbine(), EXISTING]),
    ),
    (
        "limit-exceeded",
        "error",
        "IO1",
        "§ 16b Abs. 3 BImSchG greift nicht",
        lambda: repowering(-50),
        lambda: repowering(50),
    ),
    (
        "limit-exceeded",
        "error",
        "IO1",
        "Spitzenpegel",
        lambda: farm(sources=[point_source(x=770, lwa=60, lwa_max=110)]),
        lambda: farm(sources=[point_source(x=770, lwa=60, lwa_max=97)]),
    ),
    (
        "spectrum-sum",
        "error",
        "loud",
        "106,3",
        lambda: farm({"octaves": OCTAVES.tolist(), "lwa": 106.3}),
        lambda: farm({"octaves": OCTAVES.tolist(), "lwa": 106.1}),
    ),
    (
        "lwa-understated",
        "warning",
        "loud",
        "99,6",
        lambda: farm({"lwa": 98.7, "measurements": THREE}),
        lambda: farm({"lwa": 99.6, "measurements": THREE}),
    ),
    (
        "lwa-understated",
        "warning",
        "loud",
        "107,0",
        lambda: farm({"lwa_by_hub_wind": [[8, 104], [12, 107]]}),
        lambda: farm({"lwa_by_hub_wind": [[8, 104], [12, 106]]}),
    ),
    ("spectrum-sum", "error", "Q1", "89,0", lambda: fan(90), lambda: fan(89)),
    (
        "tonality",
        "error",
        "loud",
        "Stand der Technik",
        lambda: farm({"k_tn": 3, "k_t": 3}),
        lambda: farm({"k_tn": 2}),
    ),
    (
        "tonality",
        "error",
        "loud",
        "keinen Tonzuschlag",
        lambda: farm({"k_tn": 3}, turbines=[EXISTING]),
        lambda: farm({"k_tn": 3, "k_t": 3}, turbines=[EXISTING]),
    ),
    (
        "tonality-measurement",
        "warning",
        "loud",
        "anzuordnen",
        lambda: farm({"k_tn": 2}),
        lambda: farm({"k_tn": 1}),
    ),
    (
        "uncertainty-missing",
        "warning",
        "settings",
        "2,1 dB",
        lambda: farm(settings={"uncertainty": "none"}),
        lambda: farm(settings={"uncertainty": "none"}, turbines=[], sources=[point_source()]),
    ),
    (
        "uncertainty-missing",
        "warning",
        "loud",
        "fehlen 2,1 dB",
        lambda: farm({"surcharge": 0}),
        lambda: farm({"surcharge": 0, "basis": "permit"}),
    ),
    ("uncertainty-unverified", "warning", "loud", "106,0", lambda: printed(None), lambda: printed(2.1)),
    (
        "method-outdated",
        "warning",
        "settings",
        "Interimsverfahren",
        lambda: farm(settings={"turbine_method": "alternative"}),
        farm,
    ),
    (
        "sigma-too-small",
        "warning",
        "loud",
        "0,78",
        lambda: farm({"measurements": THREE, "sigma_p": 0.3}),
        lambda: farm({"measurements": THREE, "sigma_p": 0.8}),
    ),
    (
        "sigma-too-small",
        "warning",
        "loud",
        "Ohne drei Messungen",
        lambda: farm({"measurements": [106], "sigma_p": 0.5}),
        lambda: farm({"measurements": [106]}),
    ),
    (
        "sigma-too-small",
        "warning",
        "loud",
        "1,07",
        lambda: farm({"measurements": THREE, "sigma_emission": 0.78}, settings={"uncertainty": "propagated"}),
        lambda: farm({"measurements": THREE, "sigma_emission": 1.07}, settings={"uncertainty": "propagated"}),
    ),
    (
        "sigma-too-small",
        "warning",
        "loud",
        "2,10",
        lambda: farm({"surcharge": 1.5}),
        lambda: farm({"surcharge": 2.1}),
    ),
    (
        "sigma-too-small",
        "warning",
        "settings",
        "σProg",
        lambda: farm(settings={"sigma_prognosis": 0.5}),
        farm,
    ),
    ("verdict-rounding", "warning", "IO1", "45,470", lambda: at_level(45.47), lambda: at_level(45.44)),
    (
        "verdict-allowance",
        "warning",
        "IO1",
        "Abs. 3",
        lambda: at_level(46, turbines=[turbine(), EXISTING]),
        lambda: at_level(45, turbines=[turbine(), EXISTING]),
    ),
    (
        "verdict-irrelevance",
        "info",
        "IO1",
        "Abs. 2",
        lambda: at_level(48, turbines=[turbine(x=-900), EXISTING]),
        lambda: at_level(48, turbines=[turbine(x=-2000), EXISTING]),
    ),
    (
        "verdict-outside",
        "info",
        "IO1",
        "Nr. 2.2",
        lambda: at_level(48, turbines=[turbine(x=-2000), EXISTING]),
        farm,
    ),
    ("interim-low-source", "warning", "W1", "18 m", lambda: fault_data("small-turbine"), farm),
    (
        "permit-level-unclear",
        "warning",
        "loud",
        "Le,max",
        lambda: farm({"basis": "permit"}, turbines=[EXISTING]),
        lambda: farm({"basis": "permit", "surcharge": 0}, turbines=[EXISTING]),
    ),
    (
        "peak-existing",
        "warning",
        "IO1",
        "nicht zuzurechnen",
        lambda: farm(sources=[point_source(x=770, lwa=60, lwa_max=110, role="existing")]),
        lambda: farm(sources=[point_source(x=770, lwa=60, lwa_max=110)]),
    ),
    (
        "repowering-exemption",
        "warning",
        "IO1",
        "weniger als die ersetzten",
        lambda: repowering(50),
        lambda: repowering(-50),
    ),
    (
        "repowering",
        "info",
        "IO1",
        "§ 16b",
        lambda: farm(turbines=[turbine(), turbine("Alt", y=9, role="dismantled")]),
        farm,
    ),
    ("traffic-measures", "warning", "IO1", "Nr. 7.4", lambda: road(30), lambda: road(0.1)),
    (
        "manufacturer-data",
        "warning",
        "loud",
        "Herstellerangabe",
        lambda: farm({"basis": "manufacturer"}),
        lambda: farm({"basis": "manufacturer", "measurements": [105.8]}),
    ),
    (
        "spectrum-unweighted",
        "warning",
        "loud",
        "106,0",
        lambda: spectrum(OCTAVES - A_WEIGHTING),
        lambda: spectrum(OCTAVES),
    ),
    (
        "spectrum-weighted-twice",
        "warning",
        "loud",
        "106,0",
        lambda: spectrum(OCTAVES + A_WEIGHTING),
        lambda: spectrum(OCTAVES),
    ),
    (
        "c0-interim",
        "warning",
        "settings",
        "C0 = 2 dB",
        lambda: farm(settings={"c0": 2}),
        lambda: farm(settings={"c0": 2, "turbine_method": "alternative"}),
    ),
    (
        "value-implausible",
        "warning",
        "IO1",
        "88 m",
        lambda: farm(receivers=[receiver(height=88)]),
        lambda: farm(receivers=[receiver(height=8)]),
    ),
    (
        "ground-terrain",
        "warning",
        "W1",
        "105,0 m",
        lambda: farm(terrain=SLOPE, turbines=[turbine(ground=115)]),
        lambda: farm(terrain=SLOPE, turbines=[turbine(ground=106)]),
    ),
    (
        "register-missing",
        "warning",
        "SEE1",
        "700 m",
        lambda: unit(1500),
        lambda: unit(1500, turbines=[turbine(), turbine("V", x=1540, role="existing")]),
    ),
    (
        "register-missing",
        "warning",
        "SEE1",
        "ohne Begründung",
        lambda: unit(1500, turbines=[turbine(), turbine("V", x=1500, role="ignored")]),
        lambda: unit(1500, turbines=[turbine(), turbine("V", x=1900, role="existing", register_id="SEE1")]),
    ),
    ("building-louder", "warning", "Haus", "IO1", lambda: farm(**house(700)), lambda: farm(**house(850))),
    (
        "building-louder",
        "warning",
        "Haus",
        "Nr. 2.3",
        lambda: farm(**house(700, residential=True)),
        lambda: farm(**house(700, residential=False)),
    ),
    (
        "building-louder",
        "warning",
        "Haus",
        "Einwirkungsbereich",
        lambda: farm(**house(700)),
        lambda: farm({"lwa": 90}, **house(700)),
    ),
    ("per-unit-looks-total", "warning", "Q1", "17,0 dB", lambda: route(93), lambda: route(63)),
    (
        "hub-height-mismatch",
        "warning",
        "loud",
        "100 m",
        lambda: farm({"hub_height": 100}),
        lambda: farm({"hub_height": 140}),
    ),
    ("printout-contradiction", "warning", "W1", "Zeile 7", lambda: note("contradiction"), farm),
    ("printout-gap", "warning", "W1", "Zeile 7", lambda: note("unreadable"), farm),
    ("printout-assumption", "info", "W1", "Zeile 7", lambda: note("assumption"), farm),
]


@pytest.mark.parametrize(
    ("code", "severity", "subject", "words", "trips", "passes"), CASES, ids=[f"{c[0]}: {c[3]}" for c in CASES]
)
def test_check(code, severity, subject, words, trips, passes):
    def findings(data):
        return [finding for finding in check_project(parse_project(data)).findings if finding.code == code]

    first = findings(trips())[0]
    assert (first.severity, first.subject) == (severity, subject)
    assert words in first.message
    assert findings(passes()) == []


def test_every_code_is_tested_and_documented():
    about_claims = {"level-mismatch", "limit-mismatch", "limit-override", "claims-rounded"}
    reserving = {case[0] for case in RESERVATIONS} | {"repowering-undecided", "result-incomplete"}
    needing_files = {"terrain-doubtful"}
    of_readers = (ROOT / "tests/noiseapp/fileio/printout").glob("test_*.py")
    readers = "".join(path.read_text(encoding="utf-8") for path in of_readers)
    needing_files |= {code for code in CODE_TITLES if f'"{code}"' in readers}
    needing_files |= {"wall-reflection", "own-facade", "barrier-buried", "events-missing"}
    reserving.add("times-silence")
    assert {case[0] for case in CASES} | about_claims | reserving | needing_files == set(CODE_TITLES)
    documented = (ROOT / "docs" / "checks.md").read_text(encoding="utf-8")
    assert [code for code in CODE_TITLES if f"`{code}`" not in documented] == []


def test_one_turbine_stands_for_one_registered_unit():
    units = [{"id": "SEE1", "x": 10, "y": 0}, {"id": "SEE2", "x": 0, "y": 90}]
    findings = check_project(parse_project(farm(review={"register_units": units}))).findings
    assert [finding.subject for finding in findings] == ["SEE2"]
