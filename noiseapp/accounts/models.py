import uuid

from django.contrib.auth.models import AbstractUser
from django.db import models


class User(AbstractUser):
    """`is_superuser` marks a site administrator, who has no access to projects by that alone."""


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
