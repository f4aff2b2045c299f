"""Handing a report in, for the first time or again."""

from contextlib import suppress
from uuid import UUID

from django.db import transaction

import calc.project
from calc.assessment.doubts.review import register_findings
from calc.assessment.judgement import judge
from calc.basics.errors import InputError, Problem
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, number
from calc.editing.changes import input_changes, result_changes
from calc.project.review import MAX_READING_NOTES, ReadingNote, ReviewInput
from calc.result import Result
from calc.site import Site
from noiseapp.accounts.models import Organisation, User
from noiseapp.documents.models import Revision
from noiseapp.errors import Conflict
from noiseapp.projects.files import copy_files, open_file, store_file
from noiseapp.reviews.access import Party, authorities
from noiseapp.reviews.checking import check_version
from noiseapp.reviews.log import locked, record
from noiseapp.reviews.models import OPEN, Status, Submission, Version

AWAITS_A_NEW_VERSION = (Status.QUERIED, Status.OBJECTED)


def submit(
    *, revision: Revision, user: User, authority_id: UUID, file_number: str, message: str = ""
) -> Submission:
    planner = revision.project.organisation
    authority = authorities(planner).filter(pk=authority_id).first()
    if authority is None:
        raise InputError(Problem("Dort lässt sich nichts einreichen.", field="authority"))
    version = _version_of(revision, authority)
    with transaction.atomic():
        running = revision.project.submissions.filter(
            authority=authority, file_number=file_number, status__in=OPEN
        )
        if running.exists():
            text = "Unter diesem Aktenzeichen läuft dort schon eine Prüfung dieses Projekts."
            raise Conflict(Problem(text, field="file_number"))
        submission = Submission(authority=authority, planner=planner, project=revision.project)
        open_review(Party(submission, user, planner, True), version, file_number, planner.name, message)
    return submission


def resubmit(*, party: Party, revision: Revision, message: str = "") -> None:
    if revision.project_id != party.submission.project_id:
        raise InputError("Die Revision gehört zu einem anderen Projekt.")
    _require_newer(party.submission, revision)
    version = _version_of(revision, party.submission.authority)
    with locked(party) as submission:
        _require_newer(submission, revision)
        add_version(party, version, message)


def _require_newer(submission: Submission, revision: Revision) -> None:
    if submission.status not in AWAITS_A_NEW_VERSION:
        raise Conflict("Nachreichen lässt sich nur nach einer Nachforderung oder Beanstandung.")
    if revision.number <= (submission.version.revision_number or 0):
        raise InputError(
            f"Eingereicht ist schon Revision {submission.version.revision_number}. Stellen Sie eine neue aus."
        )


def _version_of(revision: Revision, authority: Organisation) -> Version:
    """Not yet saved. The authority gets its own copy of the files."""
    copy_files(revision.organisation_id, authority, revision.document)
    with open_file(revision.organisation_id, revision.pdf_sha256) as pdf:
        sha256 = store_file(authority, pdf)
    issued = revision.document.model_copy(update={"claims": (), "review": _review_as_printed(revision)})
    version = Version(
        revision_number=revision.number,
        stated_result=revision.result.model_dump(mode="json"),
        sha256=sha256,
        filename=revision.filename,
    )
    version.keep(issued)
    return version


def _review_as_printed(revision: Revision) -> ReviewInput | None:
    """Of the planner's reading notes and register extract, only what the Gutachten has as a reservation.

    Without them, the authority's check would pass what the Gutachten itself reserves.
    """
    document, review = revision.document, revision.document.review or ReviewInput()
    if not revision.calculation.outcome:
        return document.review and review.model_copy(
            update={"register_units": (), "notes": (), "answers": {}, "rejected": ()}
        )
    missing = {f.subject for f in register_findings(Site(document)) if f.reservation}
    notes = [note for note in review.notes if note.kind != "assumption"]
    # The authority gets the project as the planner has settled it, so no note excuses a difference there.
    notes = [note.model_copy(update={"doubts": ()}) for note in notes]
    notes += (
        ReadingNote(kind="contradiction", message=entry.message)
        for entry in judge(document, revision.result).open_reservations
        if entry.code in ("level-mismatch", "level-unverified", "limit-mismatch")
    )
    kept = ReviewInput(
        notes=tuple(notes[:MAX_READING_NOTES]),
        printed_modes=review.printed_modes,
        register_units=tuple(unit for unit in review.register_units if unit.id in missing),
    )
    return None if kept == ReviewInput() else kept


def open_review(party: Party, version: Version, file_number: str, applicant: str, message: str) -> None:
    """Save the party's new submission with its first version. Call it inside a transaction."""
    submission = party.submission
    submission.file_number, submission.applicant = file_number, applicant
    submission.save()
    add_version(party, version, message)


def add_version(party: Party, version: Version, message: str) -> None:
    submission, earlier = party.submission, party.submission.current
    version.submission, version.number = submission, earlier.number + 1 if earlier else 1
    if earlier is not None:
        _compare(earlier, version)
        if earlier.document.crs == version.document.crs:
            version.register_units = earlier.register_units
    version.save()
    submission.current, submission.status, submission.decision = version, Status.SUBMITTED, None
    submission.save(update_fields=["current", "status", "decision"])
    name_after(submission, version.document.name)
    verb = "erfasst" if party.reviews else "nachgereicht" if earlier else "eingereicht"
    record(party, f"{version} {verb}", message)
    # A full queue at the authority must not turn a submission away: its page offers to start the checks.
    with suppress(InputError):
        check_version(version, party.user if party.reviews else None)


def name_after(submission: Submission, title: str) -> None:
    submission.title = title
    submission.search_text = f"{title} {submission.file_number} {submission.applicant}".casefold()
    submission.save(update_fields=["title", "search_text"])


def _compare(old: Version, new: Version) -> None:
    before, after = (v.document.model_copy(update={"claims": (), "review": None}) for v in (old, new))
    new.input_changes = input_changes(before, after)
    if old.stated_result and new.stated_result:
        results = Result.model_validate(old.stated_result), Result.model_validate(new.stated_result)
        new.result_changes = result_changes(*results)
    else:
        new.result_changes = _claim_changes(old.document, new.document)


def _claim_changes(old: calc.project.Project, new: calc.project.Project) -> list[str]:
    before, after = ({(c.receiver, c.period, c.load): c.level for c in d.claims} for d in (old, new))
    return [
        f"Immissionsort „{key[0]}“, {LOAD_NAMES[key[2]]} ({PERIOD_NAMES[key[1]]}): angegeben "
        f"{number(after.get(key))} statt {number(before.get(key))} dB(A)"
        for key in before | after
        if before.get(key) != after.get(key)
    ]


def revision_to_resubmit(submission: Submission) -> Revision | None:
    """The project's newest revision, if the authority waits for one and has not seen it."""
    newer = Revision.objects.filter(
        project=submission.project_id,
        project__deleted_at=None,
        number__gt=submission.version.revision_number or 0,
    )
    return newer.first() if submission.status in AWAITS_A_NEW_VERSION else None
