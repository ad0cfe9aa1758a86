import pytest

from advisor.files.errors import InputError
from advisor.messages.inputs import read_input
from advisor.messages.route_files import with_waypoints

POINTS = '<{0} lat="54.5" lon="19"/><{0} lat="54.5" lon="19"/><{0} lat="54,6" lon="-19.1"/>'
RTZ_POINTS = "".join(f"<waypoint>{point}/></waypoint>" for point in POINTS.format("position").split("/>")[:-1])


def places(**form):
    return [
        (point.lat, point.lon) for point in with_waypoints(read_input({"type": "route", "mmsi": 1, **form})).waypoints
    ]


@pytest.mark.parametrize(
    "form",
    [
        {"rtz": f'\ufeff<?xml version="1.0" encoding="UTF-16"?><route xmlns="urn:rtz">{RTZ_POINTS}</route>'},
        {"gpx": f'\n<gpx xmlns="urn:gpx"><wpt lat="1" lon="1"/><rte>{POINTS.format("rtept")}</rte></gpx>'},
        {"gpx": f"<gpx><trk><trkseg>{POINTS.format('trkpt')}</trkseg></trk></gpx>"},
        {"gpx": f"<gpx>{POINTS.format('wpt')}</gpx>"},
    ],
)
def test_a_route_is_read_as_programs_save_it(form):
    assert places(**form) == [(54.5, 19), (54.6, -19.1)]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("PK", "gpx: it is not XML"),
        ("<gpx/>", "gpx: it has no waypoints"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "a document type declaration is not allowed"),
        ('<gpx><wpt lat="1" lon="1"/><wpt lat="91" lon="1"/></gpx>', "waypoint 2 has no valid lat and lon"),
        ('<gpx><wpt lat="1" lon="1"/></gpx>', "from 2 to 1000 different waypoints, and this has 1"),
    ],
)
def test_a_bad_route_is_refused_with_its_cause(text, reason):
    with pytest.raises(InputError, match=reason):
        places(gpx=text)
