"""Running one job. A lease makes it finish once, however often it is delivered or restarted."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.errors import DISK_FULL, is_disk_full
from noiseapp.jobs.models import OPEN, Job, Status
from noiseapp.jobs.wakeup import wake_runner
from noiseapp.scratch import remove_abandoned, temp_dir

logger = logging.getLogger(__name__)

PROGRESS_INTERVAL = 0.3
UNEXPECTED = "Der Auftrag ist an einem Programmfehler gescheitert. Das Protokoll des Servers nennt ihn."


Handler = Callable[["Run"], None]
HANDLERS: dict[str, Handler] = {}
"""By job kind. `registry.handler` fills it."""
SURROUNDINGS: list[Callable[[Job], AbstractContextManager[None]]] = []
"""What higher apps put around every run."""


class LeaseLost(Exception):
    """The job was cancelled, or handed to another run."""


class Run:
    """What a handler gets: its job's `params`, and ways to report progress, split and finish."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.params: dict[str, Any] = job.params
        self.ended = False
        self._reported_at = 0.0

    def held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, lease=self.job.lease, status=Status.RUNNING)

    def progress(self, share: float) -> None:
        """A `calc.basics.levels.Progress`. It raises once the job is cancelled."""
        if time.monotonic() - self._reported_at >= PROGRESS_INTERVAL:
            self._reported_at = time.monotonic()
            self._write(progress=min(max(share, self.job.progress), 0.99), seen_at=timezone.now())

    @contextmanager
    def finishing(self, output: dict[str, Any] | None = None) -> Iterator[None]:
        """One transaction for the handler's writes and the job's end: both happen, or neither."""
        with transaction.atomic():
            self._write(status=Status.DONE, progress=1, output=output or {}, finished_at=timezone.now())
            yield
            transaction.on_commit(self._resume_parent)
        self.ended = True

    def split(self, kind: str, parts: Sequence[dict[str, Any]]) -> None:
        """Queue a job of `kind` for each params in `parts`. When all are done, this handler runs again."""
        job = self.job
        shared = {
            "organisation_id": job.organisation_id,
            "created_by_id": job.created_by_id,
            "queue": job.queue,
        }
        with transaction.atomic():
            self._write(status=Status.SPLIT, lease=None, attempts=0)
            Job.objects.bulk_create(
                Job(kind=kind, parent=job, position=position, params=params, **shared)
                for position, params in enumerate(parts)
            )
            transaction.on_commit(wake_runner)
        self.ended = True

    def part_outputs(self) -> list[dict[str, Any]]:
        """The parts' outputs in their order; empty before `split`."""
        return list(self.job.parts.order_by("position").values_list("output", flat=True))

    def _write(self, **fields: Any) -> None:
        if not self.held().update(**fields):
            raise LeaseLost

    def _resume_parent(self) -> None:
        if self.job.parent_id is not None:
            resume_split_jobs(Job.objects.filter(pk=self.job.parent_id))


def resume_split_jobs(jobs: QuerySet[Job]) -> None:
    """Queue again those of `jobs` whose parts are all done."""
    unfinished = Job.objects.filter(parent__in=jobs.filter(status=Status.SPLIT)).exclude(status=Status.DONE)
    ready = jobs.filter(status=Status.SPLIT).exclude(pk__in=unfinished.values("parent"))
    if ready.exists() and ready.update(status=Status.QUEUED, seen_at=None, progress=0.99):
        wake_runner()


def execute(job_id: uuid.UUID | str) -> bool:
    """Run the job if it still waits. False if another run has or had it."""
    lease = uuid.uuid4()
    claimed = Job.objects.filter(pk=job_id, status=Status.QUEUED).update(
        status=Status.RUNNING, lease=lease, attempts=F("attempts") + 1, seen_at=timezone.now()
    )
    job = Job.objects.filter(pk=job_id, lease=lease).first() if claimed else None
    if job is None:
        return False
    run, started = Run(job), time.monotonic()
    try:
        with _heartbeat(run), ExitStack() as stack:
            for surrounding in SURROUNDINGS:
                stack.enter_context(surrounding(job))
            remove_abandoned()
            temp_dir.renew()
            HANDLERS[job.kind](run)
            if not run.ended:
                with run.finishing():
                    pass
    except LeaseLost:
        logger.info("job stopped", extra={"job": str(job.pk)})
    except Exception as error:
        _handle_failure(run, error)
    else:
        seconds = round(time.monotonic() - started, 3)
        logger.info("job ran", extra={"job": str(job.pk), "kind": job.kind, "seconds": seconds})
    return True


def fail(jobs: QuerySet[Job], message: str) -> None:
    """End `jobs` with a German message. A part takes its parent and its siblings with it."""
    ended = {"lease": None, "finished_at": timezone.now()}
    with transaction.atomic():
        rows = list(jobs.values_list("pk", "parent"))
        parents = [parent for _, parent in rows if parent]
        failed = Q(pk__in=[pk for pk, _ in rows]) | Q(pk__in=parents)
        Job.objects.filter(failed, status__in=OPEN).update(status=Status.FAILED, error=message, **ended)
        Job.objects.filter(parent__in=parents, status__in=OPEN).update(status=Status.CANCELLED, **ended)


def _handle_failure(run: Run, error: Exception) -> None:
    if isinstance(error, InputError):
        fail(run.held(), str(error))
        return
    logger.error("job failed", exc_info=error, extra={"job": str(run.job.pk), "kind": run.job.kind})
    if is_disk_full(error):
        fail(run.held(), DISK_FULL)
    elif isinstance(error, OperationalError | InterfaceError):
        # The database is away. The lease runs out, and the job is queued again.
        connection.close()
    else:
        fail(run.held(), UNEXPECTED)


@contextmanager
def _heartbeat(run: Run) -> Iterator[None]:
    """Keep the lease alive through long steps that report no progress."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(settings.JOB_LEASE_SECONDS / 6):
            with suppress(DatabaseError, InterfaceError):
                run.held().update(seen_at=timezone.now())
            connection.close()

    threading.Thread(target=beat, name="job-heartbeat", daemon=True).start()
    try:
        yield
    finally:
        ended.set()
