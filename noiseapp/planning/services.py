"""Starting studies, and what can be done with their answers."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse, Http404

import calc.project
from calc.basics.errors import InputError, raise_if_any
from calc.engine import require_assessable
from calc.planning.acceptance import Measurements, measurement_problems
from calc.planning.choices import allowed_choices
from calc.planning.headroom import HeadroomQuery, headroom_grid
from calc.planning.options import Options
from calc.planning.plan import NightPlan
from calc.project.base import Model
from calc.site import Site
from calc.validation.fields import validate
from noiseapp.accounts.models import User
from noiseapp.jobs.models import Queue
from noiseapp.jobs.services import enqueue
from noiseapp.planning.models import Kind, Study
from noiseapp.projects.files import download_name, file_response
from noiseapp.projects.models import Project
from noiseapp.projects.services import copy_project
from noiseapp.projects.snapshots import snapshot

QUESTIONS: dict[Kind, type[Model]] = {
    Kind.OPTIMISATION: Options,
    Kind.HEADROOM: HeadroomQuery,
    Kind.ACCEPTANCE: Measurements,
}


def studies_of(project: Project, kind: Kind) -> QuerySet[Study]:
    return project.studies.filter(kind=kind).select_related("job").defer("snapshot")


def document_of(project: Project, revision_number: int | None) -> calc.project.Project:
    """An issued revision's snapshot, or else the project as it is."""
    if revision_number is None:
        return snapshot(project)
    revision = project.revisions.filter(number=revision_number).first()
    if revision is None:
        raise InputError(f"Das Projekt hat keine Revision {revision_number}.")
    return revision.document


def start_study(
    *, project: Project, user: User | None, kind: Kind, question: Any, revision_number: int | None = None
) -> Study:
    document = document_of(project, revision_number)
    asked = validate(QUESTIONS[kind], question)
    _require_answerable(document, asked)
    study = Study(
        project=project, kind=kind, revision_number=revision_number, question=asked.model_dump(mode="json")
    )
    study.keep(document)
    with transaction.atomic():
        study.job = enqueue(
            kind=kind.value,
            organisation=project.organisation,
            user=user,
            params={"study": str(study.pk)},
            queue=Queue.SHORT if kind == Kind.ACCEPTANCE else Queue.LONG,
        )
        study.save()
    return study


def _require_answerable(document: calc.project.Project, question: Model) -> None:
    """What can be refused at once, so that the form can show it."""
    if isinstance(question, HeadroomQuery):
        Site(document)
        headroom_grid(document, question)
        return
    require_assessable(document)
    if isinstance(question, Options):
        raise_if_any(question.problems(document))
        allowed_choices(document, question)
    elif isinstance(question, Measurements):
        raise_if_any(measurement_problems(document, question.measurements))


def apply_plan(*, study: Study, user: User | None, name: str = "") -> Project:
    """A variant with the optimised night modes, made from the snapshot that they were verified on."""
    plan = (
        NightPlan.model_validate(study.answer) if study.kind == Kind.OPTIMISATION and study.answer else None
    )
    if plan is None or not plan.found:
        raise InputError("Es gibt keinen Nachtbetrieb, der sich übernehmen ließe.")
    name = name or variant_name(study)
    document = _with_annex_of(snapshot(study.project), plan.applied_to(study.document))
    return copy_project(project=study.project, user=user, name=name, document=document)


def _with_annex_of(present: calc.project.Project, document: calc.project.Project) -> calc.project.Project:
    """Texts, answers and photos change no level, so the variant also gets those added since the study."""
    receivers = {receiver.id for receiver in document.receivers}
    attachments = tuple(
        entry if entry.receiver in receivers else entry.model_copy(update={"receiver": None})
        for entry in present.attachments
    )
    return document.model_copy(
        update={"report": present.report, "review": present.review, "attachments": attachments}
    )


def variant_name(study: Study) -> str:
    return f"{study.document.name[:270]} – optimierter Nachtbetrieb"


def study_file(study: Study) -> FileResponse:
    if not study.sha256:
        raise Http404
    suffix = ".pdf" if study.kind == Kind.ACCEPTANCE else ".geojson"
    name = download_name(f"{study} {study.document.name}", suffix)
    return file_response(study.project.organisation_id, study.sha256, name)
