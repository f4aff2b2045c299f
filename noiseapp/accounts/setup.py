"""The first account. A stranger who reaches a fresh server must not be able to create it."""

from django.db import connection, transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from calc.basics.errors import InputError
from noiseapp.accounts import audit
from noiseapp.accounts.addresses import is_from_this_computer
from noiseapp.accounts.consent import decide_on_base_maps
from noiseapp.accounts.models import Action, Membership, Organisation, Role, User


def needs_setup() -> bool:
    return not User.objects.exists()


def setup_url(base_url: str) -> str | None:
    """The secret address at which the first account is created, or None once there is one."""
    if not needs_setup():
        return None
    return f"{base_url.rstrip('/')}{reverse('accounts:setup')}?token={_setup_token()}"


def may_set_up(request: HttpRequest) -> bool:
    token = request.GET.get("token", "")
    return is_from_this_computer(request) or constant_time_compare(token, _setup_token())


@transaction.atomic
def create_first_account(*, user: User, organisation_name: str, base_maps: bool | None = None) -> None:
    """Save `user` as the site administrator. Of two simultaneous attempts, one fails."""
    if connection.vendor == "postgresql":
        # There is no row to lock yet. SQLite's transactions exclude each other anyway.
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK TABLE {User._meta.db_table} IN EXCLUSIVE MODE")
    if not needs_setup():
        raise InputError("Das erste Konto ist schon angelegt. Bitte melden Sie sich an.")
    user.is_superuser = True
    user.save()
    organisation = Organisation.objects.create(name=organisation_name)
    Membership.objects.create(user=user, organisation=organisation, role=Role.ADMIN)
    detail = f"Einrichtung: Systemverwaltung und {Role.ADMIN.label}"
    audit.record(Action.ROLE, detail, by=user, account=user, organisation=organisation.pk)
    if base_maps is not None:
        decide_on_base_maps(given=base_maps, user=user)


def _setup_token() -> str:
    # Derived from the secret key, so that every process of one installation knows it.
    return salted_hmac("noiseapp.setup", "first account", algorithm="sha256").hexdigest()[:32]
