"""Plans a situation: splits its ships into clusters, and takes each cluster through the stages."""

import math
import time
from random import Random

import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.planning.analysis import Analysis
from advisor.planning.evolution import Search
from advisor.planning.plan import Plan
from advisor.planning.situation import Settings, Situation
from advisor.planning.stages.improvement import economise, share_the_burden, try_other_ways_round
from advisor.planning.stages.last_resort import find_the_safest
from advisor.planning.stages.priority import clusters, groups
from advisor.planning.stages.repair import repair_by_course, repair_by_speed
from advisor.planning.stages.working_plan import WorkingPlan
from advisor.planning.validation import violations_of
from advisor.sea.collector import collector_paused
from advisor.sea.domain import domain_of
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

OFF_ROUTE_SHARE = 0.3  # of her route's length: a manoeuvre that took her farther from it would be no use to her


@collector_paused()
def plan(situation: Situation, waters: Waters, seed: int = 0, time_limit_s: float | None = None) -> Plan:
    """Find a trajectory for every ship. If no clean plan is found, give the safest, with its violations.

    The same situation and seed give the same plan, unless the time limit cuts the search short.
    """
    deadline = math.inf if time_limit_s is None else time.monotonic() + time_limit_s
    analysis = Analysis(situation, waters)
    off_route_m = {ship: OFF_ROUTE_SHARE * ship.track.length_m for ship in situation.ships if ship.takes_advice}
    near = analysis.neighbours({ship: ship.track for ship in situation.ships}, off_route_m)
    passages = {}
    for cluster in clusters(near):
        search = Search(situation.settings, Random(seed), deadline)
        working = WorkingPlan({ship: near[ship] for ship in cluster}, analysis, search)
        _plan_cluster(working)
        passages.update({passage.ship: passage for passage in working.passages()})
    sailed = analysis.neighbours({ship: passages[ship].track for ship in situation.ships}, {})
    to_check = {ship: list(dict.fromkeys(near[ship] + sailed[ship])) for ship in near}
    violations = violations_of(analysis, passages, to_check)
    return Plan({ship.id: passages[ship] for ship in situation.ships}, tuple(violations))


def _plan_cluster(working: WorkingPlan) -> None:
    """Plan the priority groups in turn and repair what is left. Then improve a clean plan, or make the safest one."""
    constraints = [working.constraints(ship) for ship in working.near if ship.takes_advice]
    waiting = {each.ship: each for each in constraints if each.must_act}
    in_order = list(groups(list(waiting.values()), working.analysis.waters))
    for group in in_order:
        for ship in group:
            del waiting[ship]
        working.replan(group, waiting)
    working.validate()
    repair_by_course(working)
    repair_by_speed(working)
    if working.current.violations:
        find_the_safest(working)
        return
    share_the_burden(working)
    if len(in_order) > 1 or working.steps:
        economise(working)
    try_other_ways_round(working)


def warm_up() -> None:
    """Compile the inner loops, or load them from the cache, so that the first real plan does not wait for that."""
    lane = Part(Kind.LANE, shapely.box(-0.05, 0.01, 0.05, 0.02), direction_deg=90.0)
    waters, settings = Waters(Chart(parts=(lane,))), Settings(population=2, generations=1, speed_steps=())
    ships = tuple(
        Ship(name, Trajectory.at_speed([-4000 * heading, 4000 * heading], 5.0), heading, 100.0, domain_of(100.0), 300.0)
        for name, heading in (("east", 1 + 0j), ("north", 1j))
    )
    plan(Situation(ships, settings), waters, time_limit_s=0.0)
