import re

from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.reports.reading import pdf_lines
from tests.support import PASSWORD


def test_from_the_first_visit_to_the_stralendorf_pdf(new_page):
    page = new_page()
    page.goto("/")
    assert_accessible(page)
    page.get_by_label("Büro oder Behörde").fill("Planungsbüro")
    page.get_by_label("Ihr Name").fill("Bearbeitung")
    page.get_by_label("E-Mail-Adresse").fill("buero@example.org")
    page.get_by_label("Passwort", exact=True).fill(PASSWORD)
    page.get_by_label("Passwort wiederholen").fill(PASSWORD)
    page.get_by_role("button", name="Konto anlegen").click()

    page.get_by_role("button", name="Windpark Stralendorf öffnen").click()
    page.get_by_role("link", name="Gutachten", exact=True).click()
    page.get_by_role("button", name="Gutachten erstellen").click()
    download_link = page.get_by_role("link", name="PDF herunterladen")
    download_link.wait_for(timeout=300_000)
    with page.expect_download() as download:
        download_link.click()

    assert download.value.suggested_filename == "Schallgutachten-Windpark-Stralendorf.pdf"
    # IO1's row of the summary: the limit at night, the level, the rated level and the margin.
    assert any(re.match(r"IO1 .*\b40 40,4 40 0\b", line) for line in pdf_lines(download.value.path()))
    expect(page.get_by_alt_text("Seite 1 des PDF")).to_have_js_property("naturalHeight", 2000)
