"""Signing in by OpenID Connect and by TOTP, and an administrator's way through the pages on privacy."""

from base64 import b32decode

from playwright.sync_api import expect

from noiseapp.accounts.models import Role, User
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project, delete_project
from tests.browser.accessibility import assert_accessible
from tests.identity_provider import identity_provider
from tests.noiseapp.accounts.people import code
from tests.support import PASSWORD, project


def test_by_openid_connect(new_page, planner, settings):
    settings.PASSWORD_LOGIN = False
    with identity_provider() as provider:
        provider.knows("kennung", planner.email)
        page = new_page()
        # The provider's own page takes its styles from elsewhere.
        page.route(lambda url: url.startswith("https://"), lambda route: route.abort())
        page.goto("/konto/")
        assert_accessible(page)
        page.get_by_role("button", name="Weiter mit Landeskonto").click()
        page.get_by_placeholder("sub").fill("kennung")
        page.get_by_role("button", name="Authorize").click()
        expect(page.get_by_text("mit Landeskonto verknüpft")).to_be_visible()
        expect(page.get_by_role("heading", name=planner.email)).to_be_visible()


def test_by_totp_that_the_organisation_requires(new_page, organisation, planner):
    def give_password(page):
        page.goto("/")
        page.get_by_label("E-Mail-Adresse").fill(planner.email)
        page.get_by_label("Passwort").fill(PASSWORD)
        page.keyboard.press("Enter")
        return page

    organisation.requires_second_factor = True
    organisation.save()
    page = give_password(new_page())
    key = b32decode(page.locator("#key").text_content().replace(" ", "")).hex()
    assert (
        page.get_by_alt_text("QR-Code").evaluate("image => image.decode().then(() => image.naturalWidth)")
        > 100
    )
    assert_accessible(page)
    page.get_by_label("Code aus der App").fill(code(key=key))
    page.get_by_label("Ihr Passwort").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("#codes li")).to_have_count(10)

    page = give_password(new_page())
    page.get_by_label("Code").fill(code(1, key=key))
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Projekte", exact=True)).to_be_visible()


def test_an_administrator_erases_a_project_and_finds_it_in_the_trail(new_page, organisation, make_member):
    admin = make_member(organisation, Role.ADMIN)
    User.objects.update(is_superuser=True)
    delete_project(project=create_project(organisation=organisation, user=admin, document=project()))
    page = new_page(admin)
    page.goto("/papierkorb/")
    page.get_by_role("link", name="Papierkorb leeren").click()
    page.get_by_role("button", name="Endgültig löschen").click()
    expect(page.get_by_text("Der Papierkorb ist leer.")).to_be_visible()
    assert not Project.objects.exists()

    page.goto(f"/verwaltung/konten/{admin.pk}/")
    assert_accessible(page)
    for tab in ("Konten", "Fristen", "Speicher", "Rechtstexte", "Protokoll"):
        page.get_by_role("navigation", name="Systemverwaltung").get_by_role("link", name=tab).click()
        expect(page.locator(".tabs [aria-current]")).to_have_text(tab)
        assert_accessible(page)
    expect(page.get_by_role("cell", name="Endgültig gelöscht")).to_be_visible()
