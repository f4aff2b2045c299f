"""What a site administrator does to an account."""

import secrets

from django.db import transaction

from calc.basics.errors import InputError
from noiseapp.accounts import audit, second_factor
from noiseapp.accounts.models import Action, Invitation, User
from noiseapp.accounts.sessions import end_sessions


def require_another_site_administrator(user: User) -> None:
    """Within a transaction. The lock keeps two of them from removing each other at the same moment."""
    active = User.objects.select_for_update(no_key=True).filter(is_superuser=True, is_active=True)
    if list(active.order_by("pk").values_list("pk", flat=True)) == [user.pk]:
        raise InputError(
            "Mindestens ein aktives Konto muss die Systemverwaltung behalten. Ernennen Sie erst ein anderes."
        )


@transaction.atomic
def set_active(*, user: User, active: bool, by: User) -> None:
    """A disabled account keeps its memberships and tokens, but neither works."""
    if not active:
        require_another_site_administrator(user)
        end_sessions(user)
        Invitation.objects.filter(invited_by=user).delete()
    User.objects.filter(pk=user.pk).update(is_active=active)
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
    second_factor.remove(user=user, by=by)
    end_sessions(user)


@transaction.atomic
def release_for_single_sign_on(*, user: User, by: User) -> None:
    """A reset to a password that nobody knows. The next proven owner of the address gets the account."""
    user.set_password(secrets.token_urlsafe())
    user.save()
    end_sessions(user)
    audit.record(Action.ACCOUNT_STATE, "für Single Sign-on zurückgesetzt", by=by, account=user)
