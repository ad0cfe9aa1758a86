"""Made-up waters and ships for the releases to be tried on. It uses no code of the product, which may change."""

import math

from pyais import encode_dict

LAT, LON = 55.0, 3.0
KNOT = 1852 / 3600

# Name, metres east and north of the middle, course, and knots. The first two would collide in seven minutes.
SHIPS = {
    200000001: ("TEST ALFA", 1200, -2600, 0, 12),
    200000002: ("TEST BRAVO", 3800, 0, 270, 12),
    200000003: ("TEST CHARLIE", -1200, 5000, 0, 22),  # the wrong way in the southbound lane
}
BYSTANDER = {200000004: ("TEST DELTA", -4500, -8000, 0, 0)}


def place(east_m, north_m):
    lon = LON + east_m / (111_320 * math.cos(math.radians(LAT)))
    return {"lat": round(LAT + north_m / 111_320, 6), "lon": round(lon, 6)}


def sentences(seconds, ships=SHIPS, with_particulars=True):
    """What the ships send at a time. They hold their courses, whatever they are advised."""
    for mmsi, (name, east_m, north_m, course, knots) in ships.items():
        if with_particulars:
            size = {"to_bow": 90, "to_stern": 30, "to_port": 10, "to_starboard": 10}
            yield from _encoded(type=5, mmsi=mmsi, shipname=name, ship_type=70, destination="NOWHERE", **size)
        run_m, angle = knots * KNOT * seconds, math.radians(course)
        position = place(east_m + run_m * math.sin(angle), north_m + run_m * math.cos(angle))
        yield from _encoded(type=1, mmsi=mmsi, status=0, turn=0, speed=knots, course=course, heading=course, **position)


def _encoded(**fields):
    return encode_dict(fields, talker_id="AI", sentence_type="VDM")


def chart():
    """A scheme with a part of every kind."""

    def feature(kind, shape, *corners, **more):
        line = [[each["lon"], each["lat"]] for each in (place(*corner) for corner in corners)]
        geometry = {"type": shape, "coordinates": [line] if shape == "Polygon" else line}
        return {"type": "Feature", "properties": {"kind": kind, "name": f"Test {kind}", **more}, "geometry": geometry}

    def box(kind, west, south, east, north, **more):
        corners = (west, south), (east, south), (east, north), (west, north), (west, south)
        return feature(kind, "Polygon", *corners, **more)

    features = [
        box("lane", 200, -10_000, 2200, 10_000, direction_deg=0),
        box("lane", -2200, -10_000, -200, 10_000, direction_deg=180),
        box("separation_zone", -200, -10_000, 200, 8000),
        feature("separation_line", "LineString", (0, 8000), (0, 10_000)),
        box("precautionary_area", -2200, 10_000, 2200, 13_000),
        box("inshore_zone", 5000, -10_000, 7000, -4000),
        box("obstacle", 7000, -10_000, 8000, -4000),
    ]
    return {"type": "FeatureCollection", "name": "Teststraße", "attribution": "Made up.", "features": features}
