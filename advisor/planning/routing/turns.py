"""Lays out turns that a ship can make: from her course onto a route, and round corners too sharp for one alteration."""

import cmath
import math

from advisor.sea.geometry import Side, angle_between, turned, unit
from advisor.sea.sailing import wheel_over

WIDER = 1.05  # turns are laid out on a circle this many times her own, so that each has room on its legs
DEAD_AHEAD_DEG = 0.2  # a target this near her heading needs no turn


def is_dead_ahead(start: complex, heading: complex, target: complex) -> bool:
    return abs(angle_between(heading, target - start)) < DEAD_AHEAD_DEG


def lead_in(start: complex, heading: complex, target: complex, radius: float, max_turn_deg: float) -> list[complex]:
    """The waypoints that bring her from her present course to head for a target, the shorter way round."""
    paths = (turn_towards(start, heading, target, radius, max_turn_deg, side) for side in (Side.STARBOARD, Side.PORT))
    return min((path for path in paths if path is not None), key=len)


def turn_towards(
    start: complex, heading: complex, target: complex, radius: float, max_turn_deg: float, side: Side
) -> list[complex] | None:
    """The waypoints of a turn that begins at `start`; None if the target is inside the turning circle."""
    if is_dead_ahead(start, heading, target):
        return []
    seen = (target - start) / heading  # ahead + 1j * to port
    sign, circle = (1 if side is Side.STARBOARD else -1), WIDER * radius
    from_centre = complex(seen.real, -sign * seen.imag - circle)
    if abs(from_centre) < circle:
        return None
    turn_deg = math.degrees(cmath.phase(from_centre) + math.asin(circle / abs(from_centre))) % 360
    return _arc(start, heading, sign * turn_deg, circle, max_turn_deg)


def round_corner(before: complex, corner: complex, after: complex, radius: float, max_turn_deg: float) -> list[complex]:
    """The waypoints that stand for one corner: itself, unless it turns by more than the maximum."""
    turn_deg, heading = angle_between(corner - before, after - corner), unit(corner - before)
    if abs(turn_deg) <= max_turn_deg:
        return [corner]
    return _arc(
        corner - heading * wheel_over(WIDER * radius, turn_deg), heading, turn_deg, WIDER * radius, max_turn_deg
    )


def _arc(start: complex, heading: complex, turn_deg: float, radius: float, max_turn_deg: float) -> list[complex]:
    """The waypoints of the fewest equal alterations, each within the maximum, that follow an arc."""
    count = max(1, math.ceil(abs(turn_deg) / max_turn_deg))
    lead = wheel_over(radius, turn_deg / count)
    waypoints = [start + heading * lead]
    for k in range(1, count):
        waypoints.append(waypoints[-1] + 2 * lead * turned(heading, k * turn_deg / count))
    return waypoints
