"""How the detector's time grows with the number of ships, at one density.

    python benchmarks/detection.py [--ships 500] [--seconds 60]

Ships fill a square of lanes, one to each square mile, and each reports every 2.5 seconds, with noise. The
detector looks twice a second. Only its own processor time is counted. Exits 1 if ten times the ships cost more than
twelve times the time.
"""

import argparse
import math
import sys
import time

import numpy as np
import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.risk.detector import Detector, warm_up
from advisor.risk.settings import RiskSettings
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport, StaticReport

PLANE = Plane(0.0, 0.0)  # where the plane's north is true north, near enough
LOOK_EVERY_S, LOOKS_PER_REPORT = 0.5, 5
LANE_M = 2 * NM
CROSSING_SHARE, STOPPED_SHARE = 0.02, 0.1
SETTLING_S = 10  # the first looks meet every ship and every encounter at once, and are not counted


def lanes(side_m: float) -> Chart:
    """Side by side, northbound and southbound by turns."""
    parts = []
    for k in range(math.ceil(side_m / LANE_M)):
        corners = np.array([0, LANE_M, LANE_M + 1j * side_m, 1j * side_m]) + k * LANE_M
        lats, lons = PLANE.lats_lons(corners)
        parts.append(Part(Kind.LANE, shapely.Polygon(zip(lons, lats, strict=True)), None, 180.0 * (k % 2)))
    return Chart("lanes", tuple(parts))


class Traffic:
    """Ships that follow the lanes at speeds of their own, a few that cross, and some that lie stopped."""

    def __init__(self, count: int) -> None:
        self._random, side_m = np.random.default_rng(0), math.sqrt(count) * NM
        self._places = self._random.uniform(0, side_m, count) + 1j * self._random.uniform(0, side_m, count)
        crossing, stopped = self._random.random((2, count)) < [[CROSSING_SHARE], [STOPPED_SHARE]]
        self._courses = 180.0 * (self._places.real // LANE_M % 2) + 90 * crossing
        self._knots = self._random.uniform(10, 16, count) * ~stopped
        self._picture, self._detector = TrafficPicture(), Detector(Waters(lanes(side_m), PLANE), RiskSettings())
        for k, length_m in enumerate(self._random.uniform(60, 200, count)):
            self._picture.update(StaticReport(0.0, 200_000_001 + k, None, length_m, None, 70), 0.0)
        self.spent_s: list[float] = []
        self.encounters = 0

    def look(self, number: int) -> None:
        now, due = number * LOOK_EVERY_S, np.arange(number % LOOKS_PER_REPORT, len(self._places), LOOKS_PER_REPORT)
        runs = 1j * np.exp(-1j * np.radians(self._courses[due])) * self._knots[due] * KNOT * now
        courses = (self._courses[due] + self._random.normal(0, 0.5, len(due))) % 360
        columns = (200_000_001 + due, *PLANE.lats_lons(self._places[due] + runs), self._knots[due], courses)
        for row in zip(*(column.tolist() for column in columns), strict=True):
            self._picture.update(PositionReport(now, *row), now)
        began = time.process_time()
        self.encounters = len(self._detector.look(self._picture, now).encounters)
        if now >= SETTLING_S:
            self.spent_s.append(time.process_time() - began)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, default=500, help="in the smaller of the two runs")
    parser.add_argument("--seconds", type=int, default=60, help="of traffic that are timed")
    given = parser.parse_args()
    warm_up()
    runs = {count: Traffic(count) for count in (given.ships, 10 * given.ships)}
    for number in range(int((SETTLING_S + given.seconds) / LOOK_EVERY_S)):
        for traffic in runs.values():  # by turns, so that a busy machine slows both alike
            traffic.look(number)
    for count, traffic in runs.items():
        mean_ms, worst_ms = 1000 * np.mean(traffic.spent_s), 1000 * max(traffic.spent_s)
        share = sum(traffic.spent_s) / given.seconds
        print(
            f"{count} ships, {traffic.encounters} encounters: "
            f"{mean_ms:.1f} ms a look, worst {worst_ms:.0f}, {share:.1%} of a core"
        )
    fewer, more = (sum(traffic.spent_s) for traffic in runs.values())
    print(f"ten times the ships: {more / fewer:.1f} times the time")
    return 0 if more <= 12 * fewer else 1


if __name__ == "__main__":
    sys.exit(main())
