"""Make the log append-only in the database itself.

Entries cannot be updated. None can be deleted while its submission exists, because a foreign key from the
next entry, or from the submission's `last_entry`, holds it, and `last_entry` only moves forward. So emptying
the whole database and restoring it by plain inserts both still work.

SQLite drops a table's triggers when a migration rebuilds it: such a migration must create them again.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

REFUSAL = "The log of a review cannot be changed."
REWOUND = "OLD.last_entry_id IS NOT NULL AND COALESCE(NEW.last_entry_id, 0) < OLD.last_entry_id"
# Name, event, table and condition
SHARED = [
    ("reviews_log_update", "UPDATE", "reviews_logentry", "1 = 1"),
    ("reviews_log_rewind", "UPDATE", "reviews_submission", REWOUND),
]
TRIGGERS = {
    "sqlite": [
        *SHARED,
        (
            "reviews_log_replace",
            "INSERT",
            "reviews_logentry",
            "EXISTS (SELECT 1 FROM reviews_logentry WHERE id = NEW.id)",
        ),
    ],
    # Django empties PostgreSQL's tables with TRUNCATE, so here DELETE can be refused outright.
    "postgresql": [*SHARED, ("reviews_log_delete", "DELETE", "reviews_logentry", "1 = 1")],
}


def protect(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    vendor = schema_editor.connection.vendor
    action = f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
    if vendor == "postgresql":
        action = "EXECUTE FUNCTION reviews_refuse()"
        schema_editor.execute(
            "CREATE FUNCTION reviews_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            f"RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$"
        )
    for name, event, table, condition in TRIGGERS[vendor]:
        schema_editor.execute(
            f"CREATE TRIGGER {name} BEFORE {event} ON {table} FOR EACH ROW WHEN ({condition}) {action}"
        )


def unprotect(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("DROP FUNCTION reviews_refuse() CASCADE")
    else:
        for name, *_ in TRIGGERS["sqlite"]:
            schema_editor.execute(f"DROP TRIGGER {name}")


class Migration(migrations.Migration):
    dependencies = [("reviews", "0001_initial")]
    operations = [migrations.RunPython(protect, unprotect)]
