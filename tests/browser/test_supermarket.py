"""The everyday commercial job, from an empty project to the conditions of its Gutachten."""

import math
import re

import pytest
from playwright.sync_api import expect

from noiseapp.documents.models import Export
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project
from reports.figures import noise_maps
from tests.browser.accessibility import assert_accessible
from tests.browser.test_commercial import Site
from tests.commercial import box, building
from tests.reports.cases import vector_pdf
from tests.reports.reading import docx_text
from tests.support import point_source, project, receiver


class Shop(Site):
    def plan(self, label):
        self.page.get_by_text("Planen", exact=True).click()
        self.page.get_by_role("button", name=label).click()

    def from_the_library(self, words, points):
        self.tool("Bibliothek")
        self.form.get_by_role("searchbox").fill(words)
        self.form.get_by_role("rowheader").get_by_role("button").click()
        self.draw(points)
        expect(self.form.locator(".rated-powers")).to_be_visible()

    def close_form(self):
        self.press("Zurück zur Tabelle")
        self.settle()


def test_a_supermarket_gets_its_least_wall_and_the_wall_is_a_condition(page, monkeypatch):
    monkeypatch.setattr(noise_maps, "_LEAST_CELLS", 30)
    monkeypatch.setattr(noise_maps, "_TRACED_PAIRS", 100)
    page.goto("/projekte/neu/")
    page.get_by_label("Projektname").fill("Markt")
    page.get_by_label("Art des Vorhabens").select_option(label="Gewerbe")
    page.get_by_label("Koordinatensystem").select_option(label="Lokales System in Metern")
    page.get_by_role("button", name="Projekt anlegen").click()
    page.wait_for_function("() => window.workbench !== undefined")
    shop = Shop(page, Project.objects.get(name="Markt"))
    shop.look_at(50, 45, zoom=2)

    page.get_by_role("button", name="Erstes Gebäude zeichnen").click()
    page.get_by_label("Rechteck").check()
    for corner in ("0 45", "50 45"):
        page.get_by_label("Koordinaten: x y").fill(corner)
        page.keyboard.press("Enter")
    expect(page.locator(".sketch-bar output")).to_have_text("50,00 m")
    page.mouse.move(*shop._pixels([(40, 55)])[0])
    expect(page.locator(".sketch-bar output")).to_contain_text("50,00 m × ")
    page.keyboard.type("30")
    page.keyboard.press("Enter")
    assert shop.saved().buildings[0].footprint == ((0, 45), (50, 45), (50, 75), (0, 75))
    shop.tool("Gebäude")
    for corner in ((90, 25), (100, 25), (100, 37)):
        shop.click(*corner)

    shop.tool("Bibliothek")
    shop.form.get_by_role("button", name="Kundenparkplatz, Discounter").click()
    for corner in box(0, 0, 70, 38)[:3]:
        shop.click(*corner)
    shop.enter("Netto-Verkaufsfläche", "1.200")
    shop.expect_power("weekday", "98,3 dB(A)")
    shop.from_the_library("einkaufswagen metall", [(45, 41)])
    shop.from_the_library("lkw-fahrweg", [(75, 0), (75, 60)])
    shop.from_the_library("palettenhubwagen ladebordwand", [(50, 60)])
    shop.tool("Punktquelle")
    shop.draw([(20, 62)])
    shop.enter("Schallleistung", "78")
    shop.expect_power("night", "78,0 dB(A)")
    shop.close_form()
    shop.type("sources", "Q5", "name", "Verflüssiger")
    shop.plan("Betriebszeiten …")
    for activity, times in (("Parken", "7-21"), ("Anlieferung", "6 bis 20 Uhr")):
        shop.enter(f"{activity}, Werktags", times)
        shop.settle()
    assert_accessible(page)

    shop.tool("Immissionsorte an Fassade")
    shop.draw([(88, 31)])
    shop.choose("Gebiet", "WA: Allgemeines Wohngebiet")
    shop.press("Immissionsorte anlegen")
    expect(page.locator(".map-object [data-collection=receivers]:visible")).to_have_count(1)
    saved = shop.saved()
    assert (len(saved.receivers), saved.sources[3].d_omega, saved.sources[4].on) == (3, 3, "G1")
    expect(page.locator(".outcome-link")).to_have_attribute("data-outcome", "objection")

    shop.tool("Schirm")
    shop.draw([(81, -10), (81, 75)])
    shop.plan("Maßnahmen auslegen …")
    shop.press("Auslegen")
    expect(shop.form).to_contain_text("Der Schirm S1 braucht")
    assert_accessible(page)
    shop.press("Übernehmen")
    height = shop.saved().barriers[0].height
    assert height != 4
    expect(page.locator(".outcome-link")).to_have_attribute("data-outcome", "no_objection")

    page.get_by_role("link", name="Gutachten", exact=True).click()
    page.get_by_label("Format").select_option("docx")
    page.get_by_role("button", name="Gutachten erstellen").click()
    expect(page.get_by_role("link", name="DOCX herunterladen")).to_be_visible()
    with Export.objects.get().open() as file:
        conditions = docx_text(file.read()).rpartition("Vorschlag für Nebenbestimmungen")[2]
    metres = f"{height:.1f}".replace(".", ",")
    assert re.search(f"Lärmschutzwand S1: .* Höhe mindestens {metres} m über Grund.* 10 kg/m²", conditions)
    assert "Anlieferung: Betrieb nur werktags von 6 bis 20 Uhr. Kein Betrieb von 22 bis 6 Uhr." in conditions
    assert "Verflüssiger (Q5): Schallleistung höchstens 78 dB(A)." in conditions


