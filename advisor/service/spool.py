"""Hands work to a thread, so that a slow disk or an unread pipe cannot hold up the advice."""

import queue
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """A bounded queue and its thread, which calls `take` with all that waits. Past `limit`, new items are dropped."""

    def __init__(self, take: Callable[[list[Item]], None], limit: int) -> None:
        self.shed = self._put = self._taken = 0
        self._progress = threading.Condition()
        self._take, self._limit = take, limit
        self._waiting: queue.SimpleQueue[Item | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def put(self, item: Item) -> None:
        if self._waiting.qsize() < self._limit:
            self._put += 1
            self._waiting.put(item)
        else:
            self.shed += 1

    def wait_until_taken(self, timeout_s: float) -> None:
        """Block until all that has been put so far has been dealt with, or the time is up."""
        with self._progress:
            wanted = self._put
            self._progress.wait_for(lambda: self._taken >= wanted, timeout_s)

    def close(self) -> None:
        """Wait until all has been taken."""
        self._waiting.put(None)
        self._thread.join()

    def _work(self) -> None:
        while True:
            batch = [self._waiting.get(), *(self._waiting.get() for _ in range(self._waiting.qsize()))]
            if items := [item for item in batch if item is not None]:
                self._take(items)
            with self._progress:
                self._taken += len(items)
                self._progress.notify_all()
            if batch[-1] is None:
                return
