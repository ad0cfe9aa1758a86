"""The planner's process, as the daemon sees it: started, asked, and killed when it dies or hangs.

It is a plain child on two pipes. A process pool cannot kill a hung worker, and leaves a helper process behind.
"""

import asyncio
import os
import pickle
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from advisor.chart.waters import Waters
from advisor.planning.live.jobs import Answer, Job
from advisor.service.planner import worker_process
from advisor.service.planner.worker_process import LENGTH, framed

STARTING_S = 600.0  # the very first start compiles the planner, which on a small machine takes minutes


class WorkerLostError(Exception):
    """The process has died or hangs."""


class PlanningError(Exception):
    """The planner raised an exception on one job. The process is sound."""


class Worker:
    """A running planner process. Its methods raise WorkerLostError if it has died, or is `patience_s` overdue."""

    def __init__(self, process: asyncio.subprocess.Process, patience_s: float) -> None:
        self._process, self._patience_s = process, patience_s
        self.pid = process.pid

    async def prepare(self, waters: Waters) -> None:
        await self._ask((waters.chart, waters.plane), STARTING_S)

    async def ping(self) -> None:
        await self._ask(None, self._patience_s)

    async def solve(self, job: Job) -> Answer:
        answer = await self._ask(job, self._patience_s + (job.time_limit_s or 0))
        if not isinstance(answer, Answer):
            raise PlanningError(answer)
        return answer

    async def _ask(self, question: object, seconds: float) -> Any:
        to_worker, from_worker = self._process.stdin, self._process.stdout
        assert to_worker and from_worker
        try:
            async with asyncio.timeout(seconds):
                to_worker.write(framed(question))
                await to_worker.drain()
                (size,) = LENGTH.unpack(await from_worker.readexactly(LENGTH.size))
                return pickle.loads(await from_worker.readexactly(size))
        except TimeoutError:
            raise WorkerLostError(f"it gave no answer in {seconds:g} s") from None
        except (asyncio.IncompleteReadError, ConnectionError):
            raise WorkerLostError("its process has died") from None


@asynccontextmanager
async def started_worker(waters: Waters, patience_s: float) -> AsyncIterator[Worker]:
    """A worker that is ready to plan. It does not outlive the block."""
    try:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", worker_process.__name__),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # the very code that we run
            start_new_session=True,  # Ctrl-C is for the daemon, which then ends the worker
        )
    except OSError as error:
        raise WorkerLostError(f"its process could not be started: {error.strerror}") from None
    try:
        worker = Worker(process, patience_s)
        await worker.prepare(waters)
        yield worker
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()