@pytest.fixture
def shop(page, organisation, planner):
    houses = [building("Markt"), building("Haus", box(70, 0, 80, 10), 7, residential=True)]
    sources = [
        point_source(x=20, y=10, height=1, on="Markt"),
        point_source("Q2", 40.1, 10, lwa=70, d_omega=3),
    ]
    content = {"buildings": houses, "sources": sources, "receivers": [receiver(x=69.501, y=5)]}
    opened = Shop(page, create_project(organisation=organisation, user=planner, document=project(**content)))
    opened.look_at(40, 10, zoom=2)
    return opened


def test_what_is_attached_follows_its_building_and_an_events_level_stays_one_at_night(shop, page):
    shop.click(8, 15)
    shop.drag((8, 15), (8, 25))
    assert [source.geometry.points[0] for source in shop.saved().sources] == [(20, 20), (40.1, 20)]
    shop.tool("Immissionsort")
    shop.draw([(75, 11)])
    assert shop.saved().receivers[1].y == 10.499

    shop.open_form("sources", "Q2", "Emission …")
    shop.choose("Vorlage", "Innenrampe: Palettenhubwagen †")
    shop.enter("Ereignisse", "32")
    shop.expect_power("weekday", "83,0 dB(A)")
    assert (shop.saved().sources[1].night.lwa, shop.saved().sources[1].night.events) == (80, 1)


def test_the_site_is_seen_in_3d_on_its_facades_and_in_colour_over_a_placed_pdf(shop, page):
    shop.tool("Lageplan hinterlegen …")
    file = {"name": "plan.pdf", "mimeType": "application/pdf", "buffer": vector_pdf("Plan", (4, 3))}
    page.get_by_label("Plan und World-Datei").set_input_files(file)
    shop.press("Hochladen")
    for point in ((20, -10), (60, -10)):
        shop.draw([point])
    before = shop.project.plans.get().corners
    page.get_by_label("Abstand von A nach B").fill("60")
    page.get_by_role("button", name="Einpassen", exact=True).click()
    expect(shop.notices).to_contain_text("eingepasst")
    after = shop.project.plans.get().corners
    assert math.dist(*after[:2]) == pytest.approx(1.5 * math.dist(*before[:2]), rel=0.01)

    page.get_by_text("Lärmkarte", exact=True).click()
    page.get_by_label("Höhe über Grund in m").fill("2")
    page.get_by_label("Rasterweite in m").fill("8")
    page.get_by_role("button", name="Karte berechnen").click()
    expect(page.get_by_role("list", name="Farbflächen")).to_contain_text("ab 40")
    expect(page.locator(".map-legend")).to_contain_text("2 m über Grund")

    shop.plan("Pegel an den Fassaden")
    expect(shop.form.get_by_role("columnheader", name="1. OG")).to_be_visible()
    shop.plan("3D-Ansicht")
    view = page.locator(".view-3d")
    expect(view).to_have_attribute("data-turn", "35")
    before = view.evaluate("(canvas) => canvas.toDataURL()")
    view.press("ArrowRight")
    expect(view).to_have_attribute("data-turn", "45")
    assert view.evaluate("(canvas) => canvas.toDataURL()") != before
    assert_accessible(page)
