"""Times by the clock, events, and the library of sources."""

import math

import pytest

from calc.assessment.judgement import judge
from calc.basics.errors import InputError
from calc.emission.clock import window
from calc.emission.elements import all_sources
from calc.emission.library import LIBRARY
from calc.emission.sources import derive, peak_step, source_power
from calc.engine import calculate
from calc.project import PERIODS
from calc.project.clock import Times
from calc.project_file import parse_project
from tests.calc.commercial.test_modelling import case
from tests.commercial import box, hall, parsed, source
from tests.support import point_source, project, receiver

POINTS = {"point": [[0, 0]], "line": [[0, 0], [10, 0]], "wall": [[0, 0], [4, 0]], "area": box()}


def as_calculated(**content):
    return all_sources(project(**content))


@pytest.mark.parametrize(
    ("weekday", "sunday", "expected"),
    [
        (["06:00-22:00"], [], [(16, 3), (0, 0), (0, 0)]),
        (["7 bis 20 Uhr"], ["8-14"], [(13, 0), (6, 2), (0, 0)]),
        (["5:30–12", "11-21.30"], [], [(15.5, 2.5), (0, 0), (0.5, 0)]),
        (["22:45-23:15"], [], [(0, 0), (0, 0), (0.25, 0)]),
        (["21-7"], [], [(2, 2), (1, 1), (1, 0)]),
        (["0-24"], ["0-24"], [(16, 3), (16, 7), (1, 0)]),
    ],
)
def test_the_clock_gives_the_hours_and_rest_hours_of_each_period(weekday, sunday, expected):
    assert [tuple(window(Times(weekday=weekday, sunday=sunday), period)) for period in PERIODS] == expected


@pytest.mark.parametrize("span", ["6", "25-26", "6:61-8", "8-8", "morgens"])
def test_a_span_that_is_none_is_refused(span):
    with pytest.raises(InputError, match=f"Q1.*{span}"):
        project(sources=[source(times={"weekday": [span]})])


def test_own_times_come_before_the_groups_and_those_before_the_plants_which_spare_neighbours():
    shared = [{"weekday": ["7-20"]}, {"group": "Hof", "weekday": ["6-8"]}]
    sources = [
        point_source("Eigen", group="Hof", times={"weekday": ["10-11"]}),
        point_source("Gruppe", group="Hof"),
        point_source("Betrieb"),
        point_source("Nachbar", role="existing"),
    ]
    found = as_calculated(
        sources=sources, operating_times=shared, buildings=[hall(footprint=box(50, 0, 60, 9))]
    )
    assert [(s.day.hours, s.day.rest_hours) for s in found[:5]] == [
        (1, 0),
        (2, 1),
        (13, 0),
        (None, None),
        (13, 0),
    ]
    assert [s.id for s in found if s.night or s.emission("sunday")] == ["Nachbar"]


def test_times_that_reach_into_the_night_or_the_sunday_take_the_events_there():
    lorry = source("line", POINTS["line"], {"kind": "lorry", "events": 8}, sunday=None)
    (found,) = as_calculated(sources=[lorry | {"times": {"weekday": ["5-9"], "sunday": ["6-10"]}}])
    counts = [(e.events, e.rest_events) for e in map(found.emission, PERIODS)]
    assert counts == [(8, 3), (8, 6), (2, 0)]


def test_cooling_that_the_plants_times_switch_off_is_reserved():
    content = {"sources": [point_source(name="Verflüssiger")], "receivers": [receiver()]}
    document = project(**content, operating_times=[{"weekday": ["6-22"]}])
    assert [entry.code for entry in judge(document, calculate(document)).reservations] == ["times-silence"]


def test_an_events_level_without_a_count_at_night_is_one_event_and_reserved():
    data = case("6")
    document = parse_project(data)
    ramp = all_sources(document)[3]
    assert (ramp.night.events, source_power(ramp, "night").lwa) == (1, pytest.approx(70))
    result = calculate(document, paths=False)
    assert ("events-missing", "Q4") in [(r.code, r.subject) for r in judge(document, result).reservations]
    data["sources"][3]["night"]["events"] = 40
    assert source_power(all_sources(parse_project(data))[3], "night").lwa == pytest.approx(86.02, abs=0.01)


def from_library(name, **fields):
    entry = next(entry for entry in LIBRARY if entry.name == name)
    own = {"lwa_max": entry.lwa_max, "presets": entry.presets, **fields}
    return source(entry.shape, POINTS[entry.shape], entry.emission, entry.height, entry.top, **own)


def test_every_entry_of_the_library_is_a_sound_source_with_a_peak_and_an_origin():
    for entry in LIBRARY:
        made = parsed(from_library(entry.name))
        assert peak_step(made).origin, entry.name
        assert any(step.origin for step in derive(made, "weekday").steps), entry.name
    assert len({entry.id for entry in LIBRARY}) == len(LIBRARY)


@pytest.mark.parametrize(
    ("name", "lwa"),
    [
        ("Kundenparkplatz, Discounter", 63 + 3 + 4 + 2.5 * math.log10(110 - 9) + 10 * math.log10(170)),
        ("Öffnung einer Tiefgarage", 50 + 10 * math.log10(6) + 10),
        ("Personen, gehobenes Sprechen, sitzend", 70 + 10 + 9.5 - 4.5),
        ("Einkaufswagenbox, Metallkörbe", 72 + 10 * math.log10(1000 / 16)),
    ],
)
def test_the_library_follows_its_formulas(name, lwa):
    assert source_power(parsed(from_library(name)), "weekday").lwa == pytest.approx(lwa)


def test_shorter_opening_hours_lose_none_of_a_shops_cars():
    name = "Kundenparkplatz, Discounter"
    (short,) = as_calculated(sources=[from_library(name, times={"weekday": ["8-20"]})])
    whole_day = source_power(parsed(from_library(name)), "weekday")
    assert source_power(short, "weekday").lwa == pytest.approx(whole_day.lwa)


def test_a_value_loses_its_dagger_once_it_is_confirmed():
    def daggers(**fields):
        made = parsed(from_library("Einkaufswagenbox, Metallkörbe", **fields))
        return [step.unverified for step in (derive(made, "weekday").steps[0], peak_step(made))]

    assert daggers() == [True, True]
    assert daggers(confirmed=["trolleys-metal"]) == [False, True]
