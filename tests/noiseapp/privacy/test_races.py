"""Erasing while something else happens: an upload, a job, a backup, a reader or a failing disk."""

import sqlite3
import threading
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.documents import attachments, handlers
from noiseapp.documents.exports import request_export
from noiseapp.jobs.runner import run_next
from noiseapp.operations import backup
from noiseapp.privacy import sweeping
from noiseapp.privacy.erasure import erase_project
from noiseapp.privacy.models import Sweep
from noiseapp.projects import services as projects
from noiseapp.projects.files import open_file, store_file
from noiseapp.projects.holds import holding_stored_files
from noiseapp.projects.models import FileHold, Project, StoredFile
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.reviews.cases import body, client_of, loud_farm
from tests.noiseapp.security.samples import picture
from tests.traces import traces_of

pytestmark = pytest.mark.django_db(transaction=True)
WORD = "Flüsterwiese"


def in_another_thread(work):
    def run():
        try:
            work()
        finally:
            connection.close()

    thread = threading.Thread(target=run)
    thread.start()
    return thread


def upload(user, project):
    form = {"kind": "photo", "file": SimpleUploadedFile("foto.png", picture())}
    assert client_of(user).post(reverse("api:project-files", args=[project.pk]), form).status_code == 201
    return snapshot(project).attachments[0]


@pytest.fixture
def doomed(organisation, administrator):
    """With a photo, and not yet in the bin."""
    document = loud_farm().model_copy(update={"name": WORD})
    project = projects.create_project(organisation=organisation, user=administrator, document=document)
    project.photo = upload(administrator, project)
    return project


@pytest.fixture
def erase(doomed, administrator):
    def run():
        projects.delete_project(project=doomed)
        erase_project(project=doomed, by=administrator)

    return run


@pytest.fixture
def other(organisation):
    return projects.create_project(organisation=organisation, user=None, document=loud_farm())


def test_an_upload_of_the_same_bytes_keeps_its_file(erase, doomed, other, administrator, monkeypatch):
    def store_and_wait(*arguments):
        sha256 = store_file(*arguments)
        in_another_thread(erase).join()
        return sha256

    monkeypatch.setattr(attachments, "store_file", store_and_wait)
    photo = upload(administrator, other)
    sweeping.finish_erasures()
    assert photo.sha256 == doomed.photo.sha256 and list(Project.objects.all()) == [other]
    assert body(client_of(administrator).get(f"/api/v1/projects/{other.pk}/files/{photo.sha256}/"))
    assert not Sweep.objects.exists() and not FileHold.objects.exists()


def test_an_upload_between_the_row_and_the_file_going_keeps_its_file(
    erase, other, administrator, monkeypatch
):
    delete = default_storage.delete

    def upload_first(path):
        monkeypatch.undo()
        in_another_thread(lambda: upload(administrator, other)).join()
        delete(path)

    monkeypatch.setattr(default_storage, "delete", upload_first)
    erase()
    assert open_file(other.organisation_id, snapshot(other).attachments[0].sha256).read()


def test_a_reference_that_is_not_committed_yet_keeps_its_file(erase, doomed, other):
    with transaction.atomic():
        entry = doomed.photo.model_dump(mode="json")
        projects.edit_project(project=other, user=None, edit=lambda data: data.update(attachments=[entry]))
        thread = in_another_thread(erase)
        thread.join(0.7)
        assert thread.is_alive()
    thread.join()
    assert list(Project.objects.all()) == [other] and open_file(other.organisation_id, entry["sha256"]).read()


@pytest.mark.parametrize("ending", ["fails", "is killed"])
def test_the_file_goes_after_all_if_that_upload(ending, erase, doomed, organisation):
    content = open_file(organisation, doomed.photo.sha256).read()
    with holding_stored_files():
        store_file(organisation, content)
        erase()
        assert traces_of(content) and traces_of(WORD) == []
        if ending == "is killed":
            FileHold.objects.update(created_at=timezone.now() - timedelta(hours=2))
            sweeping.finish_erasures()
            assert traces_of(content) == []
    sweeping.finish_erasures()
    assert traces_of(content) == [] and not Sweep.objects.exists()


def test_a_job_whose_project_is_erased_under_it_leaves_nothing(
    erase, doomed, administrator, monkeypatch, caplog
):
    def render(export, *_):
        in_another_thread(erase).join()
        store_file(doomed.organisation_id, WORD.encode())
        return WORD.encode()

    monkeypatch.setattr(handlers, "_render", render)
    request_export(project=doomed, user=administrator, format="docx")
    assert run_next()
    assert traces_of(WORD) == [] and not StoredFile.objects.exists() and "job failed" not in caplog.text


def test_a_file_that_cannot_be_removed_is_shown_and_tried_again(
    erase, doomed, site_administrator, monkeypatch
):
    def refuse(path):
        raise PermissionError(path)

    path, client = Path(default_storage.path(StoredFile.objects.get().path)), client_of(site_administrator)
    monkeypatch.setattr(default_storage, "delete", refuse)
    erase()
    assert path.exists() and not Project.objects.exists()
    assert "noch Reste" in client.get(reverse("privacy:disk")).text
    monkeypatch.undo()
    sweeping.finish_erasures()
    assert not path.exists() and "noch Reste" not in client.get(reverse("privacy:disk")).text


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's write-ahead log")
def test_a_long_reader_only_delays_the_compaction(erase, monkeypatch):
    monkeypatch.setattr(sweeping, "_CHECKPOINT_PATIENCE_MS", 20)
    reader = sqlite3.connect(connection.settings_dict["NAME"])
    reader.executescript("BEGIN; SELECT * FROM projects_project")
    erase()
    assert Sweep.objects.exists() and traces_of(WORD)
    reader.close()
    sweeping.finish_erasures()
    assert not Sweep.objects.exists() and traces_of(WORD) == []


def test_a_backup_that_an_erasure_overtakes_is_refused(erase, tmp_path, monkeypatch):
    names = backup._stored_names

    def after_the_erasure(folder):
        monkeypatch.undo()
        erase()
        return names(folder)

    monkeypatch.setattr(backup, "_stored_names", after_the_erasure)
    with pytest.raises(InputError, match="wiederholen"):
        backup.write_backup(tmp_path / "backup.zip")
