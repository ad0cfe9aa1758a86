"""Pauses Python's garbage collector round work that makes very many objects and no reference cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Run a block or a function with the cycle collector off.

    Looking for cycles takes a fifth of the time of a plan's search, and a third of that of reading a long coast.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
