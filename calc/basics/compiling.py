"""Compiling with numba, and keeping the result on disk where that is possible and safe."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from calc.basics.private_folders import is_private
from calc.basics.time_limit import pause_clock, resume_clock

F = TypeVar("F", bound=Callable[..., Any])


class _Compiling(event.Listener):
    """The time that numba takes does not count against a request's limit."""

    def on_start(self, _: event.Event) -> None:
        pause_clock()

    def on_end(self, _: event.Event) -> None:
        resume_clock()


event.register("numba:compiler_lock", _Compiling())


def compiled(function: F, **options: Any) -> F:
    """`function`, compiled on first use. Without a folder for the cache, each process compiles it anew."""
    # numba raises this when it can write none of its folders.
    with suppress(RuntimeError):
        cached = numba.njit(cache=True, nogil=True, **options)(function)
        # With NUMBA_DISABLE_JIT, the function comes back as it is.
        if cached is function or _is_safe(Path(cached.stats.cache_path), function):
            return cast(F, cached)
    return cast(F, numba.njit(nogil=True, **options)(function))


def _is_safe(cache: Path, function: Callable[..., Any]) -> bool:
    # Whoever can write beside the code can change the program anyway.
    return cache.parent == Path(inspect.getfile(function)).parent or is_private(cache)
