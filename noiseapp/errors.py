"""The failures beside bad input that services, jobs and pages all know."""

import errno

from django.db import DatabaseError

from calc.basics.errors import InputError

DISK_FULL = "Der Speicherplatz auf dem Server ist erschöpft. Es wurde nichts gespeichert."


class Conflict(InputError):
    """What an edit expected to find has changed in the meantime."""


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    words = ("database or disk is full", "No space left on device")
    return isinstance(error, DatabaseError) and any(word in str(error) for word in words)
