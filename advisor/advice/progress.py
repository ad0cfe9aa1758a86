"""How far a ship has got with her manoeuvre, by her own reports, and what is left of it.

The manoeuvre has a clock of its own. That clock stops at each turn or slowing until she is seen to make it, so a late
helm moves the rest of the manoeuvre on with her, and a clock that stays stopped shows a ship that does not comply.
"""

import numpy as np

from advisor.advice.manoeuvre import Manoeuvre
from advisor.sea.compiled import Table
from advisor.sea.geometry import angle_between, unit
from advisor.sea.sailing import wheel_over
from advisor.sea.ship import Ship
from advisor.sea.track import Motion, Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

EARLY_S = 60.0  # the words give the time to the minute, so she may be this early
YAW_DEG, SURGE = 3.0, 0.3 * KNOT  # a course or speed this near the advised one is that one
SPEED_AS_DEG = 10.0 / KNOT  # a knot off the advised speed counts as ten degrees off the course
TIME_AS_DEG = 0.04  # and a second off the expected time as this much, so that noise does not move the clock
EXACT_DEG, ASTRAY_DEG = 3.0, 20.0
SLOWEST_SHARE = 0.3  # a ship that turns or slows at less than this share of the planned rate is not doing it
SEEN_TURNING_S, SEEN_SLOWING_S = 10.0, 45.0  # once the clock is this far past the start, she has visibly begun
RUN_ON_S = 1800.0  # she is expected to go on this long beyond the last waypoint


class Progress:
    """Times are in seconds from the start of the trajectory."""

    def __init__(self, ship: Ship, trajectory: Trajectory, manoeuvre: Manoeuvre, under_way: bool) -> None:
        onward = trajectory.points[-1] + unit(complex(np.diff(ship.route.points)[-1])) * ship.speed * RUN_ON_S
        self._trajectory = Trajectory(
            np.append(trajectory.points, onward), trajectory.speeds[[*range(len(trajectory.speeds)), -1]]
        )
        self._track = ship.sail(self._trajectory)
        self._radius_m, self._manoeuvre, self._under_way = ship.turn_radius_m, manoeuvre, under_way
        self.start_s = manoeuvre.start_s
        self._reported_s = self._clock_s = 0.0  # at her last report
        self._offset = 0j  # how far she then was from where the clock puts her
        self.stalled_s = 0.0  # how long the clock has been waiting for her
        self._mismatch_deg = 0.0

    @property
    def astray(self) -> bool:
        """She is doing something that is no part of the manoeuvre."""
        return self._mismatch_deg > ASTRAY_DEG

    @property
    def exact(self) -> bool:
        """Her course and speed are the advised ones, and not merely like them."""
        return self._mismatch_deg <= EXACT_DEG

    @property
    def begun(self) -> bool:
        """She is off her route or her speed, by this trajectory or by the one that it goes on from."""
        return self._under_way or self.seen

    @property
    def seen(self) -> bool:
        """She has visibly started on the first order."""
        return self._done_s > (SEEN_TURNING_S if self._turns_first else SEEN_SLOWING_S)

    @property
    def acting(self) -> bool:
        """She has carried out the first order: all of a turn, or enough of a slowing to leave no doubt."""
        if self._turns_first:
            return self._done_s > self._manoeuvre.turns[0].lasts_s + SEEN_TURNING_S
        return self._done_s > 2 * SEEN_SLOWING_S

    @property
    def _done_s(self) -> float:
        return self._clock_s - self.start_s

    @property
    def _turns_first(self) -> bool:
        return bool(self._manoeuvre.turns) and self._manoeuvre.turns[0].time_s == self.start_s

    @property
    def complete(self) -> bool:
        return self._clock_s >= self._manoeuvre.end_s

    def see(self, time_s: float, motion: Motion) -> None:
        """Take in a report that is newer than the last."""
        passed_s = time_s - self._reported_s
        if passed_s <= 0:
            return
        clock_s, seen = self._clock_s + passed_s, self.seen
        if self._under_way or time_s >= self.start_s - EARLY_S:
            clock_s, self._mismatch_deg = self._best_match(motion, clock_s)
            self.stalled_s = max(0.0, self.stalled_s + passed_s - (clock_s - self._clock_s) / SLOWEST_SHARE)
        self._reported_s, self._clock_s = time_s, clock_s
        if self.seen and not seen:
            self.stalled_s = 0.0
        self._offset = motion.position - self._track.at(clock_s).position

    def rest(self, time_s: float) -> Trajectory:
        """What she has still to sail, from where she is at that time."""
        clock_s = min(self._clock_s + max(0.0, time_s - self._reported_s), self._track.duration_s - 1)
        rest = rest_of(self._trajectory, self._track, self._radius_m, clock_s)
        return Trajectory(rest.points + self._offset, rest.speeds)

    def _best_match(self, motion: Motion, expected_s: float) -> tuple[float, float]:
        """The moment of the manoeuvre that her course and speed best fit, and how badly."""
        times = np.append(np.arange(self._clock_s, expected_s + EARLY_S, 1.0), expected_s)
        fixes = self._track.fixes
        headings = np.interp(times, fixes["time"], fixes["heading"])
        speeds = np.diff(np.interp([times, times + 1], fixes["time"], fixes["run"]), axis=0)[0]
        mismatch = np.maximum(np.abs(np.degrees(np.angle(headings / motion.heading))) - YAW_DEG, 0)
        mismatch += np.maximum(np.abs(speeds - motion.speed) - SURGE, 0) * SPEED_AS_DEG
        best = np.argmin(mismatch + TIME_AS_DEG * np.abs(times - expected_s))
        return float(times[best]), float(mismatch[best])


