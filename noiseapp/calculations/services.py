"""Starting calculations and keeping their results."""

import io
from collections.abc import Sequence
from contextlib import suppress
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404

import calc.project
from calc.assessment.judgement import Judgement, judge
from calc.basics.errors import InputError
from calc.emission.elements import all_sources
from calc.engine import calculate, require_assessable
from calc.project import PERIODS, Period
from calc.project_file import annex_checksum
from calc.result import VERDICTS_BY_SEVERITY, Result, Verdict
from noiseapp.accounts.models import User
from noiseapp.calculations.models import Calculation, ReceiverPaths
from noiseapp.jobs.models import OPEN, Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.access import get_project
from noiseapp.projects.files import download_name, materialised
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot
from noiseapp.web.waiting import while_the_user_waits

# Past this many turbine paths, a calculation would hold up the short jobs. A screened path costs more.
_MANY_PATHS = 20_000
_SCREENED_PATH_COST = 10


def get_calculation(user: User | AnonymousUser, project_id: UUID, calculation_id: UUID) -> Calculation:
    return get_object_or_404(
        get_project(user, project_id).calculations.select_related("job"), pk=calculation_id
    )


def calculations_of(project: Project) -> QuerySet[Calculation]:
    """For lists: without the snapshots and results."""
    return project.calculations.select_related("job", "created_by").defer("snapshot", "summary")


def current_calculation(project: Project) -> Calculation | None:
    """The newest current one that is done or under way."""
    usable = ~Q(verdict="") | Q(job__status__in=OPEN)
    candidates = calculations_of(project).filter(usable, checksum=project.checksum)
    return next((calculation for calculation in candidates if calculation.is_current), None)


def assessable_snapshot(project: Project) -> calc.project.Project:
    """The snapshot, or InputError while there is nothing to assess."""
    document = snapshot(project)
    require_assessable(document)
    return document


def result_at_hand(project: Project, document: calc.project.Project) -> Result | None:
    """The result of the snapshot `document` without paths, if it is stored or takes no time to get."""
    stored = current_calculation(project)
    if stored is not None and stored.is_done:
        return stored.result
    if all_sources(document) or document.public_roads:
        return None
    with (
        suppress(InputError),
        materialised(project.organisation_id, document, attachments=False) as base_dir,
        while_the_user_waits(),
    ):
        require_assessable(document)
        return calculate(document, base_dir, paths=False)
    return None


def judgement_at_hand(project: Project, document: calc.project.Project) -> Judgement | None:
    result = result_at_hand(project, document)
    return judge(document, result) if result else None


def start_calculation(*, project: Project, user: User | None) -> Calculation:
    document = assessable_snapshot(project)
    calculation = new_calculation(project=project, user=user, document=document)
    cost = len(document.turbines) + _SCREENED_PATH_COST * len(all_sources(document))
    with transaction.atomic():
        calculation.job = enqueue(
            kind="calculation",
            organisation=project.organisation,
            user=user,
            params={"calculation": str(calculation.pk)},
            queue=Queue.LONG if cost * len(document.receivers) > _MANY_PATHS else Queue.SHORT,
        )
        calculation.save()
    return calculation


def new_calculation(*, project: Project, user: User | None, document: calc.project.Project) -> Calculation:
    """Not yet saved."""
    calculation = Calculation(project=project, created_by=user)
    calculation.keep(document)
    return calculation


@transaction.atomic
def store_result(*, calculation: Calculation, result: Result) -> None:
    calculation.summary = result.without_paths().model_dump(mode="json")
    calculation.program_version = result.program_version
    calculation.verdict = overall_verdict(result)
    calculation.outcome = calculation.later_outcome = judge(calculation.document, result).outcome
    calculation.later_annex_checksum = annex_checksum(calculation.document)
    calculation.save()
    ReceiverPaths.objects.bulk_create(
        ReceiverPaths(calculation=calculation, receiver=entry.id, packed=ReceiverPaths.pack(entry.paths))
        for entry in result.receivers
    )


def overall_verdict(result: Result, within: Sequence[Period] = PERIODS) -> Verdict:
    """The API's `verdict`: the most severe of all, with any peak above its limit. It is not the outcome."""
    periods = [receiver.periods[period] for receiver in result.receivers for period in within]
    if any(period.peak is not None and not period.peak.complies for period in periods):
        return "exceeds"
    return max((period.verdict for period in periods), key=VERDICTS_BY_SEVERITY.index, default="complies")


def result_response(calculation: Calculation) -> FileResponse:
    """The whole result, as `noiseapp calc --json` prints it."""
    if not calculation.is_done:
        raise Http404
    content = io.BytesIO(calculation.full_result().model_dump_json().encode())
    filename = download_name(calculation.document.name, ".result.json")
    return FileResponse(content, as_attachment=True, filename=filename)
