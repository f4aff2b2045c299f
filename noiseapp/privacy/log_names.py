"""The names in a review's log. Its triggers allow no change but the two that are made here."""

from noiseapp.accounts.models import User
from noiseapp.privacy.models import LogMention
from noiseapp.reviews.models import LogEntry

ERASED = "Gelöschtes Konto"
_ASSIGNED, _DEADLINE = "Zuständig: ", "; Frist: "


def note_names(entry: LogEntry, author: User) -> None:
    LogMention.objects.create(entry=entry, user=author, as_author=True)
    if entry.title.startswith(_ASSIGNED) and (assignee := entry.submission.assignee):
        LogMention.objects.create(entry=entry, user=assignee, as_author=False)


def remove_name(user: User) -> None:
    mentions = LogMention.objects.filter(user=user)
    LogEntry.objects.filter(pk__in=mentions.filter(as_author=True).values("entry")).update(author=ERASED)
    assignments = LogEntry.objects.filter(pk__in=mentions.filter(as_author=False).values("entry"))
    for key, title in list(assignments.values_list("pk", "title")):
        deadline = title.rpartition(_DEADLINE)[2]
        LogEntry.objects.filter(pk=key).update(title=f"{_ASSIGNED}{ERASED}{_DEADLINE}{deadline}")
