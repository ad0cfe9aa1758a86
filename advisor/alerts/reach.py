"""How far beyond the watched area a call for help still concerns the watch."""

import shapely

from advisor.risk.area import WatchedArea
from advisor.sea.plane import Plane
from advisor.sea.units import NM

REACH_M = 30 * NM  # a disabled ship drifts so far in a night of strong wind, and ships in the scheme can help in hours


def is_within_reach(area: WatchedArea, plane: Plane, lat: float, lon: float) -> bool:
    """Whether a place is in the watched area or its surroundings, or within `REACH_M` of a scheme."""
    if area.shape is None:
        return area.is_near(lat, lon)
    place = plane.point(lat, lon)
    return bool(shapely.dwithin(area.shape, shapely.Point(place.real, place.imag), REACH_M))
