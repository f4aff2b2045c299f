"""Two accounts take a prognosis from submission to decision, and a reviewer reads a printout."""

import pytest
from playwright.sync_api import expect

from noiseapp.accounts.models import Organisation
from tests.browser.accessibility import assert_accessible
from tests.noiseapp.fileio.printout.decibel import Printer, as_text
from tests.noiseapp.fileio.printout.typeset import farm, scanned_printout
from tests.noiseapp.reviews.cases import first_revision, quieter_revision
from tests.reports.reading import pdf_text
from tests.support import example


@pytest.fixture
def authority_page(new_page, make_member):
    return new_page(make_member(Organisation.objects.create(name="Landkreis", is_authority=True)))


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("link", name=name).first.click()


def test_submission_query_resubmission_and_decision(page, authority_page, organisation, planner):
    office, authority = page, authority_page
    project = first_revision(organisation, planner).project
    office.goto(f"/projekte/{project.pk}/pruefung/")
    press(office, "Projekt prüfen")
    expect(office.get_by_text("unzulässig überschritten an: IO1")).to_be_visible()
    assert_accessible(office)
    follow(office, "Revision 1 einreichen")
    office.get_by_label("Behörde", exact=True).select_option(label="Landkreis")
    office.get_by_label("Aktenzeichen").fill("12/26")
    assert_accessible(office)
    press(office, "Einreichen")
    expect(office.locator("#review-status")).to_have_text("eingereicht")

    authority.goto("/pruefungen/")
    assert_accessible(authority)
    follow(authority, "Windpark Süd")
    expect(authority.get_by_text("Alle 6 angegebenen Pegel sind nachvollziehbar")).to_be_visible()
    expect(authority.locator("#comparison-map .status-error")).to_have_count(1)
    authority.locator("#comparison").get_by_role("button", name="IO2").click()
    expect(authority.locator("#comparison tr[aria-current]")).to_contain_text("IO2")
    assert_accessible(authority)
    authority.get_by_role("link", name="Kommentieren", exact=True).click()
    authority.get_by_label("Text", exact=True).fill("Nur für uns: Nachbarbeschwerde")
    press(authority, "Als interne Notiz speichern")
    expect(authority.get_by_text("Interne Notiz zu Befund „Richtwert überschritten“ (IO1)")).to_be_visible()
    authority.get_by_label("Begründung oder Nachricht").fill("Bitte <i>nachts</i> leiser.")
    assert_accessible(authority)
    press(authority, "Nachfordern")

    quieter_revision(project, planner)
    office.reload()
    expect(office.get_by_text("Bitte <i>nachts</i> leiser.")).to_be_visible()
    expect(office.get_by_text("Nachbarbeschwerde")).to_have_count(0)
    assert_accessible(office)
    press(office, "Revision 2 nachreichen")

    authority.reload()
    expect(authority.get_by_text("Die Richtwerte sind eingehalten")).to_be_visible()
    expect(authority.locator(".changes")).to_contain_text("quiet")
    press(authority, "Prüfung beginnen")
    authority.get_by_label("Begründung oder Nachricht").fill("Die Checkliste folgt mit dem Vermerk.")
    press(authority, "Bestätigen")
    follow(authority, "Checkliste und Vermerk")
    authority.get_by_label("Die Vorbelastung ist vollständig (Nr. 2.4 TA Lärm).", exact=True).select_option(
        "ja"
    )
    authority.get_by_label("Würdigung").fill("Keine Bedenken.")
    assert_accessible(authority)
    press(authority, "PDF erstellen")
    with authority.expect_download() as download:
        authority.get_by_role("link", name="Prüfvermerk-12-26.pdf").click()
    note = pdf_text(download.value.path())
    assert "Keine Bedenken." in note and "Nebenbestimmungen" in note and "Nachbarbeschwerde" not in note

    office.reload()
    expect(office.locator("#review-status")).to_have_text("bestätigt")


def test_a_printout_is_read_confirmed_and_recomputed(authority_page):
    page = authority_page
    printout = as_text(Printer(example("gebhardshain"), version=2).rows()).replace(
        b"\t103,3\t", b"\t108,3\t", 1
    )
    page.goto("/pruefungen/")
    follow(page, "Fremdes Gutachten prüfen")
    page.get_by_label("Gutachten oder Ausdruck").set_input_files(
        {"name": "a.txt", "mimeType": "text/plain", "buffer": printout}
    )
    press(page, "Einlesen")
    expect(page.get_by_text("im Hauptergebnis 108,3 dB(A)").first).to_be_visible()
    assert_accessible(page)
    page.get_by_label("A, Gesamtbelastung, Nacht: Pegel").fill("43,4")
    page.get_by_label("Aktenzeichen").fill("13/26")
    press(page, "Bestätigen und nachrechnen")
    expect(page.get_by_text("1 von 10 angegebenen Pegeln ist nicht nachvollziehbar")).to_be_visible()
    expect(page.locator("#comparison-map")).to_contain_text("A: 44,4 statt 43,4")
    follow(page, "Eingangsdaten")
    assert_accessible(page)
    page.goto("/pruefungen/eingeben/")
    assert_accessible(page)


def test_from_a_scanned_pdf_to_the_note(authority_page):
    page = authority_page
    scan = {
        "name": "scan.pdf",
        "mimeType": "application/pdf",
        "buffer": scanned_printout(farm(0, existing=False)),
    }
    page.goto("/pruefungen/hochladen/")
    page.get_by_label("Gutachten oder Ausdruck").set_input_files(scan)
    press(page, "Einlesen")
    expect(page.get_by_text("stammen aus einer Texterkennung").first).to_be_visible(timeout=90_000)
    spot, level = page.locator("#original .spot"), page.get_by_label("Gesamtbelastung, Nacht: Pegel").first
    first = spot.get_attribute("style")
    level.focus()
    expect(spot).not_to_have_attribute("style", first)
    expect(page.get_by_role("img", name="Seite 1 des Gutachtens")).to_have_js_property("naturalWidth", 2200)
    expect(spot).to_be_in_viewport()
    assert_accessible(page)
    right = level.input_value()
    level.fill("31,1")
    page.get_by_label("Allgemein: Berichtsnummer").fill("SP-7")
    page.get_by_label("Aktenzeichen").fill("14/26")
    press(page, "Bestätigen und nachrechnen")
    expect(page.get_by_role("heading", name="Abweichung bei lückenhafter Lesung").first).to_be_visible()
    assert_accessible(page)

    press(page, "Gelesene Werte berichtigen")
    level.fill(right)
    press(page, "Bestätigen und nachrechnen")
    expect(page.get_by_text("Alle 6 angegebenen Pegel sind nachvollziehbar")).to_be_visible()
    follow(page, "Checkliste und Vermerk")
    follow(page, "Briefkopf bearbeiten")
    page.get_by_label("Name und Anschrift").fill("Kreis Muster\nAmtsweg 1")
    assert_accessible(page)
    press(page, "Speichern")
    follow(page, "Zum Posteingang")
    follow(page, "Windpark Altdorf")
    follow(page, "Checkliste und Vermerk")
    press(page, "PDF erstellen")
    with page.expect_download() as download:
        page.get_by_role("link", name="Prüfvermerk-14-26.pdf").click()
    note = pdf_text(download.value.path())
    assert all(words in note for words in ("Amtsweg 1", "SP-7", "Texterkennung", "Vergleichswerte an"))
