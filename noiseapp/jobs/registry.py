"""Job kinds. An app declares its own in a module `handlers`."""

from collections.abc import Callable

from noiseapp.jobs.execution import HANDLERS, Handler, Run


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register a function that computes, and then stores its outcome inside `with run.finishing():`."""

    def register(function: Callable[[Run], None]) -> Handler:
        HANDLERS[kind] = function
        return function

    return register


CHORES: list[Callable[[], Callable[[], None]]] = []
"""Each makes a step that a web process repeats in a thread of its own, about once a second."""
