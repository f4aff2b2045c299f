"""A revision is frozen without its base map only if the author says so."""

import pytest
from django.urls import reverse

from noiseapp.maps import basemaps
from noiseapp.projects.services import create_project
from tests.map_service import SILENCE, map_service, small_farm
from tests.noiseapp.web.pages import text_of
from tests.reports.reading import pdf_text

CREDIT = "Karte: © Amt"


@pytest.fixture
def service(settings, monkeypatch):
    monkeypatch.setattr(basemaps, "_unreachable_until", {})
    with map_service(settings) as server:
        yield server


@pytest.fixture
def farm(organisation):
    return create_project(organisation=organisation, user=None, document=small_farm())


@pytest.fixture
def issue(planner_client, farm, run_jobs):
    def send(**fields):
        page = planner_client.post(reverse("documents:revisions", args=[farm.pk]), fields).url
        run_jobs()
        return text_of(planner_client.get(page))

    return send


def issued_text(farm):
    with farm.exports.first().open() as file:
        return pdf_text(file.read())


def test_a_silent_service_stops_the_issue_and_a_retry_brings_the_map(
    service, issue, farm, monkeypatch, caplog
):
    service.answer = SILENCE
    with monkeypatch.context() as patch:
        patch.setattr(basemaps, "REPORT_TIMEOUT_SECONDS", 0.05)
        page = issue()
    assert "„Amtskarte“ fehlt: Der Kartendienst hat nicht rechtzeitig geantwortet." in page
    assert "Noch einmal versuchen" in page and not farm.revisions.exists()
    [logged] = [record for record in caplog.records if record.message == "no base map"]
    assert (logged.levelname, logged.service, "timed out" in logged.cause) == ("WARNING", "amt", True)

    service.answer = None
    assert "fehlt: Der Kartendienst" not in issue()
    assert CREDIT in issued_text(farm)


def test_the_author_may_go_on_without_the_map(service, issue, farm, planner_client):
    service.answer = (503, b"")
    assert "HTTP 503" in issue()
    assert "Ohne Hintergrundkarte ausstellen" in text_of(
        planner_client.get(reverse("documents:revisions", args=[farm.pk]))
    )
    assert "Revision 1 ist ausgestellt" in issue(base_map="none")
    assert (len(service.requests), CREDIT in issued_text(farm)) == (1, False)


def test_a_script_is_told_and_is_stopped_only_if_it_asks_to_be(service, farm, planner_client, run_jobs):
    service.answer = (200, b"<ServiceException/>")
    for body, status, revisions in [({"base_map": "required"}, "failed", 0), ({}, "done", 1)]:
        started = planner_client.post(f"/api/v1/projects/{farm.pk}/revisions/", body, "application/json")
        run_jobs()
        report = planner_client.get(f"/api/v1/projects/{farm.pk}/reports/{started.json()['id']}/").json()
        assert (report["job"]["status"], farm.revisions.count()) == (status, revisions)
        assert "kein brauchbares Bild" in report["missing_base_map"]
    assert "Koordinatengitter" in text_of(planner_client.get(farm.exports.first().get_absolute_url()))
