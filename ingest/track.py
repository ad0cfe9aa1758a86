"""One ship's track: her recent fixes, her motion, and how long they stay current."""

from enum import StrEnum
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from ingest.integrity.motion import goes_on, last_under_way
from ingest.reckoning import KNOT_M_S, advance, course_and_distance
from ingest.reports import NavStatus, PositionReport
from ingest.target import Fix

# A ship under way reports every 2 to 30 s, but many feeds pass on one report a minute. One may be lost.
STALE_UNDER_WAY_S, DROPPED_UNDER_WAY_S = 150.0, 600.0
# Ships at rest, slow class B and long-range reports come every 3 minutes.
STALE_AT_REST_S, DROPPED_AT_REST_S = 450.0, 1080.0
# A feed that passes on still fewer of her reports is given this many of her usual intervals, up to the time at rest.
STALE_IN_INTERVALS = 2.25
SLOWEST_INTERVAL_S = 180.0
DELAY_HYSTERESIS_S = 20.0  # more than a feed's delay varies from one report to the next
AT_REST_STATUSES = (NavStatus.AT_ANCHOR, NavStatus.MOORED, NavStatus.AGROUND)
AT_REST_KN = 3.0  # ITU-R M.1371: faster than this, she reports as if under way whatever her status
MAKING_WAY_KN = 2.0  # below this class B slows its reports, and a course over the ground is largely noise
STOPPED_KN = 0.5  # what a satellite receiver may show at a berth

HISTORY_S = 600.0  # long enough to hold a whole manoeuvre
HISTORY_STEP_S = 8.0  # keeps every report of the usual 10 s rate, and at most 77 fixes

BASELINE_S, SHORTEST_BASELINE_S = 25.0, 5.0  # for motion from fixes: long against noise, short against a turn
ZERO_BELIED_S = 60.0  # a receiver that has wrongly given a speed of 0 is not believed in that for this long
SHORTEST_RUN_M = 15.0  # a shorter run gives no course


class Outcome(StrEnum):
    """What the picture did with a report."""

    ACCEPTED = "accepted"
    DUPLICATE = "duplicate"
    LATE = "late"  # older than her last fix
    JUMP = "jump"  # out of her reach, and held back until later reports bear it out
    COARSE = "coarse"  # a long-range report, while a precise one is current
    FROZEN = "frozen"  # her last position again, though she cannot still be there
    NO_POSITION = "no_position"
    NOT_A_SHIP = "not_a_ship"


class Doubt(NamedTuple):
    """A reason not to believe a track, which stands until a time."""

    words: str
    until: float


class Jump(NamedTuple):
    """A move that no ship could have made."""

    origin: Fix  # the last before it
    time: float
    metres: float


