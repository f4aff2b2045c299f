"""Rendering a report in the background."""

import io
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from django.core.files.base import ContentFile
from django.utils import timezone

import calc.project
from calc.basics.levels import Progress
from calc.engine import calculate
from calc.result import Result
from calc.version import __version__
from noiseapp.documents.base_map import ReportBaseMap
from noiseapp.documents.exports import WHOLE
from noiseapp.documents.models import Export, Revision
from noiseapp.documents.revisions import as_printed, next_revision, record_revision, revisions_of
from noiseapp.errors import Conflict
from noiseapp.jobs.execution import LeaseLost, Run
from noiseapp.jobs.registry import handler
from noiseapp.projects.files import materialised

_CALCULATION_SHARE = 0.15


@handler("report")
def render_report(run: Run) -> None:
    export = Export.objects.select_related("project", "revision").get(pk=run.params["export"])
    if export.revision is not None and (export.format, export.part) == ("pdf", WHOLE):
        with export.open() as issued, run.finishing():
            _save(export, issued.read())
        return
    project, user, document = export.project, run.job.created_by, export.document
    base_map = ReportBaseMap(run, project)
    with materialised(project.organisation_id, document) as base_dir:
        if export.revision is not None:
            revision = export.revision
            if _is_of_an_older_program(revision):
                result = calculate(document, base_dir, progress=_stage(run, 0, _CALCULATION_SHARE))
            else:
                result = revision.calculation.full_result()
        else:
            result = calculate(document, base_dir, progress=_stage(run, 0, _CALCULATION_SHARE))
            revision = next_revision(
                project=project, user=user, document=document, result=result, note=export.note
            )
        content = _render(
            export, revision, document, result, base_dir, base_map, _stage(run, _CALCULATION_SHARE, 1)
        )
    if not export.issues:
        name = f"exports/{export.pk}-{secrets.token_hex(4)}.{export.format}"
        export.file.save(name, ContentFile(content), save=False)
    with _discarded_if_stopped(export), run.finishing(base_map.output):
        if export.issues:
            export.revision = record_revision(
                project=project, user=user, document=document, result=result, pdf=content, note=export.note
            )
            if export.revision.number != revision.number:
                raise Conflict(
                    "Inzwischen wurde eine andere Revision ausgestellt. Bitte prüfen Sie diese zuerst."
                )
            export.filename = export.revision.filename
        _save(export, content)


@contextmanager
def _discarded_if_stopped(export: Export) -> Iterator[None]:
    """No row would name the file of a report that was cancelled or erased while it was rendered."""
    try:
        yield
    except LeaseLost:
        export.file.delete(save=False)
        raise


def _render(
    export: Export,
    revision: Revision,
    document: calc.project.Project,
    result: Result,
    base_dir: Path,
    base_map: ReportBaseMap,
    progress: Progress,
) -> bytes:
    from reports.gutachten import write_report

    earlier = list(revisions_of(export.project).filter(number__lt=revision.number))
    is_issued = export.issues or export.revision is not None
    printed = as_printed([*earlier, revision]) if is_issued or earlier else []
    is_reissue = export.revision is not None and _is_of_an_older_program(revision)
    if is_reissue:
        remark = (
            f"Diese Datei ist mit noiseapp {__version__} aus den Eingaben der Revision neu berechnet und "
            f"beurteilt. Ausgestellt wurde die Revision mit Version {revision.calculation.program_version}; "
            "es gilt deren PDF."
        )
        printed[-1] = replace(printed[-1], changes=[remark, *printed[-1].changes])
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, f"report.{export.format}")
        write_report(
            document,
            result,
            target,
            base_dir=base_dir,
            part=export.part,
            revisions=printed,
            # It bears a revision's number, and must not pass for that revision.
            draft=is_reissue or (bool(earlier) and not is_issued),
            calculated_at=timezone.localtime(revision.issued_at),
            base_map=base_map,
            progress=progress,
        )
        return target.read_bytes()


def _is_of_an_older_program(revision: Revision) -> bool:
    return revision.calculation.program_version != __version__


def _stage(run: Run, start: float, end: float) -> Progress:
    return lambda done: run.progress(start + done * (end - start))


def _save(export: Export, content: bytes) -> None:
    from pypdf import PdfReader

    export.pages = len(PdfReader(io.BytesIO(content)).pages) if export.format == "pdf" else 0
    export.save(update_fields=["file", "filename", "pages", "revision"])
