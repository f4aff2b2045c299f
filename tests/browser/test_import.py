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
    page.get_by_label("Gebiet für „Wohnen“").select_option(label="WA, Allgemeines Wohngebiet")
    page.get_by_role("button", name="Ins Projekt übernehmen").click()

    expect(page.get_by_text("40,4").first).to_be_visible()
    imported, published = snapshot(project), example("stralendorf")
    assert (imported.crs, imported.turbines, imported.receivers) == (
        published.crs,
        published.turbines,
        published.receivers,
    )


def paste(page, project, kind, rows):
    page.goto(f"{reverse('imports:start', args=[project.pk])}?art={kind}")
    page.get_by_label("Oder Zeilen aus einer Tabelle einfügen").fill(rows)
    page.get_by_role("button", name="Vorschau").click()


def choose(page, label, typed):
    """As a keyboard does: the first letters of an option."""
    page.get_by_label(label).focus()
    with page.expect_response(lambda response: response.request.method == "POST"):
        page.keyboard.type(typed)
    expect(page.locator("#preview[aria-busy]")).to_have_count(0)


def test_the_preview_asks_first_and_shows_the_rows_on_a_map(page, organisation, planner):
    project = create_project(organisation=organisation, user=planner, document=example("stralendorf"))
    rows = (
        "W-Nr.;Ost;Nord;GOK;NH;Typ;LWA;Status\n"
        "7;256900;5939000;45;NH 125m;Vestas V150-4,2 MW;105,0;ruht\n"
        "8;257400;5939000;45;65;TW 600;101/99;Bestand\n"
        "<b>9</b>;257400;5939500;45;240;TW 600;99;Bestand\n"
        "10;25790O;5939000;45;65;TW 600;99;Bestand"
    )
    paste(page, project, "turbines", rows)
    expect(page.locator("#preview h3").first).to_have_text("Bitte klären")
    expect(page.get_by_role("button", name="Ins Projekt übernehmen")).to_be_disabled()
    doubts = page.get_by_role("region", name="Bitte prüfen")
    expect(doubts.get_by_role("listitem").first).to_contain_text("Ausgelassen: Zeile 5 („10“)")
    expect(doubts).to_contain_text("Nabenhöhe 240 m ist ungewöhnlich")
    expect(page.locator("#summary")).to_contain_text("3 gelesen, 1 fehlerhaft")
    assert_accessible(page)

    choose(page, "Rolle für „ruht“", "B")
    choose(page, "Zwei Pegel in einer Zelle", "d")
    labels = page.get_by_role("region", name="Karte der gelesenen Objekte").locator(".preview-label")
    expect(labels).to_have_text(["8 (Bestand)", "7 (Bestand)", "? <b>9</b> (Bestand)"])
    page.get_by_role("button", name="Ins Projekt übernehmen").click()

    expect(page.get_by_text("ausgelassen und nicht im Projekt: Zeile 5")).to_be_visible()
    stored = snapshot(project)
    added = [(t.id, t.role, t.hub_height, stored.mode_of(t, "night").lwa) for t in stored.turbines[19:]]
    assert added == [
        ("7", "existing", 125, 105),
        ("8", "existing", 65, 99),
        ("<b>9</b>", "existing", 240, 99),
    ]


def test_a_question_about_pasted_rows_leads_from_the_editor_to_the_preview(page, organisation, planner):
    project = create_project(organisation=organisation, user=planner, document=example("stralendorf"))
    page.goto(project.get_absolute_url())
    page.get_by_role("tab", name="Immissionsorte").click()
    page.get_by_role("button", name="Aus Excel einfügen").click()
    page.get_by_label("Zeilen aus Excel hier einfügen").fill(
        "IO;Gebiet;Höhe;X;Y;Z\nNeu;WA;5;255000;5942500;77"
    )
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("sagt nicht, welche Höhe")
    page.get_by_role("button", name="In der Import-Vorschau klären").click()
    page.get_by_label("Inhalt der Spalte F Z").select_option(label="Immissionsort über NHN")
    expect(page.get_by_role("cell", name="72,0")).to_be_visible()
    page.get_by_role("button", name="Ins Projekt übernehmen").click()
    expect(page.get_by_text("1 hinzugefügt")).to_be_visible()
    assert (snapshot(project).receivers[-1].ground, snapshot(project).receivers[-1].height) == (72, 5)
