import uuid
from datetime import timedelta

from django.contrib.auth.models import AbstractUser
from django.db import models

INVITATION_LIFETIME = timedelta(days=14)


class User(AbstractUser):
    """`is_superuser` marks a site administrator, who has no access to projects by that alone."""

    def __str__(self) -> str:
        return self.get_full_name() or self.username


class Organisation(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField("Name", max_length=200)
    is_authority = models.BooleanField("Behörde", default=False)

    def __str__(self) -> str:
        return self.name


class Role(models.IntegerChoices):
    """Each role includes those below it."""

    READ = 1, "Lesen"
    EDIT = 2, "Bearbeiten und prüfen"
    ADMIN = 3, "Verwalten"


class Membership(models.Model):
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, on_delete=models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField("Rolle", choices=Role.choices)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"


class Invitation(models.Model):
    """Whoever has its link may join once. Only the hash of the link's secret is kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    organisation = models.ForeignKey(Organisation, on_delete=models.CASCADE, related_name="invitations")
    email = models.EmailField("E-Mail-Adresse", max_length=150)
    role = models.PositiveSmallIntegerField("Rolle", choices=Role.choices, default=Role.EDIT)
    secret_hash = models.CharField(max_length=64, unique=True)
    invited_by = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.email


class ApiToken(models.Model):
    """It acts with all the rights of its user. Only the hash of its secret is kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="api_tokens")
    name = models.CharField("Bezeichnung", max_length=100)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
