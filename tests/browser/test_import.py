from django.urls import reverse
from playwright.sync_api import expect

from noiseapp.projects.services import create_project, empty_document
from noiseapp.projects.snapshots import snapshot
from tests.browser.accessibility import assert_accessible
from tests.noiseapp.fileio.support import RECEIVER_HEADINGS, RECEIVERS, cells, xlsx
from tests.support import example


def test_from_a_clients_workbook_to_a_verdict(page, organisation, planner):
    project = create_project(
        organisation=organisation, user=planner, document=empty_document("Neu", "EPSG:25832")
    )
    turbines = [
        ["Windpark Stralendorf"],
        *cells(type=lambda _: "Typ A", hub_height="Turm", x=lambda x: 33e6 + x),
    ]
    receivers = cells(RECEIVERS, RECEIVER_HEADINGS, area=lambda code: "Wohnen" if code == "WA" else code)
    book = xlsx({"WEA": turbines, "Immissionsorte": receivers})

    page.goto(reverse("imports:start", args=[project.pk]))
    assert_accessible(page)
    page.get_by_label("Datei", exact=True).set_input_files(
        {"name": "Liste.xlsx", "mimeType": "", "buffer": book}
    )
    page.get_by_role("button", name="Vorschau").click()
    expect(page.get_by_text("Zeile 1 („Windpark Stralendorf“)")).to_be_visible()
    expect(page.get_by_text("unvollständig", exact=True)).to_have_count(19)

    column = page.get_by_label("Inhalt der Spalte F Turm")
    column.focus()
    column.select_option(label="Nabenhöhe über Grund")
    expect(page.get_by_role("cell", name="160,0")).to_have_count(19)
    expect(column).to_be_focused()
    page.get_by_label("Typ A (19 ×)").select_option(label="ENERCON E-138 EP3 E2 – Katalog")
    expect(page.get_by_text("unvollständig", exact=True)).to_have_count(0)
    assert_accessible(page)
    page.get_by_role("button", name="Ins Projekt übernehmen").click()

    expect(page.get_by_role("alert")).to_contain_text("„Wohnen“ ist kein Gebiet")
    expect(page.get_by_role("button", name="Ins Projekt übernehmen")).to_be_disabled()
    assert_accessible(page)
    page.get_by_label("Gebiet für Wohnen").select_option(label="WA, Allgemeines Wohngebiet")
    page.get_by_role("button", name="Ins Projekt übernehmen").click()

    expect(page.get_by_text("40,4").first).to_be_visible()
    imported, published = snapshot(project), example("stralendorf")
    assert (imported.crs, imported.turbines, imported.receivers) == (
        published.crs,
        published.turbines,
        published.receivers,
    )
