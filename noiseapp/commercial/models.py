import uuid

from django.db import models


class LibraryEntry(models.Model):
    """A source that an office keeps to start from."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(
        "accounts.Organisation", on_delete=models.CASCADE, related_name="library_entries"
    )
    name = models.CharField(max_length=300)
    source = models.JSONField(help_text="As in a project file, without its id and its points.")

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["organisation", "name"], name="library_name_once")]

    def __str__(self) -> str:
        return self.name


class SiteQuestion(models.Model):
    """Ties a question's job, which holds the answer, to its project, so that both are erased together."""

    job = models.OneToOneField("jobs.Job", on_delete=models.CASCADE, primary_key=True, related_name="+")
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="site_questions")

    def __str__(self) -> str:
        return str(self.job_id)
