"""The other ways that a ship in a lane may take at the junction ahead of her. AIS does not say where she is bound."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Kind
from advisor.chart.waters import Lane, Waters
from advisor.sea.geometry import ahead_of, angle_between, as_pairs
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import CABLE

WITHIN_S = 900.0  # a junction farther off than this can wait
WITH_THE_FLOW_DEG = 35.0
LEAST_TURNING_DEG, SHARPEST_TURNING_DEG = 20.0, 100.0
MOUTH_M = 2 * CABLE  # a lane that ends this near a junction joins it


def turnings(ship: Ship, waters: Waters) -> Iterator[Ship]:
    """Herself on each of those ways, each under an id of its own."""
    if ship.stopped:
        return
    times = np.linspace(0, min(WITHIN_S, ship.track.duration_s), 60)
    places, onward = ship.track.positions(times), ship.track.at(ship.track.duration_s).heading
    for junction in shapely.get_parts(waters.area(Kind.PRECAUTIONARY_AREA)):
        inside = shapely.contains_xy(junction, places.real, places.imag)
        if not inside.any():
            continue
        entry_s = float(times[inside.argmax()])
        entry, lanes = ship.track.at(entry_s), [lane for lane in waters.lanes if lane.area.dwithin(junction, MOUTH_M)]
        ways_out = [lane for lane in lanes if _leads_out(lane, junction)]
        if any(_has_come_by(lane, entry.position, entry.heading) for lane in lanes if lane not in ways_out):
            for lane in ways_out:
                turn_deg = abs(angle_between(entry.heading, lane.flow))
                if turn_deg < SHARPEST_TURNING_DEG and abs(angle_between(onward, lane.flow)) > LEAST_TURNING_DEG:
                    yield _into(lane, _middle(lane.area & junction.buffer(MOUTH_M)), ship, entry_s, waters)


def _middle(area: BaseGeometry) -> complex:
    return complex(area.centroid.x, area.centroid.y)


def _leads_out(lane: Lane, junction: BaseGeometry) -> bool:
    return ahead_of(lane.flow, _middle(lane.area) - _middle(junction)) > 0


def _has_come_by(lane: Lane, place: complex, heading: complex) -> bool:
    wake = shapely.LineString(as_pairs(np.array([place, place - lane.flow * 20 * CABLE])))
    return abs(angle_between(heading, lane.flow)) <= WITH_THE_FLOW_DEG and lane.area.dwithin(wake, CABLE)


def _into(lane: Lane, mouth: complex, ship: Ship, entry_s: float, waters: Waters) -> Ship:
    entry = ship.track.at(entry_s)
    corner = entry.position + entry.heading * wheel_over(ship.turn_radius_m, SHARPEST_TURNING_DEG)
    before = ship.route.points[ship.track.waypoint_times <= entry_s]
    by_way_of = [mouth] if ahead_of(lane.flow, mouth - corner) > MOUTH_M else []
    points = [*before, corner, *by_way_of]
    route = Trajectory.at_speed([*points, points[-1] + lane.flow * ship.speed * WITHIN_S], ship.speed)
    return replace(ship, id=f"{ship.id}/{waters.lanes.index(lane)}", route=route, cooperative=False)
