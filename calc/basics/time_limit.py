"""A bound on the processor time of a calculation that somebody is waiting for.

What a valid project costs cannot be told from its size: it depends on how the buildings stand. So the
propagation asks between its batches whether time is left. Without a `time_limit` there always is.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from calc.basics.errors import InputError


@dataclass
class _Limit:
    end: float
    message: str
    pauses: int = 0
    paused_at: float = 0


_LIMIT: ContextVar[_Limit | None] = ContextVar("time_limit", default=None)


@contextmanager
def time_limit(seconds: float, message: str) -> Iterator[None]:
    """Only this thread's own time counts, so a busy machine refuses no more than an idle one."""
    token = _LIMIT.set(_Limit(time.thread_time() + seconds, message))
    try:
        yield
    finally:
        _LIMIT.reset(token)


def is_limited() -> bool:
    return _LIMIT.get() is not None


def require_time_left() -> None:
    if (limit := _LIMIT.get()) and time.thread_time() > limit.end:
        raise InputError(limit.message)


def pause_clock() -> None:
    """Until `resume_clock`. Pauses may nest."""
    if limit := _LIMIT.get():
        limit.pauses += 1
        if limit.pauses == 1:
            limit.paused_at = time.thread_time()


def resume_clock() -> None:
    if limit := _LIMIT.get():
        limit.pauses -= 1
        if not limit.pauses:
            limit.end += time.thread_time() - limit.paused_at
