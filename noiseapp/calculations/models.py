"""A calculation keeps its exact input beside its result. Neither changes once it is done."""

import uuid
import zlib
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from pydantic import TypeAdapter

from calc.assessment.judgement import Judgement, judge
from calc.result import PathResult, Result
from noiseapp.jobs.models import OPEN
from noiseapp.projects.models import Project
from noiseapp.projects.records import SnapshotRecord
from noiseapp.projects.snapshots import snapshot

_PATHS = TypeAdapter(list[PathResult])


class Calculation(SnapshotRecord):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey("projects.Project", on_delete=models.CASCADE, related_name="calculations")
    job = models.OneToOneField("jobs.Job", null=True, on_delete=models.SET_NULL, related_name="+")
    summary = models.JSONField(null=True, help_text="The result without its paths.")
    verdict = models.CharField(max_length=20, blank=True, help_text="The most severe; empty until done.")
    outcome = models.CharField(max_length=20, blank=True, help_text="Of the snapshot; empty in release 1.0.")
    later_outcome = models.CharField(max_length=20, blank=True, help_text="With the project's later answers.")
    later_annex_checksum = models.CharField(
        max_length=64, blank=True, help_text="What `later_outcome` is for."
    )
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["project", "-created_at"])]

    def __str__(self) -> str:
        return f"Berechnung {self.checksum[:12]}"

    def get_absolute_url(self) -> str:
        return reverse("calculations:detail", args=[self.project_id, self.pk])

    @property
    def is_done(self) -> bool:
        return bool(self.verdict)

    @property
    def is_under_way(self) -> bool:
        return self.job is not None and self.job.status in OPEN

    @property
    def followed_project(self) -> Project | None:
        return self.project

    @cached_property
    def result(self) -> Result:
        """With empty lists of paths."""
        return Result.model_validate(self.summary)

    @cached_property
    def judgement(self) -> Judgement:
        """Answers change no level, so a current calculation is judged with the project's present ones."""
        if self.is_current:
            document = snapshot(self.project)
            if self.is_current:
                return judge(document, self.result)
        return judge(self.document, self.result)

    @property
    def present_outcome(self) -> str:
        """That of `judgement`, remembered for lists. Empty until done, and for a result of release 1.0."""
        if not self.outcome or not self.is_current:
            return self.outcome
        if self.later_annex_checksum != self.project.annex_checksum:
            outcome = self.judgement.outcome
            if not self.is_current:
                return outcome
            self.later_outcome, self.later_annex_checksum = outcome, self.project.annex_checksum
            self.save(update_fields=["later_outcome", "later_annex_checksum"])
        return self.later_outcome

    def paths_at(self, receiver_id: str) -> list[PathResult]:
        return self.paths.get(receiver=receiver_id).unpack()

    def full_result(self) -> Result:
        paths = {row.receiver: row.unpack() for row in self.paths.all()}
        receivers = [entry.model_copy(update={"paths": paths[entry.id]}) for entry in self.result.receivers]
        return self.result.model_copy(update={"receivers": receivers})


class ReceiverPaths(models.Model):
    """Paths are most of a result, so a page loads those of one receiver only."""

    calculation = models.ForeignKey(Calculation, on_delete=models.CASCADE, related_name="paths")
    receiver = models.CharField(max_length=100)
    packed = models.BinaryField(help_text="JSON, compressed with zlib.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["calculation", "receiver"], name="paths_once")]

    def __str__(self) -> str:
        return self.receiver

    @staticmethod
    def pack(paths: list[PathResult]) -> bytes:
        return zlib.compress(_PATHS.dump_json(paths), level=1)

    def unpack(self) -> list[PathResult]:
        return _PATHS.validate_json(zlib.decompress(self.packed))
