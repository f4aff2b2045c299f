"""Release 1.0 kept the reason for a status only in the log, under the status's name."""

from typing import Any

from django.db import migrations


def find_decisions(apps: Any, schema_editor: Any) -> None:
    for submission in apps.get_model("reviews", "Submission").objects.exclude(status="submitted"):
        entries = submission.log.filter(kind="step", title=f"Status: {submission.get_status_display()}")
        submission.decision = entries.order_by("pk").last()
        submission.save(update_fields=["decision"])


class Migration(migrations.Migration):
    dependencies = [("reviews", "0006_reading_and_letterhead")]
    operations = [migrations.RunPython(find_decisions, migrations.RunPython.noop)]
