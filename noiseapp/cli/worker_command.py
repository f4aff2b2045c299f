"""`noiseapp worker`: a Celery worker for one queue or both."""

import socket
from argparse import ArgumentParser, Namespace

from django.conf import settings
from kombu.exceptions import OperationalError

from calc.basics.errors import InputError
from noiseapp.cli.django_setup import django_ready
from noiseapp.jobs.celery import app

QUEUES = ("short", "long")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--queue", choices=QUEUES, help="nur kurze oder nur lange Aufträge; Vorgabe: beide")
    parser.add_argument("--concurrency", type=int, default=1, help="Zahl der Prozesse; Vorgabe: 1")
    parser.add_argument(
        "--ping", action="store_true", help="nur prüfen, ob ein Worker dieses Rechners antwortet"
    )


def run(arguments: Namespace) -> int:
    with django_ready():
        if not settings.REDIS_URL:
            raise InputError(
                "Ein Worker braucht REDIS_URL. Ohne Redis erledigt „noiseapp serve“ die Aufträge."
            )
    if arguments.ping:
        return 0 if _answers_here() else 1
    queues = [arguments.queue] if arguments.queue else QUEUES
    options = [f"--queues={','.join(queues)}", f"--concurrency={max(1, arguments.concurrency)}"]
    quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.start(
        ["--quiet", "worker", f"--hostname={'-'.join(queues)}@{socket.gethostname()}", *options, *quiet]
    )
    return 0


def _answers_here() -> bool:
    try:
        replies = app.control.ping(timeout=3)
    except OperationalError:
        return False
    return any(name.endswith(f"@{socket.gethostname()}") for reply in replies for name in reply)
