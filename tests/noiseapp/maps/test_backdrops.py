import io
import os
import subprocess
import sys

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from rasterio import Affine

from calc.editing.conversion import convert_project
from calc.geometry.transform import transform_points
from noiseapp.maps import basemaps
from noiseapp.maps.basemaps import base_map_picture
from noiseapp.projects.services import copy_project
from noiseapp.projects.snapshots import snapshot
from tests.map_service import ATTRIBUTION, DIVIDE, map_service
from tests.terrain_files import CRS, SOUTH, WEST, geotiff

VIEW = (WEST, SOUTH, WEST + 1000, SOUTH + 800)
CORNERS = [[WEST, SOUTH + 800], [WEST + 1000, SOUTH + 800], [WEST, SOUTH]]
WORLD = f"25\n0\n0\n-25\n{WEST + 12.5}\n{SOUTH + 787.5}\n".encode()
BLUE = np.zeros((3, 32, 40), np.uint8) + np.array([0, 0, 255], np.uint8)[:, None, None]


@pytest.fixture
def service(settings, monkeypatch):
    monkeypatch.setattr(basemaps, "_unreachable_until", {})
    with map_service(settings) as server:
        yield server


def is_red(picture):
    pixels = np.asarray(Image.open(io.BytesIO(picture.image)))
    return pixels[..., 0] > pixels[..., 2]


def test_the_picture_covers_the_bounds(service):
    picture = base_map_picture(CRS, VIEW, (100, 80))
    assert is_red(picture).sum(axis=1).tolist() == [50] * 80
    assert picture.attribution == ATTRIBUTION
    assert {"map": "amt", "LAYERS": "grau", "CRS": CRS}.items() <= service.requests[0].items()


def test_a_system_that_the_service_lacks_is_warped(service):
    x, y = transform_points([DIVIDE, SOUTH], CRS, "EPSG:31467").xy[0]
    red = is_red(base_map_picture("EPSG:31467", (x - 500, y - 500, x + 500, y + 500), (200, 200)))
    for row in (10, 100, 190):
        edge = x - 500 + 5 * red[row].sum(), y + 500 - 5 * (row + 0.5)
        assert transform_points(edge, "EPSG:31467", CRS).xy[0, 0] == pytest.approx(DIVIDE, abs=6)


def test_gauss_krueger_is_asked_for_north_first(service, settings):
    settings.BASE_MAPS["amt"]["systems"] = ["EPSG:31467"]
    base_map_picture("EPSG:31467", (3_400_000, 5_600_000, 3_401_000, 5_602_000), (10, 20))
    assert service.requests[0]["BBOX"] == "5600000,3400000,5602000,3401000"


@pytest.mark.parametrize(
    ("answer", "requests"),
    [((200, b"<ServiceException/>"), 2), ((400, b""), 2), ((503, b""), 1), ((302, b""), 1)],
)
def test_a_failing_service_gives_no_picture_and_is_left_alone_while_down(service, answer, requests):
    service.answer = answer
    assert [base_map_picture(CRS, VIEW, (10, 8)) for _ in range(2)] == [None, None]
    assert len(service.requests) == requests


def test_a_service_that_is_gone_gives_no_picture(service):
    service.shutdown()
    service.server_close()
    assert base_map_picture(CRS, VIEW, (10, 8)) is None


def test_local_metres_ask_no_service(service):
    assert (base_map_picture(None, VIEW, (10, 8)), service.requests) == (None, [])


def test_the_browser_gets_pictures_through_the_server(service, planner_client):
    assert planner_client.get(reverse("api:base-maps")).json()[0]["name"] == "Amtskarte"
    view = {
        "crs": CRS,
        "width": 10,
        "height": 8,
        **dict(zip(("west", "south", "east", "north"), VIEW, strict=True)),
    }
    url = reverse("api:base-map-picture", args=["amt"])
    assert planner_client.get(url, view)["Content-Type"] == "image/jpeg"
    assert planner_client.get(url, view | {"crs": "EPSG:4326"}).status_code == 400
    assert planner_client.get(url.replace("amt", "other"), view).status_code == 404
    service.answer = (503, b"")
    assert planner_client.get(url, view).status_code == 204


OWN = {
    "NOISEAPP_WMS_URL": "https://wms.example.org/",
    "NOISEAPP_WMS_LAYERS": "a",
    "NOISEAPP_WMS_ATTRIBUTION": "©",
}


