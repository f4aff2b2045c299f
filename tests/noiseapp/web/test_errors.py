import errno

import pytest
from django.db import OperationalError
from django.test import Client
from django.urls import path

from calc.basics.errors import InputError
from noiseapp import urls
from noiseapp.errors import Conflict
from tests.noiseapp.web.pages import text_of

ERRORS = {
    "input": (InputError("<b>Falsch</b>"), 400, "<b>Falsch</b>"),
    "conflict": (Conflict("Schon geändert"), 409, "Schon geändert"),
    "disk": (OSError(errno.ENOSPC, "No space left on device"), 507, "Speicherplatz"),
    "database": (OperationalError("connection refused"), 503, "Datenbank antwortet gerade nicht"),
    "bug": (KeyError("secret detail"), 500, "Programmfehler"),
}


def failing_view(request, kind):
    raise ERRORS[kind][0]


urlpatterns = [path("fail/<kind>/", failing_view), path("api/fail/<kind>/", failing_view), *urls.urlpatterns]
handler500 = urls.handler500


@pytest.mark.urls(__name__)
@pytest.mark.parametrize("kind", ERRORS)
def test_a_failure_is_explained_in_german(planner_client, kind):
    _, status, message = ERRORS[kind]
    planner_client.raise_request_exception = False
    page, answer = planner_client.get(f"/fail/{kind}/"), planner_client.get(f"/api/fail/{kind}/")
    assert page.status_code == answer.status_code == status
    assert message in text_of(page)
    assert message in answer.json()["detail"]
    assert b"secret detail" not in page.content + answer.content


def test_an_unknown_address(planner_client):
    assert "Nicht gefunden" in text_of(planner_client.get("/nirgends/"))
    assert planner_client.get("/api/v1/nowhere/").json()["code"] == "not_found"


def test_a_form_without_its_csrf_token(planner):
    client = Client(enforce_csrf_checks=True)
    client.force_login(planner, backend="django.contrib.auth.backends.ModelBackend")
    response = client.post("/projekte/neu/", {"name": "Nord"})
    assert (response.status_code, "Formular ist abgelaufen" in text_of(response)) == (403, True)
    assert client.post("/api/v1/projects/", {}, content_type="application/json").status_code == 403


def test_a_foreign_host_name(client, db):
    response = client.get("/", headers={"Host": "other.example.org"})
    assert (response.status_code, "Ungültige Anfrage" in text_of(response)) == (400, True)
