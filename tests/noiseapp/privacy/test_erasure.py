"""What is erased is nowhere, and all else stays whole. The world has an object behind every route."""

import hashlib
import uuid
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings as django_settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from noiseapp.accounts.models import Action, AuditEvent, Membership, Organisation, Role, User
from noiseapp.documents.models import Export
from noiseapp.documents.revisions import record_revision
from noiseapp.jobs.models import Job
from noiseapp.maps.terrain import start_upload
from noiseapp.privacy import erasure
from noiseapp.privacy.models import Sweep
from noiseapp.privacy.rows import Belongings
from noiseapp.projects import services as projects
from noiseapp.projects.files import open_file, store_file
from noiseapp.projects.models import Project, StoredFile
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews import workflow
from noiseapp.reviews.access import Party
from noiseapp.reviews.checking import check_own_project
from noiseapp.reviews.models import LogEntry, Submission
from tests.noiseapp.reviews.cases import body, client_of
from tests.noiseapp.security.world import AUTHORITY_SECRET, OFFICE_SECRET, SUBMITTED, World
from tests.support import PASSWORD
from tests.traces import row_counts, traces_of

pytestmark = pytest.mark.django_db(transaction=True)
WORD, PHOTO, OLD_PHOTO, UPLOAD = (
    "Flüsterwiese",
    b"Foto vom Hof 4711",
    b"Foto von gestern 0815",
    b"Rohdaten 1234",
)


@pytest.fixture
def world():
    with transaction.atomic():
        return World()


def erase(user, project):
    client = client_of(user)
    assert client.delete(reverse("api:project", args=[project.pk])).status_code == 204
    assert client.post(f"/api/v1/projects/{project.pk}/erase/").status_code == 204


def attach(world, name, content):
    entry = {"id": name, "kind": "photo", "file": f"{name}.png", "sha256": store_file(world.office, content)}
    projects.edit_project(**world.by_planner, edit=lambda data: data["attachments"].append(entry))


def downloads(world, routes, user):
    responses = [client_of(user).get(world.path(route)) for route in routes]
    assert {response.status_code for response in responses} == {200}
    return [body(response) for response in responses]


def assert_no_file_is_missing_or_spare():
    root = Path(django_settings.MEDIA_ROOT)
    on_disk = {str(path.relative_to(root)) for path in root.glob("organisations/*/*")}
    assert on_disk == set(StoredFile.objects.values_list("path", flat=True))
    assert not Sweep.objects.exists()


def test_a_project_leaves_no_trace_and_its_copy_and_submission_stay_whole(world):
    project, admin = world.project, world.users["office administrator"]
    copy = projects.copy_project(**world.by_planner, name="Kopie")
    copied, submitted = snapshot(copy), downloads(world, ["reviews:review-report"], world.reviewer)
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA secure_delete=OFF")  # as release 1 may have written its pages
    attach(world, "alt", OLD_PHOTO)
    projects.edit_project(**world.by_planner, edit=lambda data: data["attachments"].pop())
    attach(world, "neu", PHOTO)
    projects.edit_project(
        **world.by_planner, edit=lambda data: (data.update(name=WORD), data["receivers"][0].update(name=WORD))
    )
    record_revision(
        **world.by_planner,
        document=snapshot(project),
        result=world.calculation.full_result(),
        pdf=WORD.encode(),
    )
    replaced = check_own_project(**world.by_planner)
    Job.objects.filter(pk=replaced.job_id).update(status="failed", error=f"{WORD} fehlt")
    replaced.delete()
    check_own_project(**world.by_planner)
    start_upload(**world.by_planner, files=[SimpleUploadedFile(f"{WORD}.xyz", UPLOAD)], extend=False)
    assert body(client_of(admin).get(reverse("projects:export", args=[project.pk])))
    loose = [Export.objects.get().file.path, Path(django_settings.MEDIA_ROOT, "imports")]
    secrets = (WORD, PHOTO, OLD_PHOTO, UPLOAD, hashlib.sha256(PHOTO).hexdigest())
    assert all(traces_of(secret) for secret in secrets)

    erase(admin, project)

    assert traces_of(*secrets) == []
    places = {name.partition("_gw")[0] for name in traces_of(str(project.pk), project.pk.hex)}
    assert places <= {"accounts_auditevent", "test.sqlite3"}
    assert not Path(loose[0]).exists() and list(loose[1].iterdir()) == []
    assert_no_file_is_missing_or_spare()
    assert snapshot(copy) == copied
    for file in (copied.terrain, *copied.attachments):
        assert hashlib.sha256(open_file(world.office, file.sha256).read()).hexdigest() == file.sha256
    assert downloads(world, ["reviews:review-report"], world.reviewer) == submitted
    downloads(world, ["reviews:review", "reviews:review-archive", "reviews:review-log"], world.reviewer)
    downloads(world, ["reviews:submission", "reviews:inbox", "catalogue:data-sheet"], world.planner)
    assert Project.objects.filter(organisation=world.office, variant_of=None).count() == 1
    event = AuditEvent.objects.get(action=Action.ERASURE)
    assert (event.actor, event.subject, event.organisation) == (admin, project.pk, world.office)


