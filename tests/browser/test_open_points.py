"""From a reservation in the editor to its answer, with real key presses."""

from playwright.sync_api import expect

from calc.project_file import parse_project
from tests.browser.accessibility import assert_accessible
from tests.calc.assessment.scenes import site, unit
from tests.support import receiver


def test_a_reservation_is_mended_at_its_link_or_answered(open_bench, page):
    raised = {"area": "WA", "limit_night": 48, "limit_reason": "Gemengelage"}
    receivers = [receiver(name, x=-10 * n, **raised) for n, name in enumerate(("IO1", "IO2", "Hof & Mühle"))]
    bench = open_bench(parse_project(site(unit("W", "planned", 44), receivers=receivers)))
    expect(bench.result("IO1", "verdict")).to_have_text("Vorbehalt")
    page.get_by_role("link", name="unter Vorbehalt (3)").click()
    assert_accessible(page)

    page.locator(".reservation").get_by_role("link", name="Immissionsort Hof & Mühle im Editor").click()
    page.wait_for_function("() => window.workbench !== undefined")
    page.keyboard.type("45\n")
    assert bench.saved().receivers[2].limit_night == 45
    page.get_by_role("link", name="unter Vorbehalt (2)").click()

    page.wait_for_url("**/offene-punkte/")
    page.get_by_label("Antwort").first.focus()
    page.keyboard.type("Im Bescheid festgestellt.")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Antwort").last).to_have_value("Im Bescheid festgestellt.")
    page.get_by_role("button", name="Antworten speichern").click()
    expect(page.locator(".notice.outcome")).to_contain_text("keine Bedenken")
    page.get_by_role("link", name="Editor", exact=True).click()
    expect(bench.result("IO1", "verdict")).to_have_text("eingehalten")


def test_a_report_is_not_made_over_unsaved_particulars(open_bench, page):
    open_bench(parse_project(site(unit("W", "planned", 35))))
    page.get_by_role("link", name="Gutachten", exact=True).click()
    page.wait_for_url("**/gutachten/")
    page.get_by_label("Berichtsnummer").press_sequentially("26-041")
    page.get_by_role("button", name="Gutachten erstellen").click()
    expect(page.get_by_role("alert")).to_contain_text("noch nicht gespeichert")
    expect(page.get_by_label("Berichtsnummer")).to_have_value("26-041")
