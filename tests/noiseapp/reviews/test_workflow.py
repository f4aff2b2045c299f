import datetime
import io
import json
import zipfile

import pytest
from django.core import mail
from django.core.mail.backends.base import BaseEmailBackend
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from calc.basics.errors import InputError
from noiseapp.accounts.models import Organisation
from noiseapp.errors import Conflict
from noiseapp.projects.files import store_file
from noiseapp.projects.models import Project
from noiseapp.projects.services import delete_project, edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews import workflow
from noiseapp.reviews.models import Status, Submission
from noiseapp.reviews.submitting import resubmit, submit
from noiseapp.reviews.targets import finding_target
from tests.noiseapp.reviews.cases import PDF, body, first_revision, loud_farm, quieter_revision

ALLOWED = {
    "authority": {
        ("submitted", "in_review"),
        ("submitted", "queried"),
        ("in_review", "queried"),
        ("in_review", "confirmed"),
        ("in_review", "objected"),
        ("queried", "in_review"),
        ("queried", "objected"),
        ("confirmed", "in_review"),
        ("objected", "in_review"),
    },
    "office": {(state, "withdrawn") for state in ("submitted", "in_review", "queried", "objected")},
}


def move(party, status, message="Begründung"):
    workflow.change_status(
        party=party, status=status, version_number=party.submission.version.number, message=message
    )


@pytest.mark.parametrize("side", ALLOWED)
def test_only_these_transitions_exist(side, request):
    party, possible = request.getfixturevalue(f"at_{side}"), set()
    for before in Status.values:
        for after in Status.values:
            Submission.objects.update(status=before)
            try:
                move(party, after)
                possible.add((before, after))
            except Conflict:
                assert Submission.objects.get().status == before
    assert possible == ALLOWED[side]


def test_a_query_and_a_confirmation_against_errors_need_a_reason(at_authority):
    move(at_authority, "in_review", "")
    assert at_authority.submission.assignee == at_authority.user
    for status in ("queried", "objected", "confirmed"):
        with pytest.raises(InputError, match=r"[bB]egründ"):
            move(at_authority, status, "")


def test_the_authority_recomputes_the_stated_result(submission):
    report = submission.version.report
    assert len(report.comparisons) == 6 and all(comparison.agrees for comparison in report.comparisons)
    assert [(f.code, f.subject) for f in report.findings] == [("limit-exceeded", "IO1")]


def test_a_stated_result_that_does_not_follow_from_its_input(at_authority, run_jobs):
    version = at_authority.submission.version
    version.stated_result["receivers"][1]["periods"]["night"]["total"] -= 1
    version.save()
    run = workflow.recheck(party=at_authority)
    run_jobs()
    run.refresh_from_db()
    assert ("level-mismatch", "IO2") in [(finding.code, finding.subject) for finding in run.report.findings]


def test_a_resubmission_shows_what_changed(at_authority, at_office, revision, reviewer_client, run_jobs):
    newer = quieter_revision(revision.project, at_office.user)
    with pytest.raises(Conflict, match="nur nach einer Nachforderung"):
        resubmit(party=at_office, revision=newer)
    move(at_authority, "queried")
    with pytest.raises(InputError, match="schon Revision 1"):
        resubmit(party=at_office, revision=revision)
    with pytest.raises(InputError, match="anderen Projekt"):
        resubmit(party=at_office, revision=first_revision(at_office.organisation, at_office.user))
    resubmit(party=at_office, revision=newer)
    run_jobs()
    submission = Submission.objects.get()
    assert (submission.status, submission.version.number, submission.version.check_run.errors) == (
        "submitted",
        2,
        0,
    )
    page = reviewer_client.get(at_authority.url).text
    assert "quiet" in submission.version.input_changes[0] and "IO1" in submission.version.result_changes[0]
    assert "Änderungen gegenüber Fassung 1" in page
    with pytest.raises(Conflict, match="Fassung 2"):
        workflow.change_status(party=at_authority, status="in_review", version_number=1)


