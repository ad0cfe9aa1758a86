"""A situation in, a plan out."""

import math
import time
from random import Random

import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.planning.draft import Draft
from advisor.planning.evolution import Search
from advisor.planning.lookout import Lookout
from advisor.planning.mending import (
    economise,
    make_the_best_of,
    mend_by_course,
    mend_by_speed,
    share_the_burden,
    try_other_ways_round,
)
from advisor.planning.plan import Plan
from advisor.planning.priority import groups, knots
from advisor.planning.situation import Settings, Situation
from advisor.planning.verdict import violations_of
from advisor.sea.collector import collector_paused
from advisor.sea.domain import domain_of
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

ROOM_SHARE = 0.3  # of her route's length: a manoeuvre that took her farther from it would be no use to her


@collector_paused()
def plan(situation: Situation, waters: Waters, seed: int = 0, time_limit_s: float | None = None) -> Plan:
    """The same situation and seed give the same plan, unless the time limit cuts the search short."""
    deadline = math.inf if time_limit_s is None else time.monotonic() + time_limit_s
    lookout = Lookout(situation, waters)
    room_m = {ship: ROOM_SHARE * ship.track.length_m for ship in situation.ships if ship.takes_advice}
    near = lookout.neighbours({ship: ship.track for ship in situation.ships}, room_m)
    passages = {}
    for knot in knots(near):
        draft = Draft({ship: near[ship] for ship in knot}, lookout, Search(situation.settings, Random(seed), deadline))
        _untangle(draft)
        passages.update({passage.ship: passage for passage in draft.passages()})
    sailed = lookout.neighbours({ship: passages[ship].track for ship in situation.ships}, {})
    violations = violations_of(
        lookout, passages, {ship: list(dict.fromkeys(near[ship] + sailed[ship])) for ship in near}
    )
    return Plan({ship.id: passages[ship] for ship in situation.ships}, tuple(violations))


def _untangle(draft: Draft) -> None:
    duties = [draft.duty(ship) for ship in draft.near if ship.takes_advice]
    waiting = {duty.ship: duty for duty in duties if duty.must_act}
    turns = list(groups(list(waiting.values()), draft.lookout.waters))
    for group in turns:
        for ship in group:
            del waiting[ship]
        draft.replan(group, waiting)
    draft.judge()
    mend_by_course(draft)
    mend_by_speed(draft)
    if draft.now.violations:
        make_the_best_of(draft)
        return
    share_the_burden(draft)
    if len(turns) > 1 or draft.steps:
        economise(draft)
    try_other_ways_round(draft)


def warm_up() -> None:
    """Compile the inner loops, or load them from the cache, so that the first real plan does not wait for that."""
    lane = Part(Kind.LANE, shapely.box(-0.05, 0.01, 0.05, 0.02), direction_deg=90.0)
    waters, settings = Waters(Chart(parts=(lane,))), Settings(population=2, generations=1, speed_steps=())
    ships = tuple(
        Ship(name, Trajectory.at_speed([-4000 * heading, 4000 * heading], 5.0), heading, 100.0, domain_of(100.0), 300.0)
        for name, heading in (("east", 1 + 0j), ("north", 1j))
    )
    plan(Situation(ships, settings), waters, time_limit_s=0.0)
