"""Odd but ordinary geometry, each against the plain shape that it amounts to."""

import math

import numpy as np
import pytest

from calc.project_file import parse_project
from calc.propagation.kernels import beams, facades, screens
from calc.propagation.obstacles import inside_buildings
from calc.propagation.sources import source_transfer
from calc.site import Points, Site
from tests.calc.propagation.scenes import (
    barrier,
    building,
    level,
    levels,
    rectangle,
    scene,
    source,
    transfer,
)

HALL = rectangle(0, 0, 30, 20)
SOURCES = [source([xy], id=f"Q{n}") for n, xy in enumerate([(-15, 10), (15, -12), (-8, -9), (5, -20)])]
POINTS = [(50, 10, 4), (15, 45, 4), (44, 37, 6), (25, -20, 5), (15, -30, 3), (-20, 30, 5)]


def around(**content):
    return levels(scene(SOURCES, POINTS, {"reflection_order": 2}, **content))


@pytest.mark.parametrize(
    "footprints",
    [
        pytest.param([HALL[::-1]], id="clockwise"),
        pytest.param(
            [[HALL[0], HALL[0], HALL[1], HALL[2], HALL[2], HALL[3], HALL[0]]], id="repeated vertices"
        ),
        pytest.param([[[x, 0] for x in range(31)] + HALL[2:]], id="vertices along a wall"),
        pytest.param([rectangle(0, 0, 15, 20), rectangle(15, 0, 30, 20)], id="touching"),
        pytest.param([rectangle(0, 0, 30, 10), rectangle(0, 10, 30, 20)], id="joint along the ray"),
        pytest.param([rectangle(0, 0, 12, 20), rectangle(12.01, 0, 30, 20)], id="rounded joint"),
        pytest.param([rectangle(x, 0, x + 3, 20) for x in range(0, 30, 3)], id="terrace"),
        pytest.param([rectangle(0, 0, 22, 20), rectangle(8, 0, 30, 20)], id="overlapping"),
        pytest.param([HALL, HALL], id="twice"),
        pytest.param([HALL, rectangle(5, 5, 25, 15)], id="one within the other"),
    ],
)
def test_a_hall_is_the_same_however_it_is_drawn(footprints):
    parts = [building(footprint, id=f"G{n}") for n, footprint in enumerate(footprints)]
    assert around(buildings=parts) == pytest.approx(around(buildings=[building(HALL)]), abs=1e-3)


def test_a_barrier_is_the_same_in_parts():
    whole = around(barriers=[barrier([[-5, 15], [0, 0], [30, 0]])])
    parts = [barrier([[-5, 15], [0, 0], [0, 0]], id="A"), barrier([[30, 0], [15, 0], [0, 0]], id="B")]
    assert around(barriers=parts) == pytest.approx(whole, abs=1e-3)


def test_no_sound_slips_between_a_barrier_and_the_building_that_it_meets():
    wall = barrier([[15, 20], [15, 300]], 10)
    ways = transfer(scene([source([(-15, 30)])], [(50, 30, 4)], buildings=[building(HALL)], barriers=[wall]))
    alone = transfer(scene([source([(-15, 30)])], [(50, 30, 4)], barriers=[wall]))
    assert (ways.a_bar > alone.a_bar).all()


def test_a_closed_courtyard_has_only_the_way_over_the_roof():
    block = building(rectangle(-20, -20, 20, 20), courtyards=[rectangle(-10, -10, 10, 10)])
    found = transfer(scene([source([(0, 0)], 4)], [(60, 0, 4)], {"reflection_order": 0}, buildings=[block]))
    dss, dsr, e, wavelength = math.hypot(10, 6), math.hypot(40, 6), 10, 0.68
    z = dss + e + dsr - 60
    c3 = (1 + (5 * wavelength / e) ** 2) / (1 / 3 + (5 * wavelength / e) ** 2)
    dz = 10 * math.log10(3 + 20 / wavelength * c3 * z * math.exp(-math.sqrt(dss * dsr * 60 / (2 * z)) / 2000))
    assert found.a_bar[0, 0, 3] + found.a_gr[0, 0, 3] == pytest.approx(dz)


