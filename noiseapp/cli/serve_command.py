"""`noiseapp serve`: migrate the database and serve the web application."""

import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.core.signals import request_started
from django.core.wsgi import get_wsgi_application
from django.utils import timezone

from calc.basics.errors import InputError
from noiseapp.cli.django_setup import django_ready
from noiseapp.operations.server import create_server
from noiseapp.operations.storage import remove_old_drafts
from noiseapp.scratch import temp_dir

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="Vorgabe: 8000")
    parser.add_argument("--host", default=LOOPBACK[0], help="eine andere Adresse nur hinter einem TLS-Proxy")
    parser.add_argument("--threads", type=int, default=8, help="gleichzeitige Anfragen; Vorgabe: 8")


def run(arguments: Namespace) -> int:
    with django_ready():
        from noiseapp.accounts.setup import setup_url
        from noiseapp.jobs.recovery import recover
        from noiseapp.jobs.runner import Runner

        if arguments.host not in LOOPBACK and not settings.PUBLIC_URL:
            raise InputError(
                "Um im Netz zu antworten, braucht noiseapp seine öffentliche Adresse (NOISEAPP_URL)."
            )
        _require_writable_data()
        server = create_server(get_wsgi_application(), arguments.host, arguments.port, arguments.threads)
        call_command("migrate", interactive=False, verbosity=0)
        if not settings.REDIS_URL:
            # Without workers, whatever counts as running died with the last process.
            recover(silent_since=timezone.now())
        address = settings.PUBLIC_URL or f"http://127.0.0.1:{arguments.port}"
        first_account = setup_url(address)
    remove_old_drafts(settings.MEDIA_ROOT)
    temp_dir.start()
    request_started.connect(temp_dir.renew)
    Runner().start()

    print(f"noiseapp läuft unter {address}/ (Daten in {settings.DATA_DIR}; beenden mit Strg+C)", flush=True)
    if first_account and settings.PUBLIC_URL:
        print(f"Das erste Konto legen Sie hier an: {first_account}", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        temp_dir.stop()
    return 0


def _require_writable_data() -> None:
    """SQLite opens a database that it can only read, and would fail at the first sign-in."""
    database, paths = settings.DATABASES["default"], [Path(settings.MEDIA_ROOT)]
    if str(database["ENGINE"]).endswith("sqlite3"):
        file = Path(str(database["NAME"]))
        paths += [file.parent, *(Path(f"{file}{suffix}") for suffix in ("", "-wal", "-shm"))]
    for path in paths:
        if os.access(path, os.F_OK) and not os.access(path, os.W_OK):
            raise InputError(
                f"Der Datenordner (NOISEAPP_DATA_DIR) ist nicht nutzbar: {path} ist nicht beschreibbar."
            )
