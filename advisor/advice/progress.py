"""Holds a ship's reports against her orders: which she has begun, which are overdue, and what her helm is at now."""

import math
from dataclasses import replace

from advisor.advice.state import Done, Holding, Manoeuvre, Manoeuvring, State
from advisor.planning.live.problem import Helm, Order
from advisor.prediction.forecast import Forecast
from advisor.prediction.motion import MINUTE_S
from advisor.sea.geometry import angle_between
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS
from advisor.sea.steering import RUNS_ON_IN_LENGTHS, SPEED_LAG_S_PER_M
from advisor.sea.units import KNOT

# An order is struck off when she has made this share of its turn, or of its change of speed, and at least so much.
TURN_SHARE, SPEED_SHARE, LEAST_DEG, LEAST_SPEED = 0.6, 0.2, 4.0, 0.4 * KNOT
PLAIN_DEG = 15.0  # a smaller turn cannot be told from her set, so she is neither blamed for it nor timed by it
SEEN_WITHIN_S = 30.0  # beyond the time that her hull needs
TIMED_WITHIN_S = 20.0  # reports farther apart than this do not show how late she was
SLIP_STEP_S = 30.0


def seen(state: State, ship: Forecast | None, helm_s: float, follows: bool) -> State:
    """Take in her newest report: strike off each order that it shows her carrying out, and judge her word by it."""
    advice, trust = state.manoeuvre, state.trust
    if not (advice and ship and ship.is_believed and ship.reported > advice.ship.reported):
        return state.amended(ship=ship) if ship else state
    since_s, advice = ship.reported - advice.ship.reported, replace(advice, ship=ship)
    if ship.reported <= advice.due and not ship.motion.turn_deg_s:
        advice = replace(advice, course_before=ship.course, speed_before=ship.speed)
    has_advice, as_ordered, belied = follows or advice.standing.has_advice, None, trust.belied
    unwinding = state.release and ship.reported < state.release.time + helm_s  # she may yet act on her all-clear
    while advice.orders and not unwinding and (ship.reported >= advice.due or not (has_advice or advice.done.begun)):
        order, (share, plain, _) = advice.orders[0], _shown(advice)
        done, overdue = share >= (TURN_SHARE if order.course else SPEED_SHARE), overdue_at(advice, helm_s)
        if not (done or (ship.reported > overdue and has_advice and not plain)):
            as_ordered = False if ship.reported > overdue else as_ordered
            break
        if order.course:
            state = state._replace(last_turn=(advice.due, angle_between(_ordered_course(advice), order.course)))
            late_s = ship.reported - (order.time if advice.failing else advice.due)
            if plain and done and late_s > 0 and since_s <= TIMED_WITHIN_S:
                turning_s = _seconds_to_turn(ship, abs(angle_between(advice.course_before, ship.course)))
                trust = trust._replace(late_s=max(0.0, late_s - turning_s))
        in_time = advice.made + SEEN_WITHIN_S <= ship.reported <= overdue - advice.slip_s  # sooner, it was by chance
        belied &= not (done and plain and in_time)
        advice = _struck_off(advice, max(ship.reported, advice.due + helm_s * (has_advice and not advice.failing)))
        as_ordered = done or as_ordered
    off_course = advice.done.steering and abs(angle_between(_ordered_course(advice), ship.course)) > 2 * PLAIN_DEG
    as_ordered = False if off_course and _has_settled(advice) and not advice.orders else as_ordered
    advice = advice if as_ordered is None else replace(advice, standing=advice.standing.seen(as_ordered))
    return state._replace(advice=advice, trust=trust._replace(belied=belied or (as_ordered is False and has_advice)))


def overdue_at(advice: Manoeuvre, helm_s: float) -> float:
    """When her next order must show in her track."""
    return advice.due + helm_s + _shown(advice)[2] + SEEN_WITHIN_S if advice.orders else math.inf


def turn_under_way(advice: Manoeuvre) -> Order | None:
    """Her next order, if it is due and she is seen to be swinging towards it."""
    ship, order = advice.ship, advice.orders[0] if advice.orders else None
    if order is None or not order.course or ship.reported < advice.due:
        return None
    to_go_deg = angle_between(ship.course, order.course)
    turned_deg = angle_between(advice.course_before, ship.course) * math.copysign(1, to_go_deg)
    return order if to_go_deg * ship.motion.turn_deg_s > 0 and turned_deg >= LEAST_DEG else None


