import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test import Client

from calc.basics.errors import InputError
from noiseapp.accounts.models import ApiToken, Membership, Role, User
from noiseapp.accounts.setup import create_first_account, setup_url
from tests.noiseapp.web.pages import text_of
from tests.support import PASSWORD

FIRST = {
    "organisation": "Planungsbüro",
    "name": "Verwaltung",
    "email": "Buero@Example.org",
    "password": PASSWORD,
    "repeated": PASSWORD,
}
NEW_PASSWORD = {"new_password1": "ein anderes Kennwort", "new_password2": "ein anderes Kennwort"}


def sign_in(client, username, password=PASSWORD):
    return client.post("/anmelden/", {"username": username, "password": password})


def test_the_first_visit_creates_the_site_administrator_once(client, db):
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/einrichten/"
    assert "Windpark Stralendorf" in text_of(client.post("/einrichten/", FIRST, follow=True))
    membership = Membership.objects.get()
    assert (membership.user.is_superuser, membership.user.username) == (True, "buero@example.org")
    assert (membership.role, membership.organisation.name) == (Role.ADMIN, "Planungsbüro")
    Client().post("/einrichten/", FIRST | {"email": "zweites@example.org"})
    assert (User.objects.count(), setup_url("http://localhost")) == (1, None)


@pytest.mark.parametrize(
    ("public_url", "origin"),
    [
        ("", {"REMOTE_ADDR": "192.0.2.7"}),
        ("", {"HTTP_X_FORWARDED_FOR": "192.0.2.7"}),
        ("", {"HTTP_FORWARDED": "for=192.0.2.7"}),
        ("https://noise.example.org", {}),
    ],
)
def test_anyone_else_needs_the_secret_address(client, db, settings, public_url, origin):
    settings.PUBLIC_URL = public_url
    for url in ("/einrichten/", "/einrichten/?token=geraten"):
        assert client.post(url, FIRST, **origin).status_code == 403
    assert client.post(setup_url(""), FIRST, **origin).status_code == 302
    assert User.objects.count() == 1


@pytest.mark.parametrize("wrong", [{"password": "kurz", "repeated": "kurz"}, {"repeated": "vertippt"}])
def test_a_weak_or_mistyped_password_creates_no_account(client, db, wrong):
    assert client.post("/einrichten/", FIRST | wrong).context["form"].errors
    assert not User.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_of_simultaneous_first_accounts_one_is_created():
    start = threading.Barrier(4)

    def attempt(number):
        start.wait()
        try:
            create_first_account(user=User(username=f"{number}@example.org"), organisation_name="Büro")
        except InputError:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(attempt, range(4))) == User.objects.count() == 1


def test_signing_in_and_out(client, planner):
    assert sign_in(client, planner.email.upper()).url == "/"
    assert client.get("/abmelden/").status_code == 405
    client.post("/abmelden/")
    assert client.get("/").url.startswith("/anmelden/")


def test_guessing_is_locked_out_whatever_the_spelling(client, planner, settings):
    for attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in(client, planner.email[:attempt].upper() + planner.email[attempt:], "geraten")
    locked = sign_in(client, planner.email)
    assert (locked.status_code, "Zu viele Fehlversuche" in text_of(locked)) == (429, True)


def test_a_new_password_ends_the_other_sessions(planner_client, planner):
    elsewhere = Client()
    sign_in(elsewhere, planner.email)
    planner_client.post("/konto/passwort/", {"old_password": PASSWORD, **NEW_PASSWORD})
    assert (planner_client.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)


def test_a_forgotten_password_is_reset_by_one_mail(client, planner, settings, mailoutbox):
    settings.EMAIL_ENABLED, settings.PUBLIC_URL = True, "https://noise.example.org"
    addresses = (planner.email, planner.email, "niemand@example.org")
    assert len({text_of(client.post("/passwort/", {"email": a}, follow=True)) for a in addresses}) == 1
    [mail] = mailoutbox
    link = re.search(r"https://noise\.example\.org(\S+)", mail.body)[1]
    client.post(client.get(link).url, NEW_PASSWORD)
    assert sign_in(client, planner.email, NEW_PASSWORD["new_password1"]).status_code == 302
    assert "abgelaufen" in text_of(Client().get(link))


def test_without_mail_the_page_names_the_command(client, db):
    assert "noiseapp manage changepassword" in text_of(client.get("/passwort/"))


def test_a_token_is_shown_once_and_revoked_by_its_owner_only(planner_client, organisation, make_member):
    secret = planner_client.post("/konto/tokens/", {"label": "Skript"}).context["secret"]
    assert secret.encode() not in planner_client.get("/konto/").content
    revoke = f"/konto/tokens/{ApiToken.objects.get().pk}/widerrufen/"
    colleague = Client()
    sign_in(colleague, make_member(organisation, Role.ADMIN).email)
    assert colleague.post(revoke).status_code == 404
    planner_client.post(revoke)
    assert Client().get("/api/v1/projects/", headers={"Authorization": f"Bearer {secret}"}).status_code == 401
