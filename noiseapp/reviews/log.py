"""Writing a submission's log, and announcing its entries by e-mail."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import F
from django.dispatch import Signal

from noiseapp.accounts import mail
from noiseapp.accounts.models import User
from noiseapp.reviews.access import Party, reviewers_of
from noiseapp.reviews.models import LogEntry, Submission

entry_recorded = Signal()
"""With `entry` and `author`. An entry names people as text, so erasing an account must know whose it is."""


@contextmanager
def locked(party: Party) -> Iterator[Submission]:
    """One transaction in which the party's submission is up to date and nobody else writes to it."""
    with transaction.atomic():
        # An update takes the lock on SQLite too, which ignores select_for_update.
        Submission.objects.filter(pk=party.submission.pk).update(status=F("status"))
        party.submission.refresh_from_db()
        yield party.submission


def record(
    party: Party,
    title: str,
    text: str = "",
    *,
    internal: bool = False,
    kind: LogEntry.Kind = LogEntry.Kind.STEP,
    target: str = "",
) -> LogEntry:
    """Call it inside `locked`. Entries that the other side can see are mailed to it."""
    submission = party.submission
    entry = LogEntry.objects.create(
        submission=submission,
        previous_id=submission.last_entry_id,
        version_number=submission.version.number,
        kind=kind,
        internal=internal,
        author=str(party.user)[:400],
        organisation=party.organisation.name,
        title=title[:500],
        text=text,
        target=target,
    )
    entry_recorded.send(LogEntry, entry=entry, author=party.user)
    submission.last_entry = entry
    submission.save(update_fields=["last_entry"])
    reviewers = reviewers_of(submission.authority)
    assigned = reviewers.filter(pk=submission.assignee_id or 0)
    _announce(
        entry, party, assigned if party.reviews else assigned or reviewers, submission.get_absolute_url()
    )
    if party.reviews and not internal and submission.planner is not None:
        _announce(entry, party, reviewers_of(submission.planner), submission.planner_url)
    return entry


def _announce(entry: LogEntry, party: Party, users: Iterable[User], path: str) -> None:
    submission = party.submission
    paragraphs = [
        f"{submission}, Aktenzeichen {submission.file_number}",
        f"{entry.title} ({entry.author}, {entry.organisation})",
        entry.text,
        mail.absolute_url(None, path),
    ]
    if recipients := [user.email for user in users if user != party.user]:
        subject = f"Az. {submission.file_number}: {entry.title}"[:150]
        mail.send(subject, "\n\n".join(filter(None, paragraphs)), recipients)