def rest_of(trajectory: Trajectory, track: Track, radius_m: float, time_s: float) -> Trajectory:
    """A trajectory from some moment on, which may be in the middle of a turn or a change of speed."""
    points, speeds, there = trajectory.points.tolist(), trajectory.speeds.tolist(), track.at(time_s)
    k = min(int(track.waypoint_times.searchsorted(time_s, "right")), len(points) - 1)
    first = [(there.position, speeds[k - 1])]
    if abs(there.speed - speeds[k - 1]) > 0.01:
        first = [(there.position, there.speed)]
        first.append((there.position + there.heading * min(0.5, abs(points[k] - there.position) / 2), speeds[k - 1]))
    if abs(angle_between(there.heading, points[k] - points[k - 1])) > 0.1:
        k += abs(points[k] - there.position) < wheel_over(radius_m, trajectory.alterations[k])
        lead_m = wheel_over(radius_m, angle_between(there.heading, points[k] - points[k - 1]))
        first.append((there.position + there.heading * (lead_m + 1), speeds[k - 1]))
    places, orders = zip(*first, *zip(points[k:], speeds[k:], strict=True), strict=True)
    return Trajectory(np.array(places), np.array(orders))


def late(track: Track, start_s: float, delay_s: float, meanwhile: Track | None = None) -> Track:
    """The track of a ship that begins her manoeuvre `delay_s` late, and then does all of it.

    Until then she sails `meanwhile`, or holds on.
    """
    start_s = max(0.0, start_s - 0.1)
    there, acts_s = track.at(start_s), start_s + delay_s
    if meanwhile is None or meanwhile.duration_s <= acts_s:
        before, reached = _before(track, start_s), there.position + there.heading * there.speed * delay_s
    else:
        before, reached = _before(meanwhile, acts_s), meanwhile.at(acts_s).position
    after = np.insert(track.fixes[len(_before(track, start_s)) :], 0, (start_s, there.position, there.heading, 0.0))
    after["time"] += delay_s
    after["position"] += reached - there.position
    moved = np.concatenate([before, after], dtype=track.fixes.dtype)
    moved["run"][1:] = np.cumsum(np.abs(np.diff(moved["position"])))
    return Track(moved, track.waypoint_times)


def _before(track: Track, time_s: float) -> Table:
    return track.fixes[: max(1, int(track.fixes["time"].searchsorted(time_s)))]
