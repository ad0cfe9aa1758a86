"""The last resort, when the search leaves a ship in danger: a few plain, bold actions, begun at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from advisor.advice.progress import rest_of
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.plan import Passage, Plan, Violation
from advisor.planning.situation import Situation
from advisor.rules.scheme import Tolerance, breaches
from advisor.sea.geometry import Side, turned
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

HELD_S = 180.0
REJOINS_AFTER_S = 600.0


def evasions(plan: Plan, ship: Ship, situation: Situation, waters: Waters) -> Iterator[Plan]:
    """The plan with each of one ship's evasions in turn. Only the side is lawful for certain, and each says so."""
    settings, outlines = situation.settings, outlines_of(waters, situation.settings.clearance_m)
    tolerance = Tolerance(settings.crossing_tolerance_deg)
    on_route = {breach.offence for breach in breaches(ship.track, outlines, tolerance)}
    kept = [each for each in plan.violations if each.ship != ship.id]
    kept.append(Violation(ship.id, "rule", "takes emergency action, which may depart from the rules", 0.0, "2(b)"))
    for trajectory in _trajectories(ship, situation):
        track = ship.sail(trajectory)
        found = [
            Violation.of_breach(ship, track, breach)
            for breach in breaches(track, outlines, tolerance)
            if breach.offence not in on_route
        ]
        passages = plan.passages | {ship.id: Passage(ship, trajectory, track, 0.0)}
        yield replace(plan, passages=passages, violations=(*kept, *found))


def _trajectories(ship: Ship, situation: Situation) -> Iterator[Trajectory]:
    settings = situation.settings
    least, most = settings.min_alteration_deg, settings.max_alteration_deg
    angles = [sign * angle for sign in _signs(ship, situation) for angle in (least, (least + most) / 2, most)]
    rejoins_s = min(HELD_S + REJOINS_AFTER_S, ship.track.duration_s - 1)
    onward = rest_of(ship.route, ship.track, ship.turn_radius_m, rejoins_s).points
    for share in (1.0, *sorted(settings.speed_steps)[:1]):
        for angle in angles if share == 1 else (0.0, *angles):
            lead_m = wheel_over(ship.turn_radius_m, angle) + 1
            corner = ship.position + ship.heading * lead_m
            out = corner + turned(ship.heading, angle) * (2 * lead_m + HELD_S * ship.speed)
            speeds = np.full(3 + len(onward), ship.speed)
            speeds[1:3] *= share
            yield Trajectory(np.array([ship.position, corner, out, *onward]), speeds)


def _signs(ship: Ship, situation: Situation) -> list[int]:
    sides = situation.sides.get(ship.id, Side.EITHER)
    if sides is Side.EITHER:
        for (own, _), role in situation.roles.items():
            sides &= role.turns if own == ship.id else Side.EITHER
    return [sign for sign, side in ((1, Side.STARBOARD), (-1, Side.PORT)) if (sides or Side.STARBOARD) & side]
