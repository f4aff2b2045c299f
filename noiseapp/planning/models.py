import uuid
from functools import cached_property

from django.db import models
from django.urls import reverse

import calc.project


class Kind(models.TextChoices):
    OPTIMISATION = "optimisation", "Optimierung"
    HEADROOM = "headroom", "Zubaukarte"
    ACCEPTANCE = "acceptance", "Abnahmenachweis"


class Study(models.Model):
    """One question put to a snapshot of a project, and the answer that a job found."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="studies")
    job = models.OneToOneField("jobs.Job", on_delete=models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind.choices)
    snapshot = models.JSONField()
    checksum = models.CharField(max_length=64)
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
    def is_current(self) -> bool:
        return self.checksum == self.project.checksum

    @cached_property
    def document(self) -> calc.project.Project:
        return calc.project.Project.model_validate(self.snapshot)
