"""The web process's background threads: they run the jobs on a laptop, and hand them to Celery otherwise."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import connection
from django.db.models import Q, QuerySet
from django.utils import timezone

from noiseapp.jobs.celery import app, run_job
from noiseapp.jobs.models import Job, Queue, Status
from noiseapp.jobs.recovery import lease_cutoff, recover
from noiseapp.jobs.registry import CHORES
from noiseapp.jobs.wakeup import LISTENERS, wake_runner

logger = logging.getLogger(__name__)

IDLE_SECONDS = 1.0


def _waiting() -> QuerySet[Job]:
    # By position first, so that a job queued later need not wait for every tile of a large map.
    return Job.objects.filter(status=Status.QUEUED).order_by("position", "created_at")


def run_next(queue: Queue | None = None) -> bool:
    """Run one waiting job in this thread. False if none waits."""
    job = (_waiting() if queue is None else _waiting().filter(queue=queue)).first()
    if job is not None:
        run_job.run(str(job.pk))
    return job is not None


def send_waiting() -> bool:
    """Send new jobs to the broker, and again those that no worker has taken within a lease."""
    due = _waiting().filter(Q(seen_at=None) | Q(seen_at__lt=lease_cutoff()))
    if jobs := list(due.values_list("pk", "queue")):
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            for job_id, queue in jobs:
                run_job.apply_async(
                    [str(job_id)], queue=queue, connection=broker, expires=2 * settings.JOB_LEASE_SECONDS
                )
                _waiting().filter(pk=job_id).update(seen_at=timezone.now())
    return False


class Runner:
    def __init__(self) -> None:
        self._stopped = threading.Event()
        steps: list[Callable[[], bool | None]] = [recover, *(make() for make in CHORES)]
        steps += [send_waiting] if settings.REDIS_URL else [partial(run_next, queue) for queue in Queue]
        self._threads = [
            threading.Thread(target=self._repeat, args=[s], name="jobs", daemon=True) for s in steps
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Return once the jobs that are under way have ended."""
        self._stopped.set()
        wake_runner()
        for thread in self._threads:
            thread.join()

    def _repeat(self, step: Callable[[], bool | None]) -> None:
        woken = threading.Event()
        LISTENERS.add(woken)
        failing = False
        while not self._stopped.is_set():
            try:
                busy, failing = step(), False
            except Exception:  # the database or the broker is away; the rows keep the work
                if not failing:
                    logger.exception("jobs are held up")
                busy, failing = False, True
                connection.close()
            if not busy:
                woken.wait(IDLE_SECONDS)
                woken.clear()
        LISTENERS.discard(woken)
        connection.close()
