"""Made-up ships that report to a core. Places are miles east + 1j * miles north of the plane's origin."""

import random
from dataclasses import dataclass, field

import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.risk.settings import RiskSettings
from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.units import NM
from advisor.watch.core import Core
from ingest.reports import NavStatus, PositionReport, StaticReport

PLANE = Plane(55.0, 14.0)
START = 1_800_000_000.0
A, B, C = 200_000_001, 200_000_002, 200_000_003


def part(kind, corners, direction_deg=None):
    ring = [PLANE.lat_lon(complex(corner) * NM)[::-1] for corner in corners]
    return Part(kind, shapely.Polygon(ring), None, direction_deg)


def box(kind, west, south, east, north, direction_deg=None):
    return part(kind, [west + south * 1j, east + south * 1j, east + north * 1j, west + north * 1j], direction_deg)


def waters_of(*parts):
    return Waters(Chart("test", parts), PLANE)


OPEN_SEA = waters_of()
# Northbound to the east of a separation zone, southbound to the west.
STRAIT = waters_of(
    box(Kind.LANE, 0.25, -10, 1.25, 10, 0),
    box(Kind.SEPARATION_ZONE, -0.25, -10, 0.25, 10),
    box(Kind.LANE, -1.25, -10, -0.25, 10, 180),
)
# One lane a mile wide, north to the origin and then north-east.
BEND = waters_of(
    part(Kind.LANE, [-0.5 - 10j, 0.5 - 10j, 0.5 - 0.207j, -0.5 + 0.207j], 0),
    part(Kind.LANE, [-0.5 + 0.207j, 0.5 - 0.207j, 7.354 + 6.646j, 6.646 + 7.354j], 45),
)


@dataclass
class Vessel:
    mmsi: int
    place: complex
    course: float = 0.0
    knots: float = 0.0
    length_m: float | None = 150.0
    ship_type: int | None = 70
    status: NavStatus | None = NavStatus.UNDER_WAY
    heading: float | None = None
    every_s: int = 10
    silent: bool = False
    yaw_deg: float = 0.0  # noise in the course that she reports
    class_b: bool = False
    name: str | None = None


def unknown(mmsi, place, course=0.0, knots=0.0, **more):
    """A ship of whom nothing is heard but her position."""
    return Vessel(mmsi, place, course, knots, **{"length_m": None, "ship_type": None, "status": None, **more})


@dataclass
class Sea:
    """A core that gives no advice. `raised` and `ended` have the first and the last message of each encounter."""

    vessels: list[Vessel]
    waters: Waters = OPEN_SEA
    settings: RiskSettings = field(default_factory=RiskSettings)
    domains: dict = field(default_factory=dict)

    def __post_init__(self):
        self.core = Core(self.waters.chart, self.settings, advice=None, plane=PLANE, domains=self.domains)
        self.picture, self.detector = self.core.picture, self.core.detector
        self.now, self.elapsed, self.messages = START, 0, []
        self._noise = random.Random(0)
        self._report_and_look()

    def run(self, seconds, helm=None, step_s=5):
        """`helm` is called before each step."""
        for _ in range(int(seconds // step_s)):
            if helm:
                helm()
            self.now, self.elapsed = self.now + step_s, self.elapsed + step_s
            for vessel in self.vessels:
                vessel.place += heading_of(vessel.course) * vessel.knots * step_s / 3600
            self._report_and_look()
        return self

    def run_until_raised(self, helm=None, level=Level.CAUTION):
        while not (found := [each for each in self.said if each.level.rank >= level.rank]):
            assert self.elapsed < 3600, f"no {level} was raised"
            self.run(5, helm)
        return found[0]

    @property
    def said(self):
        return [message for message in self.messages if message.type == "encounter"]

    @property
    def raised(self):
        first = {}
        for message in self.said:
            first.setdefault(message.id, message)
        return list(first.values())

    @property
    def ended(self):
        return [message for message in self.said if message.ended]

    @property
    def reasons(self):
        return [message.reason for message in self.ended]

    @property
    def encounter(self):
        (only,) = (message for message in self.core.current() if message.type == "encounter")
        return only

    @property
    def conflict(self):
        (only,) = self.detector.conflicts
        return only

    def _report_and_look(self):
        for vessel in self.vessels:
            if self.elapsed % vessel.every_s == 0 and not vessel.silent:
                self._report(vessel)
        self.messages += self.core.tick(self.now)

    def _report(self, vessel):
        place, heading = complex(vessel.place) * NM, heading_of(vessel.course + self._noise.gauss(0, vessel.yaw_deg))
        motion = (*PLANE.lat_lon(place), vessel.knots, PLANE.true_course(place, heading), vessel.heading)
        position = PositionReport(self.now, vessel.mmsi, *motion, status=vessel.status, class_b=vessel.class_b)
        self.core.hear(
            StaticReport(self.now, vessel.mmsi, vessel.name, vessel.length_m, None, vessel.ship_type), self.now
        )
        self.core.hear(position, self.now)


def forecast_of(vessel, waters=OPEN_SEA):
    return Sea([vessel], waters).detector.ships[vessel.mmsi]


def crossing_pair(**more):
    """They meet at (0, 2) in ten minutes, and A has B to starboard."""
    return Vessel(A, 0, 0, 12, **more), Vessel(B, 2 + 2j, 270, 12, **more)
