"""Takes the core's jobs to the worker, the most urgent first, and replaces the worker when it is lost."""

import asyncio
import time

import structlog

from advisor.messages.published import AdvisoryMessage
from advisor.planning.live.jobs import Job
from advisor.service.planner.worker import PlanningError, Worker, WorkerLostError, started_worker
from advisor.service.station import STARTING, Station
from advisor.service.web.metrics import Metrics
from advisor.watch.advising import Advising

FIRST_RETRY_S, LONGEST_RETRY_S = 0.25, 30.0
LATE_S = 10.0
FAILURE_SHOWN_S = 10.0  # the status stays degraded this long after a plan has failed

log = structlog.get_logger()


class Dispatcher:
    """Plans for a station whose core gives advice. `ready` is set once the first worker is."""

    def __init__(self, station: Station, metrics: Metrics, patience_s: float) -> None:
        self.ready = asyncio.Event()
        self.wake = asyncio.Event()  # the core may have a job
        self._station, self._metrics, self._patience_s = station, metrics, patience_s
        self._failed_at = -FAILURE_SHOWN_S

    @property
    def _advising(self) -> Advising:
        assert self._station.core.advising
        return self._station.core.advising

    async def run(self) -> None:
        """Plan on the station's present chart until cancelled."""
        self._station.failing["planner"] = STARTING
        retry_s = FIRST_RETRY_S
        while True:
            try:
                async with started_worker(self._station.core.waters, self._patience_s) as worker:
                    await self._station.settled.wait()
                    self.ready.set()
                    log.info("planner ready", pid=worker.pid)
                    retry_s = FIRST_RETRY_S
                    await self._serve(worker)
            except WorkerLostError as error:
                self._metrics.faults["worker_lost"] += 1
                self._station.failing["planner"] = f"the planner is being replaced: {error}"
                self._station.report_status()
            await asyncio.sleep(retry_s)
            retry_s = min(2 * retry_s, LONGEST_RETRY_S)

    def report_delay(self) -> None:
        """Make the status degraded while ships wait too long for a planner that is otherwise well."""
        station = self._station
        late = not station.failing["planner"] and self._advising.adviser.longest_wait_s(station.now()) > LATE_S
        station.failing["advice"] = f"advice is late: ships have waited over {LATE_S:g} s for a plan" if late else None

    async def _serve(self, worker: Worker) -> None:
        station = self._station
        while True:
            failing = time.monotonic() - self._failed_at < FAILURE_SHOWN_S
            station.failing["planner"] = "a plan has failed: see the log" if failing else None
            self.wake.clear()
            if job := self._advising.adviser.next_job(station.now()):
                await self._plan(job, worker)
            else:
                await worker.ping()  # so that a lost worker is replaced before it is needed
                await self.wake.wait()

    async def _plan(self, job: Job, worker: Worker) -> None:
        station, metrics = self._station, self._metrics
        began, report_age_s = time.monotonic(), self._newest_report_age_s(job)
        try:
            answer = await worker.solve(job)
        except WorkerLostError:
            self._advising.adviser.fail(job, self._station.now())
            raise
        except PlanningError as error:
            self._advising.adviser.fail(job, self._station.now())
            metrics.faults["planning_failed"] += 1
            self._failed_at = time.monotonic()
            log.error("a plan has failed", ships=[actor.key for actor in job.problem.actors], cause=str(error))
            return
        metrics.planning.observe(answer.planning_time_s)
        messages = self._advising.finish(job, answer, station.now())
        station.announce(messages)
        if any(isinstance(message, AdvisoryMessage) and not message.ended for message in messages):
            metrics.delay.observe(report_age_s + time.monotonic() - began)

    def _newest_report_age_s(self, job: Job) -> float:
        now, picture = self._station.now(), self._station.core.picture
        targets = (picture.target(key, now) for actor in job.problem.actors for key in (actor.key, *actor.obligations))
        return min((target.age_s for target in targets if target), default=0.0)
