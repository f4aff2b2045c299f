"""What a new user does first, in a browser, against an installation that is not this checkout."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.reports.reading import pdf_lines
from tests.support import LYING_HEIC, PASSWORD
from tests.terrain_files import geotiff, site_data

# Twice the server's threads, so that each of them converts.
REPEATS = 16


def create_the_first_account(page):
    page.goto("/")
    page.get_by_label("Büro oder Behörde").fill("Planungsbüro")
    page.get_by_label("Ihr Name").fill("Bearbeitung")
    page.get_by_label("E-Mail-Adresse").fill("buero@example.org")
    page.get_by_label("Passwort", exact=True).fill(PASSWORD)
    page.get_by_label("Passwort wiederholen").fill(PASSWORD)
    page.get_by_role("button", name="Konto anlegen").click()


def open_stralendorf(page):
    page.get_by_role("button", name="Windpark Stralendorf öffnen").click()
    expect(_night_level(page)).to_have_text("40,4")
    return re.search(r"/projekte/([^/]+)/", page.url)[1]


def convert_to_gauss_krueger(page, project, with_grid):
    note = f"({'mit dem' if with_grid else 'ohne das'} Gitter BeTA2007)"
    answers = [
        page.request.get(f"/projekte/{project}/editor/umrechnung/?crs=EPSG:31468") for _ in range(REPEATS)
    ]
    assert [answer.status for answer in answers] == REPEATS * [200]
    assert len({answer.text() for answer in answers}) == 1

    page.get_by_text("Projekt", exact=True).click()
    page.get_by_role("button", name="Koordinatensystem umrechnen").click()
    page.get_by_label("Neues System").select_option("EPSG:31468")
    expect(page.get_by_role("dialog")).to_contain_text(note)
    page.get_by_role("button", name="Abbrechen").click()


def export_geojson(page, project):
    exported = page.request.get(f"/projekte/{project}/export/turbines.geojson")
    assert exported.ok, exported.text()
    longitude, latitude = exported.json()["features"][0]["geometry"]["coordinates"][:2]
    assert (longitude, latitude) == pytest.approx((11.307081, 53.543333), abs=1e-6)


def write_the_gutachten(page, project):
    photo = {"name": "IMG.HEIC", "mimeType": "image/heic", "buffer": LYING_HEIC.read_bytes()}
    _post(page, f"projects/{project}/files/", multipart={"kind": "photo", "file": photo})
    page.get_by_role("link", name="Gutachten", exact=True).click()
    page.get_by_role("button", name="Gutachten erstellen").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF herunterladen").click()
    # IO1's row of the summary: the limit at night, the level and the rated level.
    assert any(re.match(r"IO1 .*\b40 40,4 40\b", line) for line in pdf_lines(Path(download.value.path())))


def calculate_on_terrain(page):
    site = site_data(settings={"turbine_method": "alternative"})
    project = _post(page, "projects/", data=site)["id"]
    page.goto(f"/projekte/{project}/gelaende/")
    tile = {"name": "dgm.tif", "mimeType": "image/tiff", "buffer": geotiff()}
    page.get_by_label("Kacheln oder ZIP-Archive").set_input_files(tile)
    page.get_by_role("button", name="Hochladen").click()
    expect(page.locator("#profile")).to_contain_text("Gelände 56,0 m")
    page.goto(f"/projekte/{project}/editor/")
    expect(_night_level(page)).to_have_text("35,8")


def _night_level(page):
    return page.get_by_role("grid", name="Ergebnisse").locator("tr[data-id=IO1] [data-key=total]")


def _post(page, path, **content):
    (token,) = [cookie["value"] for cookie in page.context.cookies() if cookie["name"] == "csrftoken"]
    answer = page.request.post(f"/api/v1/{path}", headers={"X-CSRFToken": token}, **content)
    assert answer.ok, answer.text()
    return answer.json()
