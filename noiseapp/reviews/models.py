"""Reports under review. The reviewing organisation holds its own copy of all that it was given."""

import uuid
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from calc.checks import CheckReport
from noiseapp.projects.models import Project
from noiseapp.projects.records import SnapshotRecord


class Status(models.TextChoices):
    SUBMITTED = "submitted", "eingereicht"
    IN_REVIEW = "in_review", "in Prüfung"
    QUERIED = "queried", "Nachforderung"
    CONFIRMED = "confirmed", "bestätigt"
    OBJECTED = "objected", "beanstandet"
    WITHDRAWN = "withdrawn", "zurückgezogen"


OPEN = (Status.SUBMITTED, Status.IN_REVIEW, Status.QUERIED)
DECIDED = (Status.CONFIRMED, Status.OBJECTED)


class CheckRun(SnapshotRecord):
    """The checks of one snapshot: a planner's own, or a reviewer's of a version."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    project = models.ForeignKey(
        "projects.Project", null=True, on_delete=models.CASCADE, related_name="check_runs"
    )
    project_revision = models.PositiveIntegerField(null=True)
    job = models.OneToOneField("jobs.Job", null=True, on_delete=models.SET_NULL, related_name="+")
    outcome = models.JSONField(null=True)
    errors = models.PositiveIntegerField(null=True, help_text="Null until done.")
    warnings = models.PositiveIntegerField(null=True)
    judged = models.CharField(
        max_length=20, blank=True, help_text="The judgement's outcome; empty in release 1.0."
    )
    created_at = models.DateTimeField(auto_now_add=True)

    reads_annex = True

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"Prüfung {self.pk}"

    @property
    def is_done(self) -> bool:
        return self.errors is not None

    @property
    def followed_project(self) -> Project | None:
        return self.project

    @cached_property
    def report(self) -> CheckReport | None:
        return CheckReport.model_validate(self.outcome) if self.is_done else None


class Submission(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    authority = models.ForeignKey("accounts.Organisation", on_delete=models.PROTECT, related_name="reviews")
    planner = models.ForeignKey(
        "accounts.Organisation",
        null=True,
        on_delete=models.PROTECT,
        related_name="submissions",
        help_text="Null for a report made elsewhere.",
    )
    project = models.ForeignKey(
        "projects.Project", null=True, on_delete=models.SET_NULL, related_name="submissions"
    )
    title = models.CharField(max_length=300)
    file_number = models.CharField(max_length=100)
    applicant = models.CharField(max_length=200, blank=True)
    search_text = models.TextField(help_text="Case-folded, since SQLite ignores case in ASCII only.")
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.SUBMITTED)
    current = models.OneToOneField("Version", null=True, on_delete=models.PROTECT, related_name="+")
    assignee = models.ForeignKey(
        settings.AUTH_USER_MODEL, null=True, on_delete=models.SET_NULL, related_name="+"
    )
    deadline = models.DateField(null=True)
    last_entry = models.OneToOneField("LogEntry", null=True, on_delete=models.PROTECT, related_name="+")
    decision = models.ForeignKey(
        "LogEntry",
        null=True,
        on_delete=models.SET_NULL,
        related_name="+",
        help_text="The entry that set the status.",
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at", "id"]
        indexes = [models.Index(fields=["authority", "status", "deadline"])]

    def __str__(self) -> str:
        return self.title.strip() or "Gutachten ohne Titel"

    def get_absolute_url(self) -> str:
        return reverse("reviews:review", args=[self.pk])

    @property
    def planner_url(self) -> str:
        return reverse("reviews:submission", args=[self.pk])

    @property
    def version(self) -> "Version":
        """`current` is null only inside the transaction that creates the submission."""
        assert self.current is not None
        return self.current

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_overdue(self) -> bool:
        return self.status in OPEN and self.deadline is not None and self.deadline < timezone.localdate()


class Version(SnapshotRecord):
    """What was handed in at one time, and the reviewer's work on it."""

    submission = models.ForeignKey(Submission, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    revision_number = models.PositiveIntegerField(null=True)
    stated_result = models.JSONField(null=True, help_text="The revision's result without its paths.")
    sha256 = models.CharField(
        max_length=64, blank=True, help_text="Of the report, among the authority's files."
    )
    filename = models.CharField(max_length=200, blank=True)
    sources = models.JSONField(default=dict, help_text="The printout's lines behind each object.")
    spots = models.JSONField(default=dict, help_text="Where on the PDF's pages those lines stand.")
    input_changes = models.JSONField(default=list)
    result_changes = models.JSONField(default=list)
    created_at = models.DateTimeField(auto_now_add=True)

    register_units = models.JSONField(default=list)
    answers = models.JSONField(default=dict, help_text="The reviewer's reasons, by the key of a reservation.")
    rejected = models.JSONField(default=list, help_text="The keys whose author's answer is not accepted.")
    check_run = models.OneToOneField(CheckRun, null=True, on_delete=models.PROTECT, related_name="+")
    checklist = models.JSONField(default=dict)
    opinion = models.TextField(blank=True)
    checklist_revision = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["submission", "number"], name="version_number_once")]

    def __str__(self) -> str:
        revision = "" if self.revision_number is None else f" (Revision {self.revision_number})"
        return f"Fassung {self.number}{revision}"

    @property
    def followed_project(self) -> None:
        return None

    @property
    def is_issued(self) -> bool:
        return True

    @property
    def report(self) -> CheckReport | None:
        return self.check_run.report if self.check_run else None

    @property
    def draft_mark(self) -> str:
        """Why the report is only a draft; empty if it is final."""
        from reports.gutachten.fields import draft_mark

        review = self.document.review
        return draft_mark(self.document) if self.stated_result else (review and review.draft_mark) or ""

    def check_with_job(self) -> CheckRun | None:
        """In one query: a job that ended between two would look done, yet without an outcome."""
        return (
            CheckRun.objects.select_related("job").filter(pk=self.check_run_id).first()
            if self.check_run_id
            else None
        )