class Track:
    """The fixes that were accepted for one ship. What is accepted, and what is doubted, is up to `ingest.integrity`."""

    __slots__ = (
        *("arrived", "at_rest", "cog_deg", "delayed", "doubt", "frozen", "heard", "history", "jump", "key"),
        *("motion_belied", "report", "reviewed", "sog_kn", "sources", "zero_belied"),
    )

    def __init__(self, report: PositionReport, fix: Fix, now: float) -> None:
        self.key = report.mmsi
        self.history: tuple[Fix, ...] = ()
        self.sources: dict[str, float] = {}  # when each last gave her
        self.sog_kn: float | None = None
        self.cog_deg: float | None = None
        self.doubt: Doubt | None = None
        self.jump: Jump | None = None
        self.reviewed = 0.0  # the stretch of the clock in which her history was last checked
        self.motion_belied = False  # her positions contradict the speed that she reports
        self.zero_belied = -ZERO_BELIED_S  # when her speed last read 0 while her positions went on
        self.delayed = False  # her fixes are already too old when they arrive
        self.accept(report, fix, now)

    def accept(self, report: PositionReport, fix: Fix, now: float) -> None:
        """Add a fix that arrived at `now`."""
        history = self.history
        if fix.sog_kn == 0 and (under_way := last_under_way(history, fix.time)):
            self.zero_belied = fix.time if goes_on(history[-1], fix, under_way) else self.zero_belied
            if fix.time - self.zero_belied < ZERO_BELIED_S:
                fix = fix._replace(sog_kn=under_way.sog_kn, cog_deg=under_way.cog_deg)
        if len(history) > 1 and history[-1].time - history[-2].time < HISTORY_STEP_S:
            history = history[:-1]
        while len(history) > 1 and fix.time - history[0].time > HISTORY_S:
            history = history[1:]
        self.history = (*history, fix)
        self.report, self.frozen = report, False
        self.arrived = self.heard = now  # her last new fix, and her last report of any position
        self._set_motion()
        self.at_rest = _reports_seldom(report, self.sog_kn)
        if self.delayed or now - fix.time > STALE_UNDER_WAY_S:
            self.delayed = now - fix.time > self.stale_after_s - DELAY_HYSTERESIS_S * self.delayed

    def freeze(self, report: PositionReport, now: float) -> None:
        """Take a report that holds no new fix. Her status and heading still count, and she is still there."""
        self.report, self.frozen, self.heard = report, True, now

    def trust_positions(self, instead: bool) -> None:
        """Say whether her motion is to be worked out from her positions, instead of taken as she reports it."""
        if instead != self.motion_belied:
            self.motion_belied = instead
            self._set_motion()

    def continue_from(self, other: "Track") -> None:
        """Take over the fixes of another track, which has turned out to be this same ship."""
        self.history, self.report, self.frozen, self.doubt = other.history, other.report, other.frozen, other.doubt
        self.sog_kn, self.cog_deg, self.at_rest = other.sog_kn, other.cog_deg, other.at_rest
        self.arrived, self.heard, self.delayed = other.arrived, other.heard, other.delayed
        self.motion_belied = other.motion_belied

    def _set_motion(self) -> None:
        fix = self.history[-1]
        self.sog_kn, self.cog_deg = (None, None) if self.motion_belied else (fix.sog_kn, fix.cog_deg)
        if (self.sog_kn is not None and self.cog_deg is not None) or not (earlier := self.history[:-1]):
            return
        start = next((old for old in reversed(earlier) if fix.time - old.time >= BASELINE_S), earlier[0])
        if (seconds := fix.time - start.time) < SHORTEST_BASELINE_S:
            return
        course, metres = course_and_distance(start, fix)
        if self.sog_kn is None:
            self.sog_kn = metres / seconds / KNOT_M_S
        if self.cog_deg is None and metres >= SHORTEST_RUN_M:
            self.cog_deg = course

    @property
    def stale_after_s(self) -> float:
        """How long she may go without a new fix."""
        if self.at_rest:
            return STALE_AT_REST_S
        return max(STALE_UNDER_WAY_S, STALE_IN_INTERVALS * (self.interval_s or 0.0))

    @property
    def interval_s(self) -> float | None:
        """The usual time between her last few fixes; None until she has given two."""
        gaps = [later.time - earlier.time for earlier, later in pairwise(self.history[-4:])]
        return min(median_low(gaps), SLOWEST_INTERVAL_S) if gaps else None

    def is_stale(self, now: float) -> bool:
        """Whether her next fix is overdue, or her fixes come too late to be of use.

        Silence is counted from a fix's arrival. Counted from its time, a late feed would flicker with each report.
        """
        silent_s = now - self.arrived
        return self.delayed or (silent_s > STALE_UNDER_WAY_S and silent_s > self.stale_after_s)

    def is_lost(self, now: float) -> bool:
        """Whether she has been silent for so long that she is to be forgotten."""
        return now - self.heard > (DROPPED_AT_REST_S if self.at_rest else DROPPED_UNDER_WAY_S)

    def is_past_reckoning(self, now: float) -> bool:
        """Whether she is still heard, but has given no new fix for longer than dead reckoning is good for."""
        return self.frozen and now - self.arrived > DROPPED_UNDER_WAY_S

    def position(self, now: float) -> tuple[float, float]:
        """Her latitude and longitude at `now`, by dead reckoning."""
        last = self.history[-1]
        if not self.sog_kn or self.cog_deg is None or (self.frozen and self.is_past_reckoning(now)):
            return last.lat, last.lon
        return advance(last.lat, last.lon, self.cog_deg, self.sog_kn * KNOT_M_S * (now - last.time))

    def backdate(self, seconds: float) -> None:
        """Make her fixes older, since they were timed too late."""
        self.history = tuple(fix._replace(time=fix.time - seconds) for fix in self.history)


def _reports_seldom(report: PositionReport, sog_kn: float | None) -> bool:
    if report.status in AT_REST_STATUSES:
        return (sog_kn or 0) <= AT_REST_KN
    return report.coarse or (sog_kn is not None and sog_kn <= (MAKING_WAY_KN if report.class_b else STOPPED_KN))
