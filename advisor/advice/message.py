"""An advisory as it is published: in degrees, knots and UTC."""

import math
from collections.abc import Hashable
from itertools import pairwise

from advisor.advice.state import Advice, Manoeuvre, StandingOn
from advisor.advice.view import View
from advisor.advice.words import AT_ONCE_S, Spoken, calls_of, rules_of, text_of, threats_of
from advisor.chart.waters import Waters
from advisor.messages.published import AdvisoryMessage, Clearance, OrderEntry, Urgency, Waypoint, place, utc
from advisor.risk.conflict import Conflict
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, unit
from advisor.sea.steering import SPEED_LAG_S_PER_M, heading_for
from advisor.sea.track import Track
from advisor.sea.units import KNOT, NM

HEADING_FOR_S = 180.0  # a heading is given for the speed that she will have come to this long after the order
SAME_LEG_DEG = 2.0
STEADY_S = 30.0  # a shorter straight run is part of a turn


def gist_of(advice: Advice, now: float) -> Hashable:
    """What an advisory says, but for figures that drift. It is published at once when this changes."""
    threats = tuple((key, each.encounter) for key, each in advice.threats.items())
    state = advice.standing, advice.urgent, bool(advice.violations), advice.held_for and advice.held_for.key
    orders = [each.time - now <= AT_ONCE_S for each in advice.orders] if isinstance(advice, Manoeuvre) else []
    return advice.id, advice.revision, state, threats, *orders, isinstance(advice, StandingOn) and advice.is_best


def call_of(advice: Manoeuvre, gravest: Conflict | None, station: str, view: View, utc_offset_s: float) -> str:
    return calls_of(advice, _orders(advice, view.waters, view.now, utc_offset_s), gravest, station, view)[0]


def message_of(
    advice: Manoeuvre, gravest: Conflict | None, station: str, view: View, utc_offset_s: float
) -> AdvisoryMessage:
    """Advice to stand on is given as a manoeuvre of no orders."""
    now, waters = view.now, view.waters
    ship, given, orders = advice.ship, advice.given, _orders(advice, waters, now, utc_offset_s)
    call, brief = calls_of(advice, orders, gravest, station, view)
    position = ship.position_at(now)
    in_force = [each for each in (advice.done.steering, advice.done.slowing) if each]
    course = next((each.course for each in (*given, *in_force) if each.course), ship.course)
    speed = next((each.speed for each in (*given, *in_force) if each.speed is not None), ship.speed)
    track = (advice.manoeuvres and advice.planned) or (advice.expected or ship).likeliest.track
    return AdvisoryMessage(
        time=utc(now + utc_offset_s),
        id=advice.id,
        revision=advice.revision,
        mmsi=ship.target.mmsi,
        name=ship.target.name,
        action=advice.action,
        urgency=Urgency.URGENT if advice.urgent or advice.failing else Urgency.ROUTINE,
        acceptable=not advice.violations,
        violations=advice.violations,
        receipt=advice.standing.receipt,
        compliance=advice.standing.compliance,
        orders=tuple(each.entry for each in orders),
        call=call,
        brief=brief,
        start_time=utc((given[0].time if given else advice.made) + utc_offset_s),
        resume_time=utc(advice.resume_time + advice.slip_s + utc_offset_s) if advice.manoeuvres else None,
        valid_until=utc(now + view.settings.valid_for_s + utc_offset_s),
        course_deg=round(waters.plane.true_course(position, course)) % 360,
        speed_kn=round(speed / KNOT, 1),
        rules=rules_of(advice),
        encounters=tuple(each.encounter for each in advice.threats.values() if each.encounter),
        clearances=tuple(
            Clearance(
                mmsi=each.ship.target.mmsi,
                name=each.ship.target.name,
                cpa_nm=round((each.cpa_m if each.cpa_m < 100 * NM else each.cpa_without_m) / NM, 3),
                cpa_without_nm=round(each.cpa_without_m / NM, 3),
            )
            for each in threats_of(advice, now)
        ),
        text=text_of(advice, orders, view, utc_offset_s),
        waypoints=tuple(
            Waypoint(**place(waters.plane, point), speed_kn=round(pace / KNOT, 1), time=utc(time + utc_offset_s))
            for time, point, pace in _waypoints(advice, track)
        ),
    )


