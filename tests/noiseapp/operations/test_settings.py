"""Every environment variable either works or gets one line. The settings are only read; nothing connects."""

import logging
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from noiseapp.environment import WrongSetting
from tests.support import ROOT

WMS = {"NOISEAPP_WMS_URL": "http://127.0.0.1/", "NOISEAPP_WMS_LAYERS": "a", "NOISEAPP_WMS_ATTRIBUTION": "©"}
OIDC = {"NOISEAPP_OIDC_ISSUER": "https://login.example.org/amt/", "NOISEAPP_OIDC_CLIENT_ID": "noiseapp"}
OIDC["NOISEAPP_OIDC_CLIENT_SECRET"] = "$geheim"
WRONG = {
    "NOISEAPP_OIDC_ISSUER": ["", "login", "http://login.example.org", "https://a.example/.well-known/x"],
    "NOISEAPP_OIDC_CLIENT_ID": [""],
    "NOISEAPP_OIDC_CLIENT_SECRET": [""],
    "NOISEAPP_PASSWORD_LOGIN": ["aus"],
    "NOISEAPP_DEBUG": ["vielleicht"],
    "NOISEAPP_SECRET_KEY": ["$NOISEAPP_SECRET_KEY"],
    "NOISEAPP_URL": [
        "example.org",
        "https://example.org/schall",
        "https://",
        "https://a b",
        "https://[",
        "ftp://example.org",
        "https://example.org:x",
        "https://ich:geheim@example.org",
        "https://a..b",
    ],
    "DATABASE_URL": [
        "noiseapp",
        "ich:geheim@db/name",
        "postgres://db",
        "postgres://ich:geheim/x@db/name",
        "postgres://ich:12/geheim@db/name",
        "postgres://db/name?farbe=rot",
        "oracle://db/name",
        "sqlite://",
    ],
    "REDIS_URL": [
        "rechner",
        "rechner:6379",
        "http://rechner",
        "redis://rechner:x",
        "redis://rechner/eins",
        "redis://:geheim/x@rechner",
        "redis://rechner?farbe=rot",
    ],
    "EMAIL_URL": [
        "rechner",
        "smtp://",
        "smtp://ich:geheim#x@rechner",
        "smtp://rechner:x",
        "filemail://",
        "smtp+tls://rechner?EMAIL_USE_SSL=1",
    ],
    "NOISEAPP_FROM_EMAIL": ["a@example.org\nBcc: b@example.org", "@", "Mein Büro"],
    "NOISEAPP_JOB_LEASE_SECONDS": ["0", "-1", "nan", "inf", "1e30", "60s"],
    "NOISEAPP_MAX_OPEN_JOBS": ["0", "viele", "1.5"],
    "NOISEAPP_API_RATE": ["-1", "100/min"],
    "NOISEAPP_LOG_LEVEL": ["laut"],
    "NOISEAPP_BASE_MAPS": ["osm"],
    "NOISEAPP_WMS_URL": ["rechner/wms", "file:///karten", "https://ich:geheim/x@rechner", "https://a/b c"],
    "NOISEAPP_WMS_CRS": ["25832"],
    "NOISEAPP_WMS_LAYERS": [""],
    "NOISEAPP_WMS_ATTRIBUTION": [""],
}


