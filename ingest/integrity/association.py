"""Track association: sorts the reports of one MMSI into tracks, since several ships may send the same number.

A report that fits no track starts a tentative one, which is not shown. Once later reports bear it out, it is a second
ship if the first is still heard. If the first has fallen silent, it is that ship, and she has jumped.
"""

from itertools import count

from ingest.integrity.gating import JUMP_SLACK_M, gate, is_one_passage, miss_m
from ingest.reckoning import KNOT_M_S, course_and_distance, degrees_apart
from ingest.reports import PositionReport
from ingest.target import Fix
from ingest.track import MAKING_WAY_KN, STALE_IN_INTERVALS, Jump, Outcome, Track

KEY_STEP = 10**10  # between the keys of the tracks of one MMSI; no MMSI is so large
MAX_TRACKS = 16  # of one MMSI, and as many tentative ones: a maker's default number may be on a dozen boats in range
TENTATIVE_S = 400.0  # how long a tentative track waits for its next report: two of the slowest intervals
CONFIRMING_FIXES, CONFIRMING_S = 3, 55.0  # a second ship needs so many fixes, or two so far apart
SOONEST_OVERDUE_S = 20.0  # a shorter silence is only a few lost reports, however often she sends
JUMP_KEPT_S = 900.0  # how long a jump is held against her, unless it is explained
RETURN_SHARE = 0.5  # of her run since a jump: how far from her dead reckoning she may come back
AHEAD_SECTOR_DEG = 30.0  # either side of her course: as much as she turns between two reports


