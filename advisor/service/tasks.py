"""Running tasks side by side, and stopping them on a signal."""

import asyncio
import os
import signal
import threading
from collections.abc import Awaitable

STOPPING_S = 4.5


async def until_one_ends(*work: Awaitable[object]) -> None:
    """Then cancel the rest and wait for them. Unlike a task group, this raises a failure as itself."""
    tasks = [asyncio.ensure_future(each) for each in work]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    for task in done:
        task.result()


def stop_signal() -> asyncio.Event:
    """An event that SIGTERM and Ctrl-C set.

    From then on the process has STOPPING_S to live, whatever is stuck: a name server, a frozen broker, an unread pipe.
    """
    loop, stop = asyncio.get_running_loop(), asyncio.Event()

    def on_signal(*_: object) -> None:
        last_resort = threading.Timer(STOPPING_S, os._exit, [0])
        last_resort.daemon = True
        last_resort.start()
        if not loop.is_closed():
            loop.call_soon_threadsafe(stop.set)

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, on_signal)
    return stop
