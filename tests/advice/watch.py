"""A core that advises a few simulated ships. Places are miles east + 1j * miles north of the plane's origin."""

from advisor.chart.model import Chart
from advisor.messages.published import Action
from advisor.sea.approach import approach
from advisor.sea.domain import domain_of
from advisor.sea.geometry import course_of, heading_of, turned
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT, NM
from advisor.simulation.listener import Listener
from advisor.simulation.vessel import Crew, Vessel
from advisor.watch.core import Core
from ingest.reports import NavStatus, PositionReport, StaticReport
from tests.risk.traffic import PLANE

NOON = 1_767_268_800.0
ALFA, BRAVO, CHARLIE = 200_000_001, 200_000_002, 200_000_003
NAMES = {ALFA: "ALFA", BRAVO: "BRAVO", CHARLIE: "CHARLIE"}
STEP_S = 10


def listener(late_s=30.0, replies=True, **habits):
    return Listener(PLANE, late_s, 10.0 if replies else None, **habits)


class Watch:
    """Every ten seconds each ship reports and replies, and the core takes a step."""

    def __init__(self, chart=None, current=0j, **settings):
        self.core = Core(chart or Chart(), plane=PLANE, **settings)
        self.now, self.messages, self.current = NOON, [], current
        self.vessels, self.sources, self.statuses, self.silent, self.sailed = {}, {}, {}, set(), {}

    def add(self, mmsi, place, course, knots=12.0, crew=None, *, length_m=120.0, then=(), sized=True, **more):
        """With no crew she is deaf. `then` has the waypoints of a route that is not straight."""
        start, heading = complex(place) * NM, heading_of(course)
        ahead = [each * NM for each in then] or [start + heading * 40 * NM]
        route = Trajectory.at_speed([start, *ahead] if knots else [start], knots * KNOT)
        ship = Ship(str(mmsi), route, heading, length_m, domain_of(length_m), 3 * length_m)
        self.vessels[mmsi] = Vessel(ship, crew or Crew(), self.current, more.get("slow", False))
        self.sources[mmsi], self.statuses[mmsi] = more.get("source", ""), more.get("status", NavStatus.UNDER_WAY)
        self.sailed.setdefault(mmsi, {})
        self.core.hear(StaticReport(None, mmsi, NAMES.get(mmsi), length_m if sized else None, None, 70), self.now)
        self._report(mmsi)
        return self

    def turn(self, mmsi, angle_deg, knots=None):
        """At once, and from then on she is deaf."""
        hull, ship = self.vessels[mmsi].hull, self.vessels[mmsi].ship
        course, source = course_of(turned(hull.heading, angle_deg)), self.sources[mmsi]
        knots = hull.speed / KNOT if knots is None else knots
        return self.add(mmsi, hull.position / NM, course, knots, length_m=ship.length_m, source=source)

    def sail(self):
        """One step's time, with no step of the core."""
        for second in range(STEP_S):
            for vessel in self.vessels.values():
                seen = [
                    each for each in self.vessels.values() if abs(each.hull.position - vessel.hull.position) < 20 * NM
                ]
                vessel.sail(self.now + second, seen)
        self.now += STEP_S
        for mmsi, vessel in self.vessels.items():
            self._report(mmsi)
            for reply in vessel.crew.replies(self.now):
                self.tell(self.core.take_input(reply, self.now, mmsi)[1])

    def tell(self, messages):
        self.messages += messages
        for message in messages:
            if message.type == "advisory" and message.mmsi in self.vessels:
                self.vessels[message.mmsi].crew.hear(message, self.now)
        return messages

    def run(self, seconds, until=lambda: False):
        for _ in range(0, seconds, STEP_S):
            if until():
                break
            self.sail()
            self.tell(self.core.step(self.now))
        return self

    def run_until_advised(self, mmsi):
        """Gives her first manoeuvre."""
        self.run(1200, lambda: self.manoeuvres(mmsi))
        return self.manoeuvres(mmsi)[0]

    def run_until_ended(self, mmsi):
        """Gives the last message of her advice."""
        self.run(3000, lambda: any(each.ended for each in self.manoeuvres(mmsi)))
        return next(each for each in self.manoeuvres(mmsi) if each.ended)

    def answer(self, mmsi, answer):
        """By the watch, as heard by radio."""
        last = self.advisories(mmsi)[-1]
        reply = {"type": "reply", "mmsi": mmsi, "advisory": last.id, "revision": last.revision, "answer": answer}
        result, messages = self.core.take_input(reply, self.now)
        assert result.ok, result.reason
        return self.tell(messages)

    def advisories(self, mmsi):
        return [message for message in self.of_type("advisory") if message.mmsi == mmsi]

    def manoeuvres(self, mmsi):
        return [advisory for advisory in self.advisories(mmsi) if advisory.action is not Action.STAND_ON]

    def versions(self, mmsi):
        return len({(each.id, each.revision) for each in self.manoeuvres(mmsi)})

    def of_type(self, kind):
        return [message for message in self.messages if message.type == kind]

    def passing(self, one=ALFA, other=BRAVO):
        """How two ships truly passed."""
        times, ships = sorted(self.sailed[one].keys() & self.sailed[other].keys()), []
        for mmsi in (one, other):
            positions, headings = zip(*(self.sailed[mmsi][time] for time in times), strict=True)
            track = Track.through([time - times[0] for time in times], positions)
            track.fixes["heading"] = headings
            ships += [track, self.vessels[mmsi].ship.domain]
        return approach(*ships)

    def _report(self, mmsi):
        hull = self.vessels[mmsi].hull
        self.sailed[mmsi][self.now] = hull.position, hull.heading
        if mmsi not in self.silent:
            course, heading = (PLANE.true_course(hull.position, way) for way in (hull.velocity or 1j, hull.heading))
            motion = (*PLANE.lat_lon(hull.position), abs(hull.velocity) / KNOT, course, round(heading) % 360)
            self.core.hear(
                PositionReport(None, mmsi, *motion, status=self.statuses[mmsi]), self.now, self.sources[mmsi]
            )


def crossing(alfa=None, bravo=None, miles=2.8, sized=True, **settings):
    """ALFA, northbound, has BRAVO on her starboard side. Each is so many miles from where they would collide."""
    watch = Watch(**settings).add(ALFA, -miles * 1j, 0, crew=alfa, sized=sized, source="south")
    return watch.add(BRAVO, miles, 270, crew=bravo, sized=sized, source="east")


def turn_of(advisory, course_deg):
    """Of her first order, to starboard of a course."""
    return (advisory.orders[0].course_deg - course_deg + 180) % 360 - 180


def seconds(later, earlier):
    return (later - earlier).total_seconds()
