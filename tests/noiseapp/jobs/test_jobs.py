import errno
from datetime import timedelta

import pytest
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.accounts.models import Organisation
from noiseapp.errors import DISK_FULL
from noiseapp.jobs.execution import UNEXPECTED, execute
from noiseapp.jobs.models import Job, Queue, Status
from noiseapp.jobs.recovery import GAVE_UP, MAX_ATTEMPTS, recover
from noiseapp.jobs.registry import HANDLERS
from noiseapp.jobs.services import cancel, enqueue


@pytest.fixture
def queued(organisation, monkeypatch):
    def queue(handler):
        monkeypatch.setitem(HANDLERS, "test", handler)
        return enqueue(kind="test", organisation=organisation, user=None, params={}, queue=Queue.SHORT)

    return queue


def store_outcome(run):
    with run.finishing():
        Organisation.objects.create(name="outcome")


def outcomes():
    return Organisation.objects.filter(name="outcome").count()


def stored(job):
    return Job.objects.get(pk=job.pk)


def test_a_job_delivered_twice_runs_once(queued):
    job = queued(store_outcome)
    assert [execute(job.pk), execute(job.pk)] == [True, False]
    assert (stored(job).status, stored(job).progress, outcomes()) == (Status.DONE, 1, 1)


def test_a_run_that_was_given_up_cannot_finish_beside_its_successor(queued):
    def stalls_the_first_time(run):
        if run.job.attempts == 1:
            recover(silent_since=timezone.now())
            execute(run.job.pk)
        store_outcome(run)

    job = queued(stalls_the_first_time)
    execute(job.pk)
    assert (stored(job).status, stored(job).attempts, outcomes()) == (Status.DONE, 2, 1)


def test_a_cancelled_run_stops_at_its_next_progress_report(queued):
    reached = []

    def is_cancelled(run):
        cancel(stored(run.job))
        run.progress(0.5)
        reached.append("the end")

    job = queued(is_cancelled)
    execute(job.pk)
    assert (stored(job).status, reached) == (Status.CANCELLED, [])


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("Die Höhe fehlt."), "Die Höhe fehlt."),
        (OSError(errno.ENOSPC, "No space left on device"), DISK_FULL),
        (ZeroDivisionError(), UNEXPECTED),
    ],
)
def test_a_failure_stores_a_message_and_nothing_else(queued, error, message):
    def fails_late(run):
        with run.finishing():
            Organisation.objects.create(name="outcome")
            raise error

    job = queued(fails_late)
    execute(job.pk)
    assert (stored(job).status, stored(job).error, outcomes()) == (Status.FAILED, message, 0)


@pytest.mark.parametrize(
    ("silent_for", "attempts", "status", "error"),
    [(5, 1, Status.RUNNING, ""), (600, 1, Status.QUEUED, ""), (600, MAX_ATTEMPTS, Status.FAILED, GAVE_UP)],
)
def test_a_silent_run_is_retried_but_not_for_ever(queued, silent_for, attempts, status, error):
    job = queued(store_outcome)
    seen_at = timezone.now() - timedelta(seconds=silent_for)
    Job.objects.update(status=Status.RUNNING, attempts=attempts, seen_at=seen_at)
    recover()
    assert (stored(job).status, stored(job).error) == (status, error)


def sum_of_inverses(numbers):
    def handler(run):
        if "number" in run.params:
            with run.finishing({"inverse": 1 / run.params["number"]}):
                return
        if not (parts := run.part_outputs()):
            run.split("test", [{"number": number} for number in numbers])
            return
        with run.finishing({"sum": sum(part["inverse"] for part in parts)}):
            return

    return handler


def test_a_split_job_finishes_after_its_parts(queued, run_jobs):
    job = queued(sum_of_inverses([1, 2, 4, 4]))
    execute(job.pk)
    execute(job.parts.first().pk)
    assert (stored(job).status, stored(job).share_done) == (Status.SPLIT, 0.25)
    run_jobs()
    assert (stored(job).status, stored(job).output) == (Status.DONE, {"sum": 2})


def test_a_failed_part_fails_the_whole(queued, run_jobs):
    job = queued(sum_of_inverses([1, 0, 4]))
    run_jobs()
    assert (stored(job).status, stored(job).error) == (Status.FAILED, UNEXPECTED)
    assert [part.status for part in job.parts.order_by("position")] == ["done", "failed", "cancelled"]


def test_an_organisation_has_a_limit_of_open_jobs(queued, settings, run_jobs):
    settings.MAX_OPEN_JOBS = 1
    queued(store_outcome)
    with pytest.raises(InputError, match="offene Aufträge"):
        queued(store_outcome)
    run_jobs()
    assert queued(store_outcome).is_open


def test_the_api_reports_and_cancels_a_job(queued, planner_client):
    address = queued(store_outcome).get_absolute_url()
    assert planner_client.get(address).json()["status_text"] == "wartet"
    assert planner_client.post(f"{address}cancel/").json()["status"] == "cancelled"
