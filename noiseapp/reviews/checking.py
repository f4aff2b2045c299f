"""Running the checks as jobs, for a planner's project and for a version under review."""

from collections.abc import Iterator
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

import calc.project
from calc.basics.errors import InputError
from calc.basics.levels import round_half_up
from calc.checks.run import require_checkable
from calc.emission.elements import all_sources
from calc.project import LOADS
from calc.project.review import MAX_REGISTER_UNITS
from calc.project_file import parse_project
from calc.result import Result
from noiseapp.accounts.models import Organisation, User
from noiseapp.errors import Conflict
from noiseapp.fileio.files import read_register
from noiseapp.fileio.limits import MAX_TABLE_BYTES
from noiseapp.jobs.models import OPEN, Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project
from noiseapp.projects.snapshots import snapshot
from noiseapp.reviews.models import CheckRun, Version

Units = list[dict[str, Any]]
_KEPT_FOR_A_PROJECT = 10


def _start(
    run: CheckRun, document: calc.project.Project, organisation: Organisation, user: User | None
) -> CheckRun:
    is_long = bool(all_sources(document) and document.buildings)
    run.keep(document)
    run.job = enqueue(
        kind="checks",
        organisation=organisation,
        user=user,
        params={"run": str(run.pk)},
        queue=Queue.LONG if is_long else Queue.SHORT,
    )
    run.save()
    return run


@transaction.atomic
def check_own_project(*, project: Project, user: User) -> CheckRun:
    document = snapshot(project)
    require_checkable(document)
    stale = list(project.check_runs.values_list("pk", flat=True)[_KEPT_FOR_A_PROJECT - 1 :])
    project.check_runs.filter(pk__in=stale).exclude(job__status__in=OPEN).delete()
    return _start(
        CheckRun(project=project, project_revision=project.revision), document, project.organisation, user
    )


@transaction.atomic
def check_version(version: Version, user: User | None) -> CheckRun:
    """The job belongs to the authority, so the planner can neither watch nor cancel it."""
    version.check_run = _start(CheckRun(), document_under_review(version), version.submission.authority, user)
    version.save(update_fields=["check_run"])
    return version.check_run


def require_current(run: CheckRun) -> None:
    if not run.is_current:
        raise Conflict(
            f"Die Nachrechnung ist veraltet. {run.out_of_date_reason} Bitte berechnen Sie sie neu."
        )


def document_under_review(version: Version) -> calc.project.Project:
    """The version's project, with the levels that its report states and what the reviewer has added."""
    data = dict(version.snapshot)
    if version.stated_result is not None:
        data["claims"] = list(claims_of(Result.model_validate(version.stated_result)))
    if version.register_units:
        _set_review(data, register_units=version.register_units)
    # Whatever the planner's file says, only the reviewing organisation answers as the reviewer.
    _set_review(data, answers=version.answers, rejected=version.rejected)
    return parse_project(data)


def claims_of(result: Result) -> Iterator[dict[str, Any]]:
    for receiver in result.receivers:
        for period, assessed in receiver.periods.items():
            for load in LOADS if assessed.existing is not None else ("total",):
                # A claim cannot be below −50 dB(A), which a fully screened source can be.
                if (level := assessed.load(load)) is not None and level > -50:
                    where = {"receiver": receiver.id, "period": period, "load": load}
                    yield where | {"level": round_half_up(level, 2), "limit": assessed.limit}


def _set_review(data: dict[str, Any], **content: Any) -> None:
    review = (data.get("review") or {}) | content
    data["review"] = review if any(review.values()) else None


def register_units(upload: UploadedFile, document: calc.project.Project, radius: float) -> Units:
    """The extract's turbines within `radius` metres of a receiver."""
    if document.crs is None or not document.receivers:
        raise InputError("Für den Abgleich braucht das Projekt ein Koordinatensystem und Immissionsorte.")
    if (upload.size or 0) > MAX_TABLE_BYTES:
        raise InputError(f"Der Auszug ist größer als {MAX_TABLE_BYTES // 2**20} MB.")
    near = [(receiver.x, receiver.y) for receiver in document.receivers]
    rows = read_register(upload.read(), crs=document.crs, near=near, radius=radius).rows
    if len(rows) > MAX_REGISTER_UNITS:
        raise InputError(f"Im Umkreis liegen mehr als {MAX_REGISTER_UNITS} Anlagen. Verkleinern Sie ihn.")
    return [{key: row.get(key) for key in ("id", "name", "x", "y")} for row in rows]


def store_register(*, project: Project, user: User, units: Units) -> None:
    edit_project(project=project, user=user, edit=lambda data: _set_review(data, register_units=units))
