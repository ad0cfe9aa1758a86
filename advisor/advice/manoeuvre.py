"""What a trajectory asks of a ship's bridge: which turns and which speed, and when."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from advisor.advice.messages import Action
from advisor.sea.geometry import Side, angle_between, unit
from advisor.sea.ship import Ship
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory

SAME_HEADING_DEG = 2.0
SAME_PLACE_M = 10.0
SLOWED_SHARE = 0.97
HOLDING_ON_S = 30.0  # by this long past a bend of her route, it shows that she holds on
SAME_TURN_S = 20.0  # a wheel-over this soon after she leaves her route is the turn by which she leaves it


class Turn(NamedTuple):
    time_s: float  # of the wheel-over
    place: complex
    heading: complex  # the new one
    angle_deg: float  # positive to starboard; none if she holds on where her route bends
    lasts_s: float


class Slowing(NamedTuple):
    time_s: float
    speed: float


@dataclass(frozen=True)
class Manoeuvre:
    """Timed from the start of its trajectory."""

    turns: tuple[Turn, ...]  # the one that takes her off her route, and those after it
    side: Side | None  # of her route
    slowing: Slowing | None
    start_s: float  # of the first order
    end_s: float  # when she is back on her route, at her own speed

    @property
    def action(self) -> Action:
        if self.turns and self.slowing:
            return Action.ALTER_COURSE_AND_REDUCE_SPEED
        return Action.ALTER_COURSE if self.turns else Action.REDUCE_SPEED


def manoeuvre_of(ship: Ship, trajectory: Trajectory) -> Manoeuvre | None:
    """How a trajectory differs from her route and her speed; None if it does not."""
    track = ship.sail(trajectory)
    slowing, regained_s = _slowing(trajectory, track)
    runs = np.union1d(track.fixes["run"], ship.track.fixes["run"])
    runs = runs[runs <= min(track.length_m, ship.track.length_m)]
    advised, own = (np.interp(runs, each.fixes["run"], each.fixes["heading"]) for each in (track, ship.track))
    to_starboard = np.degrees(np.angle(own / advised))
    apart = np.flatnonzero(np.abs(to_starboard) > SAME_HEADING_DEG)
    if not len(apart):
        return Manoeuvre((), None, slowing, slowing.time_s, regained_s) if slowing else None
    turns = _turns_from(track.time_at_run(runs[max(apart[0] - 1, 0)]), ship, trajectory, track)
    side = Side.STARBOARD if to_starboard[apart[0]] > 0 else Side.PORT
    start_s = min(turns[0].time_s, slowing.time_s) if slowing else turns[0].time_s
    return Manoeuvre(turns, side, slowing, start_s, max(regained_s, _rejoins_s(ship, trajectory, track)))


def going_on_from(earlier: Manoeuvre, ship: Ship, trajectory: Trajectory, own_speed: float) -> Manoeuvre | None:
    """A change to a manoeuvre that she has begun, and whose rest is her route. What it leaves alone still stands.

    A turn that is due before the change is ordered again, as each advisory must be whole by itself.
    """
    track, change = ship.sail(trajectory), manoeuvre_of(ship, trajectory)
    slowed = ship.speed < SLOWED_SHARE * own_speed
    if change is None and not earlier.slowing:
        return None
    whole = change or Manoeuvre((), None, None, 0.0, 0.0)
    if earlier.turns:
        turns = _turns_from(0.0, ship, trajectory, track)
        if pending := [turn for turn in turns if turn.angle_deg and turn.time_s < whole.start_s - SAME_TURN_S]:
            kept = tuple(turn for turn in turns if turn.time_s >= pending[0].time_s)
            whole = replace(whole, turns=kept, start_s=pending[0].time_s)
        end_s = max(whole.end_s, float(track.waypoint_times[-2]))
        whole = replace(whole, turns=whole.turns or turns, side=earlier.side, end_s=end_s)
    if slowed:
        whole = replace(whole, slowing=whole.slowing or Slowing(0.0, ship.speed), end_s=track.duration_s)
    return whole if whole.turns or whole.slowing else None


def _slowing(trajectory: Trajectory, track: Track) -> tuple[Slowing | None, float]:
    """The lowest speed ordered, and when she orders her own again."""
    speeds = trajectory.speeds[:-1]
    slow = np.flatnonzero(speeds < SLOWED_SHARE * speeds[0])
    if not len(slow):
        return None, 0.0
    slowing = Slowing(float(track.waypoint_times[speeds.argmin()]), float(speeds.min()))
    return slowing, float(track.waypoint_times[slow[-1] + 1])


def _turns_from(leaves_s: float, ship: Ship, trajectory: Trajectory, track: Track) -> tuple[Turn, ...]:
    points, turns = trajectory.points.tolist(), []
    for k, angle in enumerate(trajectory.alterations):
        passes_s = float(track.waypoint_times[k])
        if abs(angle) > SAME_HEADING_DEG and passes_s > leaves_s:
            half_arc_s = ship.turn_radius_m * math.radians(abs(angle)) / 2 / track.at(passes_s).speed
            heading = unit(points[k + 1] - points[k])
            turns.append(Turn(max(leaves_s, passes_s - half_arc_s), points[k], heading, angle, 2 * half_arc_s))
    if not turns or turns[0].time_s > leaves_s + SAME_TURN_S:
        there = track.at(leaves_s)
        turns.insert(0, Turn(leaves_s, there.position, there.heading, 0.0, HOLDING_ON_S))
    return tuple(turns)


def _rejoins_s(ship: Ship, trajectory: Trajectory, track: Track) -> float:
    """When she passes the last waypoint that her route does not lead on from in the same way."""
    advised, own = trajectory.points.tolist(), ship.route.points.tolist()
    while min(len(advised), len(own)) > 1 and abs(advised[-1] - own[-1]) < SAME_PLACE_M:
        if abs(angle_between(advised[-1] - advised[-2], own[-1] - own[-2])) > SAME_HEADING_DEG / 4:
            break
        advised.pop()
        own.pop()
    return float(track.waypoint_times[len(advised) - 1])
