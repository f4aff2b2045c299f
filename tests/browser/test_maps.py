import io
import threading

import numpy as np
import pytest
from django.urls import reverse
from PIL import Image
from playwright.sync_api import expect

from calc.project_file import parse_project
from noiseapp.maps import basemaps, handlers
from noiseapp.maps.models import NoiseMap
from noiseapp.projects.services import create_project
from tests.browser.accessibility import assert_accessible
from tests.browser.workbench import Workbench
from tests.map_service import ATTRIBUTION, DIVIDE, map_service
from tests.support import receiver, turbine
from tests.terrain_files import SOUTH, WEST, esri, heights, site_data, xyz


@pytest.fixture
def make_site(organisation, planner):
    def make(**content):
        document = parse_project(site_data(**content))
        return create_project(organisation=organisation, user=planner, document=document)

    return make


def start_map(page, **choices):
    page.get_by_text("Lärmkarte", exact=True).click()
    form = page.locator(".map-order")
    for label, option in choices.items():
        form.get_by_label(label, exact=True).select_option(label=option)
    form.get_by_role("button", name="Karte berechnen").click()


def colour_at(page, x, y):
    point = page.evaluate("([x, y]) => workbench.map.latLngToContainerPoint([y, x])", [x, y])
    shot = Image.open(io.BytesIO(page.locator(".leaflet-container").screenshot()))
    return shot.convert("RGB").getpixel((point["x"], point["y"]))


def upload(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_isophones_and_the_impact_area_follow_the_project(page, make_site):
    bench = Workbench(page, make_site())
    bench.look_at(WEST + 100, SOUTH + 100, zoom=-2)
    legend = page.get_by_role("group", name="Legende der Lärmkarte")
    start_map(page, Zeitraum="Nacht", Belastung="Vorbelastung")
    expect(page.locator(".map-order").get_by_role("alert")).to_contain_text("keine Quelle")
    assert_accessible(page)
    page.keyboard.press("Escape")

    start_map(page, Belastung="Gesamtbelastung")
    expect(page.locator(".isophone-label").get_by_text("45", exact=True).first).to_be_visible()
    expect(legend).to_contain_text("Gesamtbelastung Nacht")
    start_map(page, Karte="Einwirkungsbereich")
    expect(legend).to_contain_text("EWB 45 (MI): über 35")

    bench.type("turbines", "W1", "hub_height", "100")
    expect(legend.get_by_text("veraltet")).to_have_count(2)
    legend.get_by_role("button", name="Neu berechnen").first.click()
    expect(legend.get_by_text("veraltet")).to_have_count(1)

    page.reload()
    expect(legend.get_by_text("veraltet")).to_have_count(1)
    page.get_by_text("Lärmkarte", exact=True).click()
    page.get_by_role("button", name="Karten und Downloads").click()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="GeoTIFF").first.click()
    assert download.value.path().read_bytes().startswith(b"II*")


def test_a_running_map_can_be_cancelled(page, make_site, monkeypatch):
    cancelled, compute = threading.Event(), handlers.compute_layers

    def held_halfway(*arguments):
        arguments[-1](0.5)
        cancelled.wait(60)
        return compute(*arguments)

    monkeypatch.setattr(handlers, "compute_layers", held_halfway)
    Workbench(page, make_site())
    start_map(page)
    legend = page.get_by_role("group", name="Legende der Lärmkarte")
    expect(legend.get_by_role("progressbar")).to_have_attribute("value", "0.5")
    legend.get_by_role("button", name="Abbrechen").click()
    expect(legend).to_be_hidden()
    cancelled.set()
    expect(page.locator(".isophone-label")).to_have_count(0)
    assert not NoiseMap.objects.get().is_done


def test_a_base_map_is_shown_in_place_and_missed_quietly(page, make_site, settings, monkeypatch):
    monkeypatch.setattr(basemaps, "_unreachable_until", {})
    with map_service(settings) as service:
        bench = Workbench(page, make_site())
        credit = page.locator(".leaflet-control-attribution")
        expect(credit).to_have_text(ATTRIBUTION)
        page.wait_for_function("() => document.querySelector('.base-map-picture').naturalWidth")
        west, east = (colour_at(page, DIVIDE + step, SOUTH + 333) for step in (-15, 15))
        assert (west[0] > west[2], east[0] > east[2]) == (True, False)

        service.answer = (503, b"")
        bench.look_at(WEST, SOUTH, zoom=-3)
        expect(credit).to_have_text("Amtskarte ist nicht erreichbar")
        page.get_by_text("Ebenen", exact=True).click()
        page.get_by_label("Keine Karte").check()
        expect(credit).to_have_text("")


def test_a_turned_plan_lies_under_the_map(page, make_site):
    picture, content = Image.new("RGB", (40, 40), "blue"), io.BytesIO()
    picture.paste("red", (0, 0, 40, 20))
    picture.save(content, "PNG")
    # A quarter turn: the picture's top is in the west.
    world = f"0\n10\n10\n0\n{WEST + 305}\n{SOUTH + 205}\n".encode()
    bench = Workbench(page, make_site())
    bench.tool("Lageplan hinterlegen …")
    page.get_by_label("Plan und World-Datei").set_input_files(upload("plan.png", b"kein Bild"))
    page.get_by_role("button", name="Hochladen").click()
    expect(page.get_by_role("alert").filter(has_text="kein lesbares Bild")).to_be_visible()
    assert_accessible(page)
    files = [upload("plan.png", content.getvalue()), upload("plan.pgw", world)]
    page.get_by_label("Plan und World-Datei").set_input_files(files)
    page.get_by_role("button", name="Hochladen").click()
    page.wait_for_function("() => document.querySelector('.plan-picture')?.style.transform")
    bench.look_at(WEST + 500, SOUTH + 400, zoom=-1)
    shown = [np.argmax(colour_at(page, WEST + x, SOUTH + 333)) for x in (320, 470, 530, 680)]
    assert shown == [0, 0, 2, 2]

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_text("Ebenen", exact=True).click()
    page.get_by_role("button", name="plan.png entfernen").click()
    expect(page.locator(".plan-picture")).to_have_count(0)


def test_uploaded_terrain_gives_heights_and_profiles(page, make_site):
    project = make_site(
        settings={"turbine_method": "alternative"},
        turbines=[turbine(x=WEST + 100, y=SOUTH + 100, ground=0)],
        receivers=[receiver(x=WEST + 1900, y=SOUTH + 700, ground=116)],
    )
    hill = heights()
    hill[:, 30] += 150
    page.goto(reverse("maps:terrain", args=[project.pk]))
    tiles = [upload("west.asc", esri(hill).encode()), upload("ost.xyz", xyz(west=WEST + 1000).encode())]
    page.get_by_label("Kacheln oder ZIP-Archive").set_input_files(tiles)
    page.get_by_role("button", name="Hochladen").click()
    expect(page.get_by_role("row", name="W1")).to_contain_text("weicht ab")
    page.get_by_role("button", name="Übernehmen für W1").click()
    expect(page.get_by_role("row", name="W1")).to_contain_text("folgt dem Modell")
    expect(page.locator("#profile")).to_contain_text("Gelände 56,0 m über NHN")
    expect(page.locator("#profile")).to_contain_text("Nabe verdeckt")
    assert_accessible(page)

    Workbench(page, project).result("IO1").click()
    page.evaluate("() => workbench.levels.choose({ sourceId: 'W1' })")
    page.get_by_role("tab", name="Geländeprofil").click()
    expect(page.get_by_role("img", name="Geländeprofil von W1 nach IO1")).to_be_visible()
    assert_accessible(page)
