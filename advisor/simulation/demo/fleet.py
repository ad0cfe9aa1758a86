"""The demo's ships under way: they join by the timetable, send AIS, steer by the advice, and leave."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Any

import shapely

from advisor.messages.published import AdvisoryMessage, Published
from advisor.sea.domain import domain_of
from advisor.sea.geometry import as_pairs, unit
from advisor.sea.plane import Plane
from advisor.sea.ship import TURN_RADIUS_IN_LENGTHS, Ship
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT
from advisor.simulation.demo.timetable import TIMETABLE, Line, Listening, Place
from advisor.simulation.hull import Helm
from advisor.simulation.listener import Listener
from advisor.simulation.radio import Radio, transponder_of
from advisor.simulation.seaman import Habits, Seaman
from advisor.simulation.vessel import STEP_S, Crew, Vessel

FIRST_MMSI = 200_000_000  # no country has the digits 200, nor call signs that begin with Q
NUMBERS = 99  # a line's names and MMSIs come round again after this many ships
HELM_DELAY_S, REPLY_DELAY_S = 10.0, 8.0  # brisk, so that there is soon something to see
LAST_MOMENT = Habits(passing_m=200.0, gives_way_s=60.0, stands_on_s=40.0)


@dataclass
class _Sailing:
    vessel: Vessel
    radio: Radio


class _RadioOnly(Listener):
    """A crew that takes the advice that the watch passes on. With none, it gets clear by itself at the last moment."""

    def __init__(self, plane: Plane, chance: Random) -> None:
        super().__init__(plane, HELM_DELAY_S, None, by_radio=True)
        self._look_out = Seaman(LAST_MOMENT, chance)

    def helm(self, own: Vessel, traffic: Sequence[Vessel], now: float) -> Helm | None:
        return super().helm(own, traffic, now) or self._look_out.helm(own, traffic, now)


class DemoFleet:
    """Sails the timetable a second at a time. Times are those of the clock by which the advice is timed."""

    def __init__(self, plane: Plane) -> None:
        self._plane, self._chance, self._time = plane, Random(0), 0.0
        self._routes = {line: plane.points(*zip(*line.route, strict=True)) for line in TIMETABLE}
        self._departures = {line: self._first_departure_s(line) for line in TIMETABLE}
        self._sent = dict.fromkeys(TIMETABLE, 0)
        self._ships: dict[int, _Sailing] = {}

    def hear(self, messages: Iterable[Published]) -> None:
        """Hand each advisory to its ship."""
        for message in messages:
            if isinstance(message, AdvisoryMessage) and message.mmsi in self._ships:
                self._ships[message.mmsi].vessel.crew.hear(message, message.time.timestamp())

    def replies(self, now: float) -> list[tuple[int, dict[str, Any]]]:
        """What the ships send now, each with its sender's MMSI."""
        return [(mmsi, reply) for mmsi, ship in self._ships.items() for reply in ship.vessel.crew.replies(now)]

    def step(self, now: float) -> list[str]:
        """Sail for `STEP_S`, up to `now`, and give the sentences sent."""
        self._time += STEP_S
        sentences = [sentence for line in TIMETABLE for sentence in self._send_off(line, now)]
        traffic = [ship.vessel for ship in self._ships.values()]
        for mmsi, ship in list(self._ships.items()):
            ship.vessel.sail(now - STEP_S, traffic)
            sentences += ship.radio.sentences(now, ship.vessel.hull)
            if ship.vessel.has_left:
                del self._ships[mmsi]
        return sentences

    def _send_off(self, line: Line, now: float) -> list[str]:
        """At the start, a line's ships are put wherever the timetable has them by then."""
        sentences = []
        while (sailed_s := self._time - self._departures[line]) >= 0:
            self._departures[line] += line.headway_s
            number = self._sent[line] % NUMBERS + 1
            self._sent[line] += 1
            mmsi = FIRST_MMSI + 100 * (TIMETABLE.index(line) + 1) + number
            ship = self._ship(line, f"{line.name} {number}", sailed_s * line.speed_kn * KNOT)
            transponder = replace(
                transponder_of(ship, mmsi), ship_type=line.ship_type, call_sign=f"Q{line.name[:3]}{number}"
            )
            self._ships[mmsi] = _Sailing(Vessel(ship, self._crew(line)), Radio(transponder, self._plane, self._chance))
            sentences += self._ships[mmsi].radio.sentences(
                now - 60, self._ships[mmsi].vessel.hull
            )  # the next is due now
        return sentences

    def _crew(self, line: Line) -> Crew:
        if line.listening is Listening.ON_MQTT:
            return Listener(self._plane, HELM_DELAY_S, REPLY_DELAY_S)
        return _RadioOnly(self._plane, self._chance) if line.listening is Listening.BY_RADIO else Crew()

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
        """When the earliest ship left that is still under way as the demo starts."""
        departure_s = self._departure_s(line)
        arrival_s = departure_s + self._seconds_to(line.route[-1], line)
        return departure_s - line.headway_s * math.floor((arrival_s - 2 * STEP_S) / line.headway_s)

    def _departure_s(self, line: Line) -> float:
        place, when = line.due
        due_s = self._departure_s(when) + self._seconds_to(place, when) if isinstance(when, Line) else when
        return due_s - self._seconds_to(place, line)

    def _seconds_to(self, place: Place, line: Line) -> float:
        point = self._plane.point(*place)
        run_m = shapely.LineString(as_pairs(self._routes[line])).project(shapely.Point(point.real, point.imag))
        return float(run_m) / (line.speed_kn * KNOT)
