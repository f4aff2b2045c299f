"""Reports made elsewhere: read or pasted into a draft, corrected there, and then confirmed for review."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F

import calc.project
from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.checks.run import require_checkable
from calc.project.review import MAX_READING_NOTES
from calc.project_file import dump_project, parse_project
from noiseapp.accounts.models import Organisation, User
from noiseapp.errors import Conflict
from noiseapp.fileio.printout import MAX_PRINTOUT_BYTES, Reading, is_pdf, read_printout
from noiseapp.jobs.models import Queue
from noiseapp.jobs.services import cancel, enqueue
from noiseapp.projects.files import download_name, require_files, store_file
from noiseapp.reviews.access import Party
from noiseapp.reviews.checking import check_version, claims_of
from noiseapp.reviews.log import locked, record
from noiseapp.reviews.models import Draft, Status, Submission, Version
from noiseapp.reviews.submitting import add_version, name_after, open_review
from noiseapp.reviews.workflow import open_version

_LONGEST_NOTE = 10_000

Data = dict[str, Any]
Meanings = dict[int, tuple[str, str]]
Edit = Callable[[Data], Sequence[str]]
"""Changes a draft's document in place, and says in German what it changed."""


def new_draft(organisation: Organisation, upload: UploadedFile | None, replaces: Submission | None) -> Draft:
    """Not yet saved."""
    draft = Draft(organisation=organisation, replaces=replaces)
    if upload is not None:
        if (upload.size or 0) > MAX_PRINTOUT_BYTES:
            raise InputError(f"Die Datei ist größer als {MAX_PRINTOUT_BYTES // 2**20} MB.")
        suffix = ".pdf" if is_pdf(upload.read(1024)) else ".txt"
        draft.filename = download_name((upload.name or "").rsplit(".", 1)[0], suffix)
        draft.sha256 = store_file(organisation, upload)
    return draft


@transaction.atomic
def start_reading(
    *, draft: Draft, user: User, calculations: Sequence[int] | None = None, meanings: Meanings | None = None
) -> None:
    draft.job = enqueue(
        kind="printout",
        organisation=draft.organisation,
        user=user,
        params={
            "draft": str(draft.pk),
            "calculations": calculations,
            "meanings": [[n, *own] for n, own in (meanings or {}).items()],
        },
        queue=Queue.LONG if draft.filename.endswith(".pdf") else Queue.SHORT,
    )
    draft.document, draft.corrections, draft.revision = None, [], draft.revision + 1
    draft.save()


def read_report(
    organisation: Organisation,
    content: bytes,
    calculations: Sequence[int] | None,
    progress: Progress,
    meanings: Meanings | None = None,
) -> Reading:
    """A Gutachten from noiseapp carries its project; anything else is read from its pages."""
    from reports.embedded import read_embedded
    from reports.gutachten.fields import draft_mark

    embedded = None
    # The printout's reader words the refusal of a file that is broken or encrypted.
    with suppress(InputError):
        embedded = read_embedded(content) if is_pdf(content) else None
    if embedded is None:
        return read_printout(content, calculations=calculations, progress=progress, meanings=meanings)
    for file in embedded.files.values():
        store_file(organisation, file)
    claims = list(claims_of(embedded.result)) if embedded.result else []
    message = (
        "Das PDF stammt aus noiseapp. Eingangsdaten und Pegel sind aus seinen eingebetteten Dateien "
        "übernommen, nicht aus den gedruckten Seiten."
    )
    notes = {
        "notes": [{"kind": "assumption", "message": message}],
        "draft_mark": draft_mark(embedded.project) or None,
    }
    document = dump_project(embedded.project) | {"attachments": [], "claims": claims, "review": notes}
    return Reading(document, {}, [])


def edit_draft(*, draft: Draft, revision: int, edit: Edit) -> None:
    """`revision` is the draft's when its page was shown."""
    document = copy.deepcopy(draft.document or {})
    corrections = [*draft.corrections, *edit(document)]
    unchanged = Draft.objects.filter(pk=draft.pk, revision=revision)
    if not unchanged.update(document=document, corrections=corrections, revision=F("revision") + 1):
        raise Conflict("Der Entwurf wurde inzwischen geändert. Bitte laden Sie die Seite neu.")
    draft.refresh_from_db()


@transaction.atomic
def confirm(*, draft: Draft, user: User, file_number: str, applicant: str) -> Submission:
    document = parse_project(_with_corrections_noted(draft))
    require_files(draft.organisation, document)
    require_checkable(document)
    if not Draft.objects.filter(pk=draft.pk, revision=draft.revision).delete()[0]:
        raise Conflict("Der Entwurf wurde inzwischen geändert oder schon bestätigt.")
    party = Party(draft.replaces or Submission(authority=draft.organisation), user, draft.organisation, True)
    if draft.corrects is not None:
        _correct(party, draft.corrects, document, draft.corrections)
        return party.submission
    version = Version(sha256=draft.sha256, filename=draft.filename, sources=draft.sources, spots=draft.spots)
    version.keep(document)
    origin = f"Quelle: {draft}."
    message = "\n".join([origin, *(f"Von Hand: {correction}" for correction in draft.corrections)])
    if draft.replaces is None:
        open_review(party, version, file_number, applicant, message)
    else:
        with locked(party) as submission:
            if submission.status in (Status.CONFIRMED, Status.WITHDRAWN):
                raise Conflict(f"Die Prüfung ist abgeschlossen ({submission.get_status_display()}).")
            add_version(party, version, message)
    return party.submission


def start_correction(party: Party) -> Draft:
    """A draft of the current version's values. Confirming it changes that version, and makes no new one."""
    with locked(party) as submission:
        version = open_version(submission, submission.version.number)
        # There is one at a time, so that nobody's corrections undo another's.
        Draft.objects.filter(replaces=submission, corrects__isnull=False, corrections=[]).delete()
        return Draft.objects.filter(
            replaces=submission, corrects=version.number
        ).first() or Draft.objects.create(
            organisation=party.organisation,
            replaces=submission,
            corrects=version.number,
            document=version.snapshot | {"review": version.snapshot.get("review") or {}},
            **{key: getattr(version, key) for key in ("sha256", "filename", "sources", "spots")},
        )


def _correct(party: Party, number: int, document: calc.project.Project, corrections: Sequence[str]) -> None:
    with locked(party) as submission:
        version = open_version(submission, number)
        if corrections:
            version.keep(document)
            version.save()
            name_after(submission, document.name)
            record(party, f"Gelesene Werte von {version} berichtigt", "\n".join(corrections), internal=True)
            check_version(version, party.user)


def _with_corrections_noted(draft: Draft) -> Data:
    """The notes speak of the values as read, so the findings must say what was changed since."""
    document = copy.deepcopy(draft.document or {})
    if draft.sources and draft.corrections:
        message = f"Nach dem Einlesen von Hand geändert: {'; '.join(draft.corrections)[:_LONGEST_NOTE]}."
        notes = document["review"].setdefault("notes", [])
        notes[MAX_READING_NOTES - 1 :] = []
        notes.append({"kind": "assumption", "message": message})
    return document


def discard(draft: Draft) -> None:
    if draft.job is not None:
        cancel(draft.job)
    draft.delete()
