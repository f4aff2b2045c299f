import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_apitoken_invitation")]

    operations = [
        migrations.AddField(
            model_name="user",
            name="address_unproven",
            field=models.BooleanField(
                default=False, help_text="It was made from a link that the inviting administrator saw too."
            ),
        ),
        migrations.CreateModel(
            name="BaseMapConsent",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ("given", models.BooleanField()),
                ("decided_at", models.DateTimeField(auto_now=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
    ]
