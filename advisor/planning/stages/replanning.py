"""Provides what the stages share: a budget of effort, the choice of ships to plan again, and a score of the result."""

import time
from collections.abc import Callable, Sequence

from advisor.planning.analysis import NEAR
from advisor.planning.stages.priority import LARGEST_GROUP
from advisor.planning.stages.working_plan import Snapshot, WorkingPlan
from advisor.planning.waypoints.genome import UNDISTURBED
from advisor.sea.ship import Ship

EFFORT = 10_000  # the trajectories that one stage may try
EFFORT_PER_SHIP = 300  # and so many more for each ship of the cluster that manoeuvres
GAIN = 0.02  # the least change in `badness` that counts as better or worse


def effort_budget(working: WorkingPlan, share: float = 1.0, time_share: float = 1.0) -> Callable[[], bool]:
    """Start a stage's budget, and give a function that says whether any of it is left.

    `share` scales the usual effort, which is counted in trajectories and not timed, so that the same seed gives the
    same plan. Under a time limit the stage may use `time_share` of the time left, and leaves the rest to later ones.
    """
    began = time.monotonic()
    until = began + time_share * (working.search.deadline - began)
    acting = sum(genome != UNDISTURBED for genome in working.current.genomes.values())
    most = working.effort + share * (EFFORT + EFFORT_PER_SHIP * acting)
    return lambda: working.effort < most and time.monotonic() < until


def ships_to_replan(working: WorkingPlan) -> list[Ship]:
    """The ships that may act, and that are in a violation or lose more way than is economic."""
    names = [name for violation in working.current.violations for name in (violation.ship, violation.other) if name]
    ships = [*(working.ships[name] for name in names), *excess_way_loss(working, working.current)]
    return working.may_act(dict.fromkeys(ships))


def excess_way_loss(working: WorkingPlan, snapshot: Snapshot) -> dict[Ship, float]:
    """The ships that lose more way than is economic, each with the excess as a share of her route.

    A ship whose route breaks Rule 10 is left out, as keeping to the scheme is no loss.
    """
    limit = working.search.settings.economic_way_loss
    over = {ship: passage.way_loss - limit for ship, passage in snapshot.passages.items() if passage.way_loss > limit}
    return {ship: loss for ship, loss in over.items() if not working.constraints(ship).chart_limits.route_violations}


def group_round(working: WorkingPlan, ship: Ship, attempt: int) -> list[Ship]:
    """Choose the group to plan again with a ship, who comes first in it. It widens with each attempt, in threes.

    At attempt 0 she is alone. At 1 the ships that she has violations with join her, and at 2 also the manoeuvring ships
    that hem her in.
    """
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
    """Plan a group again, and say whether the plan got better. A worse result is undone, unless it is clean."""
    before = working.current
    (working.restart if afresh else working.replan)(group)
    gain = badness(working, before) - badness(working, working.validate())
    if gain < -GAIN and working.current.violations:
        working.current = before
    return gain > GAIN


def badness(working: WorkingPlan, snapshot: Snapshot) -> float:
    """A score of what is wrong with a plan: its hazards, its broken rules, and a little for excess way lost."""
    return (
        snapshot.hazard
        + snapshot.broken_rules / 2
        + sum(1.5 * GAIN + loss / 10 for loss in excess_way_loss(working, snapshot).values())
    )


def speed_steps(working: WorkingPlan) -> tuple[float, ...]:
    """The speed steps of the settings, the mildest first."""
    return tuple(sorted(working.search.settings.speed_steps, reverse=True))
