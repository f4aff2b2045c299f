import tempfile
from dataclasses import asdict
from pathlib import Path

from calc.checks import check_project
from noiseapp.jobs.execution import Run
from noiseapp.jobs.registry import handler
from noiseapp.projects.files import materialised, open_file, store_file
from noiseapp.reviews.checking import require_current
from noiseapp.reviews.models import CheckRun, Draft, ReviewNote


@handler("checks")
def run_checks(run: Run) -> None:
    check = CheckRun.objects.get(pk=run.params["run"])
    with materialised(run.job.organisation_id, check.document, attachments=False) as base_dir:
        report = check_project(check.document, base_dir, progress=run.progress)
    check.outcome = report.model_dump(mode="json")
    check.errors, check.warnings = report.count("error"), report.count("warning")
    check.judged = report.judgement.outcome if report.judgement else ""
    with run.finishing():
        check.save(update_fields=["outcome", "errors", "warnings", "judged"])


@handler("printout")
def read_upload(run: Run) -> None:
    from noiseapp.reviews.drafts import read_report

    drafts = Draft.objects.filter(pk=run.params["draft"], job=run.job)
    if (draft := drafts.first()) is None:
        with run.finishing():
            return
    with open_file(draft.organisation_id, draft.sha256) as file:
        meanings = {number: (load, period) for number, load, period in run.params.get("meanings", ())}
        reading = read_report(
            draft.organisation, file.read(), run.params["calculations"], run.progress, meanings
        )
    with run.finishing():
        drafts.update(
            document=reading.document,
            sources=reading.sources,
            spots=reading.spots,
            calculations=[asdict(calculation) for calculation in reading.calculations],
        )


@handler("review-note")
def write_note(run: Run) -> None:
    from noiseapp.reviews.note_facts import review_facts
    from reports.output import write_document
    from reports.review_note import review_note

    note = ReviewNote.objects.get(pk=run.params["note"])
    submission = note.version.submission
    check = CheckRun.objects.get(pk=run.params["run"])
    assert check.report is not None
    require_current(check)
    review = review_facts(note.version, check.document, run.job.created_by)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "note").with_suffix(Path(note.filename).suffix)
        write_document(review_note(check.document, check.report, review), target, run.progress)
        note.sha256 = store_file(submission.authority, target.read_bytes())
    with run.finishing():
        note.save(update_fields=["sha256"])
