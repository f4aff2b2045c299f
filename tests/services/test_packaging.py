"""The wheel and the container files. No Docker engine is needed, and none is tried."""

import json
import re
import subprocess
import sys
import zipfile

from tests.notices import NOTICES
from tests.reports.reading import pdf_lines
from tests.services.installation import COMPOSE, Installation
from tests.support import ROOT


def test_the_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert wheel.read(f"noiseapp_assets/{NOTICES.name}") == NOTICES.read_bytes()
    with Installation(tmp_path, PYTHONPATH=str(tmp_path / "site")) as installed:
        static = installed.run("manage", "findstatic", "web/layout.css", "--verbosity", "0").stdout
        assert static.startswith(str(tmp_path / "site"))
        planner = installed.first_visit()
        editor = planner.post("/projekte/beispiele/stralendorf/").headers["Location"]
        for path in (editor, "/hilfe/", "/static/web/layout.css", "/static/leaflet/leaflet.js", "/katalog/"):
            assert planner.get(path).status_code == 200, path
        example = tmp_path / "site" / "noiseapp_assets" / "examples" / "stralendorf.project.json"
        assert installed.run("report", example, "-o", "main.pdf", "--part", "main-result").returncode == 0
    assert any(re.match(r"IO1 .* 40,4\b", line) for line in pdf_lines(tmp_path / "main.pdf"))


def test_the_compose_file_follows_its_specification():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    subprocess.run([*check, ROOT / "docker-compose.yml"], check=True)
    assert all("healthcheck" in service for service in COMPOSE.values())


def test_the_image_runs_the_web_command_and_not_as_root():
    last = dict(
        line.split(" ", 1) for line in (ROOT / "Dockerfile").read_text().splitlines() if line[:1].isupper()
    )
    assert json.loads(last["CMD"]) == COMPOSE["web"]["command"]
    assert last["USER"] not in ("root", "0")
