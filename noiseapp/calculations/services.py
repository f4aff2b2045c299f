"""Starting calculations and keeping their results."""

from django.db import transaction
from django.db.models import QuerySet

from calc.engine import require_assessable
from calc.project import Project as Document
from calc.project_file import checksum, dump_project
from calc.result import VERDICTS_BY_SEVERITY, Result, Verdict
from calc.version import __version__
from noiseapp.accounts.models import User
from noiseapp.calculations.models import Calculation, ReceiverPaths
from noiseapp.jobs.models import Queue
from noiseapp.jobs.services import enqueue
from noiseapp.projects.models import Project
from noiseapp.projects.snapshots import snapshot

# Screening makes a calculation take longer than someone waits for a short job.
_MANY_SCREENED_PAIRS = 2_000


def calculations_of(project: Project) -> QuerySet[Calculation]:
    """For lists: without the snapshots and results."""
    return project.calculations.select_related("job", "created_by").defer("snapshot", "summary")


def assessable_snapshot(project: Project) -> Document:
    """The snapshot, or InputError while there is nothing to assess."""
    document = snapshot(project)
    require_assessable(document)
    return document


def start_calculation(*, project: Project, user: User | None) -> Calculation:
    document = assessable_snapshot(project)
    calculation = new_calculation(project=project, user=user, document=document)
    is_long = len(document.sources) * len(document.receivers) > _MANY_SCREENED_PAIRS
    with transaction.atomic():
        calculation.job = enqueue(
            kind="calculation",
            organisation=project.organisation,
            user=user,
            params={"calculation": str(calculation.pk)},
            queue=Queue.LONG if is_long else Queue.SHORT,
        )
        calculation.save()
    return calculation


def new_calculation(*, project: Project, user: User | None, document: Document) -> Calculation:
    """Not yet saved."""
    return Calculation(
        project=project,
        created_by=user,
        snapshot=dump_project(document),
        checksum=checksum(document),
        program_version=__version__,
    )


@transaction.atomic
def store_result(*, calculation: Calculation, result: Result) -> None:
    receivers = [receiver.model_copy(update={"paths": []}) for receiver in result.receivers]
    calculation.summary = result.model_copy(update={"receivers": receivers}).model_dump(mode="json")
    calculation.program_version = result.program_version
    calculation.verdict = overall_verdict(result)
    calculation.save()
    ReceiverPaths.objects.bulk_create(
        ReceiverPaths(calculation=calculation, receiver=entry.id, packed=ReceiverPaths.pack(entry.paths))
        for entry in result.receivers
    )


def overall_verdict(result: Result) -> Verdict:
    """The most severe of all receivers and periods. A peak above its limit counts as exceeding."""
    periods = [period for receiver in result.receivers for period in receiver.periods.values()]
    if any(period.peak is not None and not period.peak.complies for period in periods):
        return "exceeds"
    return max((period.verdict for period in periods), key=VERDICTS_BY_SEVERITY.index, default="complies")
