"""Planning again round what is still wrong with a draft: by course, then by speed, and at last for safety alone."""

from advisor.planning.stages.replanning import (
    effort_budget,
    group_round,
    replan_for_gain,
    ships_to_replan,
    speed_steps,
)
from advisor.planning.stages.working_plan import WorkingPlan
from advisor.sea.ship import Ship

ATTEMPTS = 5  # fresh searches for one ship's trouble, while none of them brings a gain


def repair_by_course(working: WorkingPlan) -> None:
    has_effort = effort_budget(working, time_share=0.4)
    failures: dict[Ship, int] = {}
    while has_effort() and (ships := [ship for ship in ships_to_replan(working) if failures.get(ship, 0) < ATTEMPTS]):
        ship = min(ships, key=lambda each: failures.get(each, 0))
        group = group_round(working, ship, failures.get(ship, 0))
        if not replan_for_gain(working, group):
            for each in {ship, *group}:
                failures[each] = failures.get(each, 0) + 1


def repair_by_speed(working: WorkingPlan) -> None:
    """Mend what course alone could not by letting ships slow down, and then by changing who is planned first."""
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
    """The worst-rated ship takes the next step down. Where her last is not enough, the next ship does."""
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
