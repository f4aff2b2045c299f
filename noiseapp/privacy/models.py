from django.conf import settings
from django.db import models


class SitePeriods(models.Model):
    """The installation's retention periods, in days. There is one row, or none while the defaults hold."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    bin_days = models.PositiveIntegerField(null=True, blank=True)
    scratch_days = models.PositiveIntegerField(null=True, blank=True)
    login_days = models.PositiveIntegerField(default=90)
    audit_days = models.PositiveIntegerField(default=730)
    session_days = models.PositiveIntegerField(default=14)
    invitation_days = models.PositiveIntegerField(default=30)

    def __str__(self) -> str:
        return "Fristen der Installation"

    @classmethod
    def current(cls) -> "SitePeriods":
        return cls.objects.first() or cls()


class OrganisationPeriods(models.Model):
    organisation = models.OneToOneField(
        "accounts.Organisation", primary_key=True, on_delete=models.CASCADE, related_name="+"
    )
    bin_days = models.PositiveIntegerField(null=True, blank=True, help_text="In place of the site's.")
    case_years = models.PositiveIntegerField(null=True, blank=True)

    def __str__(self) -> str:
        return "Fristen der Organisation"


class Sweep(models.Model):
    """What an erasure still has to do on the disk. It is saved with the erasure, so it survives a crash."""

    organisation = models.UUIDField(null=True, help_text="Whose unused files go. It may be erased itself.")
    paths = models.JSONField(default=list, help_text="In the default storage; no row names them any more.")
    compacted = models.BooleanField(default=False, help_text="The database no longer holds the erased rows.")
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Aufräumen {self.pk}"


class LogMention(models.Model):
    """An entry of a review's log names this account, as its author or as the assignee in its title."""

    entry = models.ForeignKey("reviews.LogEntry", on_delete=models.CASCADE, related_name="+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="+")
    as_author = models.BooleanField()

    def __str__(self) -> str:
        return f"Nennung {self.pk}"


class LegalText(models.Model):
    class Kind(models.TextChoices):
        IMPRINT = "imprint", "Impressum"
        NOTICE = "notice", "Datenschutzerklärung"
        ACCESSIBILITY = "accessibility", "Erklärung zur Barrierefreiheit"

    kind = models.CharField(primary_key=True, max_length=20, choices=Kind.choices)
    text = models.TextField(help_text="Markdown.")
    updated_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.get_kind_display()
