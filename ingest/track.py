"""One ship's track: which of her reports to believe, and for how long."""

from enum import StrEnum
from itertools import pairwise
from statistics import median_low

from ingest.particulars import Particulars
from ingest.reckoning import KNOT_M_S, advance, course_and_distance, signed_degrees
from ingest.reports import NavStatus, PositionReport
from ingest.target import Fix, Target

# A ship under way reports every 2 to 30 s, but many feeds pass on one report a minute. One may be lost.
STALE_UNDER_WAY_S, DROPPED_UNDER_WAY_S = 150.0, 600.0
# Ships at rest, slow class B and long-range reports come every 3 minutes.
STALE_AT_REST_S, DROPPED_AT_REST_S = 450.0, 1080.0
# A feed that passes on still fewer of her reports is given this many of her usual intervals, up to the time at rest.
STALE_IN_INTERVALS = 2.25
SLOWEST_INTERVAL_S = 180.0
AT_REST_STATUSES = (NavStatus.AT_ANCHOR, NavStatus.MOORED, NavStatus.AGROUND)
AT_REST_KN = 3.0  # ITU-R M.1371: faster than this, she reports as if under way whatever her status
MAKING_WAY_KN = 2.0  # below this class B slows its reports, and a course over the ground is largely noise
STOPPED_KN = 0.5

HISTORY_S = 600.0
HISTORY_STEP_S = 8.0  # keeps every report of the usual 10 s rate, and at most 77 fixes

ECHO_AT_REST_S = 10.0  # a ship at rest really does send the same report again, but not sooner than this
ECHO_MAKING_WAY_S = 120.0
ASTERN_NOISE_M = 5.0
ASTERN_SECTOR_DEG = 45.0

JUMP_SLACK_M = 500.0  # covers a report stamped a minute wrong at 16 knots
JUMP_SPEED_FACTOR, JUMP_SPEED_MARGIN_KN = 1.5, 10.0
UNKNOWN_SPEED_KN = 40.0

BASELINE_S, SHORTEST_BASELINE_S = 25.0, 5.0  # for motion from fixes: long against noise, short against a turn
SHORTEST_RUN_M = 15.0  # a shorter run gives no course


class Outcome(StrEnum):
    """What the picture did with a report."""

    ACCEPTED = "accepted"
    DUPLICATE = "duplicate"
    LATE = "late"
    JUMP = "jump"
    COARSE = "coarse"
    NO_POSITION = "no_position"
    NOT_A_SHIP = "not_a_ship"


