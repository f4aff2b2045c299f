"""Pango is made unloadable by an empty file of its name, earlier on the library path."""

import sys

import pytest

from reports.assets import EXAMPLES_DIR
from tests.services.installation import Installation

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has LD_LIBRARY_PATH")


@pytest.fixture
def without_pango(tmp_path):
    for name in ("libpango-1.0.so.0", "libpango-1.0.so"):
        (tmp_path / name).touch()
    with Installation(tmp_path, LD_LIBRARY_PATH=str(tmp_path)) as installation:
        yield installation


def test_the_command_names_pango_in_one_line(without_pango):
    example = EXAMPLES_DIR / "stralendorf.project.json"
    refused = without_pango.run("report", example, "-o", "main.pdf", "--part", "main-result")
    (line,) = refused.stderr.splitlines()
    assert "Für PDF-Dateien fehlt die Systembibliothek Pango." in line
    assert (refused.returncode, refused.stdout) == (2, "")
    assert not (without_pango.folder / "main.pdf").exists()


def test_the_job_names_pango_and_word_files_need_none(without_pango):
    planner = without_pango.first_visit()
    reports = f"{planner.new_project('stralendorf')}reports/"
    job = planner.ended(planner.api("POST", reports, json={"part": "main-result"}))
    assert job["error"].startswith("Für PDF-Dateien fehlt die Systembibliothek Pango.")
    planner.finish(planner.api("POST", reports, json={"part": "main-result", "format": "docx"}))