def test_an_office_goes_its_submission_stays_and_then_the_case_and_all_the_rest_go(world):
    site, submitted = (
        world.users["site administrator"],
        downloads(world, ["reviews:review-report"], world.reviewer),
    )
    answer = {"name": "planungsbüro", "password": PASSWORD}
    assert client_of(site).post(world.path("privacy:erase-organisation"), answer).status_code == 302

    assert traces_of(OFFICE_SECRET) == []
    assert not Path(django_settings.MEDIA_ROOT, "organisations", str(world.office.pk)).exists()
    assert User.objects.filter(pk=world.planner.pk, memberships=None).exists()
    assert downloads(world, ["reviews:review-report"], world.reviewer) == submitted
    downloads(world, ["reviews:review", "reviews:review-archive", "reviews:review-log"], world.reviewer)

    party = Party(Submission.objects.get(pk=world.submission.pk), world.reviewer, world.authority, True)
    workflow.recheck(party=party)  # leaves the earlier check behind, with its snapshot
    assert traces_of(SUBMITTED)
    admin = client_of(world.users["authority administrator"])
    assert admin.post(world.path("api:review-erase")).status_code == 204
    assert traces_of(SUBMITTED, hashlib.sha256(submitted[0]).hexdigest()) == []
    assert admin.get(world.external_review.get_absolute_url()).status_code == 200
    assert_no_file_is_missing_or_spare()

    for organisation in Organisation.objects.all():
        erasure.erase_organisation(organisation=organisation, by=site)
    assert traces_of(AUTHORITY_SECRET, "Landkreis", "Planungsbüro") == []
    assert [path for path in Path(django_settings.MEDIA_ROOT).rglob("*") if path.is_file()] == []
    ours = {table._meta.db_table for table in apps.get_models() if table.__module__.startswith("noiseapp.")}
    left = {table for table, count in row_counts().items() if count and table in ours}
    assert left == {"accounts_user", "accounts_apitoken", "accounts_auditevent"}


def test_an_account_goes_and_the_log_survives_without_its_name(case, make_member, site_administrator, client):
    user, namesake = make_member(case.organisation), make_member(case.organisation)
    User.objects.filter(pk=user.pk).update(
        first_name="Zoë Früher", username="zoe@amt.example", email="zoe@amt.example"
    )
    user.refresh_from_db()
    own = Party(case.submission, user, case.organisation, True)
    workflow.change_status(party=own, status="in_review", version_number=1)
    user.first_name = namesake.first_name = "Zoë Später"
    user.save()
    workflow.comment(party=own, text="Bitte ergänzen.")
    for password in ("falsch", PASSWORD, "falsch"):
        client.post(
            reverse("accounts:login"),
            {"username": user.username, "password": password},
            REMOTE_ADDR="192.0.2.77",
        )
    count = LogEntry.objects.count()

    answer = {"name": user.username, "password": PASSWORD}
    assert client.post(reverse("privacy:erase-own-account"), answer).status_code == 302

    assert traces_of("Zoë", "zoe@amt.example", "192.0.2.77") == []
    assert LogEntry.objects.count() == count
    assert list(LogEntry.objects.values_list("author", "title", "text")[:2]) == [
        ("Gelöschtes Konto", "Kommentar", "Bitte ergänzen."),
        ("Gelöschtes Konto", "Zuständig: Gelöschtes Konto; Frist: keine", ""),
    ]
    assert LogEntry.objects.last().author == "konto1@example.org"
    assert client.get("/").status_code == 302
    assert "Gelöschtes Konto" in client_of(site_administrator).get(reverse("privacy:site-trail")).text
    for change in ("author = 'Jemand'", "title = 'Zuständig: Gelöschtes Konto; Frist: 01.01.2000'"):
        with pytest.raises(IntegrityError), transaction.atomic():
            connection.cursor().execute(f"UPDATE reviews_logentry SET {change} WHERE title LIKE 'Zust%'")


def test_an_account_takes_no_work_with_it(world):
    """A new model with a cascading key to the user must be a decision."""
    tables = Belongings(User.objects.all()).keys
    personal = {"User", "Membership", "Invitation", "ApiToken", "Upload", "LogMention"}
    assert {table.__name__ for table in tables} == personal


def test_the_last_administrators_cannot_be_erased(administrator, site_administrator):
    for user, cause in (
        (administrator, "Nur dieses Konto verwaltet"),
        (site_administrator, "Mindestens ein"),
    ):
        answer = {"name": user.username, "password": PASSWORD}
        assert cause in client_of(user).post(reverse("privacy:erase-own-account"), answer).text
    assert User.objects.count() == 2 and Membership.objects.get().role == Role.ADMIN


@pytest.mark.parametrize("answer", [{"name": "Anderes Büro"}, {"password": "falsch"}])
def test_a_wrong_confirmation_erases_nothing(organisation, administrator, answer):
    answer = {"name": organisation.name, "password": PASSWORD} | answer
    page = client_of(administrator).post(
        reverse("privacy:erase-organisation", args=[organisation.pk]), answer
    )
    assert "stimmt nicht" in page.text and Organisation.objects.exists()
    assert "axes_accessattempt" not in traces_of("Planungsb")


def test_only_what_is_in_the_bin_and_was_shown_is_erased(organisation, administrator):
    live, shown, later = (
        projects.create_project(
            organisation=organisation, user=None, document=projects.empty_document(name, None)
        )
        for name in "abc"
    )
    client = client_of(administrator)
    refused = client.post(reverse("api:project-erase", args=[live.pk]))
    assert refused.status_code == 409 and "Papierkorb" in refused.json()["detail"]
    assert client.post(reverse("api:project-erase", args=[uuid.uuid4()])).status_code == 404
    for project in (shown, later):
        projects.delete_project(project=project)
    client.post(reverse("privacy:empty-bin", args=[organisation.pk]), {"project": [shown.pk, live.pk]})
    assert set(Project.objects.all()) == {live, later}
    assert client.post(reverse("api:empty-bin", args=[organisation.pk])).json() == {"erased": 1}
    assert list(Project.objects.all()) == [live]
