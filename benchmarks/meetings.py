"""Make up meetings of two to six ships in the bundled charts, each from a seed, and write them as scenarios.

The first ship follows a lane. Each further one is timed to run into a ship that is already there, as she crosses the
lane, overtakes or is overtaken in it, or comes down another lane to a junction. Every route keeps Rule 10.

Example: python benchmarks/meetings.py --to meetings --seeds 0 30
"""

import argparse
import json
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import shapely

from advisor.chart.outlines import outlines_of
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.rules.scheme import Tolerance, chart_violations
from advisor.sea.approach import approach
from advisor.sea.domain import domain_of
from advisor.sea.geometry import angle_between, as_pairs, as_points, turned, unit
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

CHARTS = ("gdansk", "bornholmsgat")
MEETS_S = (780, 1140)  # after the start: the earliest and the latest time at which a ship is aimed at another
SOONEST_ENTRY_S = 480.0  # no domain is entered sooner, so that there is time for ordinary advice
SAILS_S = 2100.0  # every route lasts this long, which leaves time to come back to it
MISS_M = 120.0  # the standard deviation of a ship's aim
STEP_M = 100.0  # along a lane
DRAWS = 300  # for one ship, before the meeting is begun again


@cache
def waters_of(chart):
    return Waters(read_chart([chart]))


def along_the_lanes(waters, point, heading, run_m):
    """The points of a run with the flow, or against it if `run_m` is negative. Outside the lanes she holds on."""
    points = [point]
    for _ in range(round(abs(run_m) / STEP_M)):
        lane = waters.lane_at(points[-1], heading)
        heading = lane.flow if lane and abs(angle_between(lane.flow, heading)) < 60 else heading
        points.append(points[-1] + heading * np.copysign(STEP_M, run_m))
    return points


def ship_through(waters, name, point, time_s, chance):
    """A ship that passes a point at a time: along a lane that is there, or across it. None if there is no lane."""
    lane = waters.lane_at(point, turned(1j, chance.uniform(0, 360)))
    if lane is None:
        return None
    length_m, speed = round(chance.triangular(60, 300, 110)), round(chance.uniform(8, 20), 1) * KNOT
    before_m, after_m = speed * time_s, speed * (SAILS_S - time_s)
    if name == "A" or chance.random() < 0.45:
        astern, ahead = (along_the_lanes(waters, point, lane.flow, run_m) for run_m in (-before_m, after_m))
        line = shapely.LineString(as_pairs(np.array(astern[:0:-1] + ahead))).simplify(STEP_M / 2)
        points = as_points(shapely.get_coordinates(line)).tolist()
    else:
        heading = turned(lane.flow, chance.choice([-90, 90]) + chance.uniform(-12, 12))
        points = [point - heading * before_m, point + heading * after_m]
    route, heading = Trajectory.at_speed(points, speed), unit(points[1] - points[0])
    return Ship(name, route, heading, length_m, domain_of(length_m), TURN_RADIUS_IN_LENGTHS * length_m)


def aim(waters, ships, chance):
    """A place and a time for the next ship to pass."""
    time_s = chance.uniform(*MEETS_S)
    if ships:
        miss = complex(chance.gauss(0, MISS_M), chance.gauss(0, MISS_M))
        return chance.choice(ships).track.at(time_s).position + miss, time_s
    west, south, east, north = chance.choice(waters.lanes).area.bounds
    return complex(chance.uniform(west, east), chance.uniform(south, north)), time_s


def fits(waters, ship, ships):
    passings = [approach(ship.track, ship.domain, other.track, other.domain) for other in ships]
    meets = not ships or SOONEST_ENTRY_S <= min(each.entry_s for each in passings) < SAILS_S
    return meets and not chart_violations(ship.track, outlines_of(waters, 500.0), Tolerance(15.0))


def meeting(seed):
    """A scenario, as the dict that `read_scenario` takes."""
    chance, chart, size = Random(f"meeting {seed}"), CHARTS[seed % 2], 2 + seed % 5
    waters, ships, draws = waters_of(chart), [], 0
    while len(ships) < size:
        ship, draws = ship_through(waters, "ABCDEF"[len(ships)], *aim(waters, ships, chance), chance), draws + 1
        if ship and fits(waters, ship, ships):
            ships, draws = [*ships, ship], 0
        elif draws > DRAWS:
            ships, draws = [], 0
    return {"name": f"meeting-{seed}", "chart": chart, "ships": [entry_of(ship, waters.plane) for ship in ships]}


def entry_of(ship, plane):
    places = [plane.lat_lon(point) for point in ship.route.points.tolist()]
    start, *route = ({"lat": round(lat, 6), "lon": round(lon, 6)} for lat, lon in places)
    course_deg, speed_kn = round(plane.true_course(ship.position, ship.heading), 1), round(ship.speed / KNOT, 1)
    return {
        "id": ship.id,
        **start,
        "course_deg": course_deg,
        "speed_kn": speed_kn,
        "length_m": ship.length_m,
        "route": route,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--to", type=Path, required=True, help="the folder to write them in")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 30), metavar=("FIRST", "END"))
    asked = parser.parse_args()
    asked.to.mkdir(parents=True, exist_ok=True)
    for scenario in map(meeting, range(*asked.seeds)):
        (asked.to / f"{scenario['name']}.json").write_text(json.dumps(scenario))


if __name__ == "__main__":
    main()
