"""Queueing and cancelling jobs."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.accounts.models import Organisation, User
from noiseapp.jobs.models import OPEN, Job, Queue, Status
from noiseapp.jobs.wakeup import wake_runner


def enqueue(
    *, kind: str, organisation: Organisation, user: User | None, params: dict[str, Any], queue: Queue
) -> Job:
    """Queue a job, to start when the surrounding transaction commits."""
    if organisation.jobs.filter(status__in=OPEN, parent=None).count() >= settings.MAX_OPEN_JOBS:
        raise InputError(
            f"Ihre Organisation hat schon {settings.MAX_OPEN_JOBS} offene Aufträge. "
            "Warten Sie, bis einige fertig sind, oder brechen Sie welche ab."
        )
    job = Job.objects.create(
        kind=kind, organisation=organisation, created_by=user, params=params, queue=queue
    )
    transaction.on_commit(wake_runner)
    return job


def cancel(job: Job) -> None:
    """End the job and its parts. A run that is under way notices at its next progress report."""
    Job.objects.filter(Q(pk=job.pk) | Q(parent=job), status__in=OPEN).update(
        status=Status.CANCELLED, lease=None, finished_at=timezone.now()
    )
    job.refresh_from_db()
