"""What one calculation leaves for the next, so that an edit costs only what it changes."""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any


class Memory:
    """A key holds all that its value depends on, so nothing in here is ever out of date.

    Past `capacity`, in bytes, what was used longest ago is forgotten.
    """

    def __init__(self, capacity: int = 100_000_000) -> None:
        self._capacity, self._size = capacity, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: Hashable) -> Any:
        """None if it is not known."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def keep(self, key: Hashable, value: Any, size: int = 1000) -> None:
        with self._lock:
            self._size += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self._size > self._capacity:
                self._size -= self._entries.popitem(last=False)[1][1]
