"""Searches everything that an installation stores. It knows no model, so it also covers those added later."""

import json
import subprocess
import sys
import zlib
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import connection


def spellings(word):
    return {form.encode() for text in (word, word.casefold()) for form in (text, json.dumps(text)[1:-1])}


def files_with(folder, needles):
    """By content or by name."""
    return sorted(
        str(path)
        for path in Path(folder).rglob("*")
        if path.is_file() and any(needle in path.read_bytes() + path.name.encode() for needle in needles)
    )


def tables_with(needles):
    found = set()
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            content = b"\n".join(_as_bytes(value) for row in cursor.fetchall() for value in row)
            if table == Session._meta.db_table:
                content += json.dumps([row.get_decoded() for row in Session.objects.all()]).encode()
            if any(needle in content for needle in needles):
                found.add(table)
    return sorted(found)


def traces_of(*things):
    """The tables and files that hold one of these words or byte strings. SQLite's files are read raw too."""
    needles = {
        form for thing in things for form in ([thing] if isinstance(thing, bytes) else spellings(thing))
    }
    raw = _sqlite_files_with(needles) if connection.vendor == "sqlite" else []
    return [*tables_with(needles), *files_with(settings.MEDIA_ROOT, needles), *raw]


def row_counts():
    with connection.cursor() as cursor:
        return {
            table: cursor.execute(f"SELECT COUNT(*) FROM {connection.ops.quote_name(table)}").fetchone()[0]
            for table in connection.introspection.table_names()
        }


def _sqlite_files_with(needles):
    # Closing a file drops this process's locks on it, so another process reads the data folder.

    reader = "import pathlib, sys\nfor p in pathlib.Path(sys.argv[1]).rglob('*'):\n"
    reader += (
        " if p.is_file() and any(bytes.fromhex(n) in p.read_bytes() for n in sys.argv[2:]): print(p.name)"
    )
    words = [
        sys.executable,
        "-I",
        "-S",
        "-c",
        reader,
        settings.DATA_DIR,
        *(needle.hex() for needle in needles),
    ]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()


def _as_bytes(value):
    if not isinstance(value, bytes | memoryview):
        return str(value).encode()
    with suppress(zlib.error):
        return zlib.decompress(value)
    return bytes(value)