def _shown(advice: Manoeuvre) -> tuple[float, bool, float]:
    """The share of her next order that she has made, whether it is large enough to tell, and its time to show."""
    ship, (_, course, speed) = advice.ship, advice.orders[0]
    if course:
        turn_deg = angle_between(advice.course_before, course) or LEAST_DEG
        share = 1 - angle_between(ship.course, course) / turn_deg
        begun = share * abs(turn_deg) >= LEAST_DEG or turn_deg * ship.motion.turn_deg_s > 0 or advice.done.steering
        return share, abs(turn_deg) >= PLAIN_DEG, _seconds_to_turn(ship, PLAIN_DEG + abs(turn_deg) * bool(begun))
    change, made = (speed or 0.0) - advice.speed_before or LEAST_SPEED, ship.speed - advice.speed_before
    share = made / change * (abs(made) >= LEAST_SPEED)
    return share, abs(change) >= 7 * LEAST_SPEED, SPEED_LAG_S_PER_M * ship.target.length_m


def slipped(advice: Manoeuvre, now: float) -> Manoeuvre:
    """Put off the orders of a ship that has not answered, or is overdue: she could only begin them now."""
    return replace(advice, slip_s=advice.slip_s + now - advice.due) if now - advice.due >= SLIP_STEP_S else advice


def helm_of(advice: Manoeuvre, now: float) -> Helm:
    """An advised ship's present course, speed and orders in force, for the planner.

    Once she has had the time to steady, what she really makes good counts, and not what she was ordered.
    """
    ship, steering, speed = advice.ship, 0j, -1.0
    if advice.done.steering:
        steering = ship.course if _has_settled(advice) else _ordered_course(advice)
    if advice.done.slowing and advice.done.slowing.speed is not None:
        settled = ship.reported - advice.done.slowing.time > 2 * SPEED_LAG_S_PER_M * ship.target.length_m
        speed = ship.speed if settled and _holds_her_speed(ship) else advice.done.slowing.speed
    position, turning = ship.position_at(now), math.copysign(bool(ship.motion.turn_deg_s), ship.motion.turn_deg_s)
    if advice.done.steering and not _has_settled(advice):
        turning = math.copysign(1, angle_between(ship.course, steering))
    if order := turn_under_way(advice):
        steering, speed = order.course or steering, speed if order.speed is None else order.speed
    size = advice.passage.speed, ship.target.length_m
    return Helm(position, ship.course, advice.passage.current, steering, ship.speed, speed, *size, turning)


def _struck_off(advice: Manoeuvre, time: float) -> Manoeuvre:
    """Mark her next order as carried out. `time` is the latest at which she can have put the wheel over."""
    (order, *later), (begun, steering, slowing), reported = advice.orders, advice.done, advice.ship.reported
    steering = order._replace(time=time) if order.course else steering
    slowing = slowing if order.speed is None else order._replace(time=reported)
    return advice.becoming(
        Manoeuvring if later else Holding,
        done=Done(begun or reported, steering, slowing),
        course_before=order.course or advice.course_before,
        orders=tuple(each.later(advice.slip_s) for each in later),
        resume_time=advice.resume_time + advice.slip_s,
        slip_s=0.0,
    )


def _ordered_course(advice: Manoeuvre) -> complex:
    return (advice.done.steering and advice.done.steering.course) or advice.course_before


def _has_settled(advice: Manoeuvre) -> bool:
    ship, order = advice.ship, advice.done.steering
    return order is None or ship.reported - order.time > _seconds_to_turn(ship, 30.0) + SEEN_WITHIN_S


def _holds_her_speed(ship: Forecast) -> bool:
    """Whether her speed is much as it was a minute ago. Some hulls take far longer to lose way than most."""
    before = next((fix for fix in reversed(ship.target.history) if ship.reported - fix.time >= MINUTE_S), None)
    return before is None or before.sog_kn is None or abs(before.sog_kn * KNOT - ship.speed) < LEAST_SPEED


def _seconds_to_turn(ship: Forecast, degrees: float) -> float:
    lengths = RUNS_ON_IN_LENGTHS + TURN_RADIUS_IN_LENGTHS * math.radians(degrees)
    return lengths * ship.target.length_m / max(ship.speed, 1.0)
