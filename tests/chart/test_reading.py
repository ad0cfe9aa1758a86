import copy
import json
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.chart import features
from advisor.chart.geojson import as_geojson
from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.reading import bundled_charts, read_chart
from advisor.chart.waters import Waters
from advisor.files.errors import InputError
from advisor.sea.plane import Plane
from tests.chart.drawing import (
    FAULTS,
    HERE,
    box,
    collection,
    doubts,
    feature,
    flows_towards,
    is_in,
    places,
    saved,
    square_miles,
)

RING = places(box(0, 0, 2, 10))
LANE = feature({"kind": "lane", "name": "North", "direction_deg": 0.5}, "Polygon", [RING])
LAND = feature({"kind": "obstacle"}, "Polygon", [places(box(5, 0, 6, 10))])


def lane(form="Polygon", coordinates=None, **properties):
    return collection(feature(LANE["properties"] | properties, form, [RING] if coordinates is None else coordinates))


def swapped(value):
    if isinstance(value, dict):
        return {key: swapped(member) for key, member in value.items()}
    if isinstance(value, list):
        return value[::-1] if isinstance(value[0], float) else [swapped(member) for member in value]
    return value


@pytest.mark.parametrize("name", ["gdansk", "bornholmsgat"])
def test_a_bundled_chart_is_found_by_name_and_printed_as_it_was_written(name):
    chart = read_chart([name.title()])
    assert as_geojson(chart) == json.loads(bundled_charts()[name].read_text())
    assert chart.has_obstacles and chart.doubts == ()
    assert "Coast: (c) OpenStreetMap contributors" in chart.attribution


def test_an_unknown_name_is_answered_with_the_bundled_ones():
    with pytest.raises(InputError, match=r"dover: no such file.*bornholmsgat, gdansk"):
        read_chart(["dover"])


@pytest.mark.parametrize(
    "document",
    [
        LANE,
        lane(kind=" Lane "),
        lane(direction_deg="0,5"),
        lane(direction_deg="000.5°"),
        lane(coordinates=[[[str(lon), str(lat), 0] for lon, lat in RING]]),
        json.dumps(lane()).replace("kind", "KIND").replace("Polygon", "polygon").replace("features", "Features"),
        lane() | {"crs": {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}},
    ],
    ids=range(7),
)
def test_other_spellings_give_the_same_lane(tmp_path, document):
    assert as_geojson(read_chart([saved(tmp_path, document)]))["features"] == [LANE]


@pytest.mark.parametrize(
    ("document", "said"),
    [
        ([], "not a GeoJSON FeatureCollection"),
        (collection(), "holds no lane"),
        (collection(7), "feature 1: not a GeoJSON Feature"),
        (lane(kind="obstacel"), "feature 1 .\"North\".: its kind is 'obstacel'; the kinds are lane, "),
        (lane(kind=None), 'has no "kind"'),
        (lane(direction_deg="north"), "direction_deg is 'north'"),
        (lane(direction_deg=True), "direction_deg is True"),
        (lane(direction_deg=400), "from 0 to 360"),
        (lane("LineString", RING), "needs a Polygon, not a LineString"),
        (lane(coordinates=RING), "is not a position"),
        (lane(coordinates=[RING[:2]]), "fewer than three positions"),
        (lane(coordinates=[[[20, 10], [21, 10], [22, 10], [20, 10]]]), "it has no area"),
        (lane(coordinates=[[[47, -122], [48, -122], [48, -123], [47, -122]]]), "latitude and longitude seem swapped"),
        (lane(coordinates=[[[5e5, 6e6], [6e5, 6e6], [6e5, 7e6], [5e5, 6e6]]]), "must be in WGS 84 degrees"),
        (lane(coordinates=[[[18, 5, 54, 25], [18, 75, 54, 25], [18, 5, 54, 75]]]), "decimal commas"),
        (lane(coordinates=[np.random.default_rng(0).random((3000, 2)).tolist()]), "crosses itself too often"),
        (lane() | {"crs": {"properties": {"name": "EPSG:3857"}}}, "EPSG:3857; export it in WGS 84"),
        (lane(flow_in_doubt="perhaps"), "flow_in_doubt is 'perhaps', but must be true or false"),
        (lane() | {"valid_until": "31/05/2030"}, "valid_until must be days such as 2030-06-01"),
    ],
    ids=range(19),
)
def test_a_bad_chart_is_refused_with_the_place_and_the_cause(tmp_path, document, said):
    with pytest.raises(InputError, match=f"chart.geojson.*{said}"):
        read_chart([saved(tmp_path, document)])


