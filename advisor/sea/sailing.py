"""Turns waypoints into a timed track, by the motion model of `plan`: straight legs, arcs, and steady changes of speed.

A trajectory is sailed into fixes, between which the ship moves evenly in a straight line. A long leg is two fixes, so
the cost of a track follows the number of its turns and not its length.
"""

import math

import numpy as np

from advisor.sea.compiled import Table, kernel, routine, table
from advisor.sea.geometry import Floats, Points, angle_between, length, turned, unit

FIX = table(time=float, position=complex, heading=complex, run=float)  # `run` is the distance sailed

CHORD_DEG = 10.0  # a chord of this much arc strays from it by 0.4% of the radius
RAMP_PIECES = 12  # a change of speed is sailed in this many even pieces
SAME_SPEED = 1e-6  # metres a second: a smaller piece of a ramp could be lost in rounding, and it would never end
FIXES_PER_WAYPOINT = int(180 / CHORD_DEG) + RAMP_PIECES + 3  # the most that one leg and its turn can need


@routine
def wheel_over(radius: float, turn_deg: float) -> float:
    """How far before a waypoint its turn begins, on a circle of this radius."""
    return radius * math.tan(math.radians(min(abs(turn_deg), 179.0)) / 2)


@routine
def turn_at(points: Points | list[complex], k: int) -> float:
    """The turn at waypoint k, in degrees to starboard; 0 at the first and the last."""
    if k <= 0 or k >= len(points) - 1:
        return 0.0
    return angle_between(points[k] - points[k - 1], points[k + 1] - points[k])


@routine
def _add_fix(fixes: Table, count: int, position: complex, heading: complex, distance: float, seconds: float) -> int:
    fix, last = fixes[count], fixes[count - 1]
    fix["position"], fix["heading"] = position, heading
    fix["run"], fix["time"] = last["run"] + distance, last["time"] + seconds
    return count + 1


@routine
def _run_to(
    fixes: Table, count: int, to: complex, heading: complex, speed: float, ordered: float, rate: float, piece: float
) -> tuple[int, float]:
    """Go straight to a point, nearing the ordered speed by `piece` at a time. Gives the new count and speed."""
    span = to - fixes[count - 1]["position"]
    left, along = length(span), unit(span)
    while speed != ordered and left > 0:
        after = ordered if abs(ordered - speed) <= piece + SAME_SPEED else speed + math.copysign(piece, ordered - speed)
        distance = abs(after**2 - speed**2) / (2 * rate)
        if distance >= left:
            after = math.sqrt(speed**2 + math.copysign(2 * rate * left, ordered - speed))
            return _add_fix(fixes, count, to, heading, left, 2 * left / (speed + after)), after
        left -= distance
        count = _add_fix(fixes, count, to - along * left, along, distance, abs(after - speed) / rate)
        speed = after
    if left > 0:
        count = _add_fix(fixes, count, to, heading, left, left / speed)
    return count, speed


@routine
def sail_into(fixes: Table, waypoint_times: Floats, points: Points, speeds: Floats, radius: float, rate: float) -> int:
    """Write the track's fixes, and when she passes each waypoint. Gives the number of fixes.

    A turn that has no room on its legs is sailed tighter, so that any waypoints give a continuous track.
    """
    heading, speed = unit(points[1] - points[0]), speeds[0]
    ordered, piece, count = speed, 0.0, len(points[:1])
    fixes[0]["time"], fixes[0]["run"], fixes[0]["position"], fixes[0]["heading"] = 0.0, 0.0, points[0], heading
    waypoint_times[0] = 0.0
    for k in range(1, len(points)):
        turn, lead = turn_at(points, k), 0.0
        if turn != 0:
            room = min(length(points[k] - fixes[count - 1]["position"]), length(points[k + 1] - points[k]))
            lead = min(wheel_over(radius, turn), room)
        position = points[k] - heading * lead
        chords = 2 * math.ceil(abs(turn) / (2 * CHORD_DEG)) if lead > 0.01 else 0
        half_step = turned(1 + 0j, turn / (2 * max(chords, 1)))
        chord = 2 * abs(half_step.imag) * lead / wheel_over(1.0, turn) if chords else 0.0
        for step in range(chords + 1):
            if step:
                position += chord * heading * half_step
                heading *= half_step * half_step
            count, speed = _run_to(fixes, count, position, heading, speed, ordered, rate, piece)
            if 2 * step == chords:
                waypoint_times[k] = fixes[count - 1]["time"]
                if speeds[k] != ordered:
                    ordered, piece = speeds[k], abs(speeds[k] - speed) / RAMP_PIECES
        if k < len(points) - 1:
            heading = unit(points[k + 1] - points[k])
    return count


@kernel
def _sail(fixes: Table, waypoint_times: Floats, points: Points, speeds: Floats, radius: float, rate: float) -> int:
    return sail_into(fixes, waypoint_times, points, speeds, radius, rate)


def sail(points: Points, speeds: Floats, radius: float, rate: float) -> tuple[Table, Floats]:
    """Sail waypoints, and give the fixes and the time at each waypoint.

    `radius` is of her turns, in metres, and `rate` is how fast she changes speed, in metres a second each second.
    """
    fixes, times = np.empty(len(points) * FIXES_PER_WAYPOINT, FIX), np.empty(len(points))
    orders = np.array(points, np.complex128), np.array(speeds, float)
    return fixes[: _sail(fixes, times, *orders, float(radius), float(rate))].copy(), times
