"""Plans a scenario, within a time limit if there is one, and times the work."""

import time
from dataclasses import replace
from functools import cache

from advisor.chart.model import Chart
from advisor.chart.waters import Waters
from advisor.planning import planner
from advisor.planning.plan import Plan
from advisor.planning.routing.search import find_route
from advisor.planning.situation import Settings
from advisor.scenario.result import PlanResult
from advisor.scenario.scenario import Scenario


@cache
def warm_up() -> None:
    """Compile or load the inner loops of the planner and of the route finder, so that no plan is timed with that."""
    planner.warm_up()
    find_route(0j, 1j, 5000j, 300.0, Waters(Chart()), Settings())


def plan(
    scenario: Scenario, *, seed: int = 0, time_limit_s: float | None = None, speed_reduction: bool = True
) -> PlanResult:
    """Plan for all the ships together. With no clean plan, this is the safest found, and is not `acceptable`.

    The same scenario and seed give the same plan, unless the time limit cuts the search short.
    """
    return solve(scenario, seed, time_limit_s, speed_reduction)[1]


def solve(scenario: Scenario, seed: int, time_limit_s: float | None, speed_reduction: bool) -> tuple[Plan, PlanResult]:
    """Plan a scenario, and give the plan both on the plane and in the users' units."""
    warm_up()
    began = time.perf_counter()
    situation = scenario.situation()
    if not speed_reduction:
        situation = replace(situation, settings=replace(situation.settings, speed_steps=()))
    left_s = None if time_limit_s is None else max(0.0, time_limit_s - (time.perf_counter() - began))
    found = planner.plan(situation, scenario.waters, seed, left_s)
    return found, PlanResult.of(scenario.name, found, scenario.waters.plane, time.perf_counter() - began)
