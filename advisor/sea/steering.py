"""Turns helm and engine orders into a timed track, by the motion model of live advice: a slow hull in a current.

She runs on for most of a length before she begins to swing, turns on a circle of three lengths, loses way in the turn,
and nears a new speed ever more slowly. With no course ordered she follows her route, and slants back if she is off it.
"""

import math

from advisor.sea.compiled import Record, Table, routine, table
from advisor.sea.geometry import Points, ahead_of, angle_between, starboard_of, turned, unit
from advisor.sea.sailing import turn_at, wheel_over
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS

# With the turning circle these give an advance of 3.9 lengths, where IMO MSC.137(76) allows a ship at most 4.5.
RUNS_ON_IN_LENGTHS = 0.9
SPEED_LAG_S_PER_M = 2.5  # times her length: the time in which she makes 63% of a change of speed
SLUGGISH_S = 180.0  # a crew this late with an order is taken to be gentle with the engine too, and to need twice that
WAY_LOST_PER_DEG = 0.0015  # the share of her speed that she loses for each degree of a turn
RETURN_DEG = 25.0  # she slants back to her route at this angle
ON_ROUTE_M = 40.0  # this near her route, she no longer slants back to it
# The most of a turn that is sailed as one straight step; how near a course is steady on it, in degrees; and how near a
# speed is at it, in metres a second.
CHORD_DEG, STEADY_DEG, SAME_SPEED = 20.0, 0.5, 0.1
SLOWEST = 0.3  # metres a second: she is never quite dead in the water
MOST_FIXES = 72  # the room for one track. When it is used up she goes straight on

# Courses and speeds are over the ground. A `course` of 0 or a `speed` under 0 is no change.
ORDER = table(time=float, course=complex, speed=float)
# `turning` is 1 or -1 while she swings to starboard or port. `steering` and `ordered_speed` are the orders in force,
# as in ORDER, and `passage_speed` is her own speed through the water.
HELM = {
    **dict.fromkeys(("position", "course", "current", "steering"), complex),
    **dict.fromkeys(("speed", "ordered_speed", "passage_speed", "length_m", "turning"), float),
}


@routine
def heading_for(course: complex, speed: float, current: complex) -> complex:
    """The heading that makes good a course in a current, at this speed over the ground."""
    return unit(course * max(speed, 2 * abs(starboard_of(course, current)), ahead_of(course, current) + 1) - current)


@routine
def run_to_wheel_over(route: Points, leg: int, position: complex, course: complex, length_m: float) -> float:
    """How far she has to go until the helm must go over for the bend at the end of a leg; infinite if there is none."""
    if leg + 2 >= len(route):
        return math.inf
    corner = route[leg + 1]
    mean = unit(unit(corner - route[leg]) + unit(route[leg + 2] - corner))
    lead_m = length_m * (RUNS_ON_IN_LENGTHS + wheel_over(TURN_RADIUS_IN_LENGTHS, turn_at(route, leg + 1)))
    return ahead_of(mean, corner - position) / max(ahead_of(mean, course), 0.3) - lead_m


@routine
def leg_at(route: Points, leg: int, position: complex, course: complex, length_m: float) -> int:
    """The leg of a route that she is on or abreast of, being no earlier than `leg`."""
    while run_to_wheel_over(route, leg, position, course, length_m) <= 1.0:
        leg += 1
    return leg


@routine
def _along_route(route: Points, leg: int, position: complex, course: complex, length_m: float) -> tuple[complex, float]:
    """The course that follows her route, and for how far it does."""
    along, run_m = unit(route[leg + 1] - route[leg]), run_to_wheel_over(route, leg, position, course, length_m)
    off_m, sine = starboard_of(along, position - route[leg]), math.sin(math.radians(RETURN_DEG))
    lead_m = length_m * (RUNS_ON_IN_LENGTHS + wheel_over(TURN_RADIUS_IN_LENGTHS, RETURN_DEG))
    slant_m = (abs(off_m) - max(ON_ROUTE_M, lead_m * sine)) / sine
    if slant_m <= 1.0:
        return along, run_m
    return turned(along, -math.copysign(RETURN_DEG, off_m)), min(run_m, slant_m)


@routine
def sail_orders(
    fixes: Table, ship: Record, route: Points, orders: Table, late_s: float, resume_s: float, until_s: float
) -> int:
    """Sail a ship by her orders from time 0 to `until_s`, write her track into `fixes`, and give how many there are.

    She carries out each order `late_s` after its time, and goes back to her route and her own speed at `resume_s`.
    """
    position, course, current, length_m = ship["position"], ship["course"], ship["current"], ship["length_m"]
    steering, ordered, turning = ship["steering"], ship["ordered_speed"], ship["turning"]
    through_water = ship["speed"] - ahead_of(course, current)
    lag_s = SPEED_LAG_S_PER_M * length_m * (1 + late_s / SLUGGISH_S)
    time, run, runs_on_m, count, done, leg = 0.0, 0.0, 0.0, 0, 0, 0
    while True:
        speed = max(through_water + ahead_of(course, current), SLOWEST)
        fix, count = fixes[count], count + 1
        fix["time"], fix["position"], fix["run"] = time, position, run
        fix["heading"] = heading_for(course, speed, current)
        if time >= until_s and count > 1:
            return count
        while done < len(orders) and orders[done]["time"] + late_s <= time + 0.01:
            steering = orders[done]["course"] if orders[done]["course"] != 0 else steering
            ordered = orders[done]["speed"] if orders[done]["speed"] >= 0 else ordered
            done += 1
        step_s = max(min(until_s, orders[done]["time"] + late_s if done < len(orders) else until_s) - time, 0.01)
        if time + 0.01 >= resume_s:
            steering, ordered = 0j, -1.0
        else:
            step_s = min(step_s, resume_s - time)
        wanted, straight_m = steering, math.inf
        if steering == 0:
            leg = leg_at(route, leg, position, course, length_m)
            wanted, straight_m = _along_route(route, leg, position, course, length_m)
        angle, swing_deg = angle_between(course, wanted), 0.0
        side = math.copysign(1.0, angle) if abs(angle) > STEADY_DEG else 0.0
        if side != turning:
            turning, runs_on_m = side, RUNS_ON_IN_LENGTHS * length_m * abs(side)
        aim = ship["passage_speed"] if ordered < 0 else max(ordered - ahead_of(course, current), 0.0)
        if abs(aim - through_water) > SAME_SPEED:
            step_s = min(step_s, lag_s * 0.7)
        if count == len(fixes) - 1:  # no room for more: she goes straight on
            step_s = max(until_s - time, 0.01)
        elif runs_on_m > 1.0:
            step_s = min(step_s, runs_on_m / speed)
            runs_on_m -= step_s * speed
        elif side:
            rate = math.degrees(max(through_water, SLOWEST) / (TURN_RADIUS_IN_LENGTHS * length_m))
            step_s = min(step_s, min(abs(angle), CHORD_DEG) / rate)
            swing_deg = side * rate * step_s
        else:
            step_s = min(step_s, max(straight_m / speed, 2.0))
        lags = step_s / lag_s
        left = math.exp(-lags)
        mean_speed = aim + (through_water - aim) * (1 - left) / lags
        chord = turned(course, swing_deg / 2) if swing_deg else course
        step_m = max(mean_speed + ahead_of(chord, current), SLOWEST) * step_s
        position, run, time = position + chord * step_m, run + step_m, time + step_s
        course = turned(course, swing_deg) if swing_deg else course
        through_water = (aim + (through_water - aim) * left) * (1 - WAY_LOST_PER_DEG * abs(swing_deg))
