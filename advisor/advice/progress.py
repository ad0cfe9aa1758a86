"""Holds a ship's reports against her orders: which she has begun, which are overdue, and what her helm is at now."""

import math

from advisor.advice.advisory import Advisory
from advisor.advice.receipt import Conduct, ShipRecord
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


def see(advisory: Advisory, record: ShipRecord, ship: Forecast, latest_helm_s: float, follows: bool) -> Conduct:
    """Take in her newest report, and strike off each order that it shows her carrying out.

    A ship that `follows` her advice is taken to have carried out an order, seen or not, once the next is due.
    """
    since_s, advisory.ship = ship.reported - advisory.ship.reported, ship
    if ship.reported <= advisory.due and not ship.motion.turn_deg_s:
        advisory.course_before, advisory.speed_before = ship.course, ship.speed
    has_advice, conduct = follows or advisory.standing.has_advice, Conduct.NOT_YET_DUE
    while advisory.orders:
        order, late_s = advisory.orders[0], ship.reported - advisory.due
        if late_s < 0 and (has_advice or advisory.begun is not None):
            break
        done, plain, shows_s = _turn_seen(advisory, order.course) if order.course else _slowing_seen(advisory, order)
        overdue = late_s > latest_helm_s + shows_s + SEEN_WITHIN_S
        superseded = (
            follows and late_s > latest_helm_s and any(ship.reported >= each.time for each in advisory.orders[1:])
        )
        if not (done or superseded or (overdue and has_advice and not plain)):
            return Conduct.OVERDUE if overdue else conduct
        if order.course:
            record.last_turn = advisory.due, angle_between(_ordered_course(advisory), order.course)
            if plain and done and late_s > 0 and since_s <= TIMED_WITHIN_S:
                turned_deg = abs(angle_between(advisory.course_before, ship.course))
                record.late_s = max(0.0, late_s - _seconds_to_turn(ship, turned_deg))
        _strike_off(advisory, max(ship.reported, advisory.due + latest_helm_s * has_advice))
        conduct = Conduct.AS_ORDERED
    off_course = advisory.steering and abs(angle_between(_ordered_course(advisory), ship.course)) > 2 * PLAIN_DEG
    return Conduct.OVERDUE if off_course and _has_settled(advisory) and not advisory.orders else conduct


def turn_under_way(advisory: Advisory) -> Order | None:
    """Her next order, if it is due and she is seen to be swinging towards it."""
    ship, order = advisory.ship, advisory.orders[0] if advisory.orders else None
    if order is None or not order.course or ship.reported < advisory.due:
        return None
    to_go_deg = angle_between(ship.course, order.course)
    turned_deg = angle_between(advisory.course_before, ship.course) * math.copysign(1, to_go_deg)
    return order if to_go_deg * ship.motion.turn_deg_s > 0 and turned_deg >= LEAST_DEG else None


def _turn_seen(advisory: Advisory, course: complex) -> tuple[bool, bool, float]:
    """Whether she has made the turn, whether it is large enough to tell, and how long it takes to show."""
    ship, turn_deg = advisory.ship, abs(angle_between(advisory.course_before, course))
    to_go_deg = angle_between(ship.course, course) * math.copysign(1, angle_between(advisory.course_before, course))
    done = to_go_deg <= max((1 - TURN_SHARE) * turn_deg, min(LEAST_DEG, turn_deg / 2))
    return done, turn_deg >= PLAIN_DEG, _seconds_to_turn(ship, turn_deg + PLAIN_DEG)


def _slowing_seen(advisory: Advisory, order: Order) -> tuple[bool, bool, float]:
    """Whether she has changed speed, whether the change is large enough to tell, and how long it takes to show."""
    ship, change = advisory.ship, (order.speed or 0.0) - advisory.speed_before
    done = (ship.speed - advisory.speed_before) * math.copysign(1, change) >= max(
        SPEED_SHARE * abs(change), LEAST_SPEED
    )
    return done, abs(change) >= 7 * LEAST_SPEED, SPEED_LAG_S_PER_M * ship.target.length_m


def let_slip(advisory: Advisory, now: float) -> None:
    """Put off the orders of a ship that has not answered.

    A ship that has not heard her first order could only begin it now, and the rest would follow that much later.
    """
    if advisory.orders and now - advisory.due >= SLIP_STEP_S:
        advisory.slip_s += now - advisory.due


def helm_of(advisory: Advisory, now: float) -> Helm:
    """An advised ship's present course, speed and orders in force, for the planner.

    Once she has had the time to steady, what she really makes good counts, and not what she was ordered.
    """
    ship, steering, speed = advisory.ship, 0j, -1.0
    if advisory.steering:
        steering = ship.course if _has_settled(advisory) else _ordered_course(advisory)
    if advisory.slowing and advisory.slowing.speed is not None:
        settled = ship.reported - advisory.slowing.time > 2 * SPEED_LAG_S_PER_M * ship.target.length_m
        speed = ship.speed if settled and _holds_her_speed(ship) else advisory.slowing.speed
    position, turning = ship.position_at(now), math.copysign(bool(ship.motion.turn_deg_s), ship.motion.turn_deg_s)
    if advisory.steering and not _has_settled(advisory):
        turning = math.copysign(1, angle_between(ship.course, steering))
    if order := turn_under_way(advisory):
        steering, speed = order.course or steering, speed if order.speed is None else order.speed
    size = advisory.passage_speed, ship.target.length_m
    return Helm(position, ship.course, advisory.current, steering, ship.speed, speed, *size, turning)


def _strike_off(advisory: Advisory, time: float) -> None:
    """Mark a ship's next order as carried out. `time` is the latest at which she can have put the wheel over."""
    order, *later = advisory.orders
    if order.course:
        advisory.steering, advisory.course_before = order._replace(time=time), order.course
    if order.speed is not None:
        advisory.slowing = order._replace(time=advisory.ship.reported)
    advisory.orders = tuple(each.later(advisory.slip_s) for each in later)
    advisory.resume_time, advisory.slip_s = advisory.resume_time + advisory.slip_s, 0.0
    advisory.begun = advisory.begun or advisory.ship.reported


def _ordered_course(advisory: Advisory) -> complex:
    return (advisory.steering and advisory.steering.course) or advisory.course_before


def _has_settled(advisory: Advisory) -> bool:
    ship, order = advisory.ship, advisory.steering
    return order is None or ship.reported - order.time > _seconds_to_turn(ship, 30.0) + SEEN_WITHIN_S


def _holds_her_speed(ship: Forecast) -> bool:
    """Whether her speed is much as it was a minute ago. Some hulls take far longer to lose way than most."""
    before = next((fix for fix in reversed(ship.target.history) if ship.reported - fix.time >= MINUTE_S), None)
    return before is None or before.sog_kn is None or abs(before.sog_kn * KNOT - ship.speed) < LEAST_SPEED


def _seconds_to_turn(ship: Forecast, degrees: float) -> float:
    lengths = RUNS_ON_IN_LENGTHS + TURN_RADIUS_IN_LENGTHS * math.radians(degrees)
    return lengths * ship.target.length_m / max(ship.speed, 1.0)
