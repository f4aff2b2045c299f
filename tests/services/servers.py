"""Throwaway PostgreSQL and Redis servers on loopback.

`python -m tests.services.servers COMMAND…` runs a command with NOISEAPP_TEST_DATABASE_URL on such a server;
`--check` only tells whether both programs are installed.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import redis

PATIENCE = 240


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.05)
    return value


def postgres_program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return str(debian[-1]) if debian else shutil.which(name)


def installed():
    return bool(postgres_program("initdb") and shutil.which("redis-server"))


class Postgres:
    def __init__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="noiseapp-postgres-"))
        # PostgreSQL refuses to run as root.
        self.options = {"user": "nobody" if os.geteuid() == 0 else None, "cwd": self.folder}
        if self.options["user"]:
            shutil.chown(self.folder, "nobody")
        initdb = [postgres_program("initdb"), "-D", "data", "-U", "noiseapp", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*initdb, "--no-locale", "--no-sync"], check=True, capture_output=True, **self.options)
        self.start()

    def url(self, database="postgres"):
        return f"postgres://noiseapp@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        name = f"db_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def start(self):
        command = [postgres_program("postgres"), "-D", "data", "-p", str(self.port), "-h", "127.0.0.1"]
        self.process = subprocess.Popen([*command, "-k", "", "-F"], stderr=subprocess.DEVNULL, **self.options)
        wait_for(self._answers, "PostgreSQL")

    def crash(self):
        """Stop without a checkpoint, so that the next start has to recover."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def close(self):
        self.crash()
        shutil.rmtree(self.folder)

    def _answers(self):
        try:
            psycopg.connect(self.url(), connect_timeout=2).close()
        except psycopg.OperationalError:
            return False
        return True


class Redis:
    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)
        self.start()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir())
        wait_for(self._answers, "Redis")

    def crash(self):
        self.process.kill()
        self.process.wait()

    close = crash

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


@contextmanager
def down(server):
    server.crash()
    try:
        yield
    finally:
        server.start()


def main(command):
    if command == ["--check"]:
        return 0 if installed() else 1
    server = Postgres()
    try:
        return subprocess.run(
            command, env={**os.environ, "NOISEAPP_TEST_DATABASE_URL": server.url()}
        ).returncode
    finally:
        server.close()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
