"""Running tasks side by side, and stopping them on a signal."""

import asyncio
import gc
import os
import signal
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

STOPPING_S = 4.5  # within the 5 s that a supervisor is promised


async def until_one_ends(*work: Awaitable[Any]) -> Any:
    """Run tasks until one ends, cancel the rest, and give its result or raise its exception, unwrapped."""
    tasks = [asyncio.ensure_future(each) for each in work]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    results = [task.result() for task in done]  # any that failed raises here
    return results[0]


def run_stoppable(main: Callable[[asyncio.Event], Awaitable[object]]) -> None:
    """Run `main` with an event that SIGTERM and Ctrl-C set.

    From then on it has STOPPING_S to end, whatever is stuck: a name server, a frozen broker, an unread pipe.
    """
    last_resort = threading.Timer(STOPPING_S, os._exit, [0])
    handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT)}

    async def heeding_signals() -> None:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()

        def on_signal(*_: object) -> None:
            with suppress(RuntimeError):  # a second signal, or one that comes as the loop closes
                last_resort.start()
                loop.call_soon_threadsafe(stop.set)

        for number in handlers:
            signal.signal(number, on_signal)
        await main(stop)

    try:
        asyncio.run(heeding_signals())
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        last_resort.cancel()
        gc.freeze()  # or Python, on its way out, would spend a good part of those seconds collecting garbage
