"""Shortens the manoeuvres of a clean plan, and keeps it clean."""

from collections import Counter

from advisor.chart.pieces import line_through
from advisor.planning.stages.priority import LARGEST_GROUP
from advisor.planning.stages.replanning import (
    badness,
    effort_budget,
    excess_way_loss,
    group_round,
    replan_for_gain,
    speed_steps,
)
from advisor.planning.stages.working_plan import Snapshot, WorkingPlan
from advisor.planning.waypoints.rating import Objective
from advisor.sea.ship import Ship
from advisor.sea.units import NM

COSTLY = 0.03  # a ship that loses more than this share of her way gets a fresh search

# For other ways round an obstacle, or through a crowd.
OBSTACLE_NEAR_M = NM  # from a track: about the widest that a manoeuvre swings
WORTH_ANOTHER_WAY = 0.005  # of one ship's way: three times what the least lawful dog-leg loses on a passage of 10 NM
OTHER_WAYS = (1, 2, 1)  # the fresh searches for one ship, by how many ships each plans: her, and one that hems her in


def share_the_burden(working: WorkingPlan) -> None:
    """Give a short track to each ship that goes uneconomically far round, if other ships can make room for it."""
    has_effort = effort_budget(working, share=0.3)
    for ship in excess_way_loss(working, working.current):
        if has_effort() and any(other.takes_advice for other in working.near[ship]):
            before = working.current
            working.replan([ship], objective=Objective.SHORT)
            for other in group_round(working, ship, 1)[1:] if working.validate().violations else ():
                working.steps[other] = speed_steps(working)
                if working.current.violations:
                    replan_for_gain(working, [other], afresh=False)
                if working.current.violations:
                    replan_for_gain(working, [other, ship], afresh=False)
            if working.current.violations or badness(working, working.current) > badness(working, before):
                working.current = before


def economise(working: WorkingPlan) -> None:
    """Search again for each manoeuvring ship, the costliest first, now that all the other tracks are known.

    A ship that was planned early kept clear of routes that other ships have since left.
    """
    has_effort = effort_budget(working, share=0.4)
    for first in sorted(working.current.passages.values(), key=lambda passage: -passage.way_loss):
        before, ship = working.current, first.ship
        if before.passages[ship].way_loss > COSTLY and has_effort():
            if _may_slow_too(working, ship):
                working.steps[ship] = speed_steps(working)
            working.restart([ship])
            if working.current.passages[ship].way_loss > COSTLY and has_effort():
                working.replan(group_round(working, ship, 2)[:2])
        elif before.passages[ship].manoeuvres and not working.search.out_of_time:
            working.refine(ship)
        if working.current.genomes != before.genomes and working.validate().violations:
            working.current = before


def try_other_ways_round(working: WorkingPlan) -> None:
    """Search again for ships that manoeuvre near an obstacle or in a crowd, and keep each result that loses less way.

    Either splits the possible tracks into families: inside or outside, this gap or the next. One search settles on a
    family early, and often not on the best. It is a crowd when more ships manoeuvre than one search can hold.
    """
    if len(_costliest_first(working.current)) <= LARGEST_GROUP and not _manoeuvres_near_an_obstacle(working):
        return
    has_effort, tries = effort_budget(working), Counter[Ship]()
    while has_effort() and (ship := _most_to_gain(working.current, tries)):
        before = working.current
        working.restart(group_round(working, ship, 2)[: OTHER_WAYS[tries[ship]]])
        _keep_if_shorter(working, before)
        tries[ship] += 1
    for ship in _costliest_first(working.current):
        if working.current.passages[ship].manoeuvres and not working.search.out_of_time:
            before = working.current
            working.refine(ship)
            _keep_if_shorter(working, before)


def _most_to_gain(snapshot: Snapshot, tries: Counter[Ship]) -> Ship | None:
    """The ship whose next fresh search promises most: she loses much way, and has had few. None if none is worth it."""
    promise = {
        ship: passage.way_loss / (1 + tries[ship])
        for ship, passage in snapshot.passages.items()
        if passage.way_loss > WORTH_ANOTHER_WAY and tries[ship] < len(OTHER_WAYS)
    }
    return max(promise, key=promise.__getitem__, default=None)


def _may_slow_too(working: WorkingPlan, ship: Ship) -> bool:
    """Whether to let a ship slow: she already does, or another does and she loses over half the economic way.

    Once course alone has failed the cluster, there is no need to send her so far round.
    """
    passage, half = working.current.passages[ship], working.search.settings.economic_way_loss / 2
    return passage.trajectory.slows or (working.current.slows and passage.way_loss > half)


def _manoeuvres_near_an_obstacle(working: WorkingPlan) -> bool:
    obstacles = working.analysis.waters.obstacles()
    tracks = (passage.track for passage in working.current.passages.values() if passage.manoeuvres)
    return bool(obstacles) and any(obstacles.dwithin(line_through(track.points), OBSTACLE_NEAR_M) for track in tracks)


def _costliest_first(snapshot: Snapshot) -> list[Ship]:
    """The ships that manoeuvre, from the one that loses most way to the one that loses least."""
    acting = (passage for passage in snapshot.passages.values() if passage.manoeuvres)
    return [passage.ship for passage in sorted(acting, key=lambda passage: -passage.way_loss)]


def _keep_if_shorter(working: WorkingPlan, before: Snapshot) -> None:
    """Go back to an earlier snapshot, unless the present plan is clean and loses less way without a new slowing."""
    current = working.validate()
    lost_now, lost_before = (sum(passage.way_loss for passage in each.passages.values()) for each in (current, before))
    if current.violations or lost_now >= lost_before or current.slows > before.slows:
        working.current = before
