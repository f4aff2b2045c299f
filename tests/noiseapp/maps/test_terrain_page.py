import io

import numpy as np
import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from tests.support import receiver, turbine
from tests.terrain_files import SOUTH, WEST, esri, geotiff, heights, xyz, zipped


def named(files):
    return [SimpleUploadedFile(name, c.encode() if isinstance(c, str) else c) for name, c in files.items()]


@pytest.fixture
def upload(planner_client, run_jobs):
    def send(project, files, **fields):
        planner_client.post(reverse("maps:upload", args=[project.pk]), {"files": named(files), **fields})
        run_jobs()
        project.refresh_from_db()
        return planner_client.get(reverse("maps:terrain", args=[project.pk]))

    return send


def compared(page):
    return {
        row.footing.id: (row.footing.ground, row.terrain and round(row.terrain, 2))
        for row in page.context["page"]
    }


def test_tiles_and_archives_become_one_terrain(site, upload, planner_client):
    archive = zipped({"ost.xyz": xyz(west=WEST + 2000), "Metadaten.xml": "<a/>"})
    page = upload(site, {"west.asc": esri(), "ost.zip": archive})
    assert compared(page) == {"W1": (None, 56), "IO1": (None, 96)}
    assert "2 Kacheln eingelesen. Übersprungen, da ohne Höhen: Metadaten.xml" in page.text
    assert "33,3 % der Fläche" in page.text
    assert default_storage.listdir("terrain-uploads") == ([], [])
    picture = Image.open(io.BytesIO(planner_client.get(reverse("maps:relief", args=[site.pk])).content))
    assert [picture.getpixel((x, 100))[3] for x in (100, 450, 800)] == [255, 0, 255]
    assert planner_client.get(reverse("maps:download", args=[site.pk])).getvalue().startswith(b"II*")


def test_further_tiles_extend_or_replace_it(make_site, upload):
    project = make_site(receivers=[receiver(x=WEST + 1500, y=SOUTH + 100)])
    assert "Ein Objekt liegt außerhalb" in upload(project, {"a.tif": geotiff()}).text
    extended = upload(project, {"b.asc": esri(west=WEST + 1000)}, extend="on")
    assert compared(extended) == {"W1": (None, 56), "IO1": (None, 84)}
    assert compared(upload(project, {"a.tif": geotiff(heights() + 1)}, extend="on"))["W1"] == (None, 57)
    assert compared(upload(project, {"b.asc": esri(west=WEST + 1000)}))["W1"] == (None, None)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"gut.asc": esri(), "halb.asc": esri()[:900]}, "„halb.asc“"),
        ({"fern.asc": esri(west=WEST + 50_000)}, "Kein Objekt des Projekts liegt auf diesem Gelände"),
        ({"null.xyz": xyz() + "1 2 \0\n"}, "Zeile 1281"),
        ({"nur.prj": "PROJCS[]"}, "keine Höhen enthalten"),
        ({}, "mindestens eine Datei"),
    ],
)
def test_a_bad_upload_changes_nothing(site, upload, files, cause):
    assert cause in upload(site, files).text
    assert snapshot(site).terrain is None
    assert not files or default_storage.listdir("terrain-uploads") == ([], [])


def test_a_terrain_set_meanwhile_is_not_overwritten(site, planner_client, run_jobs):
    url = reverse("api:terrain-uploads", args=[site.pk])
    job = planner_client.post(url, {"files": named({"a.asc": esri()})}).json()
    assert planner_client.post(url, {"files": named({"a.asc": esri()})}).status_code == 409
    points = [[WEST, SOUTH, 1], [WEST + 5000, SOUTH, 1], [WEST, SOUTH + 5000, 1]]
    edit_project(project=site, user=None, edit=lambda data: data.update(terrain={"points": points}))
    run_jobs()
    assert "inzwischen geändert" in planner_client.get(reverse("api:job", args=[job["id"]])).json()["error"]
    assert snapshot(site).terrain.points


def test_ground_heights_are_compared_and_taken_over(make_site, upload, planner_client):
    receivers = [
        receiver(x=WEST + 900, y=SOUTH + 700, ground=96.4),
        receiver("Fern", WEST - 500, SOUTH, ground=3),
    ]
    project = make_site(
        turbines=[turbine(x=WEST + 100, y=SOUTH + 100, ground=66, type=None)], receivers=receivers
    )
    assert "Eine Höhe weicht um mehr als 2 m ab" in upload(project, {"a.tif": geotiff()}).text

    def follow(**fields):
        return planner_client.post(reverse("maps:follow", args=[project.pk]), fields, follow=True)

    first = follow(revision=project.revision, object="turbines:W1")
    assert compared(first) == {"W1": (None, 56), "IO1": (96.4, 96), "Fern": (3, None)}
    assert follow(revision=project.revision).status_code == 409
    assert compared(follow(revision=project.revision + 1)) == {
        "W1": (None, 56),
        "IO1": (None, 96),
        "Fern": (3, None),
    }


def test_objects_keep_their_heights_when_the_terrain_is_removed(site, upload, planner_client):
    upload(site, {"a.tif": geotiff()})
    planner_client.post(reverse("maps:remove", args=[site.pk]), {"revision": site.revision})
    document = snapshot(site)
    assert (document.terrain, document.turbines[0].ground, document.receivers[0].ground) == (None, 56, 96)


def test_a_paths_profile_follows_the_terrain(make_site, upload, planner_client):
    project = make_site(settings={"turbine_method": "alternative"})
    upload(project, {"a.tif": geotiff()})
    url = reverse("api:terrain-profile", args=[project.pk])
    profile = planner_client.get(url, {"source": "W1", "receiver": "IO1"}).json()
    assert (profile["ground"][0][1], profile["ground"][-1][1], profile["visible"]) == (56, 96, True)
    assert profile["mean_height"] == pytest.approx(72.5 * 1000 / np.hypot(1000, 95), abs=0.01)
    assert planner_client.get(url, {"source": "W1", "receiver": "IO9"}).status_code == 400
    assert planner_client.get(url, {"source": "W9", "receiver": "IO1"}).status_code == 400


def test_tiles_that_disagree_are_named_after_they_are_merged(site, upload, planner_client, run_jobs):
    assert "überlappen" not in upload(site, {"a.asc": esri()}).text
    assert "um bis zu 20,0 m" in upload(site, {"b.tif": geotiff(heights() + 20)}, extend="on").text
    levels = planner_client.get(reverse("editor:levels", args=[site.pk])).json()
    assert levels["result"]["judgement"]["outcome"] == "reserved"
    maps = reverse("api:maps", args=[site.pk])
    order = {"spacing": 100, "bounds": [WEST, SOUTH, WEST + 2000, SOUTH + 800]}
    planner_client.post(maps, order, content_type="application/json")
    run_jobs()
    empty, flaw = planner_client.get(maps).json()["results"][0]["notes"]
    assert empty.startswith("50 % der Karte sind leer") and "um bis zu 20,0 m" in flaw
    assert "überlappen" not in upload(site, {"a.asc": esri()}).text
