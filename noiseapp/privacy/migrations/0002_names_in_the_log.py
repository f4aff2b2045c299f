"""Let the log's triggers allow two things: taking a name out of an entry, and erasing a whole case.

Entries from before name their people only as text. They are matched to accounts here, once, so that nobody
can later take another's name and have it removed.
"""

from collections import defaultdict
from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

REFUSAL = "The log of a review cannot be changed."
ASSIGNED, DEADLINE, ERASED = "Zuständig: ", "; Frist: ", "Gelöschtes Konto"
NAMELESS = ASSIGNED + ERASED + DEADLINE
FIXED = ("id", "submission_id", "version_number", "kind", "internal", "organisation", "text", "target", "created_at")
ONLY_LOSES_A_NAME = " AND ".join(
    [
        *(f'NEW."{column}" = OLD."{column}"' for column in FIXED),
        "COALESCE(NEW.previous_id, 0) = COALESCE(OLD.previous_id, 0)",
        f"NEW.author IN (OLD.author, '{ERASED}')",
        f"(NEW.title = OLD.title OR (NEW.title LIKE '{NAMELESS}%'"
        f" AND OLD.title LIKE '{ASSIGNED}%{DEADLINE}' || SUBSTR(NEW.title, {len(NAMELESS) + 1})))",
    ]
)


def replace_trigger(editor: BaseDatabaseSchemaEditor, event: str, condition: str, function: str) -> None:
    name, drop, action = f"reviews_log_{event.lower()}", "", f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
    if editor.connection.vendor == "postgresql":
        drop, action = " ON reviews_logentry", f"EXECUTE FUNCTION {function}()"
    editor.execute(f"DROP TRIGGER IF EXISTS {name}{drop}", None)
    editor.execute(
        f"CREATE TRIGGER {name} BEFORE {event} ON reviews_logentry FOR EACH ROW WHEN ({condition}) {action}", None
    )


def allow_erasure(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    replace_trigger(editor, "UPDATE", f"NOT ({ONLY_LOSES_A_NAME})", "reviews_refuse")
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "CREATE FUNCTION reviews_refuse_while_case_exists() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            "IF EXISTS (SELECT 1 FROM reviews_submission WHERE id = OLD.submission_id) THEN "
            f"RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END IF; RETURN OLD; END $$"
        )
        replace_trigger(editor, "DELETE", "1 = 1", "reviews_refuse_while_case_exists")


def forbid_erasure(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    replace_trigger(editor, "UPDATE", "1 = 1", "reviews_refuse")
    if editor.connection.vendor == "postgresql":
        replace_trigger(editor, "DELETE", "1 = 1", "reviews_refuse")
        editor.execute("DROP FUNCTION reviews_refuse_while_case_exists()")


def match_names(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """Among namesakes, the members of the entry's organisation go first, then those of the case's two sides."""
    named, members = defaultdict(set), defaultdict(set)
    for user in apps.get_model("accounts", "User").objects.all():
        for name in (user.username, f"{user.first_name} {user.last_name}".strip()):
            named[name].add(user.pk)
    for owner, user_id in apps.get_model("accounts", "Membership").objects.values_list("organisation", "user"):
        members[owner].add(user_id)
    mention: Any = apps.get_model("privacy", "LogMention")
    entries = apps.get_model("reviews", "LogEntry").objects.select_related(
        "submission__authority", "submission__planner"
    )
    mentions: list[Any] = []
    for entry in entries.iterator():
        sides = [side for side in (entry.submission.authority, entry.submission.planner) if side]
        names = [(True, entry.author)]
        if entry.title.startswith(ASSIGNED):
            names.append((False, entry.title.removeprefix(ASSIGNED).rpartition(DEADLINE)[0]))
        for as_author, name in names:
            at_a_side = {user for side in sides for user in named[name] & members[side.pk]}
            in_its_name = {
                user for side in sides if side.name == entry.organisation for user in at_a_side & members[side.pk]
            }
            users = in_its_name or at_a_side or named[name]
            mentions += (mention(entry_id=entry.pk, user_id=user, as_author=as_author) for user in users)
    mention.objects.bulk_create(mentions, batch_size=500)


class Migration(migrations.Migration):
    dependencies = [("privacy", "0001_initial")]
    operations = [
        migrations.RunPython(allow_erasure, forbid_erasure),
        migrations.RunPython(match_names, migrations.RunPython.noop),
    ]
