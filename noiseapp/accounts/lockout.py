"""Keeps django-axes to what a lockout needs: a hash of the typed name, the IP address, a count, a time."""

from typing import Any

from axes.handlers.database import AxesDatabaseHandler
from axes.models import AccessAttempt, AccessFailureLog, AccessLog
from django.db.models import QuerySet
from django.db.models.signals import pre_save
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.crypto import salted_hmac

from noiseapp.accounts.addresses import login_name
from noiseapp.accounts.models import User

LOGIN_TABLES = (AccessAttempt, AccessFailureLog, AccessLog)


def hashed_name(name: str) -> str:
    """What was typed may be a stranger's address, or a password in the wrong field."""
    return salted_hmac("lockout", name.encode(errors="replace"), algorithm="sha256").hexdigest()


def attempted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return hashed_name(login_name(request, credentials))


def records_of(user: User) -> list[QuerySet[Any]]:
    """Those of release 1 hold the address itself."""
    names = [user.username, hashed_name(user.username)]
    return [table.objects.filter(username__in=names) for table in LOGIN_TABLES]


class Handler(AxesDatabaseHandler):
    def user_login_failed(self, sender: Any, credentials: Any, request: Any = None, **options: Any) -> None:
        if request is not None:
            request.axes_user_agent = ""  # a part of the row's key, so it must go before the look-up
        super().user_login_failed(sender, credentials, request, **options)


@receiver(pre_save, sender=AccessAttempt)
def _drop_the_request(instance: AccessAttempt, **_: object) -> None:
    instance.get_data = instance.post_data = instance.http_accept = instance.path_info = ""
