import json

import numpy as np
import pytest
from django.urls import reverse
from rasterio import MemoryFile

from calc.maps import cells, compute_impact_areas, compute_map
from noiseapp.accounts.models import Organisation, Role
from noiseapp.jobs.models import Job, Status
from noiseapp.jobs.runner import run_next
from noiseapp.maps import noise_maps
from noiseapp.maps.models import MapTile, NoiseMap
from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from tests.support import point_source, receiver
from tests.terrain_files import SOUTH, WEST


@pytest.fixture
def order(planner_client):
    def post(project, **fields):
        url = reverse("api:maps", args=[project.pk])
        return planner_client.post(url, {"spacing": 50, **fields}, content_type="application/json")

    return post


@pytest.fixture
def small_tiles(monkeypatch, settings):
    monkeypatch.setattr(cells, "_TABLE_CELLS_PER_TILE", 500)
    settings.TILE_SECONDS = 1e-6


def address(project, answer, rest=""):
    return reverse("api:map", args=[project.pk, answer.json()["id"]]) + rest


def test_a_map_goes_from_order_to_lines_and_files(site, order, planner_client, run_jobs):
    started = order(site, period="sunday", rest_periods=True)
    assert (started.status_code, started.json()["is_done"]) == (202, False)
    for unfinished in ("lines/", "files/tif/"):
        assert planner_client.get(address(site, started, unfinished)).status_code == 409
    run_jobs()

    done = planner_client.get(address(site, started)).json()
    assert (done["title"], done["is_done"], done["out_of_date"]) == ("Gesamtbelastung Sonntag", True, False)
    assert 40 in [entry["level"] for entry in planner_client.get(address(site, started, "lines/")).json()]
    expected = compute_map(snapshot(site), period="sunday", rest_periods=True, spacing=50)
    download = planner_client.get(address(site, started, "files/tif/"))
    assert 'filename="Gesamtbelastung-Sonntag-Test.tif"' in download["Content-Disposition"]
    with MemoryFile(download.getvalue()) as file, file.open() as image:
        np.testing.assert_array_equal(image.read(1)[::-1], expected.levels)
    assert planner_client.get(address(site, started, "files/asc/")).getvalue().startswith(b"ncols")
    assert json.loads(planner_client.get(address(site, started, "files/geojson/")).getvalue())["features"]


@pytest.mark.parametrize("screened", [False, True])
def test_tiles_give_the_cells_of_one_process(make_site, order, run_jobs, small_tiles, screened):
    wall = {"id": "B", "line": [[WEST + 320, SOUTH], [WEST + 330, SOUTH + 600]], "height": 9}
    yard = {"sources": [point_source(x=WEST + 300, y=SOUTH + 300, lwa=110)], "barriers": [wall]}
    project = make_site(**yard if screened else {})
    order(project, spacing=1000 if screened else 50)
    run_jobs()
    noise_map = NoiseMap.objects.get()
    assert noise_map.is_done
    assert noise_map.job.parts.count() == noise_map.tiles.count() > 2
    whole = compute_map(snapshot(project), spacing=noise_map.grid.spacing)
    np.testing.assert_array_equal(noise_map.assemble()[0].levels, whole.levels)


def test_a_cancelled_map_is_never_finished(site, order, planner_client, run_jobs, small_tiles):
    started = order(site)
    for _ in range(3):
        run_next()
    job = planner_client.get(address(site, started)).json()["job"]
    assert (job["status"], MapTile.objects.count()) == ("split", 2)
    assert 0 < job["progress"] < 1
    planner_client.post(reverse("api:job-cancel", args=[job["id"]]))
    run_jobs()
    assert not planner_client.get(address(site, started)).json()["is_done"]
    assert planner_client.get(address(site, started, "files/geojson/")).status_code == 409
    order(site)
    assert MapTile.objects.count() == 0


def test_deleting_a_map_ends_its_job(site, order, planner_client):
    assert planner_client.delete(address(site, order(site))).status_code == 204
    assert Job.objects.get().status == Status.CANCELLED


def test_a_map_keeps_its_input_and_is_marked_when_the_project_changes(site, order, planner_client, run_jobs):
    started, before = order(site), snapshot(site)
    edit_project(project=site, user=None, edit=lambda data: data["turbines"][0].update(night_mode="quiet"))
    run_jobs()
    assert planner_client.get(address(site, started)).json()["out_of_date"]
    np.testing.assert_array_equal(
        NoiseMap.objects.get().assemble()[0].levels, compute_map(before, spacing=50).levels
    )


def test_the_impact_area_by_day_has_rest_periods_only_where_they_count(
    make_site, order, planner_client, run_jobs, small_tiles
):
    project = make_site(receivers=[receiver(area, WEST + 900, SOUTH, area=area) for area in ("WA", "MI")])
    started = order(project, kind="impact", period="sunday", spacing=20)
    run_jobs()
    entries = planner_client.get(address(project, started, "lines/")).json()
    assert [(entry["limit"], entry["areas"]) for entry in entries] == [(55, ["WA"]), (60, ["MI"])]
    for entry, area in zip(
        entries, compute_impact_areas(snapshot(project), period="sunday", spacing=20), strict=True
    ):
        assert np.ptp(entry["lines"][0], axis=0) == pytest.approx(np.ptp(area.polygons[0][0], axis=0), abs=2)
    assert planner_client.get(address(project, started, "files/tif/")).status_code == 400


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"spacing": 0.1}, "höchstens 25 Millionen"),
        ({"load": "existing"}, "keine Quelle"),
        ({"bounds": [0, 0, 100, 100]}, "Koordinatensystem des Projekts"),
        ({"bounds": [1, 2]}, "bounds"),
        ({"spacing": "NaN"}, "spacing"),
    ],
)
def test_an_impossible_order_is_refused_at_once(site, order, fields, cause):
    refused = order(site, **fields)
    assert refused.status_code == 400
    assert cause in json.dumps(refused.json(), ensure_ascii=False)
    assert not Job.objects.exists()


def test_only_the_newest_maps_are_kept(site, order, run_jobs, monkeypatch):
    monkeypatch.setattr(noise_maps, "KEPT_MAPS", 2)
    for period in ("weekday", "sunday", "night"):
        order(site, period=period, spacing=500)
        run_jobs()
    assert [noise_map.period for noise_map in site.noise_maps.all()] == ["night", "sunday"]


def test_readers_see_maps_and_strangers_do_not(site, order, client, organisation, make_member):
    url = address(site, order(site))
    client.force_login(
        make_member(organisation, Role.READ), backend="django.contrib.auth.backends.ModelBackend"
    )
    assert (client.get(url).status_code, client.delete(url).status_code, order(site).status_code) == (
        200,
        403,
        403,
    )
    stranger = make_member(Organisation.objects.create(name="Andere"))
    client.force_login(stranger, backend="django.contrib.auth.backends.ModelBackend")
    assert client.get(url).status_code == 404


def test_a_misspelt_key_does_not_give_the_default_map(planner_client, site):
    refused = planner_client.post(
        f"/api/v1/projects/{site.pk}/maps/", {"perod": "sunday"}, "application/json"
    )
    assert refused.status_code == 400 and "„perod“" in refused.json()["detail"]
