"""The audit trail. It refers to people and things by key, so that their names go when they are erased."""

from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest

from noiseapp.accounts.addresses import client_address
from noiseapp.accounts.models import Action, AuditEvent, Organisation, User

SIGN_INS = (Action.SIGNED_IN, Action.SIGN_IN_FAILED, Action.SIGNED_OUT)
_OF_MEMBERS = (*SIGN_INS, Action.SECOND_FACTOR, Action.ACCOUNT_STATE, Action.TOKEN)


def record(
    action: Action,
    detail: str = "",
    *,
    by: User | None,
    account: User | None = None,
    organisation: UUID | None = None,
    subject: UUID | None = None,
    request: HttpRequest | None = None,
) -> None:
    """`detail` must hold no user's text. With a `request`, the client's IP address is kept."""
    AuditEvent.objects.create(
        action=action,
        detail=detail,
        actor=by,
        had_actor=by is not None,
        account=account,
        had_account=account is not None,
        organisation_id=organisation,
        subject=subject,
        ip_address=(client_address(request) or "")[:45] if request else "",
    )


def events_of(organisation: Organisation) -> QuerySet[AuditEvent]:
    """What happened in it, and how its present members have signed in since they joined."""
    was_member = Exists(
        organisation.memberships.filter(user=OuterRef("account"), joined_at__lte=OuterRef("at"))
    )
    return AuditEvent.objects.filter(Q(organisation=organisation) | Q(was_member, action__in=_OF_MEMBERS))