@pytest.mark.parametrize(
    ("document", "said"),
    [
        (lane(direction_deg=None), 'feature 1 ("North"): no flow is given'),
        (lane(coordinates=[RING[:-1]]), "invalid ring, mended: a ring is not closed"),
        (lane(coordinates=[places([0, 2 + 10j, 10j, 2, 0])]), "invalid ring, mended: Self-intersection"),
        (lane(direction_deg=45), "check direction_deg"),
        (collection(LAND), "no lanes at all"),
        (collection(LANE, feature({"kind": "obstacle"}, "Polygon", [RING])), "obstacles cover more than half of 1"),
        (collection(LANE, feature({}, "Point", [20, 10])), "feature 2: left out"),
        (collection(LANE, feature(LANE["properties"], "Polygon", [places(box(0, 900, 2, 910))])), "--bbox"),
    ],
    ids=range(8),
)
def test_what_is_doubtful_is_said(tmp_path, document, said):
    chart = read_chart([saved(tmp_path, document)])
    assert said in doubts(chart)
    assert all(part.geometry.is_valid for part in chart.parts)


def test_a_sound_chart_raises_no_doubt(tmp_path):
    assert read_chart([saved(tmp_path, collection(LANE, LAND))]).doubts == ()


@pytest.mark.parametrize("name", ["gdansk", "bornholmsgat"])
def test_a_swap_that_stays_on_the_globe_shows_in_the_flows(tmp_path, name):
    chart = read_chart([saved(tmp_path, swapped(as_geojson(read_chart([name]))))])
    assert "latitude and longitude seem swapped" in doubts(chart)


def test_a_swapped_coast_shows_in_its_distance_from_the_scheme(tmp_path):
    chart = read_chart([saved(tmp_path, lane()), saved(tmp_path, swapped(collection(LAND)), "coast.json")])
    assert "coast lies more than 100 NM from the rest of the chart: latitude and longitude seem swapped" in chart.doubts


def test_files_combine_with_their_credits_and_bare_polygons_are_land(tmp_path):
    scheme = saved(tmp_path, lane() | {"attribution": "Scheme: A."})
    land = saved(tmp_path, collection(LAND | {"properties": {}}) | {"attribution": "Land: B."}, "land.json")
    chart = read_chart([scheme, land, scheme])
    assert [part.kind for part in chart.parts] == [Kind.LANE, Kind.OBSTACLE]
    assert (chart.name, chart.attribution) == ("chart + land", "Scheme: A. / Land: B.")
    assert chart.doubts == ("land.json: no feature has a kind, so all are taken for obstacles",)


def test_a_box_cuts_the_parts_that_cross_it_and_drops_those_outside(tmp_path):
    waters = Waters(read_chart([saved(tmp_path, collection(LANE, LAND))], (19, 9, 20.05, 10.05)), HERE)
    assert square_miles(waters) == pytest.approx(6, rel=0.01)
    assert not waters.chart.has_obstacles


@pytest.mark.parametrize(
    ("bbox", "said"),
    [
        ((54.4, 18.6, 54.7, 19.2), "nothing of the chart lies in the box.*swapped"),
        ((0, 0, 1, 1), "nothing of the chart lies in the box"),
        ((18, 55, 19, 54), "south less than north"),
        ((18, 54, 19, float("nan")), "off the globe"),
    ],
)
def test_a_box_that_can_hold_nothing_is_refused(bbox, said):
    with pytest.raises(InputError, match=said):
        read_chart(["gdansk"], bbox)


@pytest.mark.parametrize("spelling", [lambda lon: lon, lambda lon: lon % 360], ids=["with a jump", "past 180"])
def test_a_chart_across_the_date_line_keeps_its_shape_and_can_be_cut(tmp_path, spelling):
    fiji = Plane(-17, 180)
    ring, hole = (
        [[spelling(lon), lat] for lon, lat in places(b, fiji)] for b in (box(-5, 0, 5, 2), box(1, 0.5, 2, 1.5))
    )
    path = saved(tmp_path, lane(coordinates=[ring, hole], direction_deg=90))
    waters = Waters(read_chart([path]), fiji)
    assert abs(waters.chart.plane.lon) == pytest.approx(180)
    assert square_miles(waters) == pytest.approx(19, rel=0.001)
    assert flows_towards(waters, -3 + 1j, 90) and flows_towards(waters, 3 + 1j, 90)
    assert not is_in(waters, Kind.LANE, 1.5 + 1j)
    assert len(waters.chart.doubts) == 1
    assert read_chart([saved(tmp_path, as_geojson(waters.chart), "again.json")]) == waters.chart
    assert square_miles(Waters(read_chart([path], (179.99, -18, -179.99, -16)))) == pytest.approx(2.3, rel=0.01)


