"""Tells fishing gear from boats. Net buoys send a ship's reports, but only drift, and can give way to no one."""

import re
from functools import lru_cache

from ingest.particulars import Particulars
from ingest.track import Track

FASTEST_DRIFT_KN = 3.5  # a strong tidal stream
LARGEST_GEAR_M = 30.0  # buoys often send a made-up size, but a small one
WATCHED_S = 170.0  # one of the slowest intervals: by then a boat would mostly have shown that she is one
SHIP_NUMBERS = (range(200_000_000, 900_000_000), range(982_000_000, 988_000_000))  # ITU-R M.585, with hand-held radios

_BATTERY = re.compile(r"\d ?%|\d[.,]\d\d? ?V\b|(?<!\d)\d\d?V\d\b")  # as in "NET 07 83%", "7.9V" and "8V2"
_GEAR_WORD = re.compile(r"(?<![A-Z])(?:(?:FISH(?:ING)?|DRIFT|GILL)?NETS?(?:MARK)?|BUOY|BOUY|BOYA|BOUEE|FAD)(?![A-Z])")


def only_drifts(track: Track, known: Particulars) -> bool:
    """Whether she has never been seen to move faster than the water, and shows two signs of being gear.

    The signs are a gear's name, a number that is no ship's, and nothing said of a hull. A battery's charge in the
    name counts for two. No other sign decides alone: real boats have odd names and odd numbers too.
    """
    if (track.sog_kn or 0) > FASTEST_DRIFT_KN or (known.length_m or 0) > LARGEST_GEAR_M:
        return False
    signs = _signs_in(known.name, track.report.mmsi)
    if signs == 1:
        history, report = track.history, track.report
        had_her_say = known.name is not None or history[-1].time - history[0].time >= WATCHED_S
        signs += had_her_say and not (known.length_m or known.ship_type or report.heading_deg or report.status)
    return signs >= 2 and all((fix.sog_kn or 0) <= FASTEST_DRIFT_KN for fix in track.history)


@lru_cache(maxsize=16_384)
def _signs_in(name: str | None, mmsi: int) -> int:
    name = (name or "").upper()
    in_name = 2 if _BATTERY.search(name) else bool(_GEAR_WORD.search(name))
    return in_name + (not any(mmsi in numbers for numbers in SHIP_NUMBERS))
