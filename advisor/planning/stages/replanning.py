"""Planning again round what is still wrong with a draft: by course, then by speed, and at last for safety alone."""

import time
from collections.abc import Callable, Sequence

from advisor.planning.analysis import NEAR
from advisor.planning.stages.priority import LARGEST_GROUP
from advisor.planning.stages.working_plan import Snapshot, WorkingPlan
from advisor.planning.waypoints.genome import UNDISTURBED
from advisor.sea.ship import Ship

EFFORT = 10_000  # the trajectories that one stage may try, and for each ship of the knot that has to act:
EFFORT_PER_SHIP = 300
GAIN = 0.02


def effort_budget(working: WorkingPlan, share: float = 1.0, time_share: float = 1.0) -> Callable[[], bool]:
    """Effort is counted and not timed, so that the same seed gives the same plan.

    Under a time limit, a stage also leaves some of the time that is left for the stages after it.
    """
    began = time.monotonic()
    until = began + time_share * (working.search.deadline - began)
    acting = sum(genome != UNDISTURBED for genome in working.current.genomes.values())
    most = working.effort + share * (EFFORT + EFFORT_PER_SHIP * acting)
    return lambda: working.effort < most and time.monotonic() < until


def ships_to_replan(working: WorkingPlan) -> list[Ship]:
    """The ships that may act, and are in a violation or lose too much way."""
    names = [name for violation in working.current.violations for name in (violation.ship, violation.other) if name]
    ships = [*(working.ships[name] for name in names), *excess_way_loss(working, working.current)]
    return working.may_act(dict.fromkeys(ships))


def excess_way_loss(working: WorkingPlan, snapshot: Snapshot) -> dict[Ship, float]:
    """With the way that each loses beyond what is economic. Keeping to the scheme is no loss."""
    limit = working.search.settings.economic_way_loss
    over = {ship: passage.way_loss - limit for ship, passage in snapshot.passages.items() if passage.way_loss > limit}
    return {ship: loss for ship, loss in over.items() if not working.constraints(ship).chart_limits.route_breaches}


def group_round(working: WorkingPlan, ship: Ship, attempt: int) -> list[Ship]:
    """At first she is planned alone; then with the ships that she fouls; then also with those that hem her in."""
    group, attempt = [ship], attempt % 3
    if attempt >= 1:
        pairs = [(each.ship, each.other) for each in working.current.violations if ship.id in (each.ship, each.other)]
        group += [working.ships[name] for pair in pairs for name in pair if name]
    if attempt >= 2:
        passages, approach = working.current.passages, working.analysis.approach
        acting = [other for other in working.near[ship] if passages[other].manoeuvres]
        closeness = {
            other: min(
                approach(ship, own, other, passages[other].track).factor for own in (ship.track, passages[ship].track)
            )
            for other in acting
        }
        group += [other for other in sorted(acting, key=closeness.__getitem__) if closeness[other] < 2 * NEAR]
    return working.may_act(dict.fromkeys(group))[:LARGEST_GROUP]


def replan_for_gain(working: WorkingPlan, group: Sequence[Ship], afresh: bool = True) -> bool:
    """Plan a group again, and keep the result unless it is worse."""
    before = working.current
    (working.restart if afresh else working.replan)(group)
    gain = badness(working, before) - badness(working, working.validate())
    if gain < -GAIN and working.current.violations:
        working.current = before
    return gain > GAIN


def badness(working: WorkingPlan, snapshot: Snapshot) -> float:
    return (
        snapshot.hazard
        + snapshot.broken_rules / 2
        + sum(1.5 * GAIN + loss / 10 for loss in excess_way_loss(working, snapshot).values())
    )


def speed_steps(working: WorkingPlan) -> tuple[float, ...]:
    return tuple(sorted(working.search.settings.speed_steps, reverse=True))
