"""The database itself refuses to change the log."""

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from noiseapp.reviews import workflow
from noiseapp.reviews.models import LogEntry

OLDEST = "(SELECT MIN(id) FROM reviews_logentry)"
NEWEST = "(SELECT MAX(id) FROM reviews_logentry)"
CHANGES = [
    "UPDATE reviews_logentry SET text = 'anders'",
    "UPDATE reviews_logentry SET previous_id = NULL",
    "DELETE FROM reviews_logentry",
    f"DELETE FROM reviews_logentry WHERE id = {OLDEST}",
    f"DELETE FROM reviews_logentry WHERE id = {NEWEST}",
    "UPDATE reviews_submission SET last_entry_id = NULL",
    f"UPDATE reviews_submission SET last_entry_id = {OLDEST}",
]


@pytest.mark.django_db(transaction=True)
def test_entries_cannot_be_changed_but_the_database_can_be_emptied(at_authority):
    workflow.comment(party=at_authority, text="Text")
    before = list(LogEntry.objects.values())
    replace = ["REPLACE INTO reviews_logentry SELECT * FROM reviews_logentry"] * (
        connection.vendor == "sqlite"
    )
    for statement in CHANGES + replace:
        with pytest.raises(IntegrityError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    assert list(LogEntry.objects.values()) == before

    call_command("flush", interactive=False)
    assert not LogEntry.objects.exists()


def test_an_entry_outlives_its_author(at_authority):
    workflow.comment(party=at_authority, text="Text")
    address = at_authority.user.email
    at_authority.user.delete()
    assert LogEntry.objects.first().author == address
