"""Repairs the violations that the priority groups have left: by course first, and then by speed reduction."""

from advisor.planning.stages.replanning import (
    effort_budget,
    group_round,
    replan_for_gain,
    ships_to_replan,
    speed_steps,
)
from advisor.planning.stages.working_plan import WorkingPlan
from advisor.sea.ship import Ship

ATTEMPTS = 5  # fresh searches for one ship that may bring no gain before she is given up


def repair_by_course(working: WorkingPlan) -> None:
    """Search afresh, in ever wider groups, for each ship that is in a violation or loses too much way."""
    has_effort = effort_budget(working, time_share=0.4)
    failures: dict[Ship, int] = {}
    while has_effort() and (ships := [ship for ship in ships_to_replan(working) if failures.get(ship, 0) < ATTEMPTS]):
        ship = min(ships, key=lambda each: failures.get(each, 0))
        group = group_round(working, ship, failures.get(ship, 0))
        if not replan_for_gain(working, group):
            for each in {ship, *group}:
                failures[each] = failures.get(each, 0) + 1


def repair_by_speed(working: WorkingPlan) -> None:
    """Repair what course alone could not: let ships slow down, and then change who is planned first."""
    _slow_down_in_turn(working)
    _rip_up_and_replan(working)


def _rip_up_and_replan(working: WorkingPlan) -> None:
    """Plan a ship that is still in a violation as if a neighbour had not yet manoeuvred, and then that neighbour.

    In a crowd, a manoeuvre that was planned early can take the only gap that a later ship has.
    """
    has_effort = effort_budget(working, share=2.0)
    for ship in ships_to_replan(working):
        threats, passages = working.constraints(ship).threats, working.current.passages
        met = [threat.other for threat in threats if passages[threat.other].manoeuvres]
        for other in dict.fromkeys([*met, *group_round(working, ship, 2)[1:]]):
            before = working.current
            if has_effort() and any(ship.id in (each.ship, each.other) for each in before.violations):
                working.replan([ship], waiting=[other])
                working.restart([other])
                if working.validate().violations:
                    replan_for_gain(working, [other, ship], afresh=False)
                if len(working.current.violations) >= len(before.violations):
                    working.current = before


def _slow_down_in_turn(working: WorkingPlan) -> None:
    """Run the paper's speed-reduction loop: allow the least fit ship her next speed step, and plan her again.

    When her last step is not enough, the next ship is allowed one.
    """
    steps = speed_steps(working)
    has_effort = effort_budget(working, time_share=0.8)
    failures: dict[Ship, int] = {}
    while steps and has_effort() and (ships := ships_to_replan(working)):
        fresh = [ship for ship in ships if working.steps.get(ship, ()) != steps]
        again = [ship for ship in ships if failures.get(ship, 0) < (ATTEMPTS if working.current.violations else 1)]
        if fresh:
            ship = min(fresh, key=working.fitness(fresh).__getitem__)
            working.steps[ship] = steps[: len(working.steps.get(ship, ())) + 1]
            replan_for_gain(working, group_round(working, ship, 1), afresh=False)
        elif again:
            ship = min(again, key=lambda each: failures.get(each, 0))
            if not replan_for_gain(working, group_round(working, ship, failures.get(ship, 0))):
                failures[ship] = failures.get(ship, 0) + 1
        else:
            return
