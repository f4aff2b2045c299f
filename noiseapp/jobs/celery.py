"""The Celery application: `celery -A noiseapp.jobs.celery worker`, or `noiseapp worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")

app = Celery("noiseapp", broker=os.environ.get("REDIS_URL") or "memory://")
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    task_default_queue="short",
    worker_prefetch_multiplier=1,
    worker_hijack_root_logger=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10},
    # A lost message is sent again from the job's row, so the broker need not redeliver.
    task_acks_late=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)


@app.task(name="noiseapp.run_job")
def run_job(job_id: str) -> bool:
    from noiseapp.jobs.execution import execute

    return execute(job_id)
