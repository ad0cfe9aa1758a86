import json
from datetime import UTC, datetime, timedelta, timezone
from xml.etree.ElementTree import fromstring

import pytest

from advisor.export.routes import FORMATS, Route, Waypoint, as_geojson, as_gpx, as_rtz

NOON = datetime(2026, 1, 2, 12, 0, tzinfo=UTC)
LATER = (NOON + timedelta(minutes=5)).astimezone(timezone(timedelta(hours=2)))
WAYPOINTS = [Waypoint(54.5, 18.9, 14, NOON), Waypoint(54.6, 18.95, 9.8, LATER), Waypoint(54.7, 18.9, 14)]
SLOWING = Route("TEST ALFA", WAYPOINTS, 926.0)
RTZ = {"": "http://www.cirm.org/RTZ/1/0"}
GPX = {"": "http://www.topografix.com/GPX/1/1", "opencpn": "http://www.opencpn.org"}


def values(root, path, attribute, namespaces):
    return [element.get(attribute) for element in root.findall(path, namespaces)]


def test_rtz_has_the_waypoints_in_order_with_the_turn_radius_in_miles():
    root = fromstring(as_rtz(SLOWING))
    assert [child.tag.split("}")[1] for child in root] == ["routeInfo", "waypoints", "schedules"]
    assert (root.get("version"), root[0].get("routeName")) == ("1.0", SLOWING.file_stem)
    assert values(root, ".//waypoint", "id", RTZ) == ["1", "2", "3"]
    assert values(root, ".//waypoint", "radius", RTZ) == ["0.500"] * 3
    assert values(root, ".//position", "lon", RTZ) == ["18.9000000", "18.9500000", "18.9000000"]


def test_in_rtz_a_leg_and_its_speed_belong_to_the_waypoint_that_ends_it():
    root = fromstring(as_rtz(SLOWING))
    assert root.find(".//waypoint[@id='1']/leg", RTZ) is None
    assert values(root, ".//leg", "speedMax", RTZ) == ["14.00", "9.80"]
    assert [element.attrib for element in root.find(".//manual", RTZ)] == [
        {"waypointId": "1", "etd": "2026-01-02T12:00:00Z"},
        {"waypointId": "2", "speed": "14.00", "eta": "2026-01-02T12:05:00Z"},
        {"waypointId": "3", "speed": "9.80"},
    ]


def test_gpx_carries_the_speeds_as_opencpn_reads_them():
    root = fromstring(as_gpx(SLOWING))
    assert values(root, "rte/rtept", "lat", GPX) == ["54.5000000", "54.6000000", "54.7000000"]
    assert root.findtext("rte/extensions/opencpn:planned_speed", namespaces=GPX) == "14.00"
    assert values(root, "rte/rtept/extensions/opencpn:rte_properties", "planned_speed", GPX) == ["14.00", "9.80"]


def test_geojson_is_a_line_and_its_waypoints_longitude_first():
    line, *points = json.loads(as_geojson(SLOWING))["features"]
    assert line["geometry"] == {"type": "LineString", "coordinates": [[18.9, 54.5], [18.95, 54.6], [18.9, 54.7]]}
    assert [point["properties"]["speed_kn"] for point in points] == [14, 9.8, 14]
    assert [point["properties"]["time"] for point in points] == ["2026-01-02T12:00:00Z", "2026-01-02T12:05:00Z", None]


def test_geojson_is_cut_at_the_date_line():
    route = Route("over", [Waypoint(-10, 179.5, 9), Waypoint(-12, -179.5, 9)])
    geometry = json.loads(as_geojson(route))["features"][0]["geometry"]
    assert geometry["coordinates"] == [[[179.5, -10], [180, -11]], [[-180, -11], [-179.5, -12]]]


@pytest.mark.parametrize("write", [as_rtz, as_gpx])
def test_xml_has_no_longitude_of_180(write):
    assert 'lon="-180.0000000"' in write(Route("edge", [Waypoint(0, 179, 9), Waypoint(0, 179.99999999, 9)]))


def test_a_name_stays_text_and_makes_a_safe_file_name():
    route = Route('../<img src="x">&\x07\ud800', WAYPOINTS)
    assert route.file_stem == "img-src-x"
    assert fromstring(as_gpx(route)).findtext("rte/name", namespaces=GPX) == '../<img src="x">&  '
    assert all(form.write(route).encode() for form in FORMATS.values())
