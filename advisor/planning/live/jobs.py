"""One cluster of ships for the planner, and its answer. Both may cross a process boundary."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from advisor.chart.model import Chart
from advisor.chart.waters import Waters
from advisor.planning.live import planner
from advisor.planning.live.problem import Actor, Helm, Problem, Solution
from advisor.planning.situation import Settings
from advisor.sea.domain import domain_of


@dataclass(frozen=True, eq=False)
class Job:
    problem: Problem
    seed: str  # from its ships alone, so that other traffic does not change the plan
    time_limit_s: float | None


class Answer(NamedTuple):
    solutions: list[Solution]  # for each actor
    planning_time_s: float


def solve(job: Job, waters: Waters) -> Answer:
    began = time.perf_counter()
    solutions = planner.solve(job.problem, waters, job.seed, job.time_limit_s)
    return Answer(solutions, time.perf_counter() - began)


def warm_up() -> None:
    """Compile the planner, or load it from the cache, so that the first real plan does not wait for that."""
    helm = Helm(0j, 1j, 0j, 0j, 5.0, -1.0, 5.0, 100.0, 0.0)
    actor = Actor(1, helm, domain_of(100.0), (np.array([0j, 9000j]),), 5.0, 900.0, (0.0, 60.0))
    planner.evaluate(Problem((actor,), (), Settings(), 1.0), Waters(Chart()))