class TrackGroup:
    """The tracks of one MMSI. There is nearly always one."""

    __slots__ = ("_early_fix", "_tentative", "tracks")

    def __init__(self) -> None:
        self.tracks: list[Track] = []
        self._tentative: list[Track] = []
        self._early_fix: Fix | None = None  # the last that was ahead of her, but timed before her last

    def offer(self, report: PositionReport, fix: Fix, now: float) -> tuple[Outcome, Track | None]:
        """Take a report that arrived at `now`. Returns what became of it, and the track that it belongs to."""
        if not self.tracks:
            return Outcome.ACCEPTED, self._add(Track(report, fix, now))
        outcome, track = _best_fit(self.tracks, report, fix)
        if track is None:
            track = self._follow_tentatively(report, fix, now)
            return Outcome.ACCEPTED if track else Outcome.JUMP, track
        if outcome is Outcome.LATE and self._backdates(track, fix):
            outcome = Outcome.ACCEPTED
        if outcome is Outcome.ACCEPTED:
            track.accept(report, fix, now)
            self._early_fix = None
            if track.jump:
                self._review_jump(track, track.jump)
        elif outcome is Outcome.FROZEN:
            track.freeze(report, now)
        return outcome, track

    def _backdates(self, track: Track, fix: Fix) -> bool:
        """Backdate the track if two reports running are ahead of her but timed before her last.

        That happens when a feed is found to be late: the reports until then were timed as if it were not.
        """
        last = track.history[-1]
        if fix.time >= last.time or last.cog_deg is None or last.sog_kn is None or last.sog_kn < MAKING_WAY_KN:
            return False
        bearing, metres = course_and_distance(last, fix)
        directions = (bearing, bearing if fix.cog_deg is None else fix.cog_deg)
        if not metres or any(degrees_apart(last.cog_deg, each) > AHEAD_SECTOR_DEG for each in directions):
            return False
        earlier, self._early_fix = self._early_fix, fix
        if earlier is None or fix.time <= earlier.time or earlier[1:] == fix[1:]:
            return False
        track.backdate(last.time - fix.time + metres / (last.sog_kn * KNOT_M_S))
        return True

    def _follow_tentatively(self, report: PositionReport, fix: Fix, now: float) -> Track | None:
        """The track that a report out of every track's reach has come to belong to, if it has."""
        self._tentative = [each for each in self._tentative[1 - MAX_TRACKS :] if now - each.heard < TENTATIVE_S]
        outcome, tentative = _best_fit(self._tentative, report, fix)
        if tentative is None:
            self._tentative.append(Track(report, fix, now))
            return None
        if outcome not in (Outcome.ACCEPTED, Outcome.FROZEN):
            return None
        tentative.accept(report, fix, now)
        if track := self._confirm(tentative):
            self._tentative.remove(tentative)
        return track

    def _confirm(self, tentative: Track) -> Track | None:
        """Make a tentative track a second ship or the first one's new place, or return None to wait for more."""
        first, fix = tentative.history[0], tentative.history[-1]
        for track in self.tracks:
            if is_one_passage(track.history[-1], fix):
                track.continue_from(tentative)
                return track
        believed = [track for track in self.tracks if not track.jump]
        old = (believed or self.tracks)[0]
        heard_since = old.history[-1].time >= first.time
        if len(believed) < 2:  # else the number is known to be shared
            if len(old.history) == 1 and not heard_since:  # one report bears nothing out: the two change places
                self._tentative.append(Track(old.report, old.history[-1], old.heard))
                old.continue_from(tentative)
                return old
            if fix.time - old.history[-1].time > max(SOONEST_OVERDUE_S, STALE_IN_INTERVALS * (old.interval_s or 0)):
                old.jump = _jump(old, fix)
                old.continue_from(tentative)
                return old
            if not heard_since:
                if not old.at_rest or fix.time - first.time < CONFIRMING_S:
                    return None
                tentative.jump = _jump(old, fix)  # her next report may be minutes off: show both meanwhile
        borne_out = len(tentative.history) >= CONFIRMING_FIXES or fix.time - first.time >= CONFIRMING_S
        return self._add(tentative) if borne_out and len(self.tracks) < MAX_TRACKS else None

    def _review_jump(self, track: Track, jump: Jump) -> None:
        """Forget a jump that is old, or that another ship explains by going on from where it began."""
        fix = track.history[-1]
        others = (other.history[-1] for other in self.tracks if other is not track)
        if fix.time - jump.time > JUMP_KEPT_S or any(
            jump.time <= other.time and _goes_on_from(jump.origin, other) for other in others
        ):
            track.jump = None

    def _add(self, track: Track) -> Track:
        taken = {each.key for each in self.tracks}
        track.key = next(key for key in count(track.report.mmsi, KEY_STEP) if key not in taken)
        self.tracks.append(track)
        return track


def _best_fit(tracks: list[Track], report: PositionReport, fix: Fix) -> tuple[Outcome, Track | None]:
    """The nearest track that has the report within its gate."""
    for track in tracks if len(tracks) < 2 else sorted(tracks, key=lambda each: miss_m(each.history[-1], fix)):
        if (outcome := gate(track, report, fix)) is not Outcome.JUMP:
            return outcome, track
    return Outcome.JUMP, None


def _jump(track: Track, fix: Fix) -> Jump | None:
    """The jump from a track to a fix. It is none if it takes her back, or away from a place that was not believed."""
    if track.jump:
        origin = track.jump.origin
        return None if _goes_on_from(origin, fix) else Jump(origin, fix.time, miss_m(origin, fix))
    if track.doubt and fix.time <= track.doubt.until:
        return None
    return Jump(track.history[-1], fix.time, miss_m(track.history[-1], fix))


def _goes_on_from(origin: Fix, fix: Fix) -> bool:
    run_m = (origin.sog_kn or fix.sog_kn or 0.0) * KNOT_M_S * (fix.time - origin.time)
    if origin.sog_kn is None or origin.cog_deg is None:  # with no motion to reckon by, any way will do
        return miss_m(origin, fix) <= JUMP_SLACK_M + (1 + RETURN_SHARE) * run_m
    return miss_m(origin, fix) <= JUMP_SLACK_M + RETURN_SHARE * run_m
