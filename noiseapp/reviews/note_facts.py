"""What the Prüfvermerk says beside the recomputation: who reviewed, what was asked, and what was decided."""

import io

from django.utils import timezone
from PIL import Image

import calc.project
from noiseapp.accounts.models import User
from noiseapp.projects.files import open_file
from noiseapp.reviews import checklist
from noiseapp.reviews.models import DECIDED, Letterhead, Submission, Version
from reports.document import Picture
from reports.review_note import ChecklistLine, Letter, Review


def review_facts(version: Version, document: calc.project.Project, user: User | None) -> Review:
    submission = version.submission
    answers = [(item, version.checklist.get(item.key, {})) for item in checklist.items_for(document)]
    letterhead = Letterhead.objects.filter(organisation=submission.authority).first()
    is_decided = submission.status in DECIDED and submission.current == version
    return Review(
        authority=submission.authority.name,
        file_number=submission.file_number,
        applicant=submission.applicant,
        subject=f"{version}, eingegangen am {timezone.localdate(version.created_at):%d.%m.%Y}",
        reviewer=str(submission.assignee or user or ""),
        date=timezone.localdate(),
        status=submission.get_status_display(),
        is_decided=is_decided,
        opinion=version.opinion,
        checksum=version.checksum,
        reason=submission.decision.text if submission.decision else "",
        checklist=[
            ChecklistLine(item.question, checklist.ANSWERS[given.get("answer", "")], given.get("remark", ""))
            for item, given in answers
        ],
        letterhead=letterhead.address if letterhead else "",
        logo=_logo(letterhead),
        letters=_letters(submission, version, is_decided),
        draft_mark=version.draft_mark,
    )


def _logo(letterhead: Letterhead | None) -> Picture | None:
    if letterhead is None or not letterhead.logo:
        return None
    with open_file(letterhead.organisation_id, letterhead.logo) as file:
        content = file.read()
    return Picture(content, Image.open(io.BytesIO(content)).size)


def _letters(submission: Submission, version: Version, is_decided: bool) -> list[Letter]:
    """Whatever the other side could read, after the submission itself and but for the decision."""
    entries = submission.log.filter(
        internal=False, previous__isnull=False, version_number__lte=version.number
    )
    if is_decided and submission.decision_id:
        entries = entries.exclude(pk=submission.decision_id)
    return [
        Letter(timezone.localdate(entry.created_at), entry.organisation, entry.title, entry.text)
        for entry in entries.exclude(text="").order_by("pk")
    ]