@pytest.mark.parametrize(
    ("variables", "offered"),
    [
        ({}, "basemap-grau basemap topplus"),
        (OWN, "custom basemap-grau basemap topplus"),
        (OWN | {"NOISEAPP_BASE_MAPS": "topplus, custom"}, "topplus custom"),
        (OWN | {"NOISEAPP_BASE_MAPS": "none"}, ""),
    ],
)
def test_the_environment_chooses_the_services(variables, offered):
    script = "from noiseapp.maps.settings import BASE_MAPS; print(*BASE_MAPS)"
    environment = {key: value for key, value in os.environ.items() if not key.startswith("NOISEAPP_")}
    listed = subprocess.run([sys.executable, "-c", script], env=environment | variables, capture_output=True)
    assert (listed.returncode, listed.stdout.decode().strip()) == (0, offered)


def picture_file(kind):
    content = io.BytesIO()
    Image.new("RGB", (40, 32), "blue").save(content, kind)
    return content.getvalue()


@pytest.fixture
def add_plan(planner_client):
    def send(project, files):
        sent = [SimpleUploadedFile(name, content) for name, content in files.items()]
        return planner_client.post(reverse("api:plans", args=[project.pk]), {"files": sent})

    return send


PLANS = {
    "geotiff": {"plan.tif": geotiff(BLUE)},
    "palette": {"plan.tif": geotiff(np.ones((32, 40), np.uint8), colours={1: (0, 0, 255)})},
    "png": {"plan.png": picture_file("PNG"), "plan.pgw": WORLD},
    "jpeg with commas": {"PLAN.JPG": picture_file("JPEG"), "PLAN.JGW": WORLD.replace(b".", b",")},
    "tiff with zone": {"plan.tif": picture_file("TIFF"), "plan.tfw": WORLD.replace(b"\n255", b"\n33255")},
}


@pytest.mark.parametrize("form", PLANS)
def test_a_plan_lies_where_its_georeference_says(site, add_plan, planner_client, form):
    plan = add_plan(site, PLANS[form]).json()
    assert np.array(plan["corners"]) == pytest.approx(np.array(CORNERS), abs=0.01)
    content = planner_client.get(reverse("api:plan-picture", args=[site.pk, plan["id"]])).getvalue()
    assert Image.open(io.BytesIO(content)).convert("RGB").getpixel((5, 5)) == pytest.approx(
        (0, 0, 255), abs=4
    )


def test_a_plan_follows_into_a_variant_in_another_system(site, add_plan, planner_client):
    plan = add_plan(site, PLANS["png"]).json()
    converted = convert_project(snapshot(site), "EPSG:25832").project
    variant = copy_project(project=site, user=None, name="Zone 32", document=converted)
    (inherited,) = planner_client.get(reverse("api:plans", args=[variant.pk])).json()
    assert inherited["corners"] == pytest.approx(transform_points(CORNERS, CRS, "EPSG:25832").xy, abs=0.01)
    assert planner_client.delete(reverse("api:plan", args=[variant.pk, plan["id"]])).status_code == 404
    assert planner_client.delete(reverse("api:plan", args=[site.pk, plan["id"]])).status_code == 204


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"plan.png": picture_file("PNG")}, "Georeferenz fehlt"),
        ({"plan.pgw": WORLD}, "genau ein Bild"),
        ({"plan.png": picture_file("PNG"), "plan.pgw": b"1\n2\n"}, "sechs Zahlen"),
        ({"plan.png": picture_file("PNG"), "plan.pgw": b"0 0 0 0 1 1"}, "Pixelgröße"),
        ({"plan.png": picture_file("PNG")[:60], "plan.pgw": WORLD}, "kein lesbares Bild"),
        ({"plan.tif": b"<VRTDataset/>"}, "kein lesbares Bild"),
        ({"plan.tif": geotiff()}, "Höhen gehören"),
        (
            {"plan.tif": geotiff(BLUE, Affine(1, 0, 400_000, 0, -1, 5_500_000))},
            "Stimmt das Koordinatensystem",
        ),
    ],
)
def test_a_bad_plan_is_refused(site, add_plan, files, cause):
    refused = add_plan(site, files)
    assert refused.status_code == 400
    assert cause in refused.json()["detail"]
    assert not site.plans.exists()


def test_a_password_in_the_address_is_sent_as_basic_authentication(service, settings):
    own = settings.BASE_MAPS["amt"]
    own["url"] = own["url"].replace("//", "//amt:ge%2Fheim@")
    assert base_map_picture(CRS, VIEW, (10, 8)) is not None
    assert service.authorization == "Basic YW10OmdlL2hlaW0="
