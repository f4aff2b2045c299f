"""The Celery application: `celery -A noiseapp.jobs.celery worker`, or `noiseapp worker`."""

import os

from celery import Celery, signals

from noiseapp.scratch import temp_dir

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "noiseapp.settings")

app = Celery("noiseapp", broker=os.environ.get("REDIS_URL", "").strip() or "memory://")
app.conf.update(
    task_ignore_result=True,
    task_publish_retry=False,
    task_default_queue="short",
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10, "ack_emulation": False},
    # So that a busy worker reserves nothing. A lost message is sent again from the job's row.
    task_acks_late=True,
    worker_cancel_long_running_tasks_on_connection_loss=False,
)


@signals.setup_logging.connect
def _keep_django_logging(**_: object) -> None:
    """Celery leaves the logging alone when this signal has a receiver."""


@signals.worker_init.connect
def _never_restore_messages(**_: object) -> None:
    """kombu hands a running job's message back when a connection closes, and dies if Redis is gone then.

    The job's row already has it sent again, so Redis keeps no record of it (`ack_emulation`) either.
    """
    from kombu.transport.redis import Channel

    Channel.do_restore = False


@signals.worker_process_init.connect
def _start_process(**_: object) -> None:
    temp_dir.start()


@signals.worker_process_shutdown.connect
def _end_process(**_: object) -> None:
    temp_dir.stop()


@app.task(name="noiseapp.run_job")
def run_job(job_id: str) -> bool:
    from noiseapp.jobs.execution import execute

    return execute(job_id)
