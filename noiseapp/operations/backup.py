"""Backups that are independent of the database engine, so that they also move a laptop's data to a server.

The archive holds `manifest.json`, a file of JSON lines for each table, and the uploads. The manifest names
the migrations that the rows belong to: a later release loads them into that schema and then migrates on.
"""

import base64
import datetime
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps as installed_apps
from django.core.exceptions import SuspiciousOperation, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from calc.basics.errors import InputError
from calc.version import __version__

FORMAT = "noiseapp-backup"
_MANIFEST = "manifest.json"
_FILES = "files/"
_BATCH = 200
_DAMAGED = (
    zipfile.BadZipFile,
    zlib.error,
    KeyError,
    TypeError,
    ValueError,
    DataError,
    IntegrityError,
    SuspiciousOperation,
    ValidationError,
)

Migration = tuple[str, str]
Table = type[models.Model]


@dataclass(frozen=True)
class Content:
    rows: int
    files: int


def write_backup(target: Path) -> Content:
    """Safe while the application runs: the rows are of one moment, and a file precedes its row."""
    migrations = _applied_migrations()
    if not migrations:
        raise InputError("Die Datenbank ist leer. Prüfen Sie NOISEAPP_DATA_DIR und DATABASE_URL.")
    target.touch(mode=0o600)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        with _one_moment():
            counts = {table._meta.label_lower: _write_table(archive, table) for table in _tables(migrations)}
            needed = _needed_files()
        written = {name for name in _stored_names("") if _write_file(archive, name)}
        if needed - written - _needed_files():
            raise InputError("Während der Sicherung wurden Dateien gelöscht. Bitte wiederholen Sie sie.")
        manifest = {
            "format": FORMAT,
            "program_version": __version__,
            "migrations": migrations,
            "rows": counts,
        }
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
    return Content(sum(counts.values()), len(written))


def restore_backup(source: Path) -> Content:
    """Load a backup into an installation that has no account yet, whole or not at all."""
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] != FORMAT:
                raise KeyError(FORMAT)
            migrations = [(app, name) for app, name in manifest["migrations"]]
            _prepare_schema(migrations, manifest["program_version"])
            with _restored_files(archive) as files, transaction.atomic():
                tables = _tables(migrations)
                counts = {table._meta.label_lower: _read_table(archive, table) for table in tables}
                if counts != manifest["rows"]:
                    raise ValueError("Datensätze fehlen")
                with connection.cursor() as cursor:
                    for statement in connection.ops.sequence_reset_sql(no_style(), tables):
                        cursor.execute(statement)
    except OSError as error:
        raise InputError(f"Die Sicherung lässt sich nicht zurückspielen: {error.strerror}.") from None
    except _DAMAGED as error:
        raise InputError(f"Das ist keine vollständige Sicherung von noiseapp ({error}).") from None
    call_command("migrate", interactive=False, verbosity=0)
    return Content(sum(counts.values()), files)


def _needed_files() -> set[str]:
    stored_files = installed_apps.get_model("projects", "StoredFile")
    return set(stored_files.objects.values_list("path", flat=True))


def _our_apps() -> set[str]:
    # Apart from the second factors, other apps hold only sessions, failed logins and what migrating creates.
    ours = {app.label for app in installed_apps.get_app_configs() if app.name.startswith("noiseapp.")}
    return ours | {"otp_totp"}


def _applied_migrations() -> list[Migration]:
    return sorted(
        key for key in MigrationExecutor(connection).loader.applied_migrations if key[0] in _our_apps()
    )


def _tables(migrations: list[Migration]) -> list[Table]:
    """Our models as they were after `migrations`."""
    registry = MigrationExecutor(connection).loader.project_state(migrations).apps
    tables = registry.get_models(include_auto_created=True)
    return [table for table in tables if table._meta.app_label in _our_apps() and not table._meta.proxy]


@contextmanager
def _one_moment() -> Iterator[None]:
    """A read-only view of the database that blocks no writer."""
    begin = "BEGIN DEFERRED" if connection.vendor == "sqlite" else "BEGIN ISOLATION LEVEL REPEATABLE READ"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _encode(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)


def _write_table(archive: zipfile.ZipFile, table: Table) -> int:
    rows = table._base_manager.order_by("pk").values()
    count, batch = 0, list(rows[:_BATCH])
    with archive.open(f"tables/{table._meta.label_lower}.jsonl", "w", force_zip64=True) as file:
        while batch:
            file.writelines(json.dumps(row, default=_encode).encode() + b"\n" for row in batch)
            count += len(batch)
            batch = list(rows.filter(pk__gt=batch[-1][table._meta.pk.attname])[:_BATCH])
    return count


def _read_table(archive: zipfile.ZipFile, table: Table) -> int:
    fields = {field.attname: field for field in table._meta.concrete_fields}
    for field in fields.values():
        if isinstance(field, models.DateField):
            # These models are private copies, and their rows must keep their times.
            field.auto_now = field.auto_now_add = False
    count = 0
    with archive.open(f"tables/{table._meta.label_lower}.jsonl") as file:
        while rows := [json.loads(line) for line in islice(file, _BATCH)]:
            table._base_manager.bulk_create(
                table(**{name: fields[name].to_python(value) for name, value in row.items()}) for row in rows
            )
            count += len(rows)
    return count


def _stored_names(folder: str) -> Iterator[str]:
    if default_storage.exists(folder):
        folders, files = default_storage.listdir(folder)
        yield from (folder + name for name in sorted(files) if not name.startswith("."))
        for name in sorted(folders):
            yield from _stored_names(f"{folder}{name}/")


def _write_file(archive: zipfile.ZipFile, name: str) -> bool:
    try:
        stored = default_storage.open(name)
    except FileNotFoundError:  # a job's scratch file, removed since the listing
        return False
    with stored, archive.open(_FILES + name, "w", force_zip64=True) as file:
        shutil.copyfileobj(stored, file)
    return True


@contextmanager
def _restored_files(archive: zipfile.ZipFile) -> Iterator[int]:
    names = [name.removeprefix(_FILES) for name in archive.namelist() if name.startswith(_FILES)]
    written = []
    try:
        for name in names:
            default_storage.delete(name)
            with archive.open(_FILES + name) as file:
                written.append(default_storage.save(name, File(file)))
        yield len(names)
    except BaseException:
        for name in written:
            default_storage.delete(name)
        raise


def _prepare_schema(migrations: list[Migration], written_by: str) -> None:
    executor = MigrationExecutor(connection)
    if not set(migrations) <= set(executor.loader.graph.nodes):
        raise InputError(
            f"Die Sicherung stammt aus der neueren Version {written_by}. Aktualisieren Sie noiseapp."
        )
    applied = _applied_migrations()
    if applied and any(table._base_manager.exists() for table in _tables(applied)):
        raise InputError(
            "Diese Installation enthält schon Daten. Eine Sicherung braucht eine leere Datenbank."
        )
    if not set(applied) <= set(migrations):
        executor.migrate([(app, None) for app in sorted({app for app, _ in applied})])
    # Migration names sort in their order, so this keeps each app's last.
    MigrationExecutor(connection).migrate(list(dict(sorted(migrations)).items()))
