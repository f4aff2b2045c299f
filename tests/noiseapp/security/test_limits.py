"""Input just past each stated limit is refused in words that name the limit, and changes nothing."""

import io
import zipfile

import pytest

from calc.basics import archives, limits
from calc.maps.grid import MAX_MAP_CELLS
from calc.planning.headroom import MAX_HEADROOM_CELLS
from noiseapp.jobs.models import Job
from noiseapp.web import waiting
from reports.attachments import MAX_ATTACHMENT_BYTES, MAX_DATA_SHEET_PAGES
from tests.noiseapp.security import samples
from tests.noiseapp.security.payloads import File, Form
from tests.noiseapp.security.samples import X, Y
from tests.noiseapp.security.table import ROWS, Row, each
from tests.noiseapp.security.world import HEADROOM
from tests.support import project_data, receiver, turbine
from tests.terrain_files import zipped

UPLOADS = ("api:project-import", "api:imports")


@pytest.fixture
def refusal(visitor):
    def send(route, payload, method="POST", status=400):
        outcome = visitor.send(Row(route, method, {}), "editing planner", payload=payload)
        assert (outcome.response.status_code, outcome.changed) == (status, set())
        return outcome.response.json()["detail"]

    return send


def upload(route, content):
    return Form(file=File("a.zip", content), **({"collection": "turbines"} if route == "api:imports" else {}))


def test_the_size_of_a_json_body(refusal):
    megabytes = limits.MAX_PROJECT_BYTES // 2**20
    assert f"größer als {megabytes} MB" in refusal("api:projects", b" " * (limits.MAX_PROJECT_BYTES + 1))


def test_the_size_and_the_fields_of_a_form(visitor, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE, settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000, 10
    for form in (Form(name="a" * 10_001), Form(name=["a"] * 20)):
        outcome = visitor.send(Row("projects:new", "POST", {}), "editing planner", payload=form)
        assert (outcome.answer, outcome.changed) == ("413", set())
        assert outcome.shows("Die Anfrage ist zu groß")


def test_the_files_of_a_request(refusal, settings):
    most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
    tiles = Form(files=[File("a.xyz", "1 2 3")] * (most + 1))
    assert f"{most} Dateien" in refusal("api:terrain-uploads", tiles, status=413)


def test_the_size_of_an_attachment(refusal):
    file = File("blatt.pdf", samples.pdf().ljust(MAX_ATTACHMENT_BYTES + 1))
    message = refusal("api:project-files", Form(kind="data_sheet", file=file))
    assert f"{MAX_ATTACHMENT_BYTES // 2**20} MB" in message


@pytest.mark.parametrize("route", UPLOADS)
def test_the_unpacked_size_of_an_archive(refusal, route):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("a.json", "{}")
        # The directory's word is enough for a refusal, so nothing of that size need exist.
        archive.filelist[0].file_size = archives.MAX_UNPACKED_BYTES + 1
    assert "entpackt" in refusal(route, upload(route, content.getvalue())).lower()


@pytest.mark.parametrize("route", UPLOADS)
def test_the_members_of_an_archive(refusal, route):
    content = zipped({f"{number}.csv": "" for number in range(archives.MAX_MEMBERS + 1)})
    assert str(archives.MAX_MEMBERS) in refusal(route, upload(route, content))


@pytest.mark.parametrize("depth", [limits.MAX_JSON_DEPTH + 1, 100_000])
def test_the_nesting_of_json(refusal, depth):
    nested, words = b"[" * depth + b"]" * depth, f"tiefer als {limits.MAX_JSON_DEPTH} Ebenen"
    assert words in refusal("api:projects", nested)
    assert words in refusal("api:project-import", Form(file=File("a.json", nested)))


@pytest.mark.parametrize("collection", limits.MAX_OBJECTS)
def test_the_objects_of_a_project(refusal, collection):
    most = limits.MAX_OBJECTS[collection]
    too_many = {collection: [{}] * (most + 1)}
    assert f"höchstens {most}" in refusal("api:projects", project_data(**too_many))
    assert f"höchstens {most}" in refusal("api:project", too_many, "PATCH")


def test_the_paths_of_a_project(refusal):
    count = int(limits.MAX_SOURCE_RECEIVER_PAIRS**0.5) + 1
    data = project_data(
        turbines=[turbine(f"W{n}", y=n) for n in range(count)],
        receivers=[receiver(f"IO{n}", y=n) for n in range(count)],
    )
    assert f"höchstens {limits.MAX_SOURCE_RECEIVER_PAIRS}" in refusal("api:projects", data)


@pytest.mark.parametrize(
    ("route", "order", "cells"),
    [("api:maps", {}, MAX_MAP_CELLS), ("api:headroom-maps", HEADROOM, MAX_HEADROOM_CELLS)],
)
def test_the_cells_of_a_map(refusal, route, order, cells):
    side = int(cells**0.5) + 1
    message = refusal(route, order | {"spacing": 1, "bounds": [X, Y, X + side, Y + side]})
    assert "Zellen" in message
    assert "höchstens" in message


def test_the_pages_of_a_data_sheet(refusal):
    file = File("blatt.pdf", samples.pdf(MAX_DATA_SHEET_PAGES + 1))
    assert f"höchstens {MAX_DATA_SHEET_PAGES}" in refusal("api:catalogue-data-sheets", Form(file=file))


@pytest.mark.parametrize(
    "route", ["calculations", "checks", "maps", "reports", "revisions", "optimisations", "terrain-uploads"]
)
def test_the_open_jobs_of_an_organisation(visitor, world, settings, route):
    settings.MAX_OPEN_JOBS = Job.objects.filter(organisation=world.office, status="queued").count()
    outcome = visitor.send(Row(f"api:{route}", "POST", {}), "editing planner")
    assert (outcome.answer, outcome.changed) == ("400", set())
    assert "offene Aufträge" in outcome.response.json()["detail"]
    assert visitor.send(Row("api:review-checks", "POST", {}), "reviewer").answer == "ok"


@each(row for row in ROWS if row.route in ("editor:levels", "editor:preview", "editor:ranking", "api:trace"))
def test_the_time_that_a_request_calculates(visitor, monkeypatch, row):
    assert not visitor.send(row, "editing planner").shows("zu aufwendig")
    monkeypatch.setattr(waiting, "MAX_REQUEST_SECONDS", 0)
    assert visitor.send(row, "editing planner").shows("zu aufwendig")
