import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse


class Status(models.TextChoices):
    QUEUED = "queued", "wartet"
    RUNNING = "running", "läuft"
    SPLIT = "split", "läuft in Teilen"
    DONE = "done", "fertig"
    FAILED = "failed", "fehlgeschlagen"
    CANCELLED = "cancelled", "abgebrochen"


OPEN = (Status.QUEUED, Status.RUNNING, Status.SPLIT)


class Queue(models.TextChoices):
    SHORT = "short"
    LONG = "long"


class Job(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey("accounts.Organisation", on_delete=models.CASCADE, related_name="jobs")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL)
    parent = models.ForeignKey("self", null=True, on_delete=models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField(default=0, help_text="Among its parent's parts.")
    kind = models.CharField(max_length=50)
    queue = models.CharField(max_length=10, choices=Queue.choices)
    params = models.JSONField(default=dict)
    output = models.JSONField(default=dict)
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease = models.UUIDField(null=True, help_text="Only the run that holds it may write.")
    seen_at = models.DateTimeField(null=True, help_text="When it was last sent, or its run last gave a sign.")
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["status", "queue", "created_at"])]

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"

    def get_absolute_url(self) -> str:
        return reverse("api:job", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_done(self) -> bool:
        return self.status == Status.DONE

    @property
    def share_done(self) -> float:
        if self.status == Status.SPLIT:
            return self.parts.aggregate(mean=models.Avg("progress"))["mean"] or 0.0
        return self.progress
