import uuid

from django.db import models
from django.urls import reverse

from noiseapp.projects.models import Project
from noiseapp.projects.records import SnapshotRecord


class Kind(models.TextChoices):
    OPTIMISATION = "optimisation", "Optimierung"
    HEADROOM = "headroom", "Zubaukarte"
    ACCEPTANCE = "acceptance", "Abnahmenachweis"


class Study(SnapshotRecord):
    """One question put to a snapshot of a project, and the answer that a job found."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="studies")
    job = models.OneToOneField("jobs.Job", on_delete=models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    revision_number = models.PositiveIntegerField(
        null=True, help_text="If the snapshot is an issued revision's."
    )
    question = models.JSONField()
    answer = models.JSONField(null=True)
    summary = models.TextField(blank=True, help_text="The answer in a German sentence.")
    sha256 = models.CharField(max_length=64, blank=True, help_text="Of the map or the proof.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("planning:study", args=[self.project_id, self.pk])

    @property
    def form_url(self) -> str:
        """Where its question can be put again."""
        page = "optimiser" if self.kind == Kind.OPTIMISATION else self.kind
        query = {} if self.revision_number is None else {"revision": self.revision_number}
        return reverse(f"planning:{page}", args=[self.project_id], query=query)

    @property
    def followed_project(self) -> Project | None:
        return self.project if self.revision_number is None else None
