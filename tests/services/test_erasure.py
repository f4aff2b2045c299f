"""Erasing in real processes: killed on the way, and in what release 1 stored."""

import hashlib
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.services.contents import contents
from tests.services.installation import EMAIL, Installation, Visitor
from tests.services.servers import wait_for
from tests.support import PASSWORD, ROOT
from tests.traces import files_with, spellings

TOKEN = "noiseapp_" + "t" * 43
ERASE_AND_DIE = """
import os, signal, sys
import django
os.environ["DJANGO_SETTINGS_MODULE"] = "noiseapp.settings"
django.setup()
from django.db import connection
from noiseapp.accounts.models import User
from noiseapp.privacy import erasure, sweeping
from noiseapp.projects.models import Project

def die(*_):
    os.kill(os.getpid(), signal.SIGKILL)

def die_at_the_last_table(execute, sql, *rest):
    return die() if sql.startswith('DELETE FROM "calculations_receiverpaths"') else execute(sql, *rest)

def die_before_a_file_goes(paths):
    for _ in paths:
        die()

if sys.argv[1] == "rows":
    connection.execute_wrappers.append(die_at_the_last_table)
else:
    sweeping._delete = die_before_a_file_goes
erasure.erase_project(project=Project.objects.get(pk=sys.argv[2]), by=User.objects.get())
"""


def query(laptop, statement, *values):
    with closing(sqlite3.connect(laptop.data_dir / "noiseapp.sqlite3")) as database, database:
        return database.execute(statement, values).fetchall()


@pytest.fixture
def laptop(tmp_path):
    """Release 1's data folder, with a token as that release stored them."""
    with Installation(tmp_path) as installation:
        shutil.unpack_archive(ROOT / "tests/data/release-1.0/data.zip", installation.data_dir)
        columns = "accounts_apitoken (id, user_id, name, secret_hash, created_at)"
        values = "1" * 32, hashlib.sha256(TOKEN.encode()).hexdigest()
        query(installation, f"INSERT INTO {columns} VALUES (?, 1, 'alt', ?, '2026-01-01')", *values)
        yield installation


def test_a_crash_leaves_a_project_whole_or_gone_and_the_next_start_finishes(laptop):
    def erase_and_die(moment):
        done = subprocess.run([sys.executable, "-c", ERASE_AND_DIE, moment, key], env=laptop.env, cwd=ROOT)
        assert done.returncode == -signal.SIGKILL

    def stored_files():
        return {path for path in (laptop.data_dir / "files").rglob("*") if path.is_file()}

    query(laptop, "UPDATE projects_project SET deleted_at = '2001-01-01' WHERE name LIKE '%Rieden'")
    files = stored_files()
    laptop.start_web()
    script = Visitor(laptop)
    script.headers["Authorization"] = f"Bearer {TOKEN}"
    before = contents(script)
    assert stored_files() == files and script.api("GET", "projects/?deleted=1")["count"] == 1
    (key,) = (key for key, entry in before.items() if entry.get("attachments"))

    script.api("DELETE", f"projects/{key}/")
    erase_and_die("rows")
    script.api("POST", f"projects/{key}/restore/")
    assert contents(script) == before

    script.api("DELETE", f"projects/{key}/")
    laptop.kill("web")
    erase_and_die("files")
    assert stored_files() == files and query(laptop, "SELECT * FROM privacy_sweep")
    visitor = laptop.start_web().sign_in()
    assert visitor.post(f"/api/v1/projects/{key}/restore/").status_code == 404
    name = before.pop(key)["document"]["name"]
    assert contents(visitor) == before
    wait_for(lambda: not query(laptop, "SELECT * FROM privacy_sweep"), "the erasure to be finished")
    assert len(files - stored_files()) == 3

    # Without the case too, nothing of it is left in the data folder or in the log.
    (case,) = (key for key, entry in before.items() if "log" in entry)
    assert query(laptop, "SELECT COUNT(*) FROM privacy_logmention") == [(3,)]
    assert files_with(laptop.folder, spellings(name))
    visitor.api("POST", f"reviews/{case}/erase/")
    visitor.submit("/anmelden/", username=EMAIL, password=PASSWORD[::-1])
    assert files_with(laptop.folder, spellings(name)) == [] and stored_files() == set()
    assert EMAIL not in laptop.output("web")
