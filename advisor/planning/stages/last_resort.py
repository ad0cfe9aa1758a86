"""Makes a plan as safe as it can be when no clean one has been found, even if that breaks rules."""

from collections.abc import Sequence

from advisor.planning.constraints import AMPLE_TIME_S
from advisor.planning.stages.replanning import (
    effort_budget,
    group_round,
    ships_to_replan,
)
from advisor.planning.stages.working_plan import WorkingPlan
from advisor.planning.waypoints.rating import Objective
from advisor.sea.ship import Ship

WORTH_IT = 0.6  # a stand-on ship is moved only if that brings the collision risk down to this share
IN_EXTREMIS = 0.5  # Rule 17(b): under this approach factor, the give-way ship's action alone is not enough


def find_the_safest(working: WorkingPlan) -> None:
    """Plan the ships in danger again for the widest closest passing, before the rules.

    Where a near collision is still to come soon, the stand-on ship is moved as well: Rule 17(b).
    """
    has_effort = effort_budget(working, share=0.5)
    done: set[Ship] = set()
    for ship in ships_to_replan(working):
        if ship not in done and (has_effort() or not done):
            group = group_round(working, ship, 1)
            done.update(group)
            if _has_hazard(working, group):
                _keep_if_safer(working, group, in_extremis=False)
    for violation in working.current.violations:
        soon = violation.time_s < working.search.settings.decision_time_s + AMPLE_TIME_S
        if (
            soon
            and violation.other
            and violation.approach_factor is not None
            and violation.approach_factor < IN_EXTREMIS
        ):
            pair = [working.ships[violation.ship], working.ships[violation.other]]
            if has_effort() and all(ship.takes_advice for ship in pair) and len(working.may_act(pair)) < len(pair):
                _keep_if_safer(working, pair, in_extremis=True)


def _has_hazard(working: WorkingPlan, group: Sequence[Ship]) -> bool:
    """Whether any ship of a group is in a violation of a domain or an obstacle."""
    names = {ship.id for ship in group}
    return any(each.kind != "rule" and {each.ship, each.other} & names for each in working.current.violations)


def _keep_if_safer(working: WorkingPlan, group: Sequence[Ship], in_extremis: bool) -> None:
    """Plan a group for safety alone, and undo that unless it is safer. `in_extremis` lets a stand-on ship act."""
    before = working.current
    working.replan(group, objective=Objective.SAFE)
    if working.validate(in_extremis).collision_risk > before.collision_risk * (WORTH_IT if in_extremis else 1.0):
        working.current = before
