"""Job kinds. An app declares its own in a module `handlers`."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from noiseapp.jobs.execution import Run

Handler = Callable[["Run"], None]
HANDLERS: dict[str, Handler] = {}


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register a function that computes, and then stores its outcome inside `with run.finishing():`."""

    def register(function: Callable[[Run], None]) -> Handler:
        HANDLERS[kind] = function
        return function

    return register
