"""Work on all cores. The kernels and NumPy let go of Python's lock, so threads are enough."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from calc.basics.time_limit import is_limited

T = TypeVar("T")
R = TypeVar("R")
_this_thread = threading.local()


def thread_count() -> int:
    """`NOISEAPP_CORES`, or else the cores that this process may use."""
    wanted = os.environ.get("NOISEAPP_CORES", "")
    if wanted.isdecimal() and int(wanted):
        return int(wanted)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """The results in order. If the caller stops, only the work that has begun is finished."""
    threads = min(thread_count(), len(items))
    # A time limit counts one thread's time.
    if threads < 2 or is_limited() or hasattr(_this_thread, "is_worker"):
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads, "calc", setattr, (_this_thread, "is_worker", True))
    begun: deque[Future[R]] = deque()
    try:
        for item in items:
            begun.append(pool.submit(work, item))
            if len(begun) > 4 * threads:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
