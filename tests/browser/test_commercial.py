import pytest
from playwright.sync_api import expect

from noiseapp.accounts.models import Role
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.browser.accessibility import assert_accessible
from tests.browser.workbench import Workbench
from tests.commercial import building, gate, hall, source
from tests.support import project, receiver

STEADY = {"kind": "power", "lwa": 100}


class Site(Workbench):
    def __init__(self, page, stored):
        super().__init__(page, stored)
        self.stored = stored
        self.form = page.locator(".side-panel")
        self.look_at(20, 0, zoom=1)

    def open_form(self, collection, id, button):
        self.cell(collection, id, "id").click()
        self.page.get_by_role("button", name=button).click()

    def press(self, name):
        self.form.get_by_role("button", name=name, exact=True).click()

    def enter(self, label, text):
        field = self.form.get_by_role("textbox", name=label).first
        field.fill(text)
        field.press("Enter")

    def choose(self, label, option):
        self.form.get_by_role("combobox", name=label).first.select_option(label=option)

    def expect_power(self, period, text):
        expect(self.form.locator(f".rated-powers [data-period={period}] dd")).to_have_text(text)

    def saved(self):
        self.settle()
        return snapshot(self.stored)


@pytest.fixture
def open_site(page, organisation, planner):
    def open_with(on_page=page, **content):
        document = project(**{"turbine_types": [], "receivers": [receiver(x=20, y=-70)], **content})
        return Site(on_page, create_project(organisation=organisation, user=planner, document=document))

    return open_with