def _orders(advice: Manoeuvre, waters: Waters, now: float, utc_offset_s: float) -> list[Spoken]:
    """The orders that a ship has yet to carry out, in degrees, knots and UTC.

    The first keeps its time while it is due. Those after it move on with any slip.
    """
    ship, current, spoken = advice.ship, advice.passage.current, []
    position, course, speed = ship.position_at(now), advice.course_before, ship.speed
    through_water = speed - ahead_of(ship.course, current)
    for k, order in enumerate(advice.orders):
        course_deg = heading_deg = None
        slows, turn_deg = order.speed is not None and order.speed < speed, 0.0
        if order.speed is not None:
            aim, speed = order.speed - ahead_of(order.course or course, current), order.speed
            through_water = aim + (through_water - aim) * math.exp(
                -HEADING_FOR_S / (SPEED_LAG_S_PER_M * ship.target.length_m)
            )
        if order.course:
            turn_deg, course = angle_between(course, order.course), order.course
            course_deg = round(waters.plane.true_course(position, course)) % 360
            heading = heading_for(course, through_water + ahead_of(course, current), current)
            heading_deg = round(course_deg + angle_between(course, heading)) % 360 if ship.heading else None
        time = order.time + advice.slip_s * bool(k)
        speed_kn = None if order.speed is None else round(order.speed / KNOT, 1)
        entry = OrderEntry(
            time=utc(time + utc_offset_s), course_deg=course_deg, heading_deg=heading_deg, speed_kn=speed_kn
        )
        spoken.append(Spoken(entry, time - now, turn_deg, slows))
    due = [k for k, each in enumerate(spoken) if each.in_s <= 0 and each.entry.course_deg is not None]
    if len(due) > 1 and all(each.entry.speed_kn is None for each in spoken[: due[-1]]):
        return spoken[due[-1] :]  # of two courses that are both due, the later is the one to steer
    return spoken


def _waypoints(advice: Manoeuvre, track: Track) -> list[tuple[float, complex, float]]:
    """The corners of a track and its changes of speed: the time and place of each, and the speed to order there."""
    times, points = track.fixes["time"].tolist(), track.points.tolist()
    legs: list[list[int]] = []  # by the first and last fix of each
    for k in range(len(points) - 1):
        along = points[k + 1] - points[k]
        if legs and legs[-1][1] == k and abs(angle_between(points[k] - points[legs[-1][0]], along)) < SAME_LEG_DEG:
            legs[-1][1] = k + 1
        else:
            legs.append([k, k + 1])
    legs = [leg for leg in legs if times[leg[1]] - times[leg[0]] >= STEADY_S or leg in (legs[0], legs[-1])]
    corners = [(times[0], points[0]), (times[-1], points[-1])]
    for (first, end), (start, last) in pairwise(legs):
        before, after = unit(points[end] - points[first]), unit(points[last] - points[start])
        if abs(angle_between(before, after)) >= SAME_LEG_DEG:
            run_m = starboard_of(after, points[start] - points[end]) / starboard_of(after, before)
            within_m = min(max(run_m, 0.0), abs(points[start] - points[end]))
            corners.append(((times[end] + times[start]) / 2, points[end] + before * within_m))
    changes = [
        (order.time, order.speed) for order in (advice.done.slowing, *advice.given) if order and order.speed is not None
    ]
    own_speed = (
        advice.passage.speed + ahead_of(advice.ship.course, advice.passage.current)
        if advice.manoeuvres
        else advice.ship.speed
    )
    changes += [(advice.resume_time, own_speed)] * bool(changes)
    corners += [(time, track.at(time).position) for time, _ in changes if times[0] + 1 < time < times[-1] - 1]
    speeds = [(-math.inf, own_speed), *sorted(changes)]
    return [
        (time, point, [v for since, v in speeds if since <= time + 1][-1])
        for time, point in sorted(corners, key=lambda c: c[0])
    ]
