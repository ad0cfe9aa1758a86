import re
from datetime import date
from pathlib import Path

import pytest

from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from tests.chart.drawing import FAULTS, HERE, box, built, doubts, hazards_at, is_in, places, saved, two_lanes

AVOID = {"seamark:type": "restricted_area", "seamark:restricted_area:restriction": "to_be_avoided"}
SQUARE = box(5, 0, 7, 2)


def seamark(kind, **attributes):
    return {"seamark:type": kind} | {f"seamark:{kind}:{key}": value for key, value in attributes.items()}


def node(folder, tags, **options):
    """Waters with one node at 5 miles east, beside an area that keeps the chart from being empty."""
    ((lon, lat),) = places([5])
    ring = [{"lon": lon, "lat": lat} for lon, lat in places(box(0, 0, 1, 1))]
    elements = [
        {"type": "node", "id": 1, "lon": lon, "lat": lat, "tags": tags},
        {"type": "way", "id": 2, "geometry": ring, "tags": seamark("separation_zone")},
    ]
    return Waters(read_chart([saved(folder, {"elements": elements})], **options), HERE)


def hazard_in_fault(name, lat, lon):
    waters = Waters(read_chart([FAULTS / name]))
    return waters.hazard_at(waters.plane.point(lat, lon))


@pytest.mark.parametrize("lat", [55.03, 55.07, 55.11, 55.15])
def test_a_wind_farm_a_firing_range_a_safety_zone_and_a_minefield_are_obstacles(lat):
    assert hazard_in_fault("osm-windfarm.json", lat, 19.07) is Hazard.PROHIBITED


@pytest.mark.parametrize("name", ["osm-atba-open-clockwise.json", "osm-atba-two-ways.json"])
def test_an_area_to_be_avoided_is_not_built_inside_out(name):
    assert hazard_in_fault(name, 55.07, 19.11) is hazard_in_fault(name, 55.11, 19.07) is Hazard.PROHIBITED
    assert [hazard_in_fault(name, *place) for place in ((55.09, 19.05), (55.13, 19.09), (55.05, 19.09))] == [None] * 3


@pytest.mark.parametrize("tags", [AVOID, {"place": "island"}, seamark("marine_farm")])
@pytest.mark.parametrize(
    ("ways", "closed_by_us"),
    [
        ([SQUARE[:4]], True),
        ([SQUARE[3::-1]], True),
        ([SQUARE[:3], SQUARE[:1:-1]], False),
        ([[5, 7], [7 + 2j, 7 + 0.02j], [7 + 2.02j, 5 + 2j], [5 + 0.03j, 5 + 1.98j]], True),
        ([[6, 6 + 2j], [6, 5, 5 + 2j, 6 + 2j], [6, 7, 7 + 2j, 6 + 2j]], False),
    ],
    ids=["anticlockwise", "clockwise", "two ways", "gaps", "a shared side"],
)
def test_an_outline_encloses_the_same_water_however_it_is_drawn(tmp_path, tags, ways, closed_by_us):
    waters = built(tmp_path, [*((tags, points) for points in ways), *two_lanes()])
    assert waters.area(Kind.OBSTACLE).area == pytest.approx(4 * 1852**2, rel=0.02)
    assert is_in(waters, Kind.OBSTACLE, 6.5 + 1j)
    assert ("closed by a straight line" in doubts(waters)) == closed_by_us


def test_a_straight_outline_is_a_barrier_and_is_named(tmp_path):
    waters = built(tmp_path, [(AVOID, [5, 7]), *two_lanes()])
    assert hazards_at(waters, 6, 6 + 0.1j, 6 - 0.1j) == [Hazard.PROHIBITED, None, None]
    assert "outline encloses nothing, so only the line itself is taken: way 1" in doubts(waters)


