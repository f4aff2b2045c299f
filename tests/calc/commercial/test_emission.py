import math

import pytest
from pytest import approx

from calc.emission.derivation import runs
from calc.emission.doubts import doubts
from calc.emission.presets import PRESETS, unverified_presets
from calc.emission.roads import road_power_per_metre
from calc.emission.sources import derive, peak_step, source_power
from calc.project import PERIODS
from calc.project.emissions import TrafficFlow
from calc.project_file import dump_project, parse_project
from calc.site import Site
from tests.commercial import box, gate, hall, parsed, source
from tests.support import example, expected, project

LINE = [[0, 0], [60, 0], [60, 40]]
FLAT_SPECTRUM = [80] * 8
PARKING = {"kind": "parking", "units": 10, "movements": 1, "k_pa": 0, "k_i": 4}
INTERIOR = {"kind": "interior", "level": 80, "insulation": 25, "diffusivity": -4}
EMISSIONS = [
    ("point", [[0, 0]], {"kind": "power", "lwa": 90, "correction": -2}, 88),
    ("point", [[0, 0]], {"kind": "power", "octaves": FLAT_SPECTRUM}, 89.03),
    ("line", LINE, {"kind": "power", "lwa": 90}, 90),
    ("line", LINE, {"kind": "power", "lwa": 60, "per": "metre"}, 80),
    ("area", box(0, 0, 50, 20), {"kind": "power", "lwa": 60, "per": "square_metre"}, 90),
    ("area", [*box(0, 0, 50, 20), [0, 0]], INTERIOR, 81),
    ("point", [[0, 0]], INTERIOR | {"area": 10}, 61),
    ("area", box(), PARKING, 77),
    ("area", box(), PARKING | {"units": 109, "movements": 100 / 109, "k_surface": 2.5}, 94.5),
    ("area", box(), PARKING | {"units": 1000, "movements": 0.1, "spaces_per_unit": 0.109}, 92),
    ("line", LINE, {"kind": "moving", "lwa": 93, "speed": 10, "events": 16}, 73),
    ("line", LINE, {"kind": "lorry", "events": 16}, 83),
    ("line", LINE, {"kind": "lorry", "events": 160, "reversing": True}, 96),
    ("line", LINE, {"kind": "road", "cars": 10, "speed": 30}, 79.72),
]


def test_riedens_sources_have_their_printed_power():
    site, printed = Site(example("rieden")), expected("rieden")
    sources = {source.id: source for source in site.sources}
    assert len(printed["sources"]) == len(sources) == 43
    for row in printed["sources"]:
        for period in ("weekday", "night"):
            power = source_power(sources[row["id"]], period, site.frame.scale)
            wanted = row[period] and approx(row[period], abs=printed["tolerance"]["emission"])
            assert (power and power.lwa) == wanted, (row["id"], period)


@pytest.mark.parametrize(("kind", "points", "emission", "lwa"), EMISSIONS)
def test_each_kind_of_emission_has_its_worked_power(kind, points, emission, lwa):
    assert source_power(parsed(source(kind, points, emission)), "weekday").lwa == approx(lwa, abs=0.005)


@pytest.mark.parametrize(("kind", "points", "emission", "_"), EMISSIONS)
def test_the_steps_of_a_derivation_add_up_to_the_power_that_is_used(kind, points, emission, _):
    derivation = derive(parsed(source(kind, points, emission, k_t=3, k_i=2)), "sunday")
    running, totals = 0, {}
    for step in derivation.steps:
        running += step.value * (step.kind == "term")
        if step.kind == "total":
            assert step.value == approx(running)
            totals[step.symbol] = step.value
    assert totals["L_{WA,r}"] == approx(derivation.power.lwa)
    assert running == approx(derivation.power.lwa + derivation.power.rest_surcharge)


def test_a_wall_radiates_from_its_face_and_lengths_are_ground_lengths():
    wall = parsed(source("wall", LINE, INTERIOR, height=2, top=12))
    assert source_power(wall, "weekday").lwa == approx(81)
    assert source_power(wall, "weekday", scale=2).lwa == approx(81 - 10 * math.log10(2))


def test_insulation_by_octave_shapes_the_spectrum():
    emission = INTERIOR | {"level": None, "octaves": FLAT_SPECTRUM, "area": 100}
    power = source_power(parsed(source(day=emission | {"insulation": list(range(10, 50, 5))})), "weekday")
    assert power.has_spectrum
    assert power.bands == approx([86, 81, 76, 71, 66, 61, 56, 51])


@pytest.mark.parametrize(("vehicle", "level"), [("cars", 49.72), ("lorries", 56.63), ("articulated", 60.97)])
def test_one_vehicle_an_hour_at_30_has_the_rls_19_power(vehicle, level):
    assert road_power_per_metre(TrafficFlow(**{vehicle: 1}), 30) == approx(level, abs=0.005)


def test_lorries_may_have_their_own_speed():
    assert road_power_per_metre(TrafficFlow(lorries=1), 100, 30) == approx(56.63, abs=0.005)


