from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible


def test_a_type_is_entered_from_its_data_sheet(page):
    page.goto(reverse("catalogue:list"))
    assert_accessible(page)
    page.get_by_role("link", name="Neuer Typ").click()
    page.get_by_label("Kennung").fill("H-150")
    page.get_by_label("Quelle").fill("Messbericht 17")
    page.get_by_role("button", name="Weiter zum ersten Modus").click()

    page.get_by_label("Kennung").fill("Nacht")
    page.get_by_label("Oktaven oder Terzen").fill("72,2\t75,1\t78,1\t" * 7)
    page.get_by_role("button", name="Speichern").click()
    expect(page.get_by_role("alert")).to_contain_text("21 Werte")
    assert_accessible(page)
    page.get_by_label("Oktaven oder Terzen").fill("72,2\t75,1\t78,1\t" * 8)
    page.get_by_role("button", name="Speichern").click()

    expect(page.get_by_role("cell", name="80,6", exact=True)).to_have_count(8)
    expect(page.get_by_role("cell", name="Summe aus 24 Terzen, A-bewertet. Messbericht 17")).to_be_visible()
    expect(page.get_by_role("img", name="Oktavspektren")).to_be_visible()
    assert_accessible(page)
