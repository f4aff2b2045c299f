"""Lets this process's runner threads start on a new job at once, not at their next look."""

import threading

LISTENERS: set[threading.Event] = set()


def wake_runner() -> None:
    for listener in tuple(LISTENERS):
        listener.set()
