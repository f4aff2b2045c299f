import json

import pytest

from calc.engine import calculate
from calc.project_file import dump_project
from noiseapp.documents.revisions import record_revision
from noiseapp.projects.files import store_file
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from tests.reports.reading import pdf_text
from tests.support import example

MEASURED = [88.0, 93.7, 96.5, 98.4, 98.2, 95.6, 86.4, 63.2]


@pytest.fixture
def farm(organisation, planner):
    return create_project(organisation=organisation, user=planner, document=example("stralendorf"))


@pytest.fixture
def ask(planner_client, farm, run_jobs):
    def ask(route, question, query=""):
        address = f"/api/v1/projects/{farm.pk}/{route}/"
        started = planner_client.post(address + query, question, content_type="application/json")
        assert (started.status_code, started.json()["answer"]) == (202, None), started.text
        run_jobs()
        address += f"{started.json()['id']}/"
        return address, planner_client.get(address).json()

    return ask


def test_the_plan_becomes_a_variant_of_the_snapshot_that_it_was_verified_on(ask, farm, planner_client):
    address, study = ask("optimisations", {})
    assert (study["answer"]["value"], study["out_of_date"]) == (42_000, False)
    edit_project(project=farm, user=None, edit=lambda data: data["turbines"].pop())
    assert planner_client.get(address).json()["out_of_date"] is True

    created = planner_client.post(f"{address}variant/", {"name": "Optimum"}, content_type="application/json")
    variant = Project.objects.get(pk=created.json()["id"], name="Optimum", variant_of=farm)
    document = snapshot(variant)
    assert sum(document.mode_of(turbine, "night").power for turbine in document.turbines) == 42_000


def test_the_variant_has_the_texts_and_photos_that_were_added_since(ask, farm, planner_client, organisation):
    address, _ = ask("optimisations", {})

    def write(data):
        data["receivers"].append(data["receivers"][0] | {"id": "neu"})
        photo = {"kind": "photo", "sha256": store_file(organisation, b"Foto")}
        data["report"] = {"texts": {"zoning": "Bebauungsplan Nr. 7"}}
        data["attachments"] = [
            photo | {"id": id, "file": f"{id}.jpg", "receiver": id} for id in ("IO1", "neu")
        ]

    edit_project(project=farm, user=None, edit=write)
    created = planner_client.post(f"{address}variant/", {}, content_type="application/json")
    variant = snapshot(Project.objects.get(pk=created.json()["id"]))
    assert variant.report == snapshot(farm).report
    assert [(photo.id, photo.receiver) for photo in variant.attachments] == [("IO1", "IO1"), ("neu", None)]


def test_no_plan_gives_no_variant(ask, planner_client):
    address, study = ask("optimisations", {"reserve": 15})
    assert study["answer"]["status"] == "infeasible" and "IO1" in study["summary"]
    assert planner_client.post(f"{address}variant/", {}, content_type="application/json").status_code == 400


def test_the_headroom_areas_cover_the_map(ask, planner_client):
    address, study = ask("headroom-maps", {"turbine_type": "E-138", "hub_height": 160, "spacing": 200})
    west, south, east, north = study["answer"]["bounds"]
    areas = {area["mode"]: area["hectares"] for area in study["answer"]["areas"]}
    assert sum(areas.values()) == pytest.approx((east - west) * (north - south) / 10_000)
    features = json.loads(planner_client.get(f"{address}file/").getvalue())["features"]
    assert {feature["properties"]["mode"] for feature in features} == {mode for mode in areas if areas[mode]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ([0] * 8, ["ist erbracht", "in jedem Band", "nur für die vermessenen", "88,64", "89,70"]),
        ([0, 0, 0, 0, 0, 0, 4, 0], ["ist erbracht", "an keinem Immissionsort", "IO18"]),
        ([2] * 8, ["nicht erbracht", "+0,94"]),
    ],
)
def test_the_proof_says_what_the_comparison_found(ask, planner_client, change, words):
    octaves = [level + more for level, more in zip(MEASURED, change, strict=True)]
    measurement = {"turbines": ["W2"], "mode": "BM II s", "octaves": octaves, "reference": "<b>MB 7</b>"}
    address, _ = ask("acceptances", {"measurements": [measurement]})
    text = pdf_text(planner_client.get(f"{address}file/").getvalue())
    assert [word for word in [*words, "<b>MB 7</b>"] if word not in text] == []


def test_a_measurement_is_held_against_the_permitted_revision(ask, farm, planner):
    permitted = snapshot(farm)
    revision = record_revision(
        project=farm, user=planner, document=permitted, result=calculate(permitted), pdf=b"%PDF"
    )
    louder = dump_project(permitted)["turbine_types"]
    louder[0]["modes"][1]["octaves"] = [level + 5 for level in MEASURED]
    edit_project(project=farm, user=None, edit=lambda data: data.update(turbine_types=louder))
    question = {
        "measurements": [
            {"turbines": ["W2"], "mode": "BM II s", "octaves": [level + 3 for level in MEASURED]}
        ]
    }
    assert ask("acceptances", question)[1]["answer"]["passes"] is True
    assert ask("acceptances", question, f"?revision={revision.number}")[1]["answer"]["passes"] is False


@pytest.mark.parametrize(
    ("route", "question", "words"),
    [
        ("optimisations", {"locked": ["W99"]}, "„W99“"),
        ("optimisations", {"time_limit": 1e9}, "Zeitlimit"),
        ("headroom-maps", {"turbine_type": "E-138", "hub_height": 160, "spacing": 1}, "Zellen"),
        (
            "acceptances",
            {"measurements": [{"turbines": ["W2"], "mode": "BM II s", "octaves": [90]}]},
            "8 Oktavwerte",
        ),
    ],
)
def test_a_bad_question_starts_no_job(planner_client, farm, route, question, words):
    refused = planner_client.post(
        f"/api/v1/projects/{farm.pk}/{route}/", question, content_type="application/json"
    )
    assert refused.status_code == 400 and words in refused.json()["detail"]
    assert not farm.organisation.jobs.exists()


def test_the_wind_distribution_is_saved_but_never_over_a_newer_project(planner_client, farm):
    address = f"/projekte/{farm.pk}/nachtbetrieb/wind/"
    planner_client.post(address, {"revision": farm.revision, "weibull_a": "7,5", "weibull_k": "2,2"})
    stale = planner_client.post(
        address, {"revision": farm.revision, "weibull_a": "9", "weibull_k": "2"}, follow=True
    )
    assert "inzwischen geändert" in stale.text
    assert (snapshot(farm).wind.weibull_a, snapshot(farm).wind.weibull_k) == (7.5, 2.2)
