"""Rendered reports, and the issued revisions among them."""

import uuid
from typing import IO, Any

from django.conf import settings
from django.db import models
from django.urls import reverse

import calc.project
from calc.result import Result
from noiseapp.documents.base_map import MISSING
from noiseapp.projects.files import open_file, open_path
from noiseapp.projects.models import Project
from noiseapp.projects.records import SnapshotRecord


class Revision(models.Model):
    """An issued report: its snapshot, result and PDF never change."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    calculation = models.OneToOneField(
        "calculations.Calculation", on_delete=models.PROTECT, related_name="revision"
    )
    pdf_sha256 = models.CharField(max_length=64)
    filename = models.CharField(max_length=200)
    note = models.CharField(max_length=300, blank=True)
    changes = models.JSONField(default=list, help_text="German sentences on what differs from the last one.")
    issued_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    issued_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="revision_number_once")]

    def __str__(self) -> str:
        return f"Revision {self.number}"

    def save(self, *args: Any, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("An issued revision cannot be changed.")
        super().save(*args, **options)

    @property
    def organisation_id(self) -> uuid.UUID:
        return self.project.organisation_id

    @property
    def checksum(self) -> str:
        return self.calculation.checksum

    @property
    def document(self) -> calc.project.Project:
        return self.calculation.document

    @property
    def result(self) -> Result:
        """With empty lists of paths."""
        return self.calculation.result


class Export(SnapshotRecord):
    """A report, or a part of one, that a job renders from a snapshot."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="exports")
    job = models.OneToOneField("jobs.Job", on_delete=models.CASCADE, related_name="+")
    project_revision = models.PositiveIntegerField(null=True, help_text="Null if of an issued revision.")
    format = models.CharField(max_length=10)
    part = models.CharField(max_length=50)
    issues = models.BooleanField(default=False, help_text="The PDF becomes the next revision.")
    note = models.CharField(max_length=300, blank=True)
    revision = models.ForeignKey(Revision, null=True, on_delete=models.PROTECT, related_name="+")
    file = models.FileField(blank=True, help_text="Empty where the revision's own PDF is the file.")
    pages = models.PositiveIntegerField(default=0, help_text="Of a PDF.")
    filename = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    reads_annex = True

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("documents:export", args=[self.project_id, self.pk])

    @property
    def followed_project(self) -> Project | None:
        return None if self.project_revision is None else self.project

    @property
    def is_issued(self) -> bool:
        return self.issues or self.project_revision is None

    @property
    def is_out_of_date(self) -> bool:
        return not self.is_current

    @property
    def missing_base_map(self) -> str:
        """Why its base map did not arrive, or empty."""
        return self.job.output.get(MISSING, "")

    def open(self) -> IO[bytes]:
        """Once its job is done."""
        if self.revision is not None and not self.file:
            return open_file(self.project.organisation_id, self.revision.pdf_sha256)
        return open_path(self.file.name)
