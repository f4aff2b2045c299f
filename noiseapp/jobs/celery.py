"""The Celery application: `celery -A noiseapp.jobs.celery worker`, or `noiseapp worker`."""

import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")

app = Celery("noiseapp", broker=os.environ.get("REDIS_URL") or "memory://")
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    task_default_queue="short",
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10},
    # So that a busy worker reserves nothing. A lost message is sent again from the job's row.
    task_acks_late=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)


@signals.setup_logging.connect
def _keep_django_logging(**_: object) -> None:
    """Celery leaves the logging alone when this signal has a receiver."""


@app.task(name="noiseapp.run_job")
def run_job(job_id: str) -> bool:
    from noiseapp.jobs.execution import execute

    return execute(job_id)
