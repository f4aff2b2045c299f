import pytest
from playwright.sync_api import expect

from calc.project_file import parse_project
from noiseapp.projects.services import create_project
from tests.browser.accessibility import assert_accessible
from tests.reports.reading import pdf_text
from tests.support import example_data


@pytest.fixture
def farm(organisation, planner, page):
    farm = create_project(
        organisation=organisation, user=planner, document=parse_project(example_data("stralendorf"))
    )
    page.goto(f"/projekte/{farm.pk}/nachtbetrieb/")
    return farm


def test_optimising_and_applying_the_plan_as_a_variant(page, farm):
    assert_accessible(page)
    page.get_by_role("button", name="Optimieren").click()
    expect(page.locator(".notice.success").first).to_contain_text("42.000 kW")
    expect(page.get_by_role("row").filter(has_text="begrenzt")).to_have_count(2)
    assert_accessible(page)
    page.get_by_role("button", name="Als Variante übernehmen").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("optimierter Nachtbetrieb")


def test_the_headroom_map_names_the_mode_under_the_pointer(page, farm):
    page.get_by_role("link", name="Zubaukarte").click()
    page.get_by_label("Rasterweite").fill("100")
    page.get_by_role("button", name="Karte berechnen").click()
    expect(page.locator("#headroom-map .leaflet-results-pane path").first).to_be_attached()
    page.locator("#headroom-map").hover()
    expect(page.locator("#headroom-map .leaflet-tooltip", has_text="kein Modus")).to_be_visible()
    assert_accessible(page)


def test_two_measurements_give_a_proof(page, farm):
    page.get_by_role("link", name="Abnahmemessung").click()
    page.get_by_role("button", name="Weitere Messung").click()
    for n, (mode, octaves) in enumerate(
        [("BM II s", "88,0 93,7 96,5 98,4 98,2 95,6 90,0 63,2"), ("BM 500 kW s", "82;87;90;92;92;89;80")]
    ):
        page.get_by_label("Typ und Modus").nth(n).select_option(label=f"E-138: {mode}")
        page.get_by_label("Gemessene Oktavpegel").nth(n).fill(octaves)
    assert_accessible(page)
    page.get_by_role("button", name="Nachweis führen").click()
    expect(page.get_by_text("es sind 7 Werte")).to_be_visible()
    page.get_by_label("Gemessene Oktavpegel").nth(1).fill("82;87;90;92;92;89;80;55")
    page.get_by_role("button", name="Nachweis führen").click()
    expect(page.locator(".notice.success")).to_contain_text("an keinem Immissionsort")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Nachweis als PDF").click()
    assert "Gilt für W2, W5 und W6" in pdf_text(download.value.path())
