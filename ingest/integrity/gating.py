"""Gating: holds one report against one track, and says whether it can be that ship's next fix."""

from ingest.reckoning import KNOT_M_S, advance, course_and_distance, degrees_apart
from ingest.reports import PositionReport
from ingest.target import Fix
from ingest.track import HISTORY_S, MAKING_WAY_KN, STALE_UNDER_WAY_S, Outcome, Track

DUPLICATE_AT_REST_S = 10.0  # a ship at rest really does send the same report again, but not sooner than this
DUPLICATE_MAKING_WAY_S = 120.0  # the longest that one of several receivers is taken to lag the others

JUMP_SLACK_M = 500.0  # covers a report stamped a minute wrong at 16 knots
JUMP_SPEED_FACTOR, JUMP_SPEED_MARGIN_KN = 1.5, 10.0  # she may have gone faster between two reports than at either
UNKNOWN_SPEED_KN = 40.0  # that of a fast ferry

POSITION_NOISE_M = 5.0  # of a satellite fix
WAKE_SECTOR_DEG = 45.0  # either side of dead astern: she may have turned since
WAKE_WIDTH_M = 100.0  # a report this near to one of her own fixes, and as fast, is from when she was there
SAME_SPEED_SHARE, SAME_SPEED_KN = 0.1, 1.0  # a ship on passage keeps her speed within the larger of these
OFF_PASSAGE_DEG = 15.0  # how far yaw and set may put a run outside the courses at its two ends


def gate(track: Track, report: PositionReport, fix: Fix) -> Outcome:
    """What the report is to the track. Nothing is changed."""
    last = track.history[-1]
    if last.lat == fix.lat and last.lon == fix.lon and _is_duplicate(last, fix):
        return Outcome.DUPLICATE
    if report.coarse and not track.report.coarse and 0 <= fix.time - last.time < STALE_UNDER_WAY_S:
        return Outcome.COARSE
    bearing, metres = course_and_distance(last, fix)
    if metres > JUMP_SLACK_M and metres > reach_m(last, fix):
        return Outcome.LATE if _is_from_her_past(track, report, fix, metres) else Outcome.JUMP
    if fix.time < last.time or (metres > POSITION_NOISE_M and _is_astern(track, report, fix, bearing, metres)):
        return Outcome.LATE
    if (not metres or report.gnss_lost) and _is_frozen(track, report, metres):
        return Outcome.FROZEN
    return Outcome.ACCEPTED


def reach_m(start: Fix, end: Fix, seconds: float | None = None) -> float:
    """The farthest that a ship could have gone between two fixes, in the time between them unless that is given."""
    speed_kn = max(UNKNOWN_SPEED_KN if fix.sog_kn is None else fix.sog_kn for fix in (start, end))
    seconds = abs(end.time - start.time) if seconds is None else seconds
    return JUMP_SLACK_M + (speed_kn * JUMP_SPEED_FACTOR + JUMP_SPEED_MARGIN_KN) * KNOT_M_S * seconds


def miss_m(start: Fix, end: Fix) -> float:
    """How far `end` is from where dead reckoning from `start` would have put her."""
    run_m = 0.0 if start.cog_deg is None else (start.sog_kn or 0.0) * KNOT_M_S * (end.time - start.time)
    lat, lon = advance(start.lat, start.lon, start.cog_deg or 0.0, run_m)
    return course_and_distance(start._replace(lat=lat, lon=lon), end)[1]


def is_one_passage(earlier: Fix, later: Fix) -> bool:
    """Whether two fixes, whatever their times, could be one ship holding on for up to ten minutes.

    Feeds that mix receivers with different delays give such pairs. They are neither two ships nor a false position.
    """
    if earlier.cog_deg is None or later.cog_deg is None or not _is_same_speed(earlier, later):
        return False
    bearing, metres = course_and_distance(earlier, later)
    turn = degrees_apart(earlier.cog_deg, later.cog_deg)
    detour = degrees_apart(earlier.cog_deg, bearing) + degrees_apart(bearing, later.cog_deg) - turn
    return turn < 90 and detour <= 2 * OFF_PASSAGE_DEG and metres < (later.sog_kn or 0.0) * KNOT_M_S * HISTORY_S


def _is_duplicate(first: Fix, second: Fix) -> bool:
    """Whether it is the same report again, from another receiver or feed."""
    making_way = (first.sog_kn or 0) >= MAKING_WAY_KN
    soon = abs(second.time - first.time) < (DUPLICATE_MAKING_WAY_S if making_way else DUPLICATE_AT_REST_S)
    return soon and first[1:] == second[1:]


def _is_frozen(track: Track, report: PositionReport, metres: float) -> bool:
    """Whether her transponder is repeating the last position that it had, while she goes on.

    A ship that reports a sound fix and no speed in the same place is believed: she has stopped.
    """
    if report.gnss_lost and (track.sog_kn or 0) >= MAKING_WAY_KN:
        just_failed = track.frozen or not track.report.gnss_lost
        return not metres or (just_failed and (report.sog_kn or 0) < MAKING_WAY_KN)
    speed_kn = track.history[-1].sog_kn if report.sog_kn is None else report.sog_kn
    return not metres and (speed_kn or 0) >= MAKING_WAY_KN


def _is_astern(track: Track, report: PositionReport, fix: Fix, bearing: float, metres: float) -> bool:
    """Whether a report within her reach is an old one, from water that she has passed, that was timed as new.

    Once she is stale, it is the track that may be wrong.
    """
    last = track.history[-1]
    if last.cog_deg is None or last.sog_kn is None or last.sog_kn < MAKING_WAY_KN:
        return False
    off_the_bow = degrees_apart(bearing, last.cog_deg)
    if off_the_bow < 90 or fix.time - last.time >= STALE_UNDER_WAY_S:
        return False
    if _stamped_earlier_s(track, report) or any(old[1:] == fix[1:] for old in track.history):
        return True
    return (
        off_the_bow > 180 - WAKE_SECTOR_DEG
        and (fix.cog_deg is None or degrees_apart(fix.cog_deg, last.cog_deg) < WAKE_SECTOR_DEG)
        and metres < last.sog_kn * KNOT_M_S * HISTORY_S
    )


def _is_from_her_past(track: Track, report: PositionReport, fix: Fix, metres: float) -> bool:
    """Whether a report out of her reach is an old one of hers. This takes more to show, as it may be another ship's."""
    last = track.history[-1]
    if fix.time - last.time >= STALE_UNDER_WAY_S:
        return False
    return (
        metres <= reach_m(fix, last, _stamped_earlier_s(track, report))
        or is_one_passage(fix, last)
        or any(_is_same_speed(old, fix) and course_and_distance(old, fix)[1] < WAKE_WIDTH_M for old in track.history)
    )


def _stamped_earlier_s(track: Track, report: PositionReport) -> float:
    """By how much the report's own stamp is before that of her last. A wrong clock still keeps them in order."""
    return max(0.0, track.report.time - report.time) if report.time and track.report.time else 0.0


def _is_same_speed(first: Fix, second: Fix) -> bool:
    if first.sog_kn is None or second.sog_kn is None:
        return False
    return abs(first.sog_kn - second.sog_kn) <= max(SAME_SPEED_KN, SAME_SPEED_SHARE * second.sog_kn)
