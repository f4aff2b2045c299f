from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [('documents', '0001_initial')]
    operations = [
        migrations.AddField(
            "export",
            "annex_checksum",
            models.CharField(blank=True, help_text="The project's, if it is read.", max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "export",
            "checksum",
            models.CharField(max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "export",
            "program_version",
            models.CharField(max_length=50, default="1.0.0"),
            preserve_default=False,
        ),
    ]