class Track:
    __slots__ = ("at_rest", "cog_deg", "doubted", "history", "report", "sog_kn", "sources")

    def __init__(self, report: PositionReport, fix: Fix) -> None:
        self.history: tuple[Fix, ...] = ()
        self.sources: dict[str, float] = {}  # when each last gave her
        self._accept(report, fix)

    def offer(self, report: PositionReport, fix: Fix) -> Outcome:
        last = self.history[-1]
        if _is_echo(last, fix):
            return Outcome.DUPLICATE
        if fix.time < last.time:
            return Outcome.LATE
        if report.coarse and not self.report.coarse and fix.time - last.time < STALE_UNDER_WAY_S:
            return Outcome.COARSE
        bearing, metres = course_and_distance(last, fix)
        if metres > ASTERN_NOISE_M and self._is_from_her_wake(report, fix, bearing, metres):
            return Outcome.LATE
        if metres > JUMP_SLACK_M and metres > _reach_m(last, fix):
            if not self._confirms_jump(fix):
                self.doubted: Fix | None = fix
                return Outcome.JUMP
            self.history = ()
        self._accept(report, fix)
        return Outcome.ACCEPTED

    def _is_from_her_wake(self, report: PositionReport, fix: Fix, bearing: float, metres: float) -> bool:
        """A late report with no time that we can believe. Once she is stale, it is the track that may be wrong."""
        last = self.history[-1]
        if last.cog_deg is None or last.sog_kn is None or last.sog_kn < MAKING_WAY_KN:
            return False
        off_the_bow = abs(signed_degrees(bearing - last.cog_deg))
        if off_the_bow < 90 or fix.time - last.time >= STALE_UNDER_WAY_S:
            return False
        stamped_earlier = report.time and self.report.time and report.time < self.report.time
        if stamped_earlier or any(old[1:] == fix[1:] for old in self.history):
            return True
        return (
            off_the_bow > 180 - ASTERN_SECTOR_DEG
            and (fix.cog_deg is None or abs(signed_degrees(fix.cog_deg - last.cog_deg)) < ASTERN_SECTOR_DEG)
            and metres < last.sog_kn * KNOT_M_S * HISTORY_S
        )

    def _confirms_jump(self, fix: Fix) -> bool:
        doubted = self.doubted
        if doubted is None or _is_echo(doubted, fix):
            return False
        return course_and_distance(doubted, fix)[1] <= _reach_m(doubted, fix)

    def _accept(self, report: PositionReport, fix: Fix) -> None:
        history = self.history
        if len(history) > 1 and history[-1].time - history[-2].time < HISTORY_STEP_S:
            history = history[:-1]
        while len(history) > 1 and fix.time - history[0].time > HISTORY_S:
            history = history[1:]
        self.history = (*history, fix)
        self.report, self.doubted = report, None
        self.sog_kn, self.cog_deg = fix.sog_kn, fix.cog_deg
        if fix.sog_kn is None or fix.cog_deg is None:
            self._work_out_motion(history, fix)
        self.at_rest = _reports_seldom(report, self.sog_kn)

    def _work_out_motion(self, earlier: tuple[Fix, ...], fix: Fix) -> None:
        if not earlier:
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
        if self.at_rest:
            return STALE_AT_REST_S
        return max(STALE_UNDER_WAY_S, STALE_IN_INTERVALS * (self.interval_s or 0.0))

    @property
    def interval_s(self) -> float | None:
        """The usual time between her last few fixes; None until she has given two."""
        gaps = [later.time - earlier.time for earlier, later in pairwise(self.history[-4:])]
        return min(median_low(gaps), SLOWEST_INTERVAL_S) if gaps else None

    def is_lost(self, now: float) -> bool:
        return now - self.history[-1].time > (DROPPED_AT_REST_S if self.at_rest else DROPPED_UNDER_WAY_S)

    def position(self, now: float) -> tuple[float, float]:
        last = self.history[-1]
        if not self.sog_kn or self.cog_deg is None:
            return last.lat, last.lon
        return advance(last.lat, last.lon, self.cog_deg, self.sog_kn * KNOT_M_S * (now - last.time))

    def target(self, now: float, lat: float, lon: float, known: Particulars) -> Target:
        report, fix_time = self.report, self.history[-1].time
        length_m, beam_m = known.size_m(report.class_b)
        return Target(
            key=report.mmsi,
            mmsi=report.mmsi,
            lat=lat,
            lon=lon,
            sog_kn=self.sog_kn,
            cog_deg=self.cog_deg,
            heading_deg=report.heading_deg,
            turn_deg_min=report.turn_deg_min,
            status=report.status,
            class_b=report.class_b,
            name=known.name,
            ship_type=known.ship_type,
            destination=known.destination,
            length_m=length_m,
            beam_m=beam_m,
            size_assumed=not known.length_m,
            antenna_ahead_m=known.antenna_ahead_m,
            antenna_starboard_m=known.antenna_starboard_m,
            fix_time=fix_time,
            age_s=now - fix_time,
            stale=now - fix_time > STALE_UNDER_WAY_S and now - fix_time > self.stale_after_s,
            history=self.history,
        )

    def shift(self, seconds: float) -> None:
        self.history = tuple(fix._replace(time=fix.time + seconds) for fix in self.history)
        self.sources = {name: heard + seconds for name, heard in self.sources.items()}
        self.doubted = None


def _is_echo(first: Fix, second: Fix) -> bool:
    """The same report again, from another receiver or feed."""
    if first.lat != second.lat or first[1:] != second[1:]:
        return False
    making_way = (first.sog_kn or 0) >= MAKING_WAY_KN
    return abs(second.time - first.time) < (ECHO_MAKING_WAY_S if making_way else ECHO_AT_REST_S)


def _reach_m(start: Fix, end: Fix) -> float:
    """The farthest that she could have gone between two fixes."""
    speed_kn = max(UNKNOWN_SPEED_KN if fix.sog_kn is None else fix.sog_kn for fix in (start, end))
    return JUMP_SLACK_M + (speed_kn * JUMP_SPEED_FACTOR + JUMP_SPEED_MARGIN_KN) * KNOT_M_S * abs(end.time - start.time)


def _reports_seldom(report: PositionReport, sog_kn: float | None) -> bool:
    if report.status in AT_REST_STATUSES:
        return (sog_kn or 0) <= AT_REST_KN
    return report.coarse or (sog_kn is not None and sog_kn <= (MAKING_WAY_KN if report.class_b else STOPPED_KN))
