"""Made-up ships, and a way to watch what the picture makes of them. pyproj does the sailing."""

from collections import defaultdict
from dataclasses import replace

from pyproj import Geod

from ingest.logs.reading import read_logs
from ingest.picture import TrafficPicture
from ingest.reports import NavStatus, PositionReport
from ingest.tally import Tally
from tests.ingest.sentences import ALFA, FAULTS, NOON

WGS84 = Geod(ellps="WGS84")
KNOT = 1852 / 3600


def place(bearing=0.0, metres=0.0):
    """The latitude and longitude at a bearing and a distance from 55 N 14 E."""
    lon, lat, _ = WGS84.fwd(14, 55, bearing, metres)
    return lat, lon


def sail(mmsi=ALFA, at=(55, 14), course=38.0, knots=12.0, turn_deg_min=0.0, start=0, end=600, every=10, **fields):
    """Her reports from `start` until `end`, in seconds after noon. Her heading is her course, unless it is given."""
    (lat, lon), reports = at, []
    for second in range(start, end):
        if (second - start) % every == 0:
            report = PositionReport(NOON + second, mmsi, lat, lon, knots, course, round(course) % 360)
            reports.append(replace(report, **{"status": NavStatus.UNDER_WAY} | fields))
        lon, lat, _ = WGS84.fwd(lon, lat, course + turn_deg_min / 120, knots * KNOT)
        course = (course + turn_deg_min / 60) % 360
    return reports


def between(reports, start, end):
    return [report for report in reports if start <= report.time - NOON < end]


def fault(name):
    return list(read_logs([str(FAULTS / name)], Tally()))


class Watch:
    """Gives reports to a picture in order of time. `seen` has each key's target as it was at each of her reports."""

    def __init__(self, *reports):
        self.picture, self.seen = TrafficPicture(), defaultdict(list)
        for report in sorted((report for each in reports for report in each), key=lambda report: report.time):
            self.now = report.time
            self.picture.update(report, self.now)
            for key in self.picture.take_reported():
                self.seen[key].append(self.picture.target(key, self.now))

    @property
    def targets(self):
        return self.picture.targets(self.now)

    @property
    def all_seen(self):
        return [target for targets in self.seen.values() for target in targets]

    @property
    def is_quiet(self):
        return not any(each.doubt or each.shares_mmsi or each.only_drifts or each.stale for each in self.all_seen)


def metres_between(first, second):
    return WGS84.inv(first.lon, first.lat, second.lon, second.lat)[2]