@pytest.mark.parametrize(
    ("time", "correction", "weekday_rest", "sunday_rest"),
    [
        ({}, 0, 1.93, 3.63),
        ({"hours": 16, "rest_hours": 3}, 0, 1.93, 3.63),
        ({"hours": 8}, -3.01, 0, 0),
        ({"hours": 12, "rest_hours": 0}, -1.25, 0, 2.42),
        ({"hours": 14}, -0.58, 0.84, 3.15),
        ({"hours": 2, "rest_hours": 2}, -9.03, 6, 6),
        ({"events": 160}, 10, 0, 0),
        ({"events": 160, "rest_events": 30}, 10, 1.93, 1.93),
    ],
)
def test_time_and_rest_periods_also_on_a_sunday_as_by_day(time, correction, weekday_rest, sunday_rest):
    timed = parsed(source(day={"kind": "power", "lwa": 90, **time}))
    for period, rest in (("weekday", weekday_rest), ("sunday", sunday_rest)):
        power = source_power(timed, period)
        assert (power.lwa, power.rest_surcharge) == approx((90 + correction, rest), abs=0.005)


@pytest.mark.parametrize(("time", "lwa"), [({}, 90), ({"hours": 0.1}, 80), ({"events": 10}, 100)])
def test_the_night_is_its_loudest_hour(time, lwa):
    power = source_power(parsed(source(night={"kind": "power", "lwa": 90, **time})), "night")
    assert (power.lwa, power.rest_surcharge) == approx((lwa, 0))


@pytest.mark.parametrize(
    "emission",
    [
        {"kind": "power", "lwa": 90, "hours": 0},
        {"kind": "lorry", "events": 0},
        {"kind": "lorry", "events": 5e-324},
        PARKING | {"movements": 0},
        {"kind": "road", "speed": 50},
    ],
)
def test_a_source_that_never_runs_is_silent(emission):
    assert [derive(parsed(source("line", LINE, emission)), period) for period in PERIODS] == [None] * 3


def test_a_null_sunday_is_silent_and_an_omitted_one_is_as_by_day_also_after_writing():
    opening = gate(open_day={"hours": 1})
    halls = [
        hall("A", box(100, 0, 140, 20), openings=[opening]),
        hall("B", box(200, 0, 240, 20), sunday=None, openings=[opening | {"open_sunday": None}]),
    ]
    first = project(sources=[source(), source(id="Q2", sunday=None)], buildings=halls)
    assert parse_project(dump_project(first)) == first
    assert [source_power(s, "sunday") is None for s in first.sources] == [False, True]


def test_a_preset_names_its_origin_only_while_its_values_hold():
    chosen = {"presets": ["parking-staff", "surface-gravel", "peak-air-brake"], "lwa_max": 108}
    gravel = source("area", box(), PARKING | {"k_surface": 2.5}, **chosen)
    steps = {step.symbol: step for step in derive(parsed(gravel), "weekday").steps}
    assert "Parkplatzlärmstudie" in steps["K_{PA}"].origin
    assert (steps["K_{PA}"].unverified, steps["K_{StrO}"].unverified) == (False, True)
    assert peak_step(parsed(gravel)).unverified
    assert [p.id for p in unverified_presets(project(sources=[gravel]))] == [
        "surface-gravel",
        "peak-air-brake",
    ]

    edited = source("area", box(), PARKING | {"k_surface": 2}, **chosen | {"lwa_max": 105})
    steps = {step.symbol: step for step in derive(parsed(edited), "weekday").steps}
    assert (steps["K_{StrO}"].origin, peak_step(parsed(edited)).origin) == (None, None)
    assert unverified_presets(project(sources=[edited])) == []


@pytest.mark.parametrize("preset", PRESETS.values(), ids=PRESETS)
def test_every_preset_gives_a_valid_source_that_cites_it(preset):
    base = {
        "power": {},
        "parking": PARKING,
        "surface": PARKING,
        "shop": PARKING,
        "garage": {"units": 10, "movements": 1, "area": 6},
        "people": {"people": 10},
        "lorry": {"kind": "lorry", "events": 1},
        "moving": {"speed": 8, "events": 1},
        "diffusivity": INTERIOR | {"area": 1},
    }
    fields = dict(preset.values) if preset.topic == "peak" else {"day": base[preset.topic] | preset.values}
    taken = parsed(source("line", LINE, presets=[preset.id], **fields))
    steps = [*derive(taken, "weekday").steps, peak_step(taken)]
    assert any(preset.label in step.origin for step in steps if step and step.origin)


def test_only_riedens_forklift_looks_like_a_total_entered_per_metre():
    found = {s.id: doubts(s) for s in example("rieden").sources if doubts(s)}
    assert list(found) == ["LIQi001"]
    assert "17,4 dB zu laut" in found["LIQi001"][0].message


@pytest.mark.parametrize(("lwa", "codes"), [(89.0, []), (92, ["spectrum-sum"])])
def test_octaves_win_over_a_total_and_a_contradiction_is_reported(lwa, codes):
    both = parsed(source(day={"kind": "power", "lwa": lwa, "octaves": FLAT_SPECTRUM}))
    assert source_power(both, "weekday").lwa == approx(89.03, abs=0.005)
    assert [doubt.code for doubt in doubts(both)] == codes


def test_steps_read_as_german_with_subscripts():
    steps = derive(parsed(source(day={"kind": "power", "lwa": 90, "hours": 2.5}, k_t=3)), "weekday").steps
    assert [step.text for step in steps] == ["90,0", "90,0", "+3,0", "2,5", "−8,1", "84,9"]
    assert runs("L_{WA} + K_{T}") == [("L", False), ("WA", True), (" + K", False), ("T", True)]
