import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pytest import approx

from calc.engine import calculate
from noiseapp.accounts.models import Organisation, Role
from noiseapp.maps.plan_backdrop import with_plans
from noiseapp.maps.plans import add_plan, place_plan
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.commercial import box, building, gate, hall, source
from tests.reports.cases import picture
from tests.support import project, receiver

BACKEND = "django.contrib.auth.backends.ModelBackend"
FACADE = {"id": "IO2", "x": 12, "y": -3, "area": "WA"}


@pytest.fixture
def stored(organisation, planner):
    document = project(
        buildings=[building(height=6), hall("Anbau", box(40, 0, 50, 20), 4, openings=[gate(height=3)])],
        sources=[source(points=[[20, 40]], day={"kind": "power", "lwa": 100}, lwa_max=110)],
        receivers=[receiver(x=20, y=-60)],
        public_roads=[{"id": "K1", "line": [[-99, -80], [99, -80]], "site_day": {"lorries": 5}}],
    )
    return create_project(organisation=organisation, user=planner, document=document), document


@pytest.fixture
def preview(planner_client, stored):
    def post(subject, body):
        url = reverse(f"api:{subject}-preview", args=[stored[0].pk])
        return planner_client.post(url, body, content_type="application/json")

    return post


def test_a_commercial_site_is_stored_without_loss(stored):
    assert snapshot(stored[0]) == stored[1]


def test_presets_name_their_origin_and_mark_what_is_unverified(planner_client):
    presets = {preset["id"]: preset for preset in planner_client.get(reverse("api:emission-presets")).json()}
    assert all(preset["origin"] for preset in presets.values())
    assert (presets["peak-air-brake"]["unverified"], presets["peak-car-door"]["unverified"]) == (True, False)


def test_a_source_is_derived_without_being_stored(preview, stored):
    route = source("line", [[0, 0], [100, 0]], {"kind": "power", "lwa": 93, "per": "metre", "hours": 1.6})
    periods = preview("source", route).json()["periods"]
    assert (periods["weekday"]["lwa"], periods["night"]) == (approx(103), None)
    assert "20,0 dB zu laut" in periods["weekday"]["warnings"][0]
    assert snapshot(stored[0]) == stored[1]


@pytest.mark.parametrize("subject", ["source", "building", "facade"])
@pytest.mark.parametrize("body", [[], {}, {"id": 5.5, "x": "a"}])
def test_a_body_that_is_no_such_object_is_refused(preview, subject, body):
    assert preview(subject, body).status_code == 400


def test_a_preview_meets_the_rules_of_saving_and_names_the_field(preview):
    (problem,) = preview("source", source(night={"kind": "power", "lwa": 90, "hours": 8})).json()["problems"]
    assert (problem["subject"], problem["field"]) == ("Q1", "night.hours")


def test_a_building_is_derived_among_its_stored_neighbours(preview):
    answer = preview("building", hall(height=6)).json()
    elements = {element["id"]: element for element in answer["elements"]}
    assert list(elements) == ["Halle:W1", "Halle:W2", "Halle:W3", "Halle:W4", "Halle:Dach"]
    assert elements["Halle:W2"]["geometry"]["height"] == 4
    assert [wall["facing"] for wall in answer["walls"]] == ["Süd", "Ost", "Nord", "West"]
    assert (answer["lwa"]["weekday"], answer["lwa"]["night"]) == (approx(85.51, abs=0.005), None)


def test_a_facade_gets_a_receiver_for_each_floor_and_does_not_reflect_for_them(preview):
    receivers = preview("facade", FACADE).json()["receivers"]
    assert [(r["id"], r["x"], r["y"], r["height"]) for r in receivers] == [
        ("IO2 EG", 12, -0.499, 2),
        ("IO2 1. OG", 12, -0.499, 4.8),
    ]
    in_front = project(
        buildings=[building(height=6)], sources=[source(points=[[12, -50]])], receivers=receivers
    )
    assert [r.paths[0].reflection for r in calculate(in_front).receivers] == approx([0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("more", "words"), [({"floors": [2]}, "nur 6 m hoch"), ({"y": -200}, "kein Gebäude")]
)
def test_a_facade_needs_a_building_with_that_floor(preview, more, words):
    assert words in preview("facade", FACADE | more).json()["detail"]


def test_a_trace_shows_the_way_over_and_round_the_hall(planner_client, stored):
    url = reverse("api:trace", args=[stored[0].pk])
    trace = planner_client.get(url, {"source": "Q1", "receiver": "IO1", "period": "weekday"}).json()
    assert {"direct", "left", "right"} <= {ray["kind"] for ray in trace["rays"]}
    assert [obstacle["id"] for obstacle in trace["section"]["obstacles"]] == ["Halle"]
    for query in ({}, {"source": "Q9", "receiver": "IO1", "period": "night"}):
        assert planner_client.get(url, query).status_code == 400


def test_readers_may_preview_and_strangers_may_not(preview, client, make_member, organisation):
    client.force_login(make_member(organisation, Role.READ), backend=BACKEND)
    assert preview("source", source()).status_code == 200
    client.force_login(make_member(Organisation.objects.create(name="Anderes Büro")), backend=BACKEND)
    assert preview("source", source()).status_code == 404


def test_the_office_keeps_a_source_in_its_library(planner_client, stored):
    url = reverse("api:library", args=[stored[0].pk])
    sent = {"source_id": "Q1", "name": "Lüfter", "origin": "Datenblatt"}
    assert planner_client.post(url, sent, content_type="application/json").status_code == 201
    first = planner_client.get(url).json()[0]
    assert (first["origin"], first["template"]["lwa_max"]) == ("Datenblatt", 110)
    assert "points" not in first["template"]["geometry"]


def test_a_placed_plan_lies_under_a_reports_map_where_its_two_points_put_it(stored):
    file = SimpleUploadedFile("scan.png", picture((100, 100), "PNG", "black"))
    plan = add_plan(project=stored[0], files=[file], view=(0, 0, 100, 100))
    assert with_plans(None, stored[0], "", (0, 0, 100, 100), (100, 100)) is None
    place_plan(plan=plan, shown=[(5, 5), (95, 5)], true=[(50, 50), (50, 90)])
    drawn = Image.open(io.BytesIO(with_plans(None, stored[0], "", (0, 0, 100, 100), (100, 100)).image))
    assert [drawn.getpixel(pixel)[0] < 100 for pixel in ((30, 30), (70, 30), (30, 70))] == [
        True,
        False,
        False,
    ]