def test_where_nothing_can_be_submitted(revision, planner, submission):
    office = Organisation.objects.create(name="Anderes Büro")
    with pytest.raises(InputError, match="nichts einreichen"):
        submit(revision=revision, user=planner, authority_id=office.pk, file_number="1")
    with pytest.raises(Conflict, match="läuft dort schon"):
        submit(revision=revision, user=planner, authority_id=submission.authority_id, file_number="Ö 12/26")


def test_a_full_queue_at_the_authority_turns_nothing_away(
    revision, planner, authority, reviewer_client, settings
):
    settings.MAX_OPEN_JOBS = 0
    submission = submit(revision=revision, user=planner, authority_id=authority.pk, file_number="1")
    assert "noch nicht gestartet" in reviewer_client.get(submission.get_absolute_url()).text
    assert "steht aus" in reviewer_client.get(reverse("reviews:inbox")).text
    assert reviewer_client.get(reverse("api:reviews")).json()["results"][0]["error_count"] is None


def test_the_version_is_frozen_and_outlives_the_project(organisation, planner, authority, reviewer_client):
    sheet = {
        "id": "Datenblatt",
        "kind": "data_sheet",
        "file": "blatt.pdf",
        "sha256": store_file(organisation, b"Blatt"),
    }
    revision = first_revision(organisation, planner, loud_farm(attachments=[sheet]))
    submission = submit(revision=revision, user=planner, authority_id=authority.pk, file_number="1")
    edit_project(project=revision.project, user=planner, edit=lambda data: data.update(name="Geheim"))
    delete_project(project=revision.project)
    assert body(reviewer_client.get(reverse("reviews:review-report", args=[submission.pk, 1]))).startswith(
        PDF
    )
    archive = zipfile.ZipFile(
        io.BytesIO(body(reviewer_client.get(reverse("reviews:review-archive", args=[submission.pk, 1]))))
    )
    assert archive.read("blatt.pdf") == b"Blatt"
    snapshot_file = reviewer_client.get(reverse("api:review-snapshot", args=[submission.pk, 1]))
    assert json.loads(body(snapshot_file))["name"] == "Windpark Süd"
    assert reviewer_client.get(reverse("reviews:checks", args=[revision.project_id])).status_code == 404


@pytest.fixture
def outbox(settings, django_capture_on_commit_callbacks):
    """Call it with a step, for the mails that the step sends."""
    settings.EMAIL_ENABLED = True

    def after(step):
        mail.outbox = []
        with django_capture_on_commit_callbacks(execute=True):
            step()
        return mail.outbox

    return after


def test_the_planner_sees_nothing_internal(at_authority, planner_client, planner, make_member, outbox):
    colleague, submission = make_member(at_authority.organisation), at_authority.submission
    target = finding_target(submission.version.report.findings[0])

    def internal_work():
        workflow.assign(party=at_authority, assignee=colleague, deadline=datetime.date(2031, 5, 17))
        workflow.comment(party=at_authority, text="Vertraulich", target=target, internal=True)
        workflow.save_checklist(party=at_authority, answers={}, opinion="Vertraulich", seen=(1, 0))
        workflow.private_copy(party=at_authority)

    assert {address for message in outbox(internal_work) for address in message.to} == {colleague.email}
    urls = [
        submission.planner_url,
        reverse("reviews:inbox"),
        reverse("reviews:checks", args=[submission.project_id]),
        reverse("projects:list"),
        reverse("api:submissions"),
        reverse("api:submission", args=[submission.pk]),
        reverse("api:submission-log", args=[submission.pk]),
    ]
    for url in urls:
        response = planner_client.get(url)
        assert response.status_code == 200
        for secret in ("Vertraulich", "2031", colleague.email, "Prüfkopie", "Checkliste", target):
            assert secret not in response.text, url
    assert planner_client.get(submission.version.check_run.job.get_absolute_url()).status_code == 404


