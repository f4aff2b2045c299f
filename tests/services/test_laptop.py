"""A laptop's installation: killed in mid-job, backed up, wiped, restored and moved to a server."""

import http.client
import io
import shutil
import zipfile

import pytest
from PIL import Image

from tests.services.contents import contents
from tests.services.installation import Installation, Visitor
from tests.services.servers import wait_for


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """With a project whose first revision was being issued when the process was killed."""
    with Installation(tmp_path_factory.mktemp("laptop")) as laptop:
        laptop.planner = planner = laptop.first_visit()
        laptop.project = project = planner.new_project("gebhardshain")
        picture = io.BytesIO()
        Image.new("RGB", (80, 60), "green").save(picture, "JPEG")
        planner.api(
            "POST", f"{project}files/", data={"kind": "photo"}, files={"file": ("a.jpg", picture.getvalue())}
        )
        planner.finish(planner.api("POST", f"{project}calculations/"))
        planner.finish(planner.api("POST", f"{project}maps/", json={"spacing": 100}))
        laptop.issuing = planner.api("POST", f"{project}revisions/", json={})
        planner.wait_until_under_way(laptop.issuing)
        laptop.kill("web")
        laptop.completions_at_the_kill = laptop.completions(laptop.issuing)
        laptop.start_web()
        planner.finish(laptop.issuing)
        yield laptop


@pytest.fixture(scope="module")
def backup(laptop):
    done = laptop.run("backup", laptop.folder / "backup.zip")
    assert done.returncode == 0, done.stderr
    return laptop.folder / "backup.zip"


def test_a_job_killed_with_its_process_finishes_once_after_the_restart(laptop):
    assert laptop.completions_at_the_kill == 0
    assert wait_for(lambda: laptop.completions(laptop.issuing), "the log") == 1
    assert laptop.planner.api("GET", f"{laptop.project}revisions/")["count"] == 1


def test_backup_wipe_restore(laptop, backup):
    before = contents(laptop.planner)
    (project,) = before.values()
    assert all(project.values())
    laptop.kill("web")
    shutil.rmtree(laptop.data_dir)
    assert laptop.run("restore", backup).returncode == 0
    laptop.planner = laptop.start_web().sign_in()
    assert contents(laptop.planner) == before


def test_a_laptop_moves_to_a_server_and_back(laptop, backup, postgres, redis, tmp_path, tmp_path_factory):
    with Installation.office(tmp_path, postgres, redis) as office:
        visitor = office.start_web()
        assert office.run("restore", backup).returncode == 0
        assert contents(visitor.sign_in()) == contents(laptop.planner)
        visitor.new_project("stralendorf")
        assert office.run("backup", tmp_path / "server.zip").returncode == 0
        with Installation(tmp_path_factory.mktemp("second")) as second:
            assert second.run("restore", tmp_path / "server.zip").returncode == 0
            assert contents(second.start_web().sign_in()) == contents(visitor)


def test_restoring_never_overwrites(laptop, backup):
    refused = laptop.run("restore", backup)
    assert refused.returncode == 2 and "enthält schon Daten" in refused.stderr


def test_a_damaged_backup_leaves_nothing_behind(backup, tmp_path):
    with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(tmp_path / "damaged.zip", "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, b"" if name == "tables/projects.turbine.jsonl" else whole.read(name))
    fresh = Installation(tmp_path)
    refused = fresh.run("restore", tmp_path / "damaged.zip")
    assert refused.returncode == 2 and "keine vollständige Sicherung" in refused.stderr
    assert [path for path in (fresh.data_dir / "files").rglob("*") if path.is_file()] == []
    assert fresh.run("restore", backup).returncode == 0


def test_an_oversize_request_is_refused_before_it_is_sent(laptop):
    connection = http.client.HTTPConnection("127.0.0.1", laptop.port, timeout=60)
    connection.request("POST", "/api/v1/projects/import/", headers={"Content-Length": str(2**31)})
    response = connection.getresponse()
    assert response.status == 413 and "höchstens 1024 MB" in response.read().decode()


def test_a_port_in_use_and_a_public_address_are_explained(laptop):
    taken, public = laptop.run("serve", "--port", laptop.port), laptop.run("serve", "--host", "0.0.0.0")
    assert taken.returncode == 2 and "--port" in taken.stderr
    assert public.returncode == 2 and "NOISEAPP_URL" in public.stderr
    assert Visitor(laptop).get("/health/").ok
