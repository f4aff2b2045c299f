"""The steps of a review. Each is one transaction together with its log entry."""

import datetime
from typing import NamedTuple

from calc.assessment.doubts.finding import is_a_reason
from calc.basics.errors import InputError, Problem
from calc.project_file import dump_project, parse_project
from noiseapp.accounts.models import User
from noiseapp.errors import Conflict
from noiseapp.jobs.models import Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.files import download_name
from noiseapp.projects.models import Project
from noiseapp.projects.services import create_project
from noiseapp.reviews import checking, checklist
from noiseapp.reviews.access import Party
from noiseapp.reviews.log import locked, record
from noiseapp.reviews.models import DECIDED, OPEN, CheckRun, LogEntry, ReviewNote, Status, Submission, Version
from noiseapp.reviews.targets import targets_for

MAX_TEXT = 20_000
NOTE_FORMATS = ("pdf", "docx")


class Step(NamedTuple):
    to: Status
    after: tuple[Status, ...]
    label: str
    needs_reason: bool = False


_AT_THE_AUTHORITY = (Status.SUBMITTED, Status.IN_REVIEW)
_REVIEWER_STEPS = (
    Step(Status.IN_REVIEW, (Status.SUBMITTED,), "Prüfung beginnen"),
    Step(Status.IN_REVIEW, (Status.QUERIED,), "Prüfung fortsetzen"),
    Step(Status.IN_REVIEW, DECIDED, "Prüfung wieder aufnehmen", needs_reason=True),
    Step(Status.QUERIED, _AT_THE_AUTHORITY, "Nachfordern", needs_reason=True),
    Step(Status.CONFIRMED, (Status.IN_REVIEW,), "Bestätigen"),
    Step(Status.OBJECTED, (Status.IN_REVIEW, Status.QUERIED), "Beanstanden", needs_reason=True),
)
_WITHDRAW = Step(Status.WITHDRAWN, (*OPEN, Status.OBJECTED), "Zurückziehen")


def possible_steps(party: Party) -> list[Step]:
    steps = list(_REVIEWER_STEPS) if party.reviews else [_WITHDRAW]
    if party.submission.planner_id is None:
        steps.append(_WITHDRAW._replace(label="Als zurückgezogen vermerken"))
    return [step for step in steps if party.submission.status in step.after]


def change_status(*, party: Party, status: str, version_number: int, message: str = "") -> None:
    """`version_number` is that of the version which the user looked at."""
    with locked(party) as submission:
        if version_number != submission.version.number:
            raise Conflict(f"Inzwischen liegt {submission.version} vor. Bitte sehen Sie sie erst an.")
        step = next((step for step in possible_steps(party) if step.to == status), None)
        if step is None:
            raise Conflict(
                f"Von „{submission.get_status_display()}“ können Sie nicht zu „{Status(status).label}“ "
                "wechseln."
            )
        if not message and step.needs_reason:
            raise InputError(Problem("Bitte geben Sie eine Begründung an.", field="message"))
        if (
            step.to == Status.CONFIRMED
            and not is_a_reason(message)
            and (doubts := _doubts(submission.version))
        ):
            raise InputError(
                Problem(f"{' '.join(doubts)} Bitte begründen Sie die Bestätigung.", field="message")
            )
        submission.status = step.to
        submission.decision = record(party, f"Status: {step.to.label}", message)
        submission.save(update_fields=["status", "decision"])
        if step.to == Status.IN_REVIEW and submission.assignee_id is None:
            assign(party=party, assignee=party.user, deadline=submission.deadline)


def _doubts(version: Version) -> list[str]:
    """What speaks against confirming `version` without a word."""
    answers = [
        version.checklist.get(item.key, {}).get("answer") for item in checklist.items_for(version.document)
    ]
    doubts = ["Das Gutachten ist ein Entwurf."] if version.draft_mark else []
    for words, count in (("offen", sum(not answer for answer in answers)), ("verneint", answers.count("no"))):
        if count:
            doubts.append(
                f"In der Checkliste {'ist 1 Punkt' if count == 1 else f'sind {count} Punkte'} {words}."
            )
    if state := _doubt(version.check_run):
        doubts.append(f"Die Nachrechnung {state}.")
    return doubts


def _doubt(run: CheckRun | None) -> str:
    """Why the check does not carry a confirmation by itself; empty if it does."""
    if run is None or not run.is_done:
        return "liegt noch nicht vor"
    if not run.is_current:
        return "ist veraltet"
    if run.errors:
        return "hat Fehler gefunden"
    return "" if run.judged == "no_objection" else "steht unter Vorbehalt"


def assign(*, party: Party, assignee: User | None, deadline: datetime.date | None) -> None:
    """`assignee` is one of `reviewers_of` the organisation."""
    with locked(party) as submission:
        if (submission.assignee, submission.deadline) != (assignee, deadline):
            submission.assignee, submission.deadline = assignee, deadline
            submission.save(update_fields=["assignee", "deadline"])
            due = f"{deadline:%d.%m.%Y}" if deadline else "keine"
            record(party, f"Zuständig: {assignee or 'niemand'}; Frist: {due}", internal=True)


def comment(*, party: Party, text: str, target: str = "", internal: bool = False) -> LogEntry:
    if internal and not party.reviews:
        raise InputError(Problem("Interne Notizen gibt es nur bei der prüfenden Stelle.", field="internal"))
    with locked(party):
        labels = targets_for(party)
        if target and target not in labels:
            raise InputError(Problem("Diesen Bezug gibt es in der aktuellen Fassung nicht.", field="target"))
        title = ("Interne Notiz" if internal else "Kommentar") + (f" zu {labels[target]}" if target else "")
        return record(party, title, text, internal=internal, kind=LogEntry.Kind.COMMENT, target=target)


