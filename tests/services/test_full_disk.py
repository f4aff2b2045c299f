"""A laptop whose data and temporary files lie on a small file system that really fills up."""

import io
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image

from tests.services.installation import Installation

MB = 2**20


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full-disk")
    disk = folder / "disk"
    disk.mkdir()
    # In a mount namespace of its own, the file system vanishes with the process.
    mount = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=40m tmpfs "$0" && exec "$@"', str(disk)]
    try:
        subprocess.run([*mount, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this user may not mount a tmpfs; test_office.py uses a file size limit instead")
    with Installation(folder, NOISEAPP_DATA_DIR=str(disk / "data"), TMPDIR=str(disk)) as laptop:
        laptop.wrapper = mount
        laptop.planner = laptop.first_visit()
        laptop.project = laptop.planner.new_project("gebhardshain")
        laptop.disk = Path(f"/proc/{laptop.processes['web'].pid}/root{disk}")
        yield laptop


def upload(laptop, size, **options):
    picture = io.BytesIO()
    Image.new("RGB", (80, 60), "green").save(picture, "PNG")
    file = ("a.png", picture.getvalue() + bytes(size))
    return laptop.planner.post(
        f"/api/v1/{laptop.project}files/", data={"kind": "photo"}, files={"file": file}, **options
    )


@pytest.mark.parametrize(
    "size", [0, 5 * MB, 34 * MB], ids=["in memory", "spooled by Django", "spooled by waitress"]
)
def test_an_upload_to_a_full_disk_gets_507_and_works_once_there_is_room(laptop, size):
    before = laptop.planner.api("GET", f"{laptop.project}attachments/")["count"]
    with suppress(OSError):
        (laptop.disk / "filler").write_bytes(bytes(40 * MB))
    refused = upload(laptop, size)
    (laptop.disk / "filler").unlink()
    assert refused.status_code == 507 and "Speicherplatz" in refused.json()["detail"]
    assert laptop.planner.api("GET", f"{laptop.project}attachments/")["count"] == before
    assert upload(laptop, 1 + before).status_code == 201


@pytest.mark.parametrize("chunked", [False, True])
def test_an_upload_that_fills_the_disk_gets_the_page_and_frees_the_room(laptop, chunked):
    body = bytes(45 * MB)
    refused = laptop.planner.post("/konto/", data=iter([body]) if chunked else body)
    assert refused.status_code == 507 and "<h1>Kein Speicherplatz" in refused.text
    (laptop.disk / "filler").write_bytes(bytes(30 * MB))
    (laptop.disk / "filler").unlink()
