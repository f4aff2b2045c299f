"""All that is stored about one person, for Art. 15 and 20 GDPR. Secrets and their hashes are left out."""

import io
import json
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.http import FileResponse
from django.utils import timezone

from noiseapp.accounts import audit, second_factor
from noiseapp.accounts.access import organisations_of
from noiseapp.accounts.lockout import records_of
from noiseapp.accounts.models import Action, AuditEvent, Invitation, Role, User
from noiseapp.accounts.sessions import sessions_of
from noiseapp.privacy.models import LogMention

_ACCOUNT = ("email", "date_joined", "last_login", "is_active", "address_unproven")
_TOKEN = ("name", "created_at", "last_used_at", "valid_until", "read_only")
_INVITATION = ("organisation__name", "email", "role", "expires_at")
_TIMES = ("created_at", "updated_at", "issued_at", "decided_at")
_LISTED_ELSEWHERE = ("accounts", "privacy")


def personal_data_response(*, user: User, by: User) -> FileResponse:
    content = json.dumps(personal_data(user, by), cls=DjangoJSONEncoder, ensure_ascii=False, indent=1)
    audit.record(Action.EXPORT, "personenbezogene Daten", by=by, account=user)
    return FileResponse(io.BytesIO(content.encode()), as_attachment=True, filename="noiseapp-konto.json")


def personal_data(user: User, reader: User) -> dict[str, Any]:
    device = second_factor.device_of(user)
    return {
        "exported_at": timezone.now(),
        "account": {"name": user.get_full_name(), "site_administrator": user.is_superuser}
        | {key: getattr(user, key) for key in _ACCOUNT},
        "memberships": [
            {
                "organisation": entry.organisation.name,
                "role": Role(entry.role).label,
                "joined_at": entry.joined_at,
            }
            for entry in user.memberships.select_related("organisation")
        ],
        "second_factor": device and {"created_at": device.created_at, "last_used_at": device.last_used_at},
        "single_sign_on": list(user.identities.values("issuer", "subject", "created_at")),
        "api_tokens": list(user.api_tokens.values(*_TOKEN)),
        "sessions": [
            {key: getattr(entry, key) for key in ("began_at", "expires_at", "method", "ip_address")}
            for entry in sessions_of(user)
        ],
        "invitations_received": list(Invitation.objects.filter(email=user.username).values(*_INVITATION)),
        "invitations_sent": list(Invitation.objects.filter(invited_by=user).values(*_INVITATION[::3])),
        "login_records": [
            record
            for records in records_of(user)
            for record in records.values("attempt_time", "ip_address", "user_agent")
        ],
        "audit_trail": list(_events(user)),
        "review_log": list(_log_entries(user, reader)),
        "work": list(_work(user)),
    }


def _events(user: User) -> Iterator[dict[str, Any]]:
    for event in AuditEvent.objects.filter(Q(actor=user) | Q(account=user)):
        yield {
            "at": event.at,
            "action": event.get_action_display(),
            "detail": event.detail,
            "done_by_you": event.actor_id == user.pk,
            "subject": event.subject,
            "ip_address": event.ip_address,
        }


def _log_entries(user: User, reader: User) -> Iterator[dict[str, Any]]:
    """The wording belongs to the case, so it is given only to one who may read that."""
    own = set(organisations_of(reader).values_list("pk", flat=True))
    for mention in LogMention.objects.filter(user=user).select_related("entry__submission").order_by("pk"):
        entry, case = mention.entry, mention.entry.submission
        is_readable = case.authority_id in own or (case.planner_id in own and not entry.internal)
        facts = {"case": case.pk, "at": entry.created_at, "as": "author" if mention.as_author else "assignee"}
        yield facts | ({"title": entry.title, "text": entry.text} if is_readable else {})


def _work(user: User) -> Iterator[dict[str, Any]]:
    """Every other row with a key to the account, such as a calculation that it started."""
    for table in apps.get_models():
        if table.__module__.startswith("noiseapp.") and table._meta.app_label not in _LISTED_ELSEWHERE:
            fields = table._meta.concrete_fields
            times = [field.name for field in fields if field.name in _TIMES]
            for key in (field.name for field in fields if field.related_model is User):
                for row in table._base_manager.filter(**{key: user}).values("pk", *times):
                    yield {"kind": table._meta.label_lower, "as": key, "id": row.pop("pk"), **row}