def test_a_hall_and_then_a_barrier_lower_the_level_of_a_source_behind_them(open_site, page):
    site = open_site()
    site.tool("Punktquelle")
    site.draw([(20, 60)])
    site.expect_power("night", "90,0 dB(A)")
    site.press("Zurück zur Tabelle")
    in_the_open = site.level("IO1")

    site.tool("Gebäude")
    site.draw([(0, 0), (40, 0), (40, 20), (0, 20)])
    behind_the_hall = site.level("IO1")
    assert behind_the_hall < in_the_open - 5

    site.tool("Schirm")
    site.draw([(-40, 54), (80, 54)])
    site.type("barriers", "S1", "height", "7")
    assert site.level("IO1") < behind_the_hall - 3

    site.result("IO1").click()
    page.locator(".receiver-panels").get_by_text("Q1", exact=True).click()
    page.get_by_role("tab", name="Schnitt").click()
    expect(page.get_by_role("img", name="Im Schnitt liegen: S1, G1")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("tab", name="Strahlen").click()
    expect(page.get_by_role("rowheader", name="oben herum")).to_be_visible()
    page.get_by_role("tab", name="Zwischenwerte").click()
    expect(page.locator(".trace").get_by_role("rowheader", name="Schirmwert, oben")).to_be_visible()


def test_the_form_derives_the_power_as_one_types_and_tells_total_from_per_metre(open_site, page):
    site = open_site(sources=[source("line", [[0, 0], [100, 0]], STEADY, night=STEADY)])
    site.open_form("sources", "Q1", "Emission …")
    site.form.get_by_role("textbox", name="Gesamte Schallleistung").fill("93")
    site.expect_power("night", "93,0 dB(A)")

    site.choose("Der Pegel gilt für", "jeden einzelnen Meter")
    site.expect_power("weekday", "113,0 dB(A)")
    expect(site.form).to_contain_text("um 20,0 dB zu laut")
    assert_accessible(page)

    site.enter("Einwirkzeit", "17")
    expect(site.form.get_by_role("status")).to_contain_text("Noch nicht gespeichert")
    expect(site.form.get_by_role("textbox", name="Einwirkzeit")).to_have_attribute("aria-invalid", "true")
    site.enter("Einwirkzeit", "1,6")
    site.expect_power("weekday", "103,0 dB(A)")
    site.press("Sonntag")
    site.choose("Betrieb", "still")
    site.expect_power("sunday", "still")
    saved = site.saved().sources[0]
    assert (saved.day.hours, saved.sunday, saved.night.per, saved.night.hours) == (1.6, None, "metre", None)

    page.get_by_role("button", name="Rückgängig").click()
    site.expect_power("sunday", "103,0 dB(A)")


def test_octaves_can_be_pasted_and_a_directivity_turns_a_source_away(open_site):
    site = open_site(sources=[source(day=STEADY, night=STEADY)])
    site.open_form("sources", "Q1", "Emission …")
    site.form.get_by_role("checkbox", name="in Oktaven").check()
    site.form.get_by_role("textbox", name="63 Hz").click()
    site.paste("\t".join(["80,0"] * 8))
    site.expect_power("night", "89,0 dB(A)")
    before = site.level("IO1")

    site.press("Lage, Zuschläge, Spitze")
    site.form.get_by_role("checkbox", name="Richtwirkung").check()
    site.enter("5. Richtwirkungsmaß", "-10")
    site.enter("4. Richtwirkungsmaß", "-10")
    site.enter("Tonzuschlag", "3")
    site.expect_power("night", "92,0 dB(A)")
    assert site.level("IO1") == pytest.approx(before - 7, abs=0.11)


def test_a_car_park_takes_presets_and_its_peak_is_in_view(open_site, page):
    site = open_site()
    site.tool("Parkplatz")
    site.draw([(0, 0), (40, 0), (40, 20), (0, 20)])
    site.enter("Bezugsgröße B", "10")
    site.enter("Bewegungen N", "1")
    site.choose("Fahrgassen", "Kies, wassergebundene Decke †")
    site.expect_power("weekday", "79,5 dB(A)")
    expect(site.form.get_by_role("row", name="Zuschlag für die Fahrbahn")).to_contain_text("† +2,5")
    expect(site.form.get_by_role("listitem").last).to_contain_text(
        "Türenschlagen am Pkw; Parkplatzlärmstudie"
    )

    site.settle()
    site.result("IO1").click()
    page.get_by_role("tab", name="Spitzen").click()
    expect(page.get_by_role("row", name="Zulässig")).to_contain_text("90")
    assert_accessible(page)


def test_a_building_radiates_and_its_gate_stays_in_place_when_a_corner_is_added(open_site, page):
    site = open_site(buildings=[building()])
    site.open_form("buildings", "Halle", "Abstrahlung …")
    site.form.get_by_role("checkbox", name="strahlt Schall ab").check()
    site.expect_power("weekday", "84,0 dB(A)")
    site.press("Öffnungen")
    site.press("+ Tor")
    site.choose("Bauteil", "Wand 3 (Nord, 40,0 m)")
    site.choose("Werktag", "offen")
    site.enter("Offen in h", "8")
    site.form.get_by_role("button", name="85,0 dB(A): Herleitung für Halle:Tor 1:offen, Werktag").click()
    expect(site.form.get_by_role("row", name="Zeitkorrektur").last).to_contain_text("−3,0")
    assert_accessible(page)

    site.settle()
    site.drag((20, 0), (20, -15))
    expect(site.form.get_by_role("button", name="Halle:W5, Werktag")).to_be_visible()
    (opening,) = site.saved().buildings[0].radiation.openings
    assert (opening.wall, opening.position, opening.open_day.hours) == (4, 0.5, 8)


def test_receivers_go_on_a_facade_by_floor(open_site, page):
    site = open_site(buildings=[building(height=9)], sources=[source(points=[[20, -40]], night=STEADY)])
    site.tool("Immissionsorte an Fassade")
    site.draw([(10, -6)])
    site.form.get_by_role("checkbox", name="Südfassade, EG").uncheck()
    assert_accessible(page)
    site.press("Immissionsorte anlegen")
    expect(site.form).to_be_hidden()
    placed = [(r.id, r.y, r.height) for r in site.saved().receivers[1:]]
    assert placed == [("IO2 1. OG", -0.499, 4.8), ("IO2 2. OG", -0.499, 7.6)]

    before = site.saved()
    site.cell("buildings", before.buildings[0].id, "height").click()
    site.drag((5, 5), (5, -5))
    expect(site.notices).to_contain_text("2 Immissionsorte mit verschoben")
    after = site.saved()
    south_wall = after.buildings[0].footprint[0][1]
    assert south_wall < -5
    assert [r.y for r in after.receivers] == pytest.approx([before.receivers[0].y, *[south_wall - 0.499] * 2])
    page.keyboard.press("Control+Z")
    assert site.saved() == before


def test_traffic_on_a_public_road_is_tested_at_the_receiver(open_site, page):
    site = open_site(sources=[source(night=STEADY)])
    site.tool("Öffentliche Straße")
    site.draw([(-80, -60), (120, -60)])
    site.open_form("public_roads", "Str1", "Verkehr …")
    site.enter("Lastzüge je h", "100")
    site.result("IO1").click()
    page.get_by_role("tab", name="Straße", exact=True).click()
    expect(page.get_by_text("Maßnahmen nötig", exact=True)).to_be_visible()
    assert_accessible(page)
    site.form.get_by_role("checkbox", name="vermischt").check()
    expect(page.get_by_text("keine Maßnahmen nötig")).to_be_visible()


def test_zones_and_foliage_are_drawn_and_a_source_on_a_building_stands_on_its_roof(open_site):
    site = open_site(buildings=[building()])
    for tool in ("Bodenfläche", "Bewuchs"):
        site.tool(tool)
        site.draw([(60, -40), (100, -40), (100, 0)])
    site.tool("Punktquelle")
    site.draw([(20, 10)])
    expect(site.notices).to_contain_text("„Q1“ steht auf „Halle“")
    saved = site.saved()
    assert (len(saved.ground_zones), len(saved.foliage), saved.sources[0].on) == (1, 1, "Halle")


def test_a_reader_sees_every_part_of_a_form_and_can_change_nothing(
    open_site, new_page, make_member, organisation
):
    site = open_site(new_page(make_member(organisation, Role.READ)), buildings=[hall(openings=[gate()])])
    site.open_form("buildings", "Halle", "Abstrahlung …")
    site.press("Öffnungen")
    expect(site.form.get_by_role("textbox", name="Breite")).to_be_disabled()
    expect(site.form.get_by_role("button", name="+ Tor")).to_be_disabled()


def test_a_barriers_tops_keep_in_step_with_its_corners(open_site):
    barrier = {"id": "S1", "line": [[-20, -20], [60, -20]], "ground": 100, "height": 4}
    site = open_site(barriers=[barrier], receivers=[receiver(x=20, y=-70, ground=100)])
    site.open_form("barriers", "S1", "Details")
    site.choose("Oberkante", "je Eckpunkt über NHN")
    site.enter("Punkt 2", "108")
    site.settle()
    site.drag((20, -20), (20, -30))
    expect(site.form.get_by_role("textbox", name="Punkt 3")).to_have_value("108")
    assert site.saved().barriers[0].tops == (104, 106, 108)


def test_a_gemengelage_and_rare_events_change_the_limit(open_site, page):
    site = open_site(sources=[source(night=STEADY)], receivers=[receiver(y=-70), receiver("IO2", y=70)])
    site.type("receivers", "IO1", "limit_night", "43")
    site.type("receivers", "IO1", "limit_reason", "Gemengelage")
    assert site.saved().receivers[0].limit_reason == "Gemengelage"
    page.get_by_role("link", name="Einstellungen").click()
    page.locator("select[name=limit_basis]").select_option("rare_event")
    page.get_by_role("button", name="Speichern").first.click()
    page.get_by_role("link", name="Editor", exact=True).click()
    expect(site.result("IO1", "limit")).to_have_text("43")
    expect(site.result("IO2", "limit")).to_have_text("55")
