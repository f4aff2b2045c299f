import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.utils import timezone

INVITATION_LIFETIME = timedelta(days=14)


class User(AbstractUser):
    """`is_superuser` marks a site administrator, who has no access to projects by that alone."""

    address_unproven = models.BooleanField(
        default=False, help_text="It was made from a link that the inviting administrator saw too."
    )

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **options: Any) -> None:
        """Saving after `set_password` is a reset: nothing that the former holder had keeps working.

        It is done here so that it also holds for Django's own commands. Sessions end with the old password.
        Only the address's mailbox and the operator can reset, so a reset also proves the address.
        """
        if self._state.adding or self._password is None:  # type: ignore[attr-defined]
            super().save(*args, **options)
            return
        if options.get("update_fields"):
            options["update_fields"] = [*options["update_fields"], "address_unproven"]
        with self._resetting("Passwort zurückgesetzt", by=None):
            super().save(*args, **options)

    def reset_to_no_password(self, *, by: "User") -> None:
        with self._resetting("für Single Sign-on zurückgesetzt", by=by):
            self.set_unusable_password()
            super().save(update_fields=["password", "address_unproven"])

    @contextmanager
    def _resetting(self, detail: str, by: "User | None") -> Iterator[None]:
        self.address_unproven = False
        with transaction.atomic():
            yield
            self.api_tokens.all().delete()
            self.identities.all().delete()
            Invitation.objects.filter(invited_by=self).delete()
            AuditEvent.objects.create(
                action=Action.ACCOUNT_STATE,
                detail=detail,
                actor=by,
                had_actor=by is not None,
                account=self,
                had_account=True,
            )

    def hold_against_reset(self) -> None:
        """Within a transaction, so that a request which began before a reset leaves nothing behind it."""
        if not User.objects.select_for_update(no_key=True).filter(pk=self.pk, password=self.password):
            raise PermissionDenied("Das Passwort wurde inzwischen geändert. Bitte melden Sie sich neu an.")


class Organisation(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField("Name", max_length=200)
    is_authority = models.BooleanField("Behörde", default=False)
    requires_second_factor = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    def active_administrators(self) -> models.QuerySet["Membership"]:
        return self.memberships.filter(role=Role.ADMIN, user__is_active=True)


class Role(models.IntegerChoices):
    """Each role includes those below it."""

    READ = 1, "Lesen"
    EDIT = 2, "Bearbeiten und prüfen"
    ADMIN = 3, "Verwalten"


class Membership(models.Model):
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, on_delete=models.CASCADE, related_name="memberships")
    role = models.PositiveSmallIntegerField("Rolle", choices=Role.choices)
    joined_at = models.DateTimeField(default=timezone.now, help_text="For release 1's members, the upgrade.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "organisation"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} in {self.organisation}"

    @property
    def may_administer(self) -> bool:
        return self.role == Role.ADMIN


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
    """It acts with the rights of its user. Only the hash of its secret is kept."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="api_tokens")
    name = models.CharField("Bezeichnung", max_length=100)
    secret_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)
    valid_until = models.DateField(null=True, help_text="Its last day; null if it does not expire.")
    read_only = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class Identity(models.Model):
    """Whom an OpenID Connect provider knows the account as."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=255)
    subject = models.CharField(max_length=255)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_account_for_an_identity"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_identity_for_an_account"),
        ]

    def __str__(self) -> str:
        return self.subject


class RecoveryCode(models.Model):
    """It stands in for the second factor once."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="recovery_codes")
    secret_hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Wiederherstellungscode {self.pk}"


class Action(models.TextChoices):
    SIGNED_IN = "signed_in", "Anmeldung"
    SIGN_IN_FAILED = "sign_in_failed", "Anmeldung gescheitert"
    SIGNED_OUT = "signed_out", "Abmeldung"
    ROLE = "role", "Rolle geändert"
    ACCOUNT_STATE = "account", "Konto geändert"
    SECOND_FACTOR = "second_factor", "Zweiter Faktor"
    TOKEN = "token", "API-Token"
    EXPORT = "export", "Export"
    REVISION = "revision", "Revision ausgestellt"
    ERASURE = "erasure", "Endgültig gelöscht"
    SETTINGS = "settings", "Einstellung geändert"


class AuditEvent(models.Model):
    """One line of the audit trail. `had_actor` and `had_account` tell an erased account from none."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    action = models.CharField(max_length=20, choices=Action.choices)
    detail = models.CharField(max_length=300, blank=True, help_text="Never a user's text.")
    actor = models.ForeignKey(User, null=True, on_delete=models.SET_NULL, related_name="+")
    had_actor = models.BooleanField(default=False)
    account = models.ForeignKey(User, null=True, on_delete=models.SET_NULL, related_name="+")
    had_account = models.BooleanField(default=False)
    organisation = models.ForeignKey(Organisation, null=True, on_delete=models.SET_NULL, related_name="+")
    subject = models.UUIDField(null=True, help_text="The id of a project, case or organisation.")
    ip_address = models.CharField(max_length=45, blank=True)

    class Meta:
        ordering = ["-at", "-id"]

    def __str__(self) -> str:
        return self.get_action_display()


class BaseMapConsent(models.Model):
    """The site administrator's answer. There is one row, or none while nobody has answered."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    given = models.BooleanField()
    decided_by = models.ForeignKey(User, null=True, on_delete=models.SET_NULL, related_name="+")
    decided_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return "erlaubt" if self.given else "nicht erlaubt"
