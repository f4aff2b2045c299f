"""Reports made elsewhere: read or pasted into a draft, corrected there, and then confirmed for review."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import F

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.engine import require_assessable
from calc.project.review import MAX_READING_NOTES
from calc.project_file import dump_project, parse_project
from noiseapp.accounts.models import Organisation, User
from noiseapp.errors import Conflict
from noiseapp.fileio.printout import MAX_PRINTOUT_BYTES, Reading, is_pdf, read_printout
from noiseapp.jobs.models import Queue
from noiseapp.jobs.services import cancel, enqueue
from noiseapp.projects.files import download_name, require_files, store_file
from noiseapp.reviews.access import Party
from noiseapp.reviews.checking import claims_of
from noiseapp.reviews.log import locked
from noiseapp.reviews.models import Draft, Status, Submission, Version
from noiseapp.reviews.submitting import add_version, open_review

_LONGEST_NOTE = 10_000

Data = dict[str, Any]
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
def start_reading(*, draft: Draft, user: User, calculations: Sequence[int] | None = None) -> None:
    draft.job = enqueue(
        kind="printout",
        organisation=draft.organisation,
        user=user,
        params={"draft": str(draft.pk), "calculations": calculations},
        queue=Queue.LONG if draft.filename.endswith(".pdf") else Queue.SHORT,
    )
    draft.document, draft.corrections, draft.revision = None, [], draft.revision + 1
    draft.save()


def read_report(
    organisation: Organisation, content: bytes, calculations: Sequence[int] | None, progress: Progress
) -> Reading:
    """A Gutachten from noiseapp carries its project; anything else must hold a printout."""
    from reports.embedded import read_embedded

    embedded = None
    # The printout's reader words the refusal of a file that is broken or encrypted.
    with suppress(InputError):
        embedded = read_embedded(content) if is_pdf(content) else None
    if embedded is None:
        return read_printout(content, calculations=calculations, progress=progress)
    for file in embedded.files.values():
        store_file(organisation, file)
    claims = list(claims_of(embedded.result)) if embedded.result else []
    message = (
        "Das PDF stammt aus noiseapp. Eingangsdaten und Pegel sind aus seinen eingebetteten Dateien "
        "übernommen, nicht aus den gedruckten Seiten."
    )
    notes = {"notes": [{"kind": "assumption", "message": message}]}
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
    require_assessable(document)
    if not Draft.objects.filter(pk=draft.pk, revision=draft.revision).delete()[0]:
        raise Conflict("Der Entwurf wurde inzwischen geändert oder schon bestätigt.")
    version = Version(sha256=draft.sha256, filename=draft.filename, sources=draft.sources)
    version.keep(document)
    origin = f"Quelle: {draft}."
    message = "\n".join([origin, *(f"Von Hand: {correction}" for correction in draft.corrections)])
    party = Party(draft.replaces or Submission(authority=draft.organisation), user, draft.organisation, True)
    if draft.replaces is None:
        open_review(party, version, file_number, applicant, message)
    else:
        with locked(party) as submission:
            if submission.status in (Status.CONFIRMED, Status.WITHDRAWN):
                raise Conflict(f"Die Prüfung ist abgeschlossen ({submission.get_status_display()}).")
            add_version(party, version, message)
    return party.submission


def _with_corrections_noted(draft: Draft) -> Data:
    """The notes speak of the values as read, so the findings must say what was changed since."""
    document = copy.deepcopy(draft.document or {})
    if draft.sources and draft.corrections:
        message = f"Nach dem Einlesen von Hand geändert: {'; '.join(draft.corrections)[:_LONGEST_NOTE]}."
        notes = document["review"]["notes"]
        notes[MAX_READING_NOTES - 1 :] = []
        notes.append({"kind": "assumption", "message": message})
    return document


def discard(draft: Draft) -> None:
    if draft.job is not None:
        cancel(draft.job)
    draft.delete()
