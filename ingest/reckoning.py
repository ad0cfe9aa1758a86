"""Dead reckoning by plane sailing, which is ample over the few miles between two reports."""

from math import atan2, cos, degrees, hypot, radians, sin

from ingest.target import Fix

MILE_M = 1852.0
KNOT_M_S = MILE_M / 3600
# The length of a degree on the WGS 84 ellipsoid: the leading terms of its series in latitude.
_MERIDIAN_M, _MERIDIAN_SWING_M = 111_132.95, 559.82
_PARALLEL_M, _PARALLEL_SWING_M = 111_319.49, 373.0


def metres_per_degree(lat: float) -> tuple[float, float]:
    """The length of a degree of longitude at some latitude, and of a degree of latitude."""
    cosine = cos(radians(lat))
    sine_squared = 1 - cosine * cosine
    east = (_PARALLEL_M + _PARALLEL_SWING_M * sine_squared) * cosine
    return max(east, 1.0), _MERIDIAN_M - _MERIDIAN_SWING_M * (1 - 2 * sine_squared)


def signed_degrees(angle: float) -> float:
    """The same angle, from -180 up to 180."""
    return (angle + 180) % 360 - 180


def degrees_apart(first: float, second: float) -> float:
    """The angle between two directions, from 0 to 180."""
    return abs((first - second + 180) % 360 - 180)


def course_and_distance(start: Fix, end: Fix) -> tuple[float, float]:
    """The course from one fix to another in degrees true, and the distance in metres."""
    per_lon, per_lat = metres_per_degree(start.lat)
    east, north = signed_degrees(end.lon - start.lon) * per_lon, (end.lat - start.lat) * per_lat
    return degrees(atan2(east, north)) % 360, hypot(east, north)


def advance(lat: float, lon: float, course_deg: float, metres: float) -> tuple[float, float]:
    """The latitude and longitude reached by sailing a course for a distance."""
    per_lon, per_lat = metres_per_degree(lat)
    course = radians(course_deg)
    lat += metres * cos(course) / per_lat
    return max(-90.0, min(90.0, lat)), signed_degrees(lon + metres * sin(course) / per_lon)
