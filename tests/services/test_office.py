"""An office's installation, and what it survives. The tests share it, and each leaves it running."""

import io
import json
import random
import socket
import subprocess
import sys

import psycopg
import pytest
from PIL import Image

from tests.reports.reading import pdf_text
from tests.services.installation import COMPOSE, Installation, Visitor
from tests.services.servers import down, wait_for
from tests.support import example_data

SECRET = "geheimer-link"
WORKERS = ("worker-short", "worker-long")


@pytest.fixture(scope="module")
def office(tmp_path_factory, postgres, redis):
    folder = tmp_path_factory.mktemp("office")
    short = {"NOISEAPP_JOB_LEASE_SECONDS": "6", "NOISEAPP_TILE_SECONDS": "0.1"}
    with Installation.office(folder, postgres, redis, **short) as office:
        office.start_web()
        office.stranger_status = Visitor(office).get("/einrichten/").status_code
        office.kill("web")
        office.planner = office.first_visit()
        for worker in WORKERS:
            office.start_worker(worker)
        yield office


@pytest.fixture
def planner(office):
    return office.planner


@pytest.fixture
def project(planner):
    return planner.new_project("gebhardshain")


def attempts(office, started):
    with psycopg.connect(office.env["DATABASE_URL"]) as connection:
        return connection.execute(
            "SELECT attempts FROM jobs_job WHERE id = %s", [started["job"]["id"]]
        ).fetchone()[0]


def raise_receiver(planner, project, height):
    return planner.patch(f"/api/v1/{project}receivers/A/", json={"height": height}, headers={"If-Match": "*"})


def assert_issued_once(office, project, started):
    office.planner.finish(started)
    (revision,) = office.planner.api("GET", f"{project}revisions/")["results"]
    assert "Gebhardshain" in pdf_text(office.planner.api("GET", f"{project}revisions/{revision['id']}/pdf/"))
    assert wait_for(lambda: office.completions(started), "the log") == 1


def slow_farm():
    data = example_data("stralendorf")
    data["settings"]["turbine_method"] = "general"
    return data


def test_a_stranger_cannot_create_the_first_account(office):
    assert office.stranger_status == 403


def test_plain_http_is_redirected_and_the_health_checks_pass(office, planner, project):
    assert planner.get("/", headers={"X-Forwarded-Proto": None}).headers["Location"].startswith("https://")
    planner.finish(planner.api("POST", f"{project}calculations/"))
    _, _, *python = COMPOSE["web"]["healthcheck"]["test"]
    check = [sys.executable, *(word.replace("8000", str(office.port)) for word in python)]
    with socket.socket() as proxy:  # it never listens, so it refuses every request
        proxy.bind(("127.0.0.1", 0))
        subprocess.run(check, env={"http_proxy": f"http://127.0.0.1:{proxy.getsockname()[1]}"}, check=True)
    assert office.run(*COMPOSE["worker-short"]["healthcheck"]["test"][2:]).returncode == 0
    assert {"method": "POST", "route": "api/v1/projects/", "status": 201}.items() <= next(
        entry for entry in office.log("web") if entry.get("status") == 201
    ).items()


def test_tiles_across_workers_give_the_cells_of_one_process(office, planner, tmp_path):
    office.start_worker("worker-long", "second")
    project = planner.new_project(slow_farm())
    bounds = [253000, 5938000, 257000, 5942000]

    def workers_used():
        started = planner.finish(
            planner.api("POST", f"{project}maps/", json={"bounds": bounds, "spacing": 8})
        )
        tiles = [
            sum(e.get("kind") == "map-tile" for e in office.log(name)) for name in ("worker-long", "second")
        ]
        return all(tiles) and started

    started = wait_for(workers_used, "both workers to take tiles")
    office.kill("second")
    (tmp_path / "farm.json").write_text(json.dumps(slow_farm()))
    office.run("map", tmp_path / "farm.json", "-o", tmp_path / "map.asc", "--spacing", 8, "--bounds", *bounds)
    assert (
        planner.api("GET", f"{project}maps/{started['id']}/files/asc/") == (tmp_path / "map.asc").read_bytes()
    )


def test_a_short_job_does_not_wait_behind_a_long_one(planner, project):
    farm = planner.new_project(slow_farm())
    long = planner.api(
        "POST", f"{farm}maps/", json={"bounds": [253000, 5938000, 257000, 5942000], "spacing": 1}
    )
    planner.wait_until_under_way(long)
    planner.finish(planner.api("POST", f"{project}calculations/"))
    assert planner.api("POST", f"jobs/{long['job']['id']}/cancel/")["status"] == "cancelled"
    assert planner.get(f"/api/v1/{farm}maps/{long['id']}/files/asc/").status_code == 409


