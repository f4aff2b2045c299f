import itertools
import math
import re
from types import SimpleNamespace

import numpy as np
import pytest
from defusedxml import ElementTree

from calc.engine import calculate
from reports.figures.canvas import text_size
from reports.figures.frame import Section
from reports.figures.noise_maps import NoiseMaps
from reports.figures.plans import Plan
from reports.typeface import MM_PER_POINT
from tests.reports.cases import farm, picture
from tests.support import example, receiver, turbine

SVG = "{http://www.w3.org/2000/svg}"


def texts(sketch):
    """Each horizontal text with its box in mm, from the top left."""
    found = []
    for element in ElementTree.fromstring(sketch.svg()).iter(f"{SVG}text"):
        if "rotate(-90" not in element.get("transform"):
            size = float(re.search(r"([\d.]+)px", element.get("style"))[1])
            x, y = (float(element.get(axis)) * MM_PER_POINT for axis in "xy")
            width, height = text_size(element.text, size, "600" in element.get("style"))
            found.append((element.text, (x, y - 0.75 * height, x + width, y + 0.2 * height)))
    return found


@pytest.mark.parametrize("name", ["stralendorf", "rieden"])
def test_every_object_is_labelled_and_no_labels_collide(name):
    project = example(name)
    sketch = Plan(project).sources(["planned"]) if project.sources else Plan(project).site()
    found = texts(sketch)
    assert {item.id for item in (*project.turbines, *project.sources)} <= {text for text, _ in found}
    for (first, a), (second, b) in itertools.combinations(found, 2):
        assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1]), (first, second)


def test_labels_without_room_are_counted():
    crowd = farm(turbine(x=9000), receivers=[receiver(f"IO{n}", x=n % 10, y=n // 10) for n in range(80)])
    found = [text for text, _ in texts(Plan(crowd).site())]
    left_out = re.search(r"(\d+) Beschriftungen aus Platzgründen", " ".join(found))
    assert int(left_out[1]) + sum(text.startswith("IO") for text in found) == 80


def test_a_plan_is_printed_at_the_scale_that_it_states():
    found = dict(texts(Plan(farm(turbine("W1", x=1000), turbine("W2", x=3000))).site()))
    assert any(text.startswith("Maßstab 1:25 000 ") for text in found)
    assert found["W2"][0] - found["W1"][0] == pytest.approx(2000 / 25, abs=0.01)


def test_a_section_holds_its_points():
    points = np.random.default_rng(1).uniform(0, 1, (20, 5, 2)) * np.geomspace(1, 50_000, 20)[:, None, None]
    for cloud in points:
        west, south, east, north = Section.holding(cloud, 165).bounds
        assert (cloud > (west, south)).all() and (cloud < (east, north)).all()


def test_a_base_map_is_asked_for_the_section_and_credited():
    asked = []

    def provider(crs, bounds, pixels):
        asked.append((crs, (bounds[2] - bounds[0]) / (bounds[3] - bounds[1]), pixels[0] / pixels[1]))
        return SimpleNamespace(image=picture(pixels, "PNG"), attribution="© Kartenamt")

    svg = Plan(example("stralendorf"), base_map=provider).site().svg().decode()
    ((crs, shape, pixel_shape),) = asked
    assert crs == "EPSG:25833" and shape == pytest.approx(pixel_shape, rel=0.002)
    assert "Karte: © Kartenamt" in svg and "<image" in svg
    assert "<image" not in Plan(example("stralendorf"), base_map=lambda *request: None).site().svg().decode()


def test_an_isophone_lies_where_a_receiver_has_its_level():
    project = farm(turbine(x=0, y=1000), receivers=[receiver(x=0, y=0), receiver("IO2", x=0, y=2000)])
    found = texts(NoiseMaps(Plan(project), None).isophone_map("night", "additional"))
    boxes = dict(found)
    metres_per_mm = 2000 / (boxes["IO1"][1] - boxes["IO2"][1])
    # The turbine's label starts 2.25 mm to its right, at its height.
    centre = (boxes["W1"][0] - 2.25, (boxes["W1"][1] + boxes["W1"][3]) / 2)
    for level in ("40", "45"):
        left, top, right, bottom = boxes[level]
        distance = math.dist(centre, ((left + right) / 2, (top + bottom) / 2)) * metres_per_mm
        there = calculate(farm(turbine(x=distance))).receivers[0].periods["night"].total
        assert there == pytest.approx(int(level), abs=0.1)