@pytest.mark.parametrize(
    ("tags", "depth", "hazard"),
    [
        (seamark("rock"), 10, Hazard.WRECK),
        (seamark("wreck", depth="8.5"), 10, Hazard.WRECK),
        (seamark("wreck", depth="12 m"), 10, None),
        (seamark("wreck", category="non-dangerous"), 10, None),
        (seamark("wreck", category="non-dangerous"), 30, Hazard.WRECK),
        (seamark("wreck", status="historic") | {"end_date": "1945"}, 10, Hazard.WRECK),
        ({"place": "islet"}, 10, Hazard.WRECK),
        (seamark("buoy_cardinal"), 10, Hazard.STRUCTURE),
        (seamark("light_vessel"), 10, Hazard.STRUCTURE),
        (seamark("landmark", category="windmotor"), 10, Hazard.STRUCTURE),
        ({"power": "generator", "generator:source": "wind"}, 10, Hazard.STRUCTURE),
        (seamark("notice", category="no_entry"), 10, None),
    ],
)
def test_a_point_is_an_obstacle_or_else_is_counted(tmp_path, tags, depth, hazard):
    waters = node(tmp_path, tags, safety_depth_m=depth)
    assert hazards_at(waters, 5, 5.02) == [hazard, None]
    assert ("left out" in doubts(waters)) == (hazard is None)
    assert "no land or depths" in doubts(waters)


@pytest.mark.parametrize(
    ("tags", "hazard", "said"),
    [
        (seamark("production_area", category="wind_farm"), Hazard.STRUCTURE, ""),
        (seamark("production_area", category="oil"), None, "no danger and no part of a scheme: 1 production_area"),
        (seamark("cable_area", restriction="no_anchoring;no_entry"), Hazard.PROHIBITED, ""),
        (seamark("military_area", restriction="restricted_entry"), None, "restricted but not prohibited: 1 military"),
        (seamark("restricted_area", category="minefield", restriction="no_anchoring"), None, "1 restricted_area"),
        (AVOID | {"seamark:restricted_area:status": "temporary;not_in_use"}, None, "no longer in force: way 1"),
    ],
)
def test_an_area_is_an_obstacle_or_else_is_accounted_for(tmp_path, tags, hazard, said):
    waters = built(tmp_path, [(tags, SQUARE), *two_lanes()])
    assert hazards_at(waters, 6 + 1j) == [hazard]
    assert said in doubts(waters)


def test_a_status_is_heeded_with_or_without_the_type_in_its_key():
    chart = read_chart([FAULTS / "osm-status.json"])
    assert Kind.SEPARATION_ZONE not in [part.kind for part in chart.parts]
    assert "no longer in force: way 10, way 11" in doubts(chart)


@pytest.mark.parametrize("key", ["start_date", "seamark:start_date", "seamark:restricted_area:start_date"])
def test_a_mark_comes_into_force_on_its_day(tmp_path, key):
    ways = [(AVOID | {key: "2030-06-01"}, SQUARE), *two_lanes()]
    before, after = built(tmp_path, ways, day=date(2030, 5, 31)), built(tmp_path, ways, day=date(2030, 6, 1))
    assert hazards_at(before, 6 + 1j) + hazards_at(after, 6 + 1j) == [None, Hazard.PROHIBITED]
    assert (before.chart.next_change, after.chart.next_change) == (date(2030, 6, 1), None)
    assert "the chart changes on 2030-06-01, when these begin or end: way 1" in doubts(before)


def test_anchorages_and_harbours_are_places_and_no_parts(tmp_path):
    waters = built(tmp_path, [*two_lanes(), (seamark("anchorage"), SQUARE)])
    assert is_in(waters, PlaceKind.ANCHORAGE, 6 + 1j)
    assert [part.kind for part in waters.chart.parts] == [Kind.LANE, Kind.LANE, Kind.SEPARATION_ZONE]
    assert is_in(node(tmp_path, seamark("harbour")), PlaceKind.HARBOUR, 5.2)


@pytest.mark.parametrize(
    "kind", ["production_area", "military_area", "marine_farm", "rock", "wreck", "buoy_lateral", "anchorage", "harbour"]
)
def test_the_query_in_the_manual_fetches_the_dangers(kind):
    manual = (Path(__file__).parents[3] / "docs" / "charts.md").read_text()
    patterns = re.findall(r'nwr\["seamark:type"~"(.*)"\]', manual)
    assert any(re.search(pattern, kind) for pattern in patterns)
