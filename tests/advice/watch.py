"""A core that watches a few ships in open water. Places are in miles east and north of the origin."""

from advisor.chart.model import Chart
from advisor.messages.published import Action
from advisor.sea.domain import domain_of
from advisor.sea.geometry import course_of, heading_of, turned
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT, NM
from advisor.simulation.vessel import Vessel
from advisor.watch.core import Core
from ingest.reports import NavStatus, PositionReport, StaticReport
from tests.risk.traffic import PLANE

NOON = 1_767_268_800.0
ALFA, BRAVO, CHARLIE = 200_000_001, 200_000_002, 200_000_003
NAMES = {ALFA: "ALFA", BRAVO: "BRAVO", CHARLIE: "CHARLIE"}


def ship(east, north, course_deg, speed_kn=12.0, length_m=120.0, name="ship"):
    start, heading = complex(east, north) * NM, heading_of(course_deg)
    route = Trajectory.at_speed([start, start + heading * 20 * NM] if speed_kn else [start], speed_kn * KNOT)
    return Ship(name, route, heading, length_m, domain_of(length_m), 3 * length_m)


class Watch:
    def __init__(self, chart=None, **settings):
        self.core = Core(chart or Chart(), plane=PLANE, **settings)
        self.now, self.messages = NOON, []
        self.vessels, self.sources, self.statuses, self.silent = {}, {}, {}, set()

    def add(self, mmsi, *place, helm_delay_s=0.0, sized=True, source="", status=NavStatus.UNDER_WAY, **more):
        """With a delay of None she ignores advice."""
        vessel = self.vessels[mmsi] = Vessel(ship(*place, **more), PLANE, helm_delay_s)
        self.sources[mmsi], self.statuses[mmsi] = source, status
        length_m = vessel.ship.length_m if sized else None
        self.core.picture.update(StaticReport(None, mmsi, NAMES.get(mmsi), length_m), self.now)
        self.report(mmsi)
        return self

    def report(self, mmsi):
        vessel = self.vessels[mmsi]
        course = PLANE.true_course(vessel.position, vessel.heading)
        motion = (*PLANE.lat_lon(vessel.position), vessel.speed / KNOT, course, course)
        report = PositionReport(None, mmsi, *motion, status=self.statuses[mmsi])
        self.core.picture.update(report, self.now, self.sources[mmsi])

    def turn(self, mmsi, angle_deg):
        """At once, and from then on she ignores advice."""
        vessel = self.vessels[mmsi]
        place, course_deg = vessel.position / NM, course_of(turned(vessel.heading, angle_deg))
        self.vessels[mmsi] = Vessel(ship(place.real, place.imag, course_deg), PLANE, None)

    def sail(self, seconds):
        """With no tick."""
        for _ in range(seconds):
            for vessel in self.vessels.values():
                vessel.sail(self.now, 1.0)
            self.now += 1
        for mmsi in self.vessels.keys() - self.silent:
            self.report(mmsi)

    def tell(self, messages):
        self.messages += messages
        for message in messages:
            if message.type == "advisory":
                self.vessels[message.mmsi].hear(message)
        return messages

    def run(self, seconds=0, until=lambda: False):
        """A report and a step every ten seconds."""
        self.tell(self.core.step(self.now))
        for _ in range(0, seconds, 10):
            if until():
                break
            self.sail(10)
            self.tell(self.core.step(self.now))
        return self

    def advisories(self, mmsi):
        return [message for message in self.messages if message.type == "advisory" and message.mmsi == mmsi]

    def manoeuvres(self, mmsi):
        return [advisory for advisory in self.advisories(mmsi) if advisory.action is not Action.STAND_ON]

    def of_type(self, kind):
        return [message for message in self.messages if message.type == kind]


def crossing(miles=2.4, helm_delay_s=0.0, sized=True, **settings):
    """ALFA, northbound, has BRAVO on her starboard side. Each is so many miles from where they would collide."""
    watch = Watch(**settings).add(ALFA, 0, -miles, 0, helm_delay_s=helm_delay_s, sized=sized, source="south")
    return watch.add(BRAVO, miles, 0, 270, sized=sized, source="east")


def seconds(later, earlier):
    return (later - earlier).total_seconds()
