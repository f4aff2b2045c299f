"""What a site administrator does to an account."""

from django.db import transaction

from calc.basics.errors import InputError, Problem
from noiseapp.accounts import audit, second_factor
from noiseapp.accounts.addresses import normal_address
from noiseapp.accounts.models import Action, Invitation, Organisation, Role, User
from noiseapp.accounts.sessions import end_sessions
from noiseapp.errors import Conflict


def require_another_site_administrator(user: User) -> None:
    """Within a transaction. The lock keeps two of them from removing each other at the same moment."""
    active = User.objects.select_for_update(no_key=True).filter(is_superuser=True, is_active=True)
    if list(active.order_by("pk").values_list("pk", flat=True)) == [user.pk]:
        raise InputError(
            "Mindestens ein aktives Konto muss die Systemverwaltung behalten. Ernennen Sie erst ein anderes."
        )


def administered_alone(user: User) -> list[Organisation]:
    """Those whose only active administrator it is."""
    own = Organisation.objects.filter(memberships__user=user, memberships__role=Role.ADMIN).order_by("name")
    return [
        entry
        for entry in own
        if list(entry.active_administrators().values_list("user", flat=True)) == [user.pk]
    ]


@transaction.atomic
def set_active(*, user: User, active: bool, by: User) -> None:
    """A disabled account keeps its memberships and tokens, but neither works."""
    if not active:
        require_another_site_administrator(user)
        for organisation in administered_alone(user):
            # It stays in the organisation's trail even if a successor removes the member.
            detail = "letzte aktive Verwaltung gesperrt"
            audit.record(Action.ROLE, detail, by=by, account=user, organisation=organisation.pk)
        end_sessions(user)
        Invitation.objects.filter(invited_by=user).delete()
    if User.objects.filter(pk=user.pk, is_active=not active).update(is_active=active):
        # A successor who was invited meanwhile is no longer needed.
        Invitation.objects.filter(organisation__in=administered_alone(user)).delete()
    audit.record(Action.ACCOUNT_STATE, "entsperrt" if active else "gesperrt", by=by, account=user)


@transaction.atomic
def set_site_administrator(*, user: User, appointed: bool, by: User) -> None:
    if not appointed:
        require_another_site_administrator(user)
    User.objects.filter(pk=user.pk).update(is_superuser=appointed)
    detail = "Systemverwaltung erteilt" if appointed else "Systemverwaltung entzogen"
    audit.record(Action.ROLE, detail, by=by, account=user)


@transaction.atomic
def sign_out_everywhere(*, user: User, by: User, keep: str | None = None) -> None:
    end_sessions(user, keep=keep)
    audit.record(Action.ACCOUNT_STATE, "Sitzungen beendet", by=by, account=user)


@transaction.atomic
def revoke_tokens(*, user: User, by: User) -> None:
    user.api_tokens.all().delete()
    audit.record(Action.TOKEN, "alle widerrufen", by=by, account=user)


@transaction.atomic
def reset_second_factor(*, user: User, by: User | None) -> None:
    """For a lost device, which may also hold a session."""
    if user == by:
        raise InputError("Ihren eigenen zweiten Faktor entfernen Sie unter „Konto“, mit einem Code.")
    second_factor.remove(user=user, by=by)
    end_sessions(user)


@transaction.atomic
def release_for_single_sign_on(*, user: User, by: User) -> None:
    """A reset that leaves no password. The next proven owner of the address gets the account."""
    user.reset_to_no_password(by=by)
    end_sessions(user)


@transaction.atomic
def name_successor(*, organisation: Organisation, email: str, by: User) -> User | None:
    """Makes the member with that address an administrator. None means that it is to be invited."""
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)
    if organisation.active_administrators().exists():
        raise Conflict(f"„{organisation}“ hat eine aktive Verwaltung. Nur sie vergibt Rollen.")
    account = User.objects.filter(username=normal_address(email)).first()
    if account is not None and not account.is_active:
        raise InputError(Problem("Dieses Konto ist gesperrt.", field="email"))
    organisation.invitations.all().delete()
    is_member = organisation.memberships.filter(user=account).update(role=Role.ADMIN)
    detail = (
        f"Nachfolge für „{Role.ADMIN.label}“ von der Systemverwaltung "
        f"{'ernannt' if is_member else 'eingeladen'}"
    )
    audit.record(Action.ROLE, detail, by=by, account=account, organisation=organisation.pk)
    return account if is_member else None