def recheck(*, party: Party, register: checking.Units | None = None) -> CheckRun:
    with locked(party) as submission:
        version = submission.version
        if register is not None:
            version.register_units = register
            version.save(update_fields=["register_units"])
        run = checking.check_version(version, party.user)
        about = "" if register is None else f" (Registerauszug, Anlagen im Umkreis: {len(register)})"
        record(party, f"Nachrechnung gestartet{about}", internal=True)
    return run


def open_version(submission: Submission, number: int) -> Version:
    """The current version, if it is the one that the user looked at and may still be worked on."""
    if number != submission.version.number:
        raise Conflict(f"Inzwischen liegt {submission.version} vor. Bitte sehen Sie sie erst an.")
    if submission.status not in OPEN:
        raise Conflict("Der Vorgang ist abgeschlossen. Nehmen Sie die Prüfung erst wieder auf.")
    return submission.version


def dismiss_finding(*, party: Party, key: str, reason: str, version_number: int) -> None:
    """`key` is one of the check's `dismissal_keys`. An empty `reason` lets the finding count again."""
    if reason and not is_a_reason(reason):
        raise InputError("Bitte begründen Sie in Worten, warum der Befund nicht zutrifft.")
    with locked(party) as submission:
        version = open_version(submission, version_number)
        report = version.report
        found = dict(zip(report.dismissal_keys, report.findings, strict=False)) if report else {}
        if key not in found:
            raise Conflict(f"Diesen Befund gibt es nicht mehr. Nicht gespeichert ist: „{reason}“")
        if not reason and key not in version.answers:
            raise InputError("Bitte begründen Sie, warum der Befund nicht zutrifft.")
        version.answers = {own: text for own, text in (version.answers | {key: reason}).items() if text}
        version.rejected = [own for own in version.rejected if own != key]
        version.save(update_fields=["answers", "rejected"])
        what = "verworfen" if reason else "gilt wieder"
        record(party, f"Befund „{found[key].title}“ {what}", reason, internal=True)
        checking.check_version(version, party.user)


def answer_reservations(
    *, party: Party, answers: dict[str, str], version_number: int, rejections: dict[str, bool] | None = None
) -> None:
    """`answers` holds reasons by key, and an empty one withdraws the answer. The checks then run again.

    `rejections` says by key whether the author's answer is refused.
    """
    with locked(party) as submission:
        version = open_version(submission, version_number)
        judgement = version.report.judgement if version.report else None
        titles = {entry.key: entry.title for entry in judgement.reservations} if judgement else {}
        changed = {key: text for key, text in answers.items() if text != version.answers.get(key, "")}
        turned = {key: now for key, now in (rejections or {}).items() if now != (key in version.rejected)}
        # The reason for a rejection that is taken back is no answer.
        changed = {key: "" for key, now in turned.items() if not now and key in version.answers} | changed
        if not changed and not turned:
            return
        version.rejected = sorted(set(version.rejected) ^ set(turned))
        version.answers = {key: text for key, text in (version.answers | changed).items() if text}
        version.save(update_fields=["answers", "rejected"])
        for key, is_rejected in turned.items():
            what = "zurückgewiesen" if is_rejected else "wieder anerkannt"
            record(party, f"Antwort auf den Vorbehalt „{titles.get(key, key)}“ {what}", internal=True)
        for key, text in changed.items():
            what = "beantwortet" if text else "wieder geöffnet"
            record(party, f"Vorbehalt „{titles.get(key, key)}“ {what}", text, internal=True)
        checking.check_version(version, party.user)


def save_checklist(
    *, party: Party, answers: dict[str, dict[str, str]], opinion: str, seen: tuple[int, int]
) -> None:
    """`seen` is the version's number and its `checklist_revision` when the form was shown."""
    with locked(party) as submission:
        version = submission.version
        if (answers, opinion) == (version.checklist, version.opinion):
            return
        if seen != (version.number, version.checklist_revision):
            raise Conflict(
                "Die Checkliste oder die Fassung wurde inzwischen geändert. Ihre Eingaben sind nicht "
                "gespeichert; öffnen Sie die Seite neu."
            )
        version.checklist, version.opinion = answers, opinion
        version.checklist_revision += 1
        version.save(update_fields=["checklist", "opinion", "checklist_revision"])
        record(party, "Checkliste bearbeitet", internal=True)


def private_copy(*, party: Party) -> Project:
    """An ordinary project of the reviewing organisation, which keeps the stated levels as claims."""
    with locked(party) as submission:
        data = dump_project(checking.document_under_review(submission.version))
        name = f"Prüfkopie {submission.file_number}: {submission}"[:300]
        project = create_project(
            organisation=party.organisation, user=party.user, document=parse_project(data | {"name": name})
        )
        record(party, "Prüfkopie angelegt", internal=True)
    return project


def order_note(*, party: Party, file_format: str) -> ReviewNote:
    with locked(party) as submission:
        run = submission.version.check_run
        if run is None or not run.is_done:
            raise Conflict("Der Prüfvermerk braucht eine abgeschlossene Nachrechnung.")
        checking.require_current(run)
        filename = download_name(f"Prüfvermerk {submission.file_number}", f".{file_format}")
        note = ReviewNote(version=submission.version, filename=filename)
        note.job = enqueue(
            kind="review-note",
            organisation=party.organisation,
            user=party.user,
            params={"note": str(note.pk), "run": str(submission.version.check_run_id)},
            queue=Queue.SHORT,
        )
        note.save()
        record(party, f"Prüfvermerk als {file_format.upper()} angefordert", internal=True)
    return note
