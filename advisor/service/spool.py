"""Hands work to a thread, so that a slow disk or an unread pipe cannot hold up the advice."""

import queue
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """`take` is called in the thread, with all that waits. Past `limit` items, new ones are dropped and counted."""

    def __init__(self, take: Callable[[list[Item]], None], limit: int) -> None:
        self.shed = 0
        self._take, self._limit = take, limit
        self._waiting: queue.SimpleQueue[Item | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def put(self, item: Item) -> None:
        if self._waiting.qsize() < self._limit:
            self._waiting.put(item)
        else:
            self.shed += 1

    def close(self) -> None:
        """Wait until all has been taken."""
        self._waiting.put(None)
        self._thread.join()

    def _work(self) -> None:
        while True:
            batch = [self._waiting.get(), *(self._waiting.get() for _ in range(self._waiting.qsize()))]
            if items := [item for item in batch if item is not None]:
                self._take(items)
            if batch[-1] is None:
                return