@pytest.fixture
def read(monkeypatch):
    def with_variables(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        found = {}
        for path in ("settings.py", "accounts/settings.py", "api/settings.py", "maps/settings.py"):
            found |= runpy.run_path(str(ROOT / "noiseapp" / path))
        return {name: value for name, value in found.items() if name.isupper()}

    return with_variables


@pytest.mark.parametrize(("name", "value"), [(name, value) for name in WRONG for value in WRONG[name]])
def test_a_wrong_value_gets_one_line_that_names_it_and_no_password(read, name, value):
    with pytest.raises(WrongSetting, match=f"^Die Einstellung {name} ist ungültig: [^\n]+$") as raised:
        read(**WMS | OIDC | {name: value})
    assert "geheim" not in str(raised.value)


def test_an_empty_value_is_the_default(read, monkeypatch):
    names = WRONG.keys() - {"NOISEAPP_BASE_MAPS"}
    for name in names:
        monkeypatch.delenv(name, raising=False)
    assert read() == read(**dict.fromkeys(names, "")) == read(**dict.fromkeys(names, " "))


def test_passwords_go_off_only_with_a_provider(read):
    with pytest.raises(WrongSetting, match="niemand mehr anmelden"):
        read(NOISEAPP_PASSWORD_LOGIN="0")
    found = read(**OIDC)
    assert (found["PASSWORD_LOGIN"], found["OIDC_CLIENT_SECRET"]) == (False, "$geheim")


def test_other_spellings_work(read):
    found = read(
        NOISEAPP_LOG_LEVEL="info",
        NOISEAPP_URL=" HTTPS://Lärm.example.org:443/ ",
        NOISEAPP_JOB_LEASE_SECONDS="1,5",
        NOISEAPP_FROM_EMAIL="Büro <post@example.org>",
        DATABASE_URL="postgresql://ich:a%2Fb@db:5433/name?sslmode=require",
        REDIS_URL="rediss://:geheim@rechner/2?ssl_cert_reqs=required",
        EMAIL_URL="smtp+tls://ich%40example.org:geheim@rechner:587",
    )
    assert found["LOGGING"]["loggers"]["noiseapp"]["level"] == logging.INFO
    assert (
        found["CSRF_TRUSTED_ORIGINS"] == ["https://xn--lrm-qla.example.org"] and found["SECURE_SSL_REDIRECT"]
    )
    assert (found["JOB_LEASE_SECONDS"], found["DATABASES"]["default"]["PASSWORD"]) == (1.5, "a/b")
    assert found["EMAIL_HOST_USER"] == "ich@example.org"


@pytest.mark.parametrize(
    "words",
    [
        "-m noiseapp serve",
        "-m noiseapp worker",
        "-m noiseapp manage check",
        "manage.py check",
        "-m noiseapp.wsgi",
    ],
)
def test_each_entry_point_prints_just_the_line(words):
    env = {
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "noiseapp.settings",
        "REDIS_URL": "redis://:geheim/x@rechner",
    }
    done = subprocess.run([sys.executable, *words.split()], env=env, cwd=ROOT, capture_output=True, text=True)
    (line,) = done.stderr.splitlines()
    assert done.returncode and line.startswith("Die Einstellung REDIS_URL ist ungültig")


@pytest.mark.parametrize(
    "folder", ["~niemand-heisst-so", "secret-key", "."], ids=["no such user", "a file", "an empty key"]
)
def test_an_unusable_data_folder_gets_one_line(tmp_path, folder):
    (tmp_path / "secret-key").touch()
    env = {**os.environ, "DJANGO_SETTINGS_MODULE": "noiseapp.settings", "NOISEAPP_DATA_DIR": folder}
    done = subprocess.run(
        [sys.executable, "-m", "noiseapp", "manage", "check"],
        env=env,
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2 and "NOISEAPP_DATA_DIR" in line


# Root can write anything, so the command gives that up once its code is loaded.
SERVE_UNPRIVILEGED = """
import argparse, os, django
from noiseapp.cli import serve_command
django.setup()
import noiseapp.accounts.setup, noiseapp.jobs.recovery, noiseapp.jobs.runner
if os.getuid() == 0:
    os.setuid(65534)
serve_command.run(argparse.Namespace(host="127.0.0.1", port=0, threads=1))
"""


def test_the_server_does_not_start_on_a_database_that_it_can_only_read():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        Path(folder, "noiseapp.sqlite3-wal").touch(0o444)
        env = {**os.environ, "DJANGO_SETTINGS_MODULE": "noiseapp.settings", "NOISEAPP_DATA_DIR": folder}
        env |= {"DATABASE_URL": "", "NOISEAPP_BASE_MAPS": "none"}
        command = [sys.executable, "-c", SERVE_UNPRIVILEGED]
        done = subprocess.run(command, env=env, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert done.stderr.endswith("noiseapp.sqlite3-wal ist nicht beschreibbar.\n")
