"""A simulated ship. She has her own way of turning and slowing, which is not the planner's model of it."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from advisor.messages.published import Action, AdvisoryMessage
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, turned, unit
from advisor.sea.plane import Plane
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.units import KNOT

ANSWERS_HELM_S = 6.0  # her rate of turn nears the one ordered with this time constant
STEADIES_S = 14.0  # the helmsman eases the wheel so as to meet the new course in about this long
SPEED_LOST_IN_TURN = 0.05  # at full helm
TRACK_SIGHT_S = 90.0  # off her track, she aims at where it will be this far ahead
STEEPEST_RETURN_DEG = 20.0


@dataclass
class Pilotage:
    """Waypoints to follow, and the leg that she is on."""

    points: list[complex]
    speeds: list[float]
    leg: int = 0

    @property
    def done(self) -> bool:
        return self.leg >= len(self.points) - 1

    @property
    def direction(self) -> complex:
        return unit(self.points[self.leg + 1] - self.points[self.leg])

    def keep_up(self, position: complex, speed: float, radius_m: float) -> None:
        """Take the next leg at its wheel-over point, with an allowance for the helm."""
        while not self.done:
            corner, lead_m = self.points[self.leg + 1], 0.0
            if self.leg + 2 < len(self.points):
                turn = angle_between(self.direction, self.points[self.leg + 2] - corner)
                lead_m = wheel_over(radius_m, min(abs(turn), 120)) + (ANSWERS_HELM_S * speed if abs(turn) > 1 else 0)
            if ahead_of(self.direction, corner - position) > lead_m:
                return
            self.leg += 1

    def course_to_steer(self, position: complex, speed: float) -> complex:
        off_m = starboard_of(self.direction, position - self.points[self.leg])
        back_deg = math.degrees(math.atan2(-off_m, TRACK_SIGHT_S * speed))
        return turned(self.direction, max(-STEEPEST_RETURN_DEG, min(STEEPEST_RETURN_DEG, back_deg)))


class Vessel:
    """She follows her own route, and any advice `helm_delay_s` late. With a delay of None she ignores advice.

    Being late, she sails the advised courses and distances from wherever she has got to, and does not make it up.
    """

    def __init__(self, ship: Ship, plane: Plane, helm_delay_s: float | None = 0.0) -> None:
        self.ship, self.helm_delay_s = ship, helm_delay_s
        self.position, self.heading, self.speed = ship.position, ship.heading, ship.speed
        self.turn_deg_s = 0.0
        self._plane = plane
        self._route = Pilotage(ship.route.points.tolist(), ship.route.speeds.tolist())
        self._advised: Pilotage | None = None
        self._unread: deque[AdvisoryMessage] = deque()
        self._read: tuple[str, int] | None = None
        self._awaiting: AdvisoryMessage | None = None

    @property
    def has_left(self) -> bool:
        """She has come abeam of her last waypoint."""
        return self._route.done and not self.ship.stopped

    def hear(self, advisory: AdvisoryMessage) -> None:
        if self.helm_delay_s is not None:
            self._unread.append(advisory)

    def sail(self, now: float, seconds: float) -> None:
        """Go on from `now` for a second or two."""
        if self._route.done:
            return
        self._heed_advice(now - (self.helm_delay_s or 0.0))
        pilotage = self._advised if self._advised and not self._advised.done else self._route
        self._answer(pilotage.course_to_steer(self.position, self.speed), pilotage.speeds[pilotage.leg], seconds)
        for each in filter(None, (self._route, self._advised)):
            each.keep_up(self.position, self.speed, self.ship.turn_radius_m)

    def _answer(self, course: complex, ordered: float, seconds: float) -> None:
        full_helm = math.degrees(self.speed / self.ship.turn_radius_m)
        helm = max(-full_helm, min(full_helm, angle_between(self.heading, course) / STEADIES_S))
        self.turn_deg_s += (helm - self.turn_deg_s) * min(1.0, seconds / ANSWERS_HELM_S)
        self.heading = turned(self.heading, self.turn_deg_s * seconds)
        wanted = ordered * (1 - SPEED_LOST_IN_TURN * min(1.0, abs(self.turn_deg_s) / full_helm))
        most = self.ship.speed_change * seconds
        self.speed += max(-most, min(most, wanted - self.speed))
        self.position += self.heading * self.speed * seconds

    def _heed_advice(self, bridge_time: float) -> None:
        while self._unread and self._unread[0].time.timestamp() <= bridge_time:
            advisory = self._unread.popleft()
            if advisory.ended or advisory.action is Action.STAND_ON:
                self._advised = self._awaiting = None
            elif (advisory.id, advisory.revision) != self._read:
                self._read, self._awaiting = (advisory.id, advisory.revision), advisory
        if self._awaiting and self._awaiting.start_time.timestamp() - ANSWERS_HELM_S <= bridge_time:
            self._advised, self._awaiting = self._laid_off(self._awaiting, bridge_time), None

    def _laid_off(self, advisory: AdvisoryMessage, from_time: float) -> Pilotage:
        """What is left of the advised route at that time, moved to begin where she is."""
        waypoints = advisory.waypoints
        points = self._plane.points([w.lat for w in waypoints], [w.lon for w in waypoints])
        times = np.array([w.time.timestamp() for w in waypoints])
        moved = points + self.position - np.interp(from_time, times, points)
        leg = max(0, int(times.searchsorted(from_time)) - 1)
        pilotage = Pilotage(moved.tolist(), [w.speed_kn * KNOT for w in waypoints], leg)
        pilotage.keep_up(self.position, self.speed, self.ship.turn_radius_m)
        return pilotage
