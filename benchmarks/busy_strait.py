"""Write made-up dense traffic on a chart as CSV, for quiet.py: one report a minute, and no sizes, types or names.

    python benchmarks/busy_strait.py CHART OUT.csv [--seed N] [--minutes M] [--ships N]

Ships follow the lanes or cross them, tugs tow, trawlers wander, work boats dash between stops, and some ships lie at
anchor. None keeps out of another's way, so there are many more close passes than at sea.
"""

import argparse
import csv
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np
import shapely

from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.prediction.lane_network import LaneNetwork, followed, network_of, reach_in
from advisor.sea.geometry import angle_between, turned, unit
from advisor.sea.units import KNOT, NM

START = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
STEP_S, REPORT_EVERY_STEPS, LOST_SHARE = 10, 6, 0.05
FLEET = {"lane": 110, "tow": 6, "crossing": 20, "trawler": 50, "work boat": 20, "anchored": 25}
KNOTS = {
    "lane": (9, 20),
    "tow": (5, 8),
    "crossing": (10, 22),
    "trawler": (2.5, 5),
    "work boat": (10, 22),
    "anchored": (0, 0),
}


def somewhere(area: shapely.Geometry, random: np.random.Generator) -> complex:
    west, south, east, north = area.bounds
    while not shapely.contains_xy(area, x := random.uniform(west, east), y := random.uniform(south, north)):
        pass
    return complex(x, y)


def voyage(kind: str, waters: Waters, reaches: LaneNetwork, steps: int, random: np.random.Generator) -> np.ndarray:
    """Her place at each step."""
    lanes = waters.area(Kind.LANE)
    open_water = lanes.convex_hull.buffer(NM)
    water = {"lane": lanes, "tow": lanes, "anchored": open_water.difference(lanes.buffer(NM / 4))}.get(kind, open_water)
    place, heading = somewhere(water, random), turned(1j, random.uniform(0, 360))
    if lane := waters.lane_at(place, heading):
        heading = {"lane": lane.flow, "tow": lane.flow, "crossing": lane.flow * 1j}.get(kind, heading)
    cruising = ordered = speed = random.uniform(*KNOTS[kind]) * KNOT
    wanted, places = heading, []
    for _ in range(steps):
        if kind in ("lane", "tow"):
            lane = waters.lane_at(place, heading)
            if lane and abs(angle_between(heading, lane.flow)) < 75:
                wanted = turned(lane.flow, random.normal(0, 6))
            elif (k := followed(reaches, place - heading * 200, heading)) >= 0 and reach_in(reaches, k).branches:
                onward = reach_in(reaches, reach_in(reaches, k).onward[0])
                wanted = unit(onward.start + onward.flow * 1000 - place)
        elif kind == "trawler":
            wanted = turned(wanted, random.normal(0, 70 if random.random() < 0.03 else 4))
        elif kind == "work boat" and random.random() < 0.03:
            wanted, ordered = unit(somewhere(water, random) - place), cruising * (random.random() < 0.6)
        limit_deg = 3 if kind in ("lane", "tow") else 20
        heading = turned(heading, np.clip(angle_between(heading, wanted) / 2, -limit_deg, limit_deg))
        speed += np.clip(ordered - speed, -1.5, 1.5)
        place += heading * speed * STEP_S
        places.append(place)
    return np.array(places)


def reports(mmsi: int, places: np.ndarray, waters: Waters, random: np.random.Generator) -> Iterator[tuple]:
    for k in range(random.integers(REPORT_EVERY_STEPS), len(places) - 1, REPORT_EVERY_STEPS):
        if random.random() >= LOST_SHARE:
            velocity = (places[k + 1] - places[k]) / STEP_S + complex(*random.normal(0, 0.07, 2))
            lat, lon = waters.plane.lat_lon(places[k] + complex(*random.normal(0, 5, 2)))
            time = datetime.fromtimestamp(START + k * STEP_S + mmsi % STEP_S, UTC).isoformat()
            course = waters.plane.true_course(places[k], velocity)
            yield time, mmsi, f"{lat:.6f}", f"{lon:.6f}", f"{abs(velocity) / KNOT:.1f}", f"{round(course, 1) % 360:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("chart")
    parser.add_argument("out", type=argparse.FileType("w"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--minutes", type=int, default=60)
    parser.add_argument("--ships", type=int, default=sum(FLEET.values()), help="about so many")
    given = parser.parse_args()
    waters, random = Waters(read_chart([given.chart])), np.random.default_rng(given.seed)
    reaches, steps, voyages = network_of(waters), given.minutes * 60 // STEP_S, []
    for kind, count in FLEET.items():
        for _ in range(round(count * given.ships / sum(FLEET.values()))):
            places = voyage(kind, waters, reaches, steps, random)
            voyages.append(places)
            if kind == "tow":  # her tow follows a minute astern
                voyages.append(np.concatenate([places[:6] - (places[6] - places[0]), places[:-6]]))
    rows = [row for k, places in enumerate(voyages) for row in reports(200_000_001 + k, places, waters, random)]
    csv.writer(given.out).writerows([("BaseDateTime", "MMSI", "LAT", "LON", "SOG", "COG"), *sorted(rows)])


if __name__ == "__main__":
    main()