@pytest.mark.parametrize("limit", ["MAX_VERTICES", "MAX_FEATURES"])
def test_a_chart_past_a_limit_is_refused(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(features, limit, {"MAX_VERTICES": 10, "MAX_FEATURES": 2}[limit])
    assert len(read_chart([saved(tmp_path, collection(LANE, LAND))]).parts) == 2
    with pytest.raises(InputError, match="more than the limit"):
        read_chart([saved(tmp_path, collection(LANE, LAND, LAND))])


def test_a_format_that_is_not_read_is_named(tmp_path):
    (tmp_path / "land.shp").write_bytes(b"\0\0\x27\x0a" + bytes(96))
    with pytest.raises(InputError, match="a shapefile cannot be read; convert it"):
        read_chart([tmp_path / "land.shp"])


@pytest.mark.parametrize(
    ("properties", "hazard"),
    [
        ({}, Hazard.LAND),
        ({"name": "Area to be avoided: Reef"}, Hazard.PROHIBITED),
        ({"hazard": "Structure"}, Hazard.STRUCTURE),
        ({"hazard": "high"}, Hazard.LAND),
    ],
)
def test_an_obstacle_has_the_hazard_that_it_gives_or_that_its_name_implies(tmp_path, properties, hazard):
    chart = read_chart([saved(tmp_path, collection(LAND | {"properties": {"kind": "obstacle", **properties}}))])
    assert [part.hazard for part in chart.parts] == [hazard]
    assert ("its hazard 'high' is passed over" in doubts(chart)) == ("high" in properties.values())
    assert read_chart([saved(tmp_path, as_geojson(chart))]).parts == chart.parts


def test_places_are_printed_apart_from_the_features_and_read_back(tmp_path):
    anchorage = feature({"kind": "anchorage", "name": "Roads"}, "Polygon", [places(box(30, 0, 31, 1))])
    path = saved(tmp_path, collection(LANE, anchorage, feature({"kind": "harbour"}, "Point", [20.1, 10])))
    chart = read_chart([path])
    printed = as_geojson(chart)
    assert printed["features"] == [LANE] and printed["places"][0] == anchorage
    assert read_chart([saved(tmp_path, printed, "again.json")]) == chart
    assert chart.plane == read_chart([saved(tmp_path, lane(), "lane.json")]).plane
    assert [place.kind for place in read_chart([path], (19, 9, 20.2, 11)).places] == [PlaceKind.HARBOUR]


def test_a_printed_chart_knows_the_days_that_it_was_made_for(tmp_path):
    printed = as_geojson(read_chart([FAULTS / "enc-dates/TEST.000"], day=date(2026, 1, 1)))
    assert (printed["valid_from"], printed["valid_until"]) == ("2020-06-01", "2030-05-31")
    in_time, late = (read_chart([saved(tmp_path, printed)], day=date(year, 1, 1)) for year in (2030, 2031))
    assert in_time.next_change == date(2030, 6, 1) and "its source changes on 2030-06-01" in doubts(in_time)
    assert "made for the days from 2020-06-01 until 2030-05-31, not for 2031-01-01" in doubts(late)
    assert late.next_change is None and date(2031, 1, 1) in late.unchanged
    assert as_geojson(late) == printed
    assert not read_chart(["gdansk"]).depends_on_day


ANY_JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats(allow_nan=False)
    | st.sampled_from(["", "lane", "Point", "way"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["type", "lat", "name"]), inner),
    max_leaves=6,
)
NODES = [{"lat": lat, "lon": lon} for lon, lat in RING]
ZONE = {"type": "way", "id": 1, "tags": {"seamark:type": "separation_zone"}, "geometry": NODES}


@given(st.sampled_from([collection(LANE, LAND), {"elements": [ZONE]}]), st.integers(1, 7), ANY_JSON, st.data())
def test_no_value_in_any_place_crashes_the_reader(tmp_path, sound, depth, value, data):
    inner = document = copy.deepcopy(sound)
    for _ in range(depth):
        if isinstance(inner, dict | list):
            holder, key = (
                inner,
                data.draw(st.sampled_from(list(inner if isinstance(inner, dict) else range(len(inner))))),
            )
            inner = holder[key]
    holder[key] = value
    try:
        chart = read_chart([saved(tmp_path, document)])
    except InputError as error:
        assert "chart.geojson" in str(error)
    else:
        assert all(part.geometry.is_valid for part in chart.parts)
