from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [('reviews', '0002_protect_the_log')]
    operations = [
        migrations.AddField(
            "checkrun",
            "annex_checksum",
            models.CharField(blank=True, help_text="The project's, if it is read.", max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "checkrun",
            "checksum",
            models.CharField(max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "checkrun",
            "program_version",
            models.CharField(max_length=50, default="1.0.0"),
            preserve_default=False,
        ),
        migrations.AddField(
            "version",
            "annex_checksum",
            models.CharField(blank=True, help_text="The project's, if it is read.", max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "version",
            "checksum",
            models.CharField(max_length=64, default=""),
            preserve_default=False,
        ),
        migrations.AddField(
            "version",
            "program_version",
            models.CharField(max_length=50, default="1.0.0"),
            preserve_default=False,
        ),
    ]
