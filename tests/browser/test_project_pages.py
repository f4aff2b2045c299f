import pytest
from django.urls import reverse
from playwright.sync_api import expect

from noiseapp.accounts.models import Role
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.browser.accessibility import assert_accessible
from tests.support import example


@pytest.fixture
def farm(organisation, transactional_db):
    return create_project(organisation=organisation, user=None, document=example("gebhardshain"))


def test_a_calculation_leads_to_the_paths_and_to_a_comparison(page, farm):
    page.goto(reverse("calculations:list", args=[farm.pk]))
    page.get_by_role("button", name="Berechnen").click()
    first_receiver = page.get_by_role("region", name="Beurteilung").get_by_role("link").first
    first_receiver.wait_for()
    assert_accessible(page)
    first_receiver.click()
    expect(page.get_by_role("region", name="Pfade").locator("tbody tr")).to_have_count(7)
    assert_accessible(page)

    page.get_by_role("link", name="Varianten").click()
    page.get_by_role("button", name="Als Variante kopieren").click()
    page.get_by_role("link", name="Varianten").click()
    page.get_by_role("link", name="Mit Windpark Gebhardshain vergleichen").click()
    page.get_by_role("button", name="Berechnen und vergleichen").click()
    expect(page.get_by_text("Die Eingaben sind gleich.")).to_be_visible()
    assert_accessible(page)


def test_a_placeholder_is_inserted_and_shows_its_value(page, farm):
    page.goto(reverse("documents:texts", args=[farm.pk]))
    page.locator("[name=text_zoning]").fill("Für ")
    page.get_by_label("Wert", exact=True).select_option("{projekt}")
    page.get_by_role("button", name="An der Schreibmarke einfügen").click()
    expect(page.locator(".live-text", has_text="Für Windpark Gebhardshain")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Speichern", exact=True).click()
    expect(page.get_by_text("Ihre Änderungen sind gespeichert.")).to_be_visible()
    assert snapshot(farm).report.texts == {"zoning": "Für {projekt}"}


def test_the_forms_and_lists_are_accessible(new_page, farm, organisation, make_member):
    page = new_page(make_member(organisation, Role.ADMIN))
    in_project = ("projects:settings", "documents:report", "documents:attachments", "documents:revisions")
    elsewhere = ["/", reverse("accounts:account"), reverse("accounts:members", args=[organisation.pk])]
    for url in [*elsewhere, *(reverse(name, args=[farm.pk]) for name in in_project)]:
        page.goto(url)
        assert_accessible(page)


def test_the_api_documentation_runs_under_the_content_security_policy(page, farm):
    page.goto(reverse("api:docs"))
    page.get_by_text("The projects of your organisations").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Windpark Gebhardshain")