class LogEntry(models.Model):
    """A step or a comment. Triggers refuse changes, and each entry is held by a key from its successor."""

    class Kind(models.TextChoices):
        STEP = "step"
        COMMENT = "comment"

    submission = models.ForeignKey(Submission, on_delete=models.PROTECT, related_name="log")
    previous = models.OneToOneField("self", null=True, on_delete=models.PROTECT, related_name="+")
    version_number = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=Kind.choices)
    internal = models.BooleanField(help_text="For the reviewing organisation alone.")
    author = models.CharField(max_length=400, help_text="As text, so that it outlives the account.")
    organisation = models.CharField(max_length=200)
    title = models.CharField(max_length=500)
    text = models.TextField(blank=True)
    target = models.CharField(
        max_length=120, blank=True, help_text='Such as "turbines:W1" or "findings:KEY".'
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title


class Draft(models.Model):
    """A report made elsewhere, between reading it and confirming what was read."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(
        "accounts.Organisation", on_delete=models.CASCADE, related_name="review_drafts"
    )
    replaces = models.ForeignKey(Submission, null=True, on_delete=models.CASCADE, related_name="+")
    job = models.OneToOneField("jobs.Job", null=True, on_delete=models.SET_NULL, related_name="+")
    sha256 = models.CharField(max_length=64, blank=True)
    filename = models.CharField(max_length=200, blank=True)
    document = models.JSONField(null=True, help_text="A project file's content, which may not be valid yet.")
    sources = models.JSONField(default=dict)
    spots = models.JSONField(default=dict)
    corrects = models.PositiveIntegerField(null=True, help_text="The number of the version that it corrects.")
    calculations = models.JSONField(default=list)
    corrections = models.JSONField(default=list)
    revision = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.filename or "Eingabe von Hand"

    def get_absolute_url(self) -> str:
        return reverse("reviews:draft", args=[self.pk])


class ReviewNote(models.Model):
    """A rendered Prüfvermerk."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    version = models.ForeignKey(Version, on_delete=models.CASCADE, related_name="notes")
    job = models.OneToOneField("jobs.Job", null=True, on_delete=models.SET_NULL, related_name="+")
    filename = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.filename


class Letterhead(models.Model):
    """What heads an organisation's Prüfvermerke."""

    organisation = models.OneToOneField("accounts.Organisation", on_delete=models.CASCADE, related_name="+")
    address = models.TextField()
    logo = models.CharField(
        max_length=64, blank=True, help_text="Its SHA-256 among the organisation's files."
    )

    def __str__(self) -> str:
        return self.address