def test_steps_are_mailed_to_the_other_side(at_authority, at_office, outbox):
    (query,) = outbox(lambda: move(at_authority, "queried", "Bitte Vorbelastung ergänzen."))
    assert (query.to, query.subject) == ([at_office.user.email], "Az. Ö 12/26: Status: Nachforderung")
    assert "Bitte Vorbelastung ergänzen." in query.body and at_office.url in query.body
    (answer,) = outbox(lambda: workflow.comment(party=at_office, text="Folgt.", target="turbines:W1"))
    assert answer.to == [at_authority.user.email] and "Windenergieanlage W1" in answer.subject


def test_a_failing_mail_server_loses_no_step(at_authority, outbox, settings):
    settings.EMAIL_BACKEND = "tests.noiseapp.reviews.test_workflow.Refusing"
    outbox(lambda: move(at_authority, "queried"))
    assert Submission.objects.get().status == "queried"


class Refusing(BaseEmailBackend):
    def send_messages(self, messages):
        raise ConnectionRefusedError


def test_a_planner_can_answer_on_a_finding_only_once_it_was_shared(at_authority, at_office):
    target = finding_target(at_authority.submission.version.report.findings[0])
    for arguments in ({"target": target}, {"target": "turbines:W9"}, {"internal": True}):
        with pytest.raises(InputError):
            workflow.comment(party=at_office, text="Text", **arguments)
    workflow.comment(party=at_authority, text="Bitte prüfen.", target=target)
    assert (
        workflow.comment(party=at_office, text="Ja.", target=target).title
        == "Kommentar zu Befund „Richtwert überschritten“ (IO1)"
    )


def test_the_private_copy_compares_changes_with_the_stated_levels(at_authority, reviewer_client, run_jobs):
    reviewer_client.post(reverse("reviews:review-copy", args=[at_authority.submission.pk]))
    copy = Project.objects.get(organisation=at_authority.organisation)
    assert len(snapshot(copy).claims) == 6
    edit_project(project=copy, user=None, edit=lambda data: data["turbines"][0].update(night_mode="quiet"))
    reviewer_client.post(reverse("reviews:start-checks", args=[copy.pk]))
    run_jobs()
    assert "im Modus „loud“ gerechnet" in reviewer_client.get(reverse("reviews:checks", args=[copy.pk])).text
    assert Submission.objects.get().version.document.turbines[0].night_mode == "loud"


def test_two_reviewers_never_overwrite_a_checklist(at_authority):
    workflow.save_checklist(party=at_authority, answers={}, opinion="Erste", seen=(1, 0))
    with pytest.raises(Conflict):
        workflow.save_checklist(party=at_authority, answers={}, opinion="Zweite", seen=(1, 0))


def test_the_inbox(at_authority, revision, planner, reviewer_client):
    def titles(**query):
        page = reviewer_client.get(reverse("reviews:inbox"), query).context["page"]
        return [submission.file_number for submission in page]

    def queries():
        with CaptureQueriesContext(connection) as captured:
            titles()
        return len(captured)

    few = queries()
    for number in ("A 1", "A 2"):
        submit(revision=revision, user=planner, authority_id=at_authority.organisation.pk, file_number=number)
    workflow.assign(party=at_authority, assignee=at_authority.user, deadline=datetime.date(2020, 1, 1))
    assert queries() == few
    assert titles() == ["Ö 12/26", "A 2", "A 1"]
    assert "überfällig" in reviewer_client.get(reverse("reviews:inbox")).text
    assert titles(suche="ö 12 SÜD") == titles(meine="on") == ["Ö 12/26"]
    move(at_authority, "in_review")
    move(at_authority, "objected")
    assert titles() == ["A 2", "A 1", "Ö 12/26"]
    assert (titles(status="open"), titles(status="objected")) == (["A 2", "A 1"], ["Ö 12/26"])
