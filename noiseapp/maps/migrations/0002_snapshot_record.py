from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [('maps', '0001_initial')]
    operations = [
        migrations.AddField(
            "noisemap",
            "annex_checksum",
            models.CharField(blank=True, help_text="The project's, if it is read.", max_length=64, default=""),
            preserve_default=False,
        ),
    ]
