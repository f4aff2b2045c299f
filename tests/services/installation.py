"""noiseapp as real processes on loopback: a laptop, or an office with the commands of docker-compose.yml."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import requests
import yaml

from tests.services.servers import free_port, wait_for
from tests.support import PASSWORD, ROOT, example_data

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text(encoding="utf-8"))["services"]
EMAIL = "leitung@example.org"
PUBLIC_HOST = "noiseapp.example.org"


class Visitor(requests.Session):
    """A client of one installation. Towards an office it also plays the TLS proxy."""

    def __init__(self, installation):
        super().__init__()
        self.trust_env = False
        self.base = f"http://127.0.0.1:{installation.port}"
        if "NOISEAPP_URL" in installation.env:
            self.headers.update({"X-Forwarded-Proto": "https", "Origin": f"https://{PUBLIC_HOST}"})

    def request(self, method, url, **options):
        response = super().request(
            method, self.base + url, timeout=240, **options | {"allow_redirects": False}
        )
        for cookie in self.cookies:
            cookie.secure = False
        self.headers["X-CSRFToken"] = self.cookies.get("csrftoken")
        return response

    def submit(self, path, **fields):
        self.get(path)
        return self.post(path, data=fields)

    def sign_in(self):
        assert self.submit("/anmelden/", username=EMAIL, password=PASSWORD).status_code == 302
        return self

    def api(self, method, path, **options):
        response = self.request(method, f"/api/v1/{path}", **options)
        assert response.ok, f"{method} {path}: {response.status_code} {response.text[:500]}"
        return (
            response.json()
            if response.headers.get("Content-Type") == "application/json"
            else response.content
        )

    def new_project(self, data):
        """The API path of a project made from `data`, or from the example of that name."""
        created = self.api("POST", "projects/", json=example_data(data) if isinstance(data, str) else data)
        return f"projects/{created['id']}/"

    def job(self, started):
        return self.api("GET", f"jobs/{started['job']['id']}/")

    def wait_until_under_way(self, started):
        job = wait_for(lambda: (job := self.job(started))["progress"] > 0 and job, "the job to start")
        assert job["is_open"]

    def ended(self, started):
        return wait_for(lambda: not (job := self.job(started))["is_open"] and job, "the job to end")

    def finish(self, started):
        job = self.ended(started)
        assert job["status"] == "done", job
        return started


class Installation:
    wrapper = ()
    """Words before the command of each process that it starts."""

    def __init__(self, folder, **env):
        self.folder, self.port, self.processes = Path(folder), free_port(), {}
        self.data_dir = self.folder / "data"
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("DJANGO_", "DATABASE_", "REDIS_"))
        }
        self.env = {**inherited, "NOISEAPP_DATA_DIR": str(self.data_dir), "NOISEAPP_BASE_MAPS": "none"}
        self.env |= {"NOISEAPP_LOG_LEVEL": "INFO", "NOISEAPP_API_RATE": "1000000", **env}
        self.temp_dir = self.folder / "tmp"
        self.temp_dir.mkdir(exist_ok=True)
        self.env.setdefault("TMPDIR", str(self.temp_dir))

    @classmethod
    def office(cls, folder, postgres, redis, **env):
        services = {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
        return cls(folder, **services, NOISEAPP_URL=f"https://{PUBLIC_HOST}", **env)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for name in list(self.processes):
            self.kill(name)

    def run(self, *words):
        command = [sys.executable, "-m", "noiseapp", *map(str, words)]
        return subprocess.run(command, env=self.env, cwd=self.folder, capture_output=True, text=True)

    def start_web(self):
        self._start(
            "web", [*COMPOSE["web"]["command"], "--host", "127.0.0.1", "--port", str(self.port)], self.env
        )
        wait_for(self._answers, "the web process")
        return Visitor(self)

    def start_worker(self, service, name=None, processes=1):
        """With a data folder of its own that shares nothing but the file storage."""
        name = name or service
        own = self.folder / name
        if not own.exists():
            own.mkdir()
            (self.data_dir / "files").mkdir(exist_ok=True)
            (own / "files").symlink_to(self.data_dir / "files")
        command = [*COMPOSE[service]["command"], "--concurrency", str(processes)]
        self._start(name, command, {**self.env, "NOISEAPP_DATA_DIR": str(own)})

    def first_visit(self):
        """Start the web process, and create the first account as its output says."""
        visitor = self.start_web()
        link = re.search(r"/einrichten/\S+", self.output("web"))
        fields = {"organisation": "Planungsbüro", "name": "Leitung", "email": EMAIL}
        done = visitor.submit(
            link[0] if link else "/einrichten/", **fields, password=PASSWORD, repeated=PASSWORD
        )
        assert done.status_code == 302, done.text
        return visitor

    def kill(self, name):
        process = self.processes.pop(name)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def pids(self, name):
        pid = self.processes[name].pid
        return [pid, *map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]

    def output(self, name):
        return (self.folder / f"{name}.log").read_text(encoding="utf-8")

    def log(self, name):
        return [json.loads(line) for line in self.output(name).split("\n")[:-1] if line.startswith("{")]

    def completions(self, started):
        """How often any process has logged that it ran the job to its end."""
        entries = [entry for path in self.folder.glob("*.log") for entry in self.log(path.stem)]
        return sum(e["message"] == "job ran" and e["job"] == started["job"]["id"] for e in entries)

    def _start(self, name, command, env):
        with (self.folder / f"{name}.log").open("ab") as log:
            self.processes[name] = subprocess.Popen(
                [*self.wrapper, sys.executable, "-m", *command],
                env=env,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def _answers(self):
        assert self.processes["web"].poll() is None, self.output("web")
        try:
            return Visitor(self).get("/health/").ok
        except requests.ConnectionError:
            return False
