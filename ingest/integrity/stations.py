"""Finds the ships among the senders whose numbers are set aside for base stations, buoys, aircraft and beacons."""

from ingest.reckoning import KNOT_M_S, course_and_distance
from ingest.target import Fix
from ingest.track import DROPPED_UNDER_WAY_S, MAKING_WAY_KN

LEAST_RUN_M = 30.0  # well over the wander of a fixed station's position
AIRCRAFT_KN = 50.0  # faster than ships go
MAX_WATCHED = 10_000


class StationWatch:
    """Follows each such sender until it makes way as a ship does. A badly set transponder does not hide a ship."""

    def __init__(self) -> None:
        self._starts: dict[int, Fix] = {}  # of each one's present run, the oldest first

    def makes_way(self, mmsi: int, fix: Fix) -> bool:
        """Whether this fix and an earlier one show, by their positions, that the sender goes at a ship's speed."""
        start = self._starts.get(mmsi)
        if start and 0 <= (seconds := fix.time - start.time) <= DROPPED_UNDER_WAY_S:
            if (start.sog_kn or 0) > AIRCRAFT_KN >= (fix.sog_kn or 0):  # a helicopter that has slowed to search
                return False
            if _may_be_under_way(start) and _may_be_under_way(fix):
                metres = course_and_distance(start, fix)[1]
                if metres < LEAST_RUN_M or not seconds:
                    return False
                if MAKING_WAY_KN / 2 <= metres / seconds / KNOT_M_S <= AIRCRAFT_KN:
                    del self._starts[mmsi]
                    return True
        self._starts.pop(mmsi, None)
        self._starts[mmsi] = fix
        if len(self._starts) > MAX_WATCHED:
            del self._starts[next(iter(self._starts))]
        return False


def _may_be_under_way(fix: Fix) -> bool:
    return fix.sog_kn is None or MAKING_WAY_KN <= fix.sog_kn <= AIRCRAFT_KN
