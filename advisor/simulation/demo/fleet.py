"""The demo's ships under way: they join by the timetable, send AIS, steer by the advice, and leave."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from random import Random

import shapely

from advisor.messages.published import AdvisoryMessage, Message
from advisor.sea.domain import domain_of
from advisor.sea.geometry import as_pairs, unit
from advisor.sea.plane import Plane
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT
from advisor.simulation.demo.timetable import HEADWAY_S, TIMETABLE, Line, Place
from advisor.simulation.listener import Listener
from advisor.simulation.radio import Radio, transponder_of
from advisor.simulation.vessel import STEP_S, Crew, Vessel

FIRST_MMSI = 200_000_000  # no country has the digits 200
NUMBERS = 99  # a line's names and MMSIs come round again after this many ships
HELM_DELAY_S = 10.0


@dataclass
class _Sailing:
    vessel: Vessel
    radio: Radio


class DemoFleet:
    def __init__(self, plane: Plane) -> None:
        self._plane, self._chance, self._time = plane, Random(0), 0.0
        self._routes = {line: plane.points(*zip(*line.route, strict=True)) for line in TIMETABLE}
        self._departures = {line: self._first_departure_s(line) for line in TIMETABLE}
        self._sent = dict.fromkeys(TIMETABLE, 0)
        self._ships: dict[int, _Sailing] = {}

    def hear(self, messages: Iterable[Message]) -> None:
        for message in messages:
            if isinstance(message, AdvisoryMessage) and message.mmsi in self._ships:
                self._ships[message.mmsi].vessel.crew.hear(message, message.time.timestamp())

    def step(self, now: float) -> list[str]:
        """Sail for STEP_S, and return the sentences sent. `now` is the clock by which the advice is timed."""
        self._time += STEP_S
        sentences = [sentence for line in TIMETABLE for sentence in self._send_off(line, now)]
        for mmsi, ship in list(self._ships.items()):
            vessel = ship.vessel
            vessel.sail(now - STEP_S)
            sentences += ship.radio.sentences(now, vessel.hull)
            if vessel.has_left:
                del self._ships[mmsi]
        return sentences

    def _send_off(self, line: Line, now: float) -> list[str]:
        """At the start, a line's ships are put wherever the timetable has them by then."""
        sentences = []
        while (sailed_s := self._time - self._departures[line]) >= 0:
            self._departures[line] += HEADWAY_S
            number = self._sent[line] % NUMBERS + 1
            self._sent[line] += 1
            mmsi = FIRST_MMSI + 100 * (TIMETABLE.index(line) + 1) + number
            ship = self._ship(line, f"{line.name} {number}", sailed_s * line.speed_kn * KNOT)
            radio = Radio(replace(transponder_of(ship, mmsi), ship_type=line.ship_type), self._plane, self._chance)
            vessel = Vessel(ship, Listener(self._plane, HELM_DELAY_S, None) if line.heeds_advice else Crew())
            self._ships[mmsi] = _Sailing(vessel, radio)
            sentences += radio.sentences(now - 60, vessel.hull)  # the next is due now
        return sentences

    def _ship(self, line: Line, name: str, run_m: float) -> Ship:
        start, *ahead = self._routes[line].tolist()
        while len(ahead) > 1 and run_m >= abs(ahead[0] - start):
            run_m -= abs(ahead[0] - start)
            start = ahead.pop(0)
        heading = unit(ahead[0] - start)
        route = Trajectory.at_speed([start + heading * run_m, *ahead], line.speed_kn * KNOT)
        length_m = line.length_m
        return Ship(name, route, heading, length_m, domain_of(length_m), TURN_RADIUS_IN_LENGTHS * length_m)

    def _first_departure_s(self, line: Line) -> float:
        """That of the earliest ship which is still under way when the demo starts."""
        departure_s = self._departure_s(line)
        arrival_s = departure_s + self._seconds_to(line.route[-1], line)
        return departure_s - HEADWAY_S * math.floor((arrival_s - 2 * STEP_S) / HEADWAY_S)

    def _departure_s(self, line: Line) -> float:
        place, when = line.due
        due_s = self._departure_s(when) + self._seconds_to(place, when) if isinstance(when, Line) else when
        return due_s - self._seconds_to(place, line)

    def _seconds_to(self, place: Place, line: Line) -> float:
        point = self._plane.point(*place)
        run_m = shapely.LineString(as_pairs(self._routes[line])).project(shapely.Point(point.real, point.imag))
        return float(run_m) / (line.speed_kn * KNOT)
