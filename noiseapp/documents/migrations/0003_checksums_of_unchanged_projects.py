"""Release 1.0 compared the projects' revisions. A row that was current by that rule gets its checksum."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F, OuterRef, Subquery


def fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    project = apps.get_model("projects", "Project").objects.filter(pk=OuterRef("project_id"))
    unchanged = apps.get_model("documents", "Export").objects.filter(project_revision=F("project__revision"))
    unchanged.update(checksum=Subquery(project.values("checksum")[:1]))


class Migration(migrations.Migration):
    dependencies = [("documents", "0002_snapshot_record")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
