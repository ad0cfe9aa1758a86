"""Made-up ships that report to the core. Places are miles east + 1j * miles north of the plane's origin."""

from dataclasses import dataclass
from pathlib import Path

import shapely

from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Chart, Kind, Part, Place
from advisor.chart.reading import read_chart
from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.units import NM
from advisor.watch.core import Core
from advisor.watch.log_clock import LogClock
from ingest.logs.reading import read_logs
from ingest.reports import NavStatus, PositionReport, StaticReport
from ingest.tally import Tally

PLANE = Plane(55.0, 14.0)
START = 1_800_000_000.0
A, B, C = 200_000_001, 200_000_002, 200_000_003
FAULTS = Path(__file__).parent.parent / "data" / "faults"


def polygon(*corners):
    return shapely.Polygon([PLANE.lat_lon(complex(corner) * NM)[::-1] for corner in corners])


def box(west, south, east, north):
    return polygon(complex(west, south), complex(east, south), complex(east, north), complex(west, north))


def obstacle(hazard, *edges):
    return Part(Kind.OBSTACLE, box(*edges), hazard=hazard)


def place(kind, *edges):
    return Place(kind, box(*edges))


def chart_of(*features):
    parts, places = (tuple(each for each in features if isinstance(each, kind)) for kind in (Part, Place))
    return Chart("test", parts, places=places)


# Northbound to the east of a separation zone, southbound to the west.
STRAIT = (
    Part(Kind.LANE, box(0.25, -10, 1.25, 10), direction_deg=0),
    Part(Kind.SEPARATION_ZONE, box(-0.25, -10, 0.25, 10)),
    Part(Kind.LANE, box(-1.25, -10, -0.25, 10), direction_deg=180),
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
    destination: str | None = None

    def sail(self, seconds):
        self.place += heading_of(self.course) * self.knots * seconds / 3600

    def reports(self, time):
        here = complex(self.place) * NM
        motion = self.knots, PLANE.true_course(here, heading_of(self.course)), self.heading
        yield StaticReport(time, self.mmsi, None, self.length_m, None, self.ship_type, self.destination)
        yield PositionReport(time, self.mmsi, *PLANE.lat_lon(here), *motion, status=self.status)


def unknown(mmsi, place, course=0.0, knots=0.0, **more):
    """A ship of whom nothing is heard but her position."""
    return Vessel(mmsi, place, course, knots, **{"length_m": None, "ship_type": None, **more})


class Said:
    """What a core has published."""

    def __init__(self):
        self.messages = []

    @property
    def raised(self):
        """The first message of each alert."""
        firsts = {}
        for message in self.of_type("alert"):
            firsts.setdefault((message.id, message.kind), message)
        return list(firsts.values())

    @property
    def kinds(self):
        return [message.kind for message in self.raised]

    def of_type(self, name):
        return [message for message in self.messages if message.type == name]


class Sea(Said):
    STEP_S = 5

    def __init__(self, vessels, *features, chart=None, advice: AdviceSettings | None = None):
        super().__init__()
        self.vessels, self.elapsed = vessels, 0
        self.core = Core(chart or chart_of(*features), advice=advice, plane=PLANE)
        self._report_and_step()

    @property
    def now(self):
        return START + self.elapsed

    @property
    def standing(self):
        """The alerts that stand, by MMSI."""
        return {message.mmsi: message for message in self.core.current() if message.type == "alert"}

    def run(self, seconds, helm=None):
        """`helm` is called before each step."""
        for _ in range(seconds // self.STEP_S):
            if helm:
                helm()
            self.elapsed += self.STEP_S
            for vessel in self.vessels:
                vessel.sail(self.STEP_S)
            self._report_and_step()
        return self

    def _report_and_step(self):
        for vessel in self.vessels:
            for report in vessel.reports(self.now) if self.elapsed % vessel.every_s == 0 and not vessel.silent else ():
                self.core.hear(report, self.now)
        self.messages += self.core.step(self.now)


def seconds_in(message):
    return message.time.timestamp() - START


def replayed(log, chart="bornholmsgat"):
    """What the core says of one of the fault logs."""
    said, core = Said(), Core(read_chart([str(chart)]))
    for messages in LogClock(core, 120).play(read_logs([str(FAULTS / log)], Tally())):
        said.messages += messages
    return said
