"""Decides whether a track's position is in doubt, and says why. Every check on a whole track is applied from here."""

from ingest.integrity.association import JUMP_KEPT_S
from ingest.integrity.circles import CircleDetector
from ingest.integrity.motion import SIDEWAYS_KN, sails_sideways, speed_made_good_if_belied
from ingest.particulars import Particulars
from ingest.reckoning import MILE_M
from ingest.track import Doubt, Track

REVIEW_S = 30.0  # the checks that go through her history are made once in each such stretch of the clock
DOUBT_KEPT_S = 200.0  # after the last sign: longer than the slowest interval, so that a doubt does not flicker
TOLERATED_SHORTFALL_KN = 10.0  # more than a fishing boat's whole speed
LARGE_SHIP_M, FASTEST_LARGE_SHIP_KN = 130.0, 45.0  # the fast ferries are shorter, and no longer ship is so fast


class IntegrityMonitor:
    """Checks each track as it gains a fix, and leaves any doubt on it."""

    def __init__(self) -> None:
        self._circles = CircleDetector()

    def review(self, track: Track) -> None:
        """Check a track that has just gained a fix."""
        history = track.history
        fix, words = history[-1], None
        if fix.sog_kn and fix.sog_kn >= SIDEWAYS_KN and sails_sideways(history):
            words = "her track swings round at speed while her heading does not, as under GNSS interference"
        elif (stretch := fix.time // REVIEW_S) != track.reviewed:
            track.reviewed = stretch
            if self._circles.shares_circle(track.report.mmsi, history):
                words = "she and other ships are reported on one circle, as under GNSS interference"
            else:
                words = _review_speed(track)
        if words:
            track.doubt = Doubt(words, fix.time + DOUBT_KEPT_S)


def _review_speed(track: Track) -> str | None:
    """Take her motion from her positions while they belie her speed, and give the doubt if they belie it badly.

    Positions that fall a little short are common in archives, which fill a gap in a track with a straight line.
    """
    made_good = speed_made_good_if_belied(track.history)
    track.trust_positions(made_good is not None)
    reported = track.history[-1].sog_kn or 0.0
    if made_good is None or 0 <= reported - made_good < TOLERATED_SHORTFALL_KN:
        return None
    return f"she reports {reported:.0f} kn, but her positions show {made_good:.0f} kn"


def doubt_of(track: Track, known: Particulars, now: float) -> str | None:
    """Why her position is not believed at `now`, or None if it is.

    A doubt is lifted only by later fixes, never by her silence.
    """
    fix = track.history[-1]
    if track.jump and fix.time - track.jump.time <= JUMP_KEPT_S:
        return f"her position jumped {track.jump.metres / MILE_M:.1f} NM, further than she could have sailed"
    if track.doubt and fix.time <= track.doubt.until:
        return track.doubt.words
    if track.frozen and track.is_past_reckoning(now):
        return "her position is frozen: she has sent the same one for over 10 minutes since she was under way"
    if (fix.sog_kn or 0) > FASTEST_LARGE_SHIP_KN and (known.length_m or 0) > LARGE_SHIP_M:
        before = track.history[-2:][0]
        if before is not fix and (before.sog_kn or 0) > FASTEST_LARGE_SHIP_KN:
            return "she reports a speed that no ship of her size can make"
    return None