def test_a_worker_is_killed_in_mid_job_and_its_successor_loses_redis(office, planner, project, redis):
    started = planner.api("POST", f"{project}revisions/", json={})
    planner.wait_until_under_way(started)
    for worker in WORKERS:
        office.kill(worker)
    assert planner.api("GET", f"{project}revisions/")["count"] == 0
    left = [*(office.folder / "worker-long").glob(".*"), *office.temp_dir.glob(".*")]
    assert len(left) == 4, "the job's, and one for each worker and the web process"
    for worker in WORKERS:
        office.start_worker(worker, processes=2)
    wait_for(lambda: attempts(office, started) == 2, "the second run")
    # The hard case: beside its busy process the worker has an idle one, and waits for a message for it.
    wait_for(lambda: redis.client.info()["blocked_clients"] == len(WORKERS), "both workers to listen")
    with down(redis):
        wait_for(lambda: "Connection to broker lost" in office.output("worker-long"), "the worker to notice")
    assert_issued_once(office, project, started)
    assert "Unrecoverable" not in office.output("worker-long")
    planner.finish(planner.api("POST", f"{project}maps/", json={"spacing": 500}))
    assert attempts(office, started) == 2
    assert [folder.parent for folder in left if folder.exists()] == [office.temp_dir], "the web process lives"


def test_redis_down(planner, project, redis):
    with down(redis):
        assert raise_receiver(planner, project, 7).ok
        started = planner.api("POST", f"{project}calculations/")
        assert planner.job(started)["status_text"] == "wartet"
        assert planner.get("/health/").json()["broker"] == "down"
    planner.finish(started)
    assert planner.api("GET", f"{project}receivers/A/")["height"] == 7


@pytest.mark.parametrize("fault", ["emptied", "delivered twice"])
def test_a_message_that_is_lost_or_doubled(office, planner, project, redis, fault):
    office.kill("worker-short")
    started = planner.api("POST", f"{project}calculations/")
    message = wait_for(lambda: redis.client.lindex("short", 0), "the message")
    if fault == "emptied":
        redis.client.flushall()
    else:
        redis.client.lpush("short", message)
    office.start_worker("worker-short")
    planner.finish(started)
    planner.finish(planner.api("POST", f"{project}calculations/"))
    assert (attempts(office, started), office.completions(started)) == (1, 1)


def test_the_database_restarted_in_mid_job(office, planner, project, postgres):
    assert raise_receiver(planner, project, 7).ok
    started = planner.api("POST", f"{project}revisions/", json={})
    planner.wait_until_under_way(started)
    with down(postgres):
        refused, page = raise_receiver(planner, project, 9), planner.get("/")
        assert Visitor(office).get(f"/einladung/{SECRET}/").status_code == 503
        wait_for(lambda: any("OperationalError" in office.output(w) for w in WORKERS), "the worker to notice")
    assert Visitor(office).post(f"/einladung/{SECRET}/").status_code == 403
    assert SECRET not in office.output("web") and "Service Unavailable: einladung/" in office.output("web")
    assert (refused.status_code, page.status_code) == (503, 503)
    assert (
        "Die Datenbank antwortet gerade nicht" in refused.json()["detail"]
        and "antwortet gerade nicht" in page.text
    )
    assert planner.api("GET", f"{project}receivers/A/")["height"] == 7
    assert_issued_once(office, project, started)


@pytest.fixture
def disk(office):
    """Call it with the largest file that a process may write: past that, writes fail as on a full disk."""
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("only Linux can limit a running process")

    def limit(size=resource.RLIM_INFINITY):
        for name in office.processes:
            for pid in office.pids(name):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    yield limit
    limit()


def stored_files(office):
    return {path for path in (office.data_dir / "files").rglob("*") if path.is_file()}


@pytest.mark.parametrize("side", [500, 1200], ids=["held in memory", "spooled to disk"])
def test_a_full_disk_during_an_upload(office, planner, project, disk, side):
    picture = io.BytesIO()
    Image.frombytes("RGB", (side, side), random.Random(side).randbytes(3 * side * side)).save(picture, "PNG")

    def upload():
        return planner.post(
            f"/api/v1/{project}files/", data={"kind": "photo"}, files={"file": ("a.png", picture.getvalue())}
        )

    before = stored_files(office)
    disk(20_000)
    refused = upload()
    disk()
    assert refused.status_code == 507 and "Speicherplatz" in refused.json()["detail"]
    assert (planner.api("GET", f"{project}attachments/")["count"], stored_files(office)) == (0, before)
    assert upload().status_code == 201


def test_a_full_disk_during_a_report(office, planner, project, disk):
    before = stored_files(office)
    disk(100_000)
    started = planner.api("POST", f"{project}revisions/", json={})
    job = planner.ended(started)
    disk()
    assert job["status"] == "failed" and "Speicherplatz" in job["error"]
    assert (planner.api("GET", f"{project}revisions/")["count"], stored_files(office)) == (0, before)
    assert planner.get(f"/api/v1/{project}reports/{started['id']}/file/").status_code == 404
