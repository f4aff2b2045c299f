import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calc.project import Settings
from calc.project_file import read_project
from noiseapp.accounts.models import Organisation
from noiseapp.projects.forms import SETTING_HELP
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.web.pages import form_values, text_of
from tests.support import example, project


@pytest.fixture
def stored(organisation):
    return create_project(organisation=organisation, user=None, document=example("gebhardshain"))


@pytest.fixture
def settings_url(stored):
    return reverse("projects:settings", args=[stored.pk])


def test_the_list_is_searched_and_shows_no_other_organisations_project(planner_client, organisation):
    other = Organisation.objects.create(name="Anderes Büro")
    for owner, name in ((organisation, "Über <b>Feld</b>"), (organisation, "Wald"), (other, "Überall fremd")):
        create_project(organisation=owner, user=None, document=project(name=name))
    page = text_of(planner_client.get("/", {"suche": "feld über"}))
    assert "Über <b>Feld</b>" in page
    assert "Wald" not in page
    assert "fremd" not in text_of(planner_client.get("/"))


def test_a_long_list_is_paged_and_takes_no_more_queries(planner_client, organisation, stored):
    with CaptureQueriesContext(connection) as few:
        planner_client.get("/")
    expected = len(few)
    Project.objects.bulk_create(Project(organisation=organisation, name=f"P{n}") for n in range(999))
    with CaptureQueriesContext(connection) as many:
        page = planner_client.get("/", {"seite": 2})
    assert len(many) == expected
    assert "51 bis 100 von 1000" in text_of(page)


@pytest.mark.parametrize(("chosen", "crs"), [("EPSG:25833", "EPSG:25833"), ("", None)])
def test_a_new_project(planner_client, chosen, crs):
    response = planner_client.post(reverse("projects:new"), {"name": "Nord", "crs": chosen})
    created = Project.objects.get()
    assert (response.url, snapshot(created).crs) == (created.get_absolute_url(), crs)


@pytest.mark.parametrize("name", ["stralendorf", "gebhardshain", "rieden"])
def test_an_example_opens_and_exports_unchanged(planner_client, name):
    planner_client.post(reverse("projects:example", args=[name]))
    response = planner_client.get(reverse("projects:export", args=[Project.objects.get().pk]))
    assert read_project(response.getvalue()) == example(name)


def test_deleting_can_be_undone(planner_client, stored, settings_url):
    undo = planner_client.post(reverse("projects:delete", args=[stored.pk])).url
    assert planner_client.get(settings_url).status_code == 404
    assert stored.name in text_of(planner_client.get(reverse("projects:bin")))
    planner_client.post(undo)
    assert planner_client.get(settings_url).status_code == 200
    assert snapshot(stored) == example("gebhardshain")


def test_the_page_explains_every_setting():
    assert {key for group in SETTING_HELP.values() for key in group} == set(Settings.model_fields)


def test_saving_untouched_settings_changes_nothing(planner_client, stored, settings_url):
    assert planner_client.post(settings_url, form_values(planner_client.get(settings_url))).status_code == 302
    assert (snapshot(stored), stored.revision) == (example("gebhardshain"), 1)


def test_two_people_change_different_settings(planner_client, stored, settings_url):
    shown = form_values(planner_client.get(settings_url))
    planner_client.post(settings_url, shown | {"c0": "1,9"})
    planner_client.post(settings_url, shown | {"reflection_order": "0"})
    saved = snapshot(stored).settings
    assert (saved.c0, saved.reflection_order) == (1.9, 0)


def test_the_same_setting_is_overwritten_only_after_a_warning(planner_client, stored, settings_url):
    shown = form_values(planner_client.get(settings_url))
    planner_client.post(settings_url, shown | {"c0": "1,9", "humidity": "80"})
    warning = planner_client.post(settings_url, shown | {"c0": "2", "name": "Neu"})
    assert "an anderer Stelle „1,9“ gespeichert" in text_of(warning)
    assert (snapshot(stored).settings.c0, stored.name) == (1.9, "Windpark Gebhardshain")
    planner_client.post(settings_url, form_values(warning))
    saved = snapshot(stored)
    assert (saved.settings.c0, saved.settings.humidity, saved.name) == (2, 80, "Neu")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("7", "Meteorologischer Faktor C₀ (c0) darf höchstens 5 sein, ist aber 7."),
        ("nan", "Bitte eine Zahl eingeben."),
    ],
)
def test_a_bad_setting_is_named_at_its_field(planner_client, stored, settings_url, typed, message):
    response = planner_client.post(
        settings_url, form_values(planner_client.get(settings_url)) | {"c0": typed}
    )
    assert response.context["form"].errors == {"c0": [message]}
    assert snapshot(stored).settings.c0 == 1
