import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.basics.levels import energy_sum
from calc.engine import calculate
from calc.explanation.trace import trace
from calc.project_file import parse_project
from calc.site import Site
from tests.calc.propagation.scenes import barrier, building, rectangle, scene, source
from tests.support import example, project, receiver, turbine


def yard():
    walls = [barrier([[-30, 30], [70, 30]], 9, "Nord"), barrier([[35, -3], [35, 3]], 2, "Zaun")]
    return scene(
        [source([(0, 0)])], [(40, 0, 4)], buildings=[building(rectangle(10, -5, 20, 8))], barriers=walls
    )


def test_the_rays_show_where_the_sound_goes_and_add_up_to_the_path():
    site = Site(parse_project(yard()))
    found = trace(site, "Q", "IO1", "night")
    rays = {ray.kind: ray for ray in found.rays}
    plans = {kind: np.array(ray.points)[1:-1, :2].round(6).tolist() for kind, ray in rays.items()}
    assert plans == {
        "reflected": [[20, 30]],
        "direct": [[10, 0], [20, 0]],
        "left": [[10, 8], [20, 8]],
        "right": [[10, -5], [20, -5]],
    }
    assert (found.rays[0].reflectors, found.rays[0].screened, rays["left"].screened) == (
        ["Nord"],
        False,
        True,
    )
    assert energy_sum([ray.level for ray in found.rays]) == pytest.approx(found.level)
    assert found.level == pytest.approx(calculate(site.project).receivers[0].paths[-1].level)


def test_the_section_has_the_obstacles_and_the_string():
    section = trace(Site(parse_project(yard())), "Q", "IO1", "night").section
    assert [(o.id, o.kind, o.start, o.end, o.top) for o in section.obstacles] == [
        ("G", "building", 10, 20, 10),
        ("Zaun", "barrier", 35, 35, 2),
    ]
    assert np.array(section.string) == pytest.approx(np.array([(0, 1), (10, 10), (20, 10), (40, 4)]))
    assert section.terrain == [(0, 0), (40, 0)]


def test_every_source_of_rieden_traces_to_its_path_level():
    site = Site(example("rieden"))
    for path in calculate(site.project).receiver("IO1").paths:
        if path.period == "night":
            found = trace(site, path.source, "IO1", "night")
            assert found.level == pytest.approx(path.level)
            assert found.rays[0].points[-1] == pytest.approx((628922.72, 5274637.58, 807.5))


def test_a_turbine_has_a_trace_with_its_reflection():
    barn = building(rectangle(810, -15, 825, 15), 12)
    site = Site(project(turbines=[turbine()], receivers=[receiver(x=800)], buildings=[barn]))
    found = trace(site, "W1", "IO1", "night")
    assert [ray.kind for ray in found.rays] == ["direct", "reflected"]
    assert found.level == pytest.approx(calculate(site.project).receivers[0].paths[-1].level)


@pytest.mark.parametrize(
    ("ids", "message"),
    [
        (("X", "IO1"), "„X“: Die Quelle gibt es nicht"),
        (("Q", "X"), "„X“: Den Immissionsort"),
        (("Q", "IO1"), "nicht in Betrieb"),
    ],
)
def test_what_cannot_be_traced_is_named(ids, message):
    data = yard()
    data["sources"][0]["night"] = None
    with pytest.raises(InputError, match=message):
        trace(Site(parse_project(data)), *ids, "night")
