"""One knot of ships, sent to the planner, and what comes back. Both cross a process boundary."""

import time
from dataclasses import dataclass

from advisor.chart.waters import Waters
from advisor.planning.situation import Situation
from advisor.sea.trajectory import Trajectory


@dataclass(frozen=True)
class Job:
    number: int
    situation: Situation
    seed: int
    time_limit_s: float | None


@dataclass(frozen=True)
class Answer:
    trajectories: dict[str, Trajectory]  # of the ships that manoeuvre
    planning_time_s: float


def solve(job: Job, waters: Waters) -> Answer:
    from advisor.planning.planner import plan

    began = time.perf_counter()
    found = plan(job.situation, waters, job.seed, job.time_limit_s)
    trajectories = {name: passage.trajectory for name, passage in found.passages.items() if passage.manoeuvres}
    return Answer(trajectories, time.perf_counter() - began)
