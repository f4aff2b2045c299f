"""A cache holds code that is loaded and run, so nobody else may be able to write it."""

import os
import stat
from pathlib import Path

_OTHERS_WRITE = stat.S_IWGRP | stat.S_IWOTH
_OTHERS_ENTER = stat.S_IXGRP | stat.S_IXOTH


def is_private(folder: Path) -> bool:
    """Whether only this user and root can change what is in `folder`, or put another in its place."""
    if os.name != "posix":
        return True
    folder = folder.resolve()
    for step in (*reversed(folder.parents), folder):
        status = step.stat()
        if status.st_uid not in (0, os.geteuid()):
            return False
        if not status.st_mode & _OTHERS_ENTER:
            return True
        # In a sticky folder such as /tmp, others can add entries but not replace ours.
        if status.st_mode & _OTHERS_WRITE and (step == folder or not status.st_mode & stat.S_ISVTX):
            return False
    return True
