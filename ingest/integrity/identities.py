"""Matches names and sizes to the ships that share an MMSI. A static report does not say where it came from."""

from dataclasses import replace

from ingest.particulars import Particulars
from ingest.track import Track

SAME_MOMENT_S = 0.5  # the row of a table gives a position and particulars with one time


def particulars_of(track: Track, tracks: list[Track], identities: list[Particulars]) -> Particulars:
    """The particulars that go with one of several tracks of an MMSI, of the several that were sent under it.

    They are hers if they came at the same moment as a fix of hers and of no other, or if they alone are left over.
    Failing that she has no name, lest the wrong ship be called, and the largest size that may be hers.
    """
    matched: dict[int, Particulars] = {}
    for known in identities:
        senders = [each for each in tracks if any(abs(fix.time - known.heard) <= SAME_MOMENT_S for fix in each.history)]
        if len(senders) == 1:
            matched[senders[0].key] = known
    if track.key in matched:
        return matched[track.key]
    left = [known for known in identities if known not in matched.values()] or identities
    if len(left) == 1 and len(matched) == len(tracks) - 1:
        return left[0]
    largest = max(left, key=lambda known: known.length_m or 0)
    return replace(largest, name=None, call_sign=None, destination=None, antenna_ahead_m=0.0, antenna_starboard_m=0.0)
