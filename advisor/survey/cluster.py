"""Runs a survey's jobs on dask.distributed: a cluster of this machine's own, or the user's by its address."""

import gc
import logging
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import cache, cached_property
from typing import Any, Protocol, TypeVar

import dask.config
from dask.system import CPU_COUNT
from distributed import Client, KilledWorker, LocalCluster, wait
from distributed.comm import CommClosedError

from advisor.files.errors import InputError
from advisor.survey import workspace
from advisor.survey.workspace import Workspace

LOOPBACK = "127.0.0.1"
CONNECTS_WITHIN_S = 10
LOOKS_EVERY_S = 1  # for workers that have joined

Result = TypeVar("Result", covariant=True)


class Job(Protocol[Result]):
    """A step that saves its result in the workspace, and so can be run again if its worker is lost."""

    def done_before(self) -> Result | None: ...

    def run(self) -> Result: ...


class Cluster(ExitStack):
    """Starts or connects at the first job that has not been done before. `tell` is for words to the user."""

    def __init__(
        self, folder: Workspace, workers: int | None, scheduler: str | None, tell: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._workspace, self._workers, self._scheduler, self._tell = folder, workers, scheduler, tell

    def results(self, jobs: Iterable[Job[Result]]) -> Iterator[tuple[int, Result | None, bool]]:
        """As each job is finished: its place among them, its result, and whether it had been done before.

        The result is None for a job that has ended every worker that tried it, as by taking too much memory.
        """
        running: dict[Any, int] = {}
        try:
            for number, job in enumerate(jobs):
                if (result := job.done_before()) is not None:
                    yield number, result, True
                    continue
                while len(running) >= self._room():
                    yield from self._finished(running)
                running[self._client.submit(_run, job, self._workspace, workspace.VERSION, pure=False)] = number
            while running:
                yield from self._finished(running)
        except (CommClosedError, CancelledError):
            raise InputError("the dask scheduler was lost. Run the same command again to do the rest") from None

    def size(self) -> int:
        """How many jobs it runs at once. A cluster of this machine's own is not started to find that out."""
        return self._room() if self._scheduler else self._workers or int(CPU_COUNT)

    def _room(self) -> int:
        """Jobs are long and few, so one that waited at a busy worker would leave another idle."""
        return min(max(1, sum(self._client.nthreads().values())), self._workers or 2**31)

    def _finished(self, running: dict[Any, int]) -> Iterator[tuple[int, Any, bool]]:
        try:
            wait(list(running), LOOKS_EVERY_S, "FIRST_COMPLETED")
        except TimeoutError:
            return
        for future in [future for future in running if future.done()]:
            try:
                result = future.result()
            except KilledWorker:
                result = None
            yield running.pop(future), result, False

    @cached_property
    def _client(self) -> Any:
        self.enter_context(dask.config.set({"distributed.worker.profile.enabled": False}))
        if self._scheduler:
            return self._connect(self._scheduler)
        with _ctrl_c_ignored():
            return self._start_local()

    def _start_local(self) -> Any:
        local = LocalCluster(
            n_workers=self.size(),
            threads_per_worker=1,
            host=LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0", "dashboard": False},
            worker_dashboard_address=None,
            silence_logs=logging.CRITICAL,
        )
        return self.enter_context(Client(self.enter_context(local)))

    def _connect(self, address: str) -> Any:
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs a lost scheduler with a traceback
        try:
            client = self.enter_context(Client(address, timeout=CONNECTS_WITHIN_S))
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"--scheduler: cannot reach a dask scheduler at {address}: {error}") from None
        if not client.nthreads():
            self._tell(f"Waiting for a worker to join {address}")
        return client


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Workers that start meanwhile go on ignoring it, so that we stop them in order and they print no tracebacks."""
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _run(job: Job[Result], folder: Workspace, version: str) -> Result:
    """Run one job, on a worker."""
    if version != workspace.VERSION:
        raise InputError(f"--scheduler: a worker has tss-advisor {workspace.VERSION}, and this is {version}")
    if not folder.folder.is_dir():
        raise InputError(f"--scheduler: a worker cannot see {folder.folder}. All must share the logs and --out")
    _freeze_libraries()
    return job.run()


@cache
def _freeze_libraries() -> None:
    """Once in each worker, keep the garbage collector off what it has loaded. That saves a tenth of reading."""
    gc.freeze()
