"""What this app notes of the apps beneath it."""

from datetime import timedelta

from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from noiseapp.accounts import audit
from noiseapp.accounts.models import Action, User
from noiseapp.documents.models import Revision
from noiseapp.privacy.log_names import note_names
from noiseapp.privacy.models import SitePeriods
from noiseapp.reviews.log import entry_recorded
from noiseapp.reviews.models import LogEntry


@receiver(user_logged_in)
def _limit_session(request: HttpRequest, **_: object) -> None:
    request.session.set_expiry(timezone.now() + timedelta(days=SitePeriods.current().session_days))


@receiver(entry_recorded)
def _note_names(entry: LogEntry, author: User, **_: object) -> None:
    note_names(entry, author)


@receiver(post_save, sender=Revision)
def _note_revision(instance: Revision, **_: object) -> None:
    owner, project = instance.organisation_id, instance.project_id
    audit.record(Action.REVISION, str(instance), by=instance.issued_by, organisation=owner, subject=project)
