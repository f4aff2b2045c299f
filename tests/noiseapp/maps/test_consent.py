"""No map service hears of a project before the site administrator has agreed."""

import json
import runpy

import pytest
from django.urls import reverse

from calc.project_file import dump_project
from noiseapp.accounts.models import User
from noiseapp.maps import basemaps
from noiseapp.projects.services import create_project
from reports.figures.plans import Plan
from tests.map_service import map_service, small_farm
from tests.noiseapp.accounts.people import ACCOUNT, client_of
from tests.noiseapp.web.pages import text_of
from tests.support import ROOT

FIRST = {"organisation": "Büro", "email": "buero@example.org", **ACCOUNT}
VIEW = {
    "crs": "EPSG:25833",
    "width": 10,
    "height": 8,
    "west": 255e3,
    "east": 256e3,
    "south": 594e4,
    "north": 5941e3,
}


@pytest.fixture
def service(db, settings, monkeypatch):
    """A new installation's default services, each with the stand-in's address."""
    monkeypatch.setattr(basemaps, "_unreachable_until", {})
    monkeypatch.delenv("NOISEAPP_BASE_MAPS")
    defaults = runpy.run_path(str(ROOT / "noiseapp/maps/settings.py"))
    with map_service(settings) as server:
        url = settings.BASE_MAPS["amt"]["url"]
        settings.BASE_MAPS = {key: {**entry, "url": url} for key, entry in defaults["BASE_MAPS"].items()}
        settings.BASE_MAPS_NEED_CONSENT = defaults["BASE_MAPS_NEED_CONSENT"]
        yield server


def fetches(client, service):
    """Whether the editor gets a map. The list, the picture and the service's own record must agree."""
    service.requests.clear()
    offered = client.get(reverse("api:base-maps")).json()
    picture = client.get(reverse("api:base-map-picture", args=["basemap-grau"]), VIEW)
    (agreed,) = {bool(offered), picture.status_code == 200, bool(service.requests)}
    return agreed


@pytest.mark.parametrize(
    ("answer", "expected"), [({"base_maps": "yes"}, True), ({"base_maps": "no"}, False), ({}, False)]
)
def test_set_up_asks(client, service, answer, expected):
    assert "Die Karten kommen von 127.0.0.1" in text_of(client.get("/einrichten/"))
    client.post("/einrichten/", FIRST | answer)
    assert fetches(client, service) == expected


def test_the_site_administrator_answers_later_and_changes_the_answer(service):
    site = client_of(User.objects.create_superuser("system@example.org"))
    assert "Bis zu einer Antwort" in text_of(site.get("/organisationen/")) and not fetches(site, service)
    for answer in ("yes", "no"):
        site.post(reverse("accounts:base-maps"), {"base_maps": answer})
        assert fetches(site, service) == (answer == "yes")


def test_services_that_the_environment_names_need_no_question(client, service, settings):
    settings.BASE_MAPS_NEED_CONSENT = False
    assert "Hintergrundkarten" not in text_of(client.get("/einrichten/"))
    client.post("/einrichten/", FIRST)
    assert fetches(client, service)


def test_without_consent_a_revision_is_issued_with_no_request(
    service, planner_client, organisation, run_jobs
):
    farm = create_project(organisation=organisation, user=None, document=small_farm())
    planner_client.post(reverse("documents:revisions", args=[farm.pk]))
    run_jobs()
    assert (farm.revisions.count(), service.requests) == (1, [])


@pytest.mark.parametrize(
    ("key", "licence"),
    [
        ("basemap-grau", "https://creativecommons.org/licenses/by/4.0/"),
        ("topplus", "https://www.govdata.de/dl-de/by-2-0"),
    ],
)
def test_a_plan_prints_the_whole_credit_with_its_licence(service, settings, key, licence):
    settings.BASE_MAPS_NEED_CONSENT, settings.BASE_MAPS = False, {key: settings.BASE_MAPS[key]}
    drawn = Plan(small_farm(), None, basemaps.base_map_picture).site().svg().decode()
    assert licence in drawn and basemaps.base_maps()[0].attribution.split()[-1] in drawn


def test_the_command_line_fetches_nothing_even_where_it_would_be_allowed(service, settings, cli, tmp_path):
    settings.BASE_MAPS_NEED_CONSENT = False
    (tmp_path / "farm.json").write_text(json.dumps(dump_project(small_farm())))
    assert cli("report", tmp_path / "farm.json", "-o", tmp_path / "report.docx").status == 0
    assert cli("map", tmp_path / "farm.json", "-o", tmp_path / "map.asc", "--spacing", 500).status == 0
    assert service.requests == []
