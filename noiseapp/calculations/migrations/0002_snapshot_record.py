from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [('calculations', '0001_initial')]
    operations = [
        migrations.AddField(
            "calculation",
            "annex_checksum",
            models.CharField(blank=True, help_text="The project's, if it is read.", max_length=64, default=""),
            preserve_default=False,
        ),
    ]
