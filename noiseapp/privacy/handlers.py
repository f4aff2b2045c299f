"""What this app adds to the work in the background."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from django.db import DatabaseError, InterfaceError, connection

from noiseapp.jobs.execution import SURROUNDINGS
from noiseapp.jobs.models import Job
from noiseapp.jobs.registry import CHORES
from noiseapp.privacy.models import Sweep
from noiseapp.privacy.retention import apply_periods
from noiseapp.privacy.sweeping import finish_erasures
from noiseapp.projects.holds import holding_stored_files

logger = logging.getLogger(__name__)


@dataclass
class _Task:
    work: Callable[[], None]
    seconds: float
    due: float


class Housekeeping:
    """Finishes erasures and applies the retention periods, from the moment the application starts."""

    def __init__(self) -> None:
        now = time.monotonic()
        self._tasks = [
            _Task(finish_erasures, 60, due=now),
            _Task(apply_periods, 24 * 3600, due=now),
            _Task(partial(apply_periods, with_files=False), 3600, due=now + 3600),
        ]

    def __call__(self) -> None:
        for task in self._tasks:
            if time.monotonic() >= task.due:
                task.due = time.monotonic() + task.seconds
                try:
                    task.work()
                except Exception:  # the rows keep the work, and the other tasks must still run
                    logger.exception("housekeeping failed")
                    task.due = time.monotonic() + min(task.seconds, 600)
                finally:
                    connection.close()


@contextmanager
def _leaving_no_file(job: Job) -> Iterator[None]:
    """A job whose project or case is erased under it may still store a file before it notices."""
    try:
        with holding_stored_files():
            yield
    except Exception:
        with suppress(DatabaseError, InterfaceError):
            if not Job.objects.filter(pk=job.pk).exists():
                Sweep.objects.create(organisation=job.organisation_id)
                finish_erasures()
        raise


CHORES.append(Housekeeping)
SURROUNDINGS.append(_leaving_no_file)
