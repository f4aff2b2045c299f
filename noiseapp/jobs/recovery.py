"""Picks up what a crash, a lost message or an emptied broker left behind."""

from datetime import datetime, timedelta

from django.conf import settings
from django.utils import timezone

from noiseapp.jobs.execution import fail, resume_split_jobs
from noiseapp.jobs.models import Job, Status

MAX_ATTEMPTS = 4
GAVE_UP = (
    "Der Auftrag wurde mehrmals unterbrochen, vielleicht weil der Arbeitsspeicher nicht reicht. "
    "Bitte starten Sie ihn neu oder verkleinern Sie ihn."
)


def lease_cutoff() -> datetime:
    return timezone.now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)


def recover(*, silent_since: datetime | None = None) -> None:
    """Queue again every job whose run has given no sign, unless it keeps killing its runs."""
    abandoned = Job.objects.filter(status=Status.RUNNING, seen_at__lt=silent_since or lease_cutoff())
    if abandoned.exists():
        fail(abandoned.filter(attempts__gte=MAX_ATTEMPTS), GAVE_UP)
        abandoned.update(status=Status.QUEUED, lease=None, seen_at=None)
    resume_split_jobs(Job.objects.all())