def test_the_walls_of_a_courtyard_reflect_inwards():
    block = building(rectangle(-20, -20, 20, 20), courtyards=[rectangle(-10, -10, 10, 10)])
    found = transfer(scene([source([(-4, 0)], 4)], [(4, 0, 4)], buildings=[block]))
    images = np.array([20, 20, math.hypot(8, 20), math.hypot(8, 20)])
    ground = (1 + images**2 / (images**2 + 64)) / 1.5
    assert found.reflection[0, 0, 3] == pytest.approx(
        10 * np.log10(1 + (10**-0.1 * ground * 64 / images**2).sum()), abs=0.01
    )


@pytest.mark.parametrize(
    ("start", "end"), [((-10, 10), (10, -10)), ((-10, 0), (50, 0))], ids=["corner", "wall"]
)
def test_a_ray_that_touches_a_building_is_as_one_just_inside(start, end):
    def shifted(by):
        moved_start, moved_end = ((x, y + by) for x, y in (start, end))
        return level(
            [source([moved_start])], (*moved_end, 4), {"reflection_order": 0}, buildings=[building(HALL)]
        )

    assert shifted(0) == pytest.approx(shifted(0.0001), abs=0.05)
    assert 0 < shifted(-0.001) - shifted(0) < 5


@pytest.mark.parametrize("y", [0.1, 0.0, -0.001, -0.02])
@pytest.mark.parametrize(
    "shape", [{"points": [(12,)]}, {"points": [(5,), (25,)], "top": 9}], ids=["point", "wall"]
)
def test_a_source_on_a_wall_radiates_outwards(shape, y):
    def at(y, **content):
        points = [(x, y) for (x,) in shape["points"]]
        return levels(scene([source(points, top=shape.get("top"))], [(20, -40, 5), (20, 60, 5)], **content))[
            :, 0
        ]

    front, back = at(y, buildings=[building(HALL)])
    assert front == pytest.approx(at(-0.01)[0], abs=0.01)
    assert back == pytest.approx(at(-0.01, buildings=[building(HALL)])[1], abs=0.1)
    assert back < at(-0.01)[1] - 12


def test_a_source_exactly_on_a_roof_is_as_one_just_above():
    roof = [[source(HALL, height, "area")] for height in (10, 10.001)]
    on, above = (level(sources, (70, 30, 5), buildings=[building(HALL)]) for sources in roof)
    assert on == pytest.approx(above, abs=0.05)
    assert on < level(roof[0], (70, 30, 5)) - 3


def test_a_receiver_straight_above_a_source_hears_it_freely():
    found = transfer(
        scene([source([(-5, 5)])], [(-5, 5, 9)], {"source_method": "general"}, buildings=[building(HALL)])
    )
    assert found.a_div == pytest.approx(20 * math.log10(8) + 11)
    assert not found.a_bar.any()


def test_map_cells_on_sources_on_walls_and_in_buildings_get_finite_levels():
    sources = [
        source([(-5, 5)], 5),
        source([(-10, -5), (40, -5)], 5, id="L"),
        source(rectangle(35, 0, 45, 10), 5, "area", "A"),
    ]
    site = Site(parse_project(scene(sources, [], {"reflection_order": 2}, buildings=[building(HALL)])))
    xy = site.frame.to_local(np.indices((12, 7)).reshape(2, -1).T * 5 - [10, 5])
    cells = Points(xy, np.zeros(len(xy)), np.full(len(xy), 5.0))
    gain = source_transfer(site, site.sources, cells).gain
    assert np.isfinite(gain).all()
    assert gain.max() < -5
    assert inside_buildings(site, cells).sum() == 7 * 5


def test_no_kernel_is_compiled_twice_for_another_array_layout():
    site = Site(parse_project(scene(SOURCES, POINTS, buildings=[building(HALL)])))
    for xy in (site.receivers.xy[:1], np.asfortranarray(site.receivers.xy)):
        source_transfer(site, site.sources, Points(xy, np.zeros(len(xy)), np.full(len(xy), 5.0)))
    kernels = beams.find_pieces, facades.step_out, facades.reflector_sizes, screens.find_ways
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]
