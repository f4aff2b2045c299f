"""Who holds an account, who belongs to an organisation, and in which role."""

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from calc.basics.errors import InputError, Problem
from noiseapp.accounts import audit
from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.models import (
    INVITATION_LIFETIME,
    Action,
    Invitation,
    Membership,
    Organisation,
    Role,
    User,
)
from noiseapp.accounts.tokens import new_secret, secret_hash
from noiseapp.errors import Conflict


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(expires_at__gt=timezone.now()).select_related("organisation")


@transaction.atomic
def invite(*, organisation: Organisation, email: str, role: int, invited_by: User) -> str:
    """Returns the secret of the link. An earlier link for the same address stops working."""
    invited_by.hold_against_reset()
    address, secret = normal_address(email), new_secret()
    if organisation.memberships.filter(user__username=address).exists():
        raise InputError(Problem("Diese Person ist schon Mitglied.", field="email"))
    organisation.invitations.filter(email=address).delete()
    organisation.invitations.create(
        email=address,
        role=role,
        secret_hash=secret_hash(secret),
        invited_by=invited_by,
        expires_at=timezone.now() + INVITATION_LIFETIME,
    )
    return secret


@transaction.atomic
def accept_invitation(*, invitation: Invitation, user: User) -> None:
    """`user` may be a new account that is not saved yet. One that exists must have proven its address."""
    if user.pk is not None:
        user.hold_against_reset()
        if user.address_unproven:
            raise InputError("Die E-Mail-Adresse dieses Kontos ist noch nicht bestätigt.")
    deleted, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if not deleted:
        raise InputError("Diese Einladung wurde schon angenommen oder zurückgezogen.")
    if user.pk is None:
        user.save()
    _, has_joined = Membership.objects.get_or_create(
        user=user, organisation=invitation.organisation, defaults={"role": invitation.role}
    )
    if has_joined:
        audit.record(
            Action.ROLE,
            f"auf Einladung beigetreten: {Role(invitation.role).label}",
            by=invitation.invited_by,
            account=user,
            organisation=invitation.organisation_id,
        )


@transaction.atomic
def set_role(*, membership: Membership, role: int | None, shown_role: int, by: User | None = None) -> None:
    """A `role` of None removes the member. `shown_role` is the one that the administrator saw."""
    # Two administrators must not demote each other at the same moment.
    organisation = Organisation.objects.select_for_update(no_key=True).get(pk=membership.organisation_id)
    stored = organisation.memberships.filter(pk=membership.pk)
    if not stored.filter(role=shown_role).exists():
        raise Conflict(f"Die Rolle von {membership.user} wurde inzwischen geändert. Bitte prüfen Sie sie.")
    if role != Role.ADMIN and shown_role == Role.ADMIN:
        if not organisation.active_administrators().exclude(pk=membership.pk).exists():
            raise InputError(
                f"Mindestens ein Mitglied muss die Rolle „{Role.ADMIN.label}“ behalten. "
                "Gesperrte Konten zählen nicht. Geben Sie sie zuerst jemand anderem."
            )
        # Their links would otherwise let them back in.
        organisation.invitations.filter(invited_by=membership.user_id).delete()
    if role is None:
        stored.delete()
    else:
        stored.update(role=role)
    if role != shown_role:
        change = f"{Role(shown_role).label} → {'kein Mitglied' if role is None else Role(role).label}"
        audit.record(Action.ROLE, change, by=by, account=membership.user, organisation=organisation.pk)


@transaction.atomic
def change_own_password(*, user: User, password: str, revoke_tokens: bool) -> None:
    """Not a reset: whoever made the account knows the old password, so this proves nothing."""
    user.hold_against_reset()
    user.password = make_password(password)
    user.save(update_fields=["password"])
    audit.record(Action.ACCOUNT_STATE, "Passwort geändert", by=user, account=user)
    if revoke_tokens:
        user.api_tokens.all().delete()


def rename_organisation(*, organisation: Organisation, name: str, shown_name: str) -> None:
    if not Organisation.objects.filter(pk=organisation.pk, name__in=[shown_name, name]).update(name=name):
        raise Conflict("Die Organisation wurde inzwischen umbenannt. Ihre Änderung ist nicht gespeichert.")
