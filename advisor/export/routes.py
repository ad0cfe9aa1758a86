"""A route as other programs read it: RTZ for an ECDIS, GPX for OpenCPN, and GeoJSON."""

import json
import math
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from advisor.sea.units import NM

MOST_RTZ_RADIUS_NM = 5.0


class Waypoint(NamedTuple):
    lat: float
    lon: float
    speed_kn: float  # ordered as she passes it
    time: datetime | None = None


class Route(NamedTuple):
    name: str
    waypoints: Sequence[Waypoint]  # two or more
    turn_radius_m: float | None = None

    @property
    def file_stem(self) -> str:
        """The name, made safe for any file system and for an HTTP header."""
        return re.sub(r"[^A-Za-z0-9_]+", "-", self.name).strip("-")[:120] or "route"

    @property
    def arrival_speeds_kn(self) -> list[float | None]:
        """RTZ and OpenCPN hold a leg's speed on the waypoint at which it ends."""
        return [None, *(waypoint.speed_kn for waypoint in self.waypoints[:-1])]


def as_rtz(route: Route) -> str:
    """IEC 61174, version 1.0. The route is named as its file is, which checkers of the format ask for."""
    root = Element("route", xmlns="http://www.cirm.org/RTZ/1/0", version="1.0")
    SubElement(root, "routeInfo", routeName=route.file_stem, routeAuthor="tss-advisor")
    waypoints = SubElement(root, "waypoints")
    schedule = SubElement(SubElement(SubElement(root, "schedules"), "schedule", id="1"), "manual")
    for number, (waypoint, speed_kn) in enumerate(zip(route.waypoints, route.arrival_speeds_kn, strict=True), 1):
        point = SubElement(waypoints, "waypoint", id=str(number), revision="0", name=f"WP{number}")
        if route.turn_radius_m:
            point.set("radius", f"{min(route.turn_radius_m / NM, MOST_RTZ_RADIUS_NM):.3f}")
        SubElement(point, "position", _position(waypoint))
        timing = SubElement(schedule, "sheduleElement", waypointId=str(number))  # so spelt in the schema of 1.0
        if speed_kn is not None:
            SubElement(point, "leg", geometryType="Orthodrome", speedMax=f"{speed_kn:.2f}")
            timing.set("speed", f"{speed_kn:.2f}")
        if waypoint.time:
            timing.set("etd" if number == 1 else "eta", _iso(waypoint.time))
    return _xml(root)


def as_gpx(route: Route) -> str:
    """GPX 1.1, with the speeds in OpenCPN's extensions."""
    namespaces = {"xmlns": "http://www.topografix.com/GPX/1/1", "xmlns:opencpn": "http://www.opencpn.org"}
    root = Element("gpx", namespaces, version="1.1", creator="tss-advisor")
    legs = SubElement(root, "rte")
    SubElement(legs, "name").text = "".join(c if c.isprintable() else " " for c in route.name)
    SubElement(SubElement(legs, "extensions"), "opencpn:planned_speed").text = f"{route.waypoints[0].speed_kn:.2f}"
    for number, (waypoint, speed_kn) in enumerate(zip(route.waypoints, route.arrival_speeds_kn, strict=True), 1):
        point = SubElement(legs, "rtept", _position(waypoint))
        if waypoint.time:
            SubElement(point, "time").text = _iso(waypoint.time)
        SubElement(point, "name").text = f"WP{number}"
        if speed_kn is not None:
            SubElement(SubElement(point, "extensions"), "opencpn:rte_properties", planned_speed=f"{speed_kn:.2f}")
    return _xml(root)


def as_geojson(route: Route) -> str:
    """The line, then a point for each waypoint with the speed ordered there."""
    lines = _cut_at_date_line([(waypoint.lon, waypoint.lat) for waypoint in route.waypoints])
    line = ("LineString", lines[0]) if len(lines) == 1 else ("MultiLineString", lines)
    features = [_feature(*line, name=route.name, turn_radius_m=route.turn_radius_m)]
    for number, (lat, lon, speed_kn, time) in enumerate(route.waypoints, 1):
        features.append(_feature("Point", (lon, lat), name=f"WP{number}", speed_kn=speed_kn, time=time and _iso(time)))
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False) + "\n"


class Format(NamedTuple):
    media_type: str
    write: Callable[[Route], str]


# By the ending of a file's name.
FORMATS = {
    "rtz": Format("application/xml", as_rtz),
    "gpx": Format("application/gpx+xml", as_gpx),
    "geojson": Format("application/geo+json", as_geojson),
}


def _position(waypoint: Waypoint) -> dict[str, str]:
    lon = (round(waypoint.lon, 7) + 180) % 360 - 180  # neither format allows 180 itself
    return {"lat": f"{waypoint.lat:.7f}", "lon": f"{lon:.7f}"}


def _iso(time: datetime) -> str:
    return time.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def _xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _feature(kind: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def _cut_at_date_line(places: list[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    """Uncut, a map would draw the leg the long way round the world."""
    lines = [[places[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(places):
        if abs(next_lon - lon) > 180:
            edge, span = math.copysign(180, lon), 360 - abs(next_lon - lon)
            lat_there = lat + (next_lat - lat) * abs(edge - lon) / span if span else lat
            lines[-1].append((edge, lat_there))
            lines.append([(-edge, lat_there)])
        lines[-1].append((next_lon, next_lat))
    return lines
