from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def carry_on(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """An installation that is in use keeps its base maps. Every link so far was shown to its sender."""
    users = apps.get_model("accounts", "User").objects
    if users.exists():
        apps.get_model("accounts", "BaseMapConsent").objects.create(pk=1, given=True)
    users.filter(is_superuser=False).update(address_unproven=True)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_proven_addresses_and_consent")]

    operations = [migrations.RunPython(carry_on, migrations.RunPython.noop)]
