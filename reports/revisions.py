"""A row of a report's revision table."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Revision:
    number: int
    date: datetime.date
    changes: Sequence[str] = ()
    """German lines on what changed since the revision before."""
    author: str = ""
