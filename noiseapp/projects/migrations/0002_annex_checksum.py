from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [('projects', '0001_initial')]
    operations = [
        migrations.AddField(
            "project",
            "annex_checksum",
            models.CharField(blank=True, help_text="Of the rest of the file; empty if last written by release 1.0.", max_length=64, default=""),
            preserve_default=False,
        ),
    ]
