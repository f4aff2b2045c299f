import hmac
import time

from django.test import Client
from django.urls import reverse

from noiseapp.accounts import second_factor
from tests.support import PASSWORD

ACCOUNT = {"name": "Bearbeitung", "password": PASSWORD, "repeated": PASSWORD}
KEY = b"12345678901234567890".hex()


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def log_in(user, password=PASSWORD, **fields):
    client = Client()
    client.post("/anmelden/", {"username": user.username, "password": password, **fields})
    return client


def is_signed_in(client):
    page, api = (client.get(path).status_code == 200 for path in ("/konto/", "/api/v1/projects/"))
    assert page == api
    return page


def code(steps_ahead=0, key=KEY, at=None):
    """As an authenticator app works it out. The next one is accepted too, once the present one is used."""
    counter = int(at or time.time()) // 30 + steps_ahead
    digest = hmac.digest(bytes.fromhex(key), counter.to_bytes(8), "sha1")
    offset = digest[-1] & 15
    return f"{int.from_bytes(digest[offset : offset + 4]) % 2**31 % 10**6:06}"


def enrol(user):
    """Returns the recovery codes."""
    return second_factor.activate(user=user, key=KEY, code=code())[1]


def take(by, user, step, **changed):
    """A step on the site administrator's page of an account, with the confirmation that some need."""
    form = {"step": step, "name": user.username, "password": PASSWORD} | changed
    return client_of(by).post(reverse("accounts:person", args=[user.pk]), form, follow=True)
