"""No secret reaches the log, whoever writes to it."""

import io
import json
import logging
from urllib.parse import quote

import pytest
from axes.models import AccessAttempt
from django.contrib.auth.tokens import default_token_generator
from django.db import OperationalError
from django.test import Client

from noiseapp.accounts.tokens import create_token, mailbox_proof, new_secret
from noiseapp.operations.logs import Handler
from noiseapp.redaction import redacted


@pytest.fixture
def log():
    """What the product's own handler writes."""
    (handler,) = [handler for handler in logging.getLogger().handlers if isinstance(handler, Handler)]
    written = io.StringIO()
    before = handler.setStream(written)
    yield written
    handler.stream = before


@pytest.fixture(params=["invitation", "reset", "set-up", "mistyped"])
def link(request, planner):
    """A path, and the secrets in it."""
    secret, reset = new_secret(), default_token_generator.make_token(planner)
    proof = mailbox_proof(secret)
    return {
        "invitation": (f"/einladung/{secret}/?token={proof}", [secret, proof]),
        "reset": (f"/passwort/MQ/{reset}/", [reset[-32:]]),
        "set-up": (f"/einrichten/?token={proof}", [proof]),
        "mistyped": (f"/einladng/{secret}/", [secret]),
    }[request.param]


def assert_logged_without(log, secrets):
    lines = log.getvalue().splitlines()
    assert [json.loads(line) for line in lines]
    assert [secret for secret in secrets if secret in log.getvalue()] == []


@pytest.mark.parametrize(("error", "status"), [(OperationalError, 503), (RuntimeError, 500)])
def test_a_failure_whose_traceback_quotes_the_link(log, link, monkeypatch, error, status):
    def fail(self, request):
        raise error(request.get_full_path())

    monkeypatch.setattr("django.middleware.common.CommonMiddleware.process_request", fail)
    assert Client(raise_request_exception=False).get(link[0]).status_code == status
    assert_logged_without(log, link[1])


def test_a_csrf_failure_with_the_link_as_its_path_or_referer(log, link):
    path, secrets = link
    client = Client(enforce_csrf_checks=True)
    client.post(path)
    for referer in (path, f"/anmelden/?next={quote(path, safe='')}"):
        client.post("/anmelden/", secure=True, headers={"Referer": f"https://proxy.example.org{referer}"})
    assert log.getvalue().count("Referer checking failed") == 2
    assert_logged_without(log, secrets)


def test_a_failed_sign_in_stores_no_link(log, link, client):
    path, secrets = link
    client.post(
        f"/anmelden/?next={path}", {"username": "a@example.org", "password": "vertippt", "next": path}
    )
    log.write(json.dumps(list(AccessAttempt.objects.values_list("get_data", "post_data", "path_info"))))
    assert_logged_without(log, [*secrets, "vertippt"])


@pytest.mark.parametrize("name", ["waitress", "celery.worker", "django.server", "py.warnings"])
def test_what_libraries_quote(log, planner, monkeypatch, name):
    token, secret = create_token(user=planner, name="Skript"), new_secret()
    monkeypatch.setenv("DATABASE_URL", "postgres://ich:sehr%2Fgeheim@db/name")
    monkeypatch.setenv("NOISEAPP_WMS_URL", "https://karten.example.org/?api_key=Schluessel")
    quoted = f"/einladung/{secret}/ {token} redis://:Kennwort@rechner sehr/geheim Schluessel"
    logging.getLogger(name).error("failed: %s", quoted, exc_info=KeyError(quoted))
    assert_logged_without(log, [token[9:], secret, "Kennwort", "geheim", "Schluessel"])


def test_an_entry_that_cannot_be_formatted_does_not_spill_its_arguments(log, capsys):
    (handler,) = [handler for handler in logging.getLogger().handlers if isinstance(handler, Handler)]
    handler.handle(logging.makeLogRecord({"msg": "%d", "args": ("geheim",)}))
    assert_logged_without(log, ["geheim"])
    assert "geheim" not in capsys.readouterr().err


def test_ordinary_text_stays_readable():
    text = 'File "/opt/noiseapp/views.py", line 3, in a_function_with_forty_three_letters_in_name; http://db:5432/'
    assert redacted(text) == text
