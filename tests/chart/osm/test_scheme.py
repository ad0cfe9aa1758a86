import cmath
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from advisor.chart.geojson import as_geojson
from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.files.errors import InputError
from advisor.sea.plane import Plane
from tests.chart.drawing import (
    box,
    built,
    circle,
    coast,
    doubts,
    flows_at,
    flows_towards,
    is_in,
    saved,
    square_miles,
    two_lanes,
    way,
)

BEND = [way("line", 0, 10j, 6 + 16j), way("boundary", 2, 2 + 9.172j, 7.414 + 14.586j)]


@pytest.mark.parametrize("plane", [Plane(10, 20), Plane(-38, 145), Plane(-17, 180), Plane(52, -179.97), Plane(71, 26)])
@pytest.mark.parametrize("turn_deg", [0, 65])
def test_lanes_fill_the_water_between_their_limits_anywhere_on_the_globe(tmp_path, plane, turn_deg):
    turn = cmath.rect(1, -np.radians(turn_deg))
    waters = built(tmp_path, [(tags, [turn * point for point in points]) for tags, points in two_lanes()], plane)
    assert square_miles(waters) == pytest.approx(40, rel=0.002)
    assert square_miles(waters, Kind.SEPARATION_ZONE) == pytest.approx(10, rel=0.002)
    assert flows_towards(waters, turn * (2 + 5j), turn_deg, 0.2)
    assert flows_towards(waters, turn * (-2 + 5j), turn_deg + 180, 0.2)
    assert len(waters.lanes) == 2
    assert "OSM" not in doubts(waters) and "way" not in doubts(waters)
    again = read_chart([saved(tmp_path, as_geojson(waters.chart), "again.geojson")])
    assert as_geojson(again) == as_geojson(waters.chart)


def test_a_short_arrow_off_the_middle_gives_the_whole_lane_and_says_so(tmp_path):
    waters = built(tmp_path, two_lanes(northbound=(2 + 4j, 2 + 4.3j)))
    assert square_miles(waters) == pytest.approx(40, rel=0.002)
    assert len(waters.lanes) == 2
    assert "carried on beyond its line, as far as the limits on both sides go: way 1" in doubts(waters)


@pytest.mark.parametrize(
    "lines",
    [
        [(1, 1 + 9.586j, 6.707 + 15.293j)],
        [(1, 1 + 9.586j), (1 + 9.586j, 6.707 + 15.293j)],
        [(1 + 2j, 1 + 3j)],
        [(1 + 2j, 1 + 3j), (1 + 6j, 1 + 7j), (4 + 12.586j, 5 + 13.586j)],
    ],
    ids=["one line", "two ways", "one arrow", "three arrows"],
)
def test_a_lane_that_bends_has_the_right_flow_in_each_stretch(tmp_path, lines):
    waters = built(tmp_path, [*BEND, *(way("lane", *line) for line in lines)])
    assert len(waters.lanes) == 2
    assert flows_towards(waters, 1.5 + 8.5j, 0)
    assert flows_towards(waters, 2 + 11j, 45)
    assert square_miles(waters) == pytest.approx(2 * (9.586 + 8.071), rel=0.005)


def test_a_lane_ends_as_skew_as_its_limits_do(tmp_path):
    waters = built(tmp_path, [way("lane", 1 + 0.5j, 1 + 9.5j), way("line", 0, 10j), way("boundary", 2 + 1j, 2 + 9j)])
    assert square_miles(waters) == pytest.approx(18, rel=0.002)


def test_no_wedge_is_left_between_two_lines_that_stop_short_of_a_sharp_bend(tmp_path):
    limits = [way("line", 0, 10j, -10 + 10j), way("boundary", 2, 2 + 12j, -10 + 12j)]
    waters = built(tmp_path, [way("lane", 1, 1 + 9j), way("lane", -1 + 11j, -10 + 11j), *limits])
    assert square_miles(waters) == pytest.approx(44, rel=0.002)


def test_a_lane_reaches_a_round_precautionary_area_along_its_whole_width(tmp_path):
    limits = [way("line", 0, 10j), way("boundary", 2, 2 + 12.6j), way("precautionary_area", *circle(2.6, -0.5 + 12.5j))]
    assert flows_towards(built(tmp_path, [way("lane", 1, 1 + 10j), *limits]), 1.8 + 10.8j, 0)


def test_a_gap_in_a_limit_is_bridged(tmp_path):
    broken = [way("boundary", 2, 2 + 4j, 8 + 4j), way("boundary", 8 + 7j, 2 + 7j, 2 + 12j)]
    waters = built(tmp_path, [way("lane", 1, 1 + 12j), way("line", 0, 12j), *broken])
    assert square_miles(waters) == pytest.approx(24, rel=0.002)


def test_an_arrow_is_not_carried_past_a_line_across_its_lane(tmp_path):
    ways = [way("lane", 1 + 1j, 1 + 2j), way("line", 0, 20j), way("boundary", 2, 2 + 20j), way("boundary", 8j, 2 + 8j)]
    assert square_miles(built(tmp_path, ways)) == pytest.approx(16, rel=0.002)


def test_a_route_that_crosses_a_lane_does_not_narrow_it(tmp_path):
    waters = built(tmp_path, [*two_lanes(), way("boundary", 0.6 + 2j, 2.4 + 8j)])
    assert square_miles(waters) == pytest.approx(40, rel=0.002)


def test_a_two_way_route_that_continues_the_lanes_is_named_and_not_built(tmp_path):
    route = [way("lane", 1.5 + 10j, 1.5 + 40j), way("lane", -1.5 + 40j, -1.5 + 10j)]
    limits = [way("boundary", 2.5 + 10j, 2.5 + 40j), way("boundary", -2.5 + 10j, -2.5 + 40j)]
    waters = built(tmp_path, route + limits + two_lanes())
    assert square_miles(waters) == pytest.approx(40, rel=0.01)
    assert "lane not built, as nothing separates it from the opposite flow: way 1, way 2" in doubts(waters)
    assert "boundary left out, as it limits no lane or area that could be built: way 3, way 4" in doubts(waters)


def test_a_lone_arrow_is_named_and_not_built(tmp_path):
    waters = built(tmp_path, [way("lane", 30, 31), *two_lanes()])
    assert not flows_at(waters, 30.5)
    assert "lane not built, as it lacks a limit on one side or both: way 1" in doubts(waters)


def test_a_lane_with_no_outer_limit_is_as_wide_on_that_side_and_says_so(tmp_path):
    waters = built(tmp_path, two_lanes()[:3])
    assert square_miles(waters) == pytest.approx(40, rel=0.002)
    assert "no outer limit, so its line is taken for its middle: way 1, way 2" in doubts(waters)


def test_a_line_that_runs_a_little_beyond_its_limits_takes_its_lane_with_it(tmp_path):
    waters = built(tmp_path, two_lanes(northbound=(1.5, 1.5 + 13j)))
    assert flows_towards(waters, 2.3 + 12.5j, 0)
    assert square_miles(waters) == pytest.approx(46, rel=0.005)
    assert "at the same width where its line runs beyond its limits: way 1" in doubts(waters)


def test_a_lane_drawn_as_an_area_takes_its_flow_from_its_orientation(tmp_path):
    waters = built(tmp_path, [way("lane", *box(0, 0, 2, 10), **{"seamark:separation_lane:orientation": "180"})])
    assert flows_towards(waters, 1 + 5j, 180)


@pytest.mark.parametrize(
    "ways",
    [
        [way("roundabout", *circle(0.5)), way("lane", *circle(1.5)[:-1], 1.5 - 0.02j), way("boundary", *circle(2.5))],
        [way("zone", *circle(0.5)), way("roundabout", *circle(2.5))],
        [way("roundabout", *circle(0.5)), way("boundary", *circle(2.5))],
        [way("zone", *circle(0.5)), way("lane", *circle(1.5))],
    ],
    ids=["island, line and limit", "island and ring", "island and limit", "island and line"],
)
def test_a_roundabout_is_sailed_anticlockwise_round_its_island(tmp_path, ways):
    waters = built(tmp_path, ways)
    for bearing_deg in range(5, 360, 30):
        assert flows_towards(waters, 2 * cmath.rect(1, np.radians(90 - bearing_deg)), bearing_deg - 90, 8)
    assert is_in(waters, Kind.SEPARATION_ZONE, 0j)
    assert square_miles(waters) == pytest.approx(np.pi * 6, rel=0.02)


@pytest.mark.parametrize(
    ("ways", "said"),
    [
        ([way("precautionary_area", *box(-2.5, 10, 2.5, 14))], False),
        ([way("boundary", *box(-2.5, 10, 2.5, 14), name="Precautionary area")], False),
        ([way("boundary", *box(-2.5, 10, 2.5, 14))], True),
        ([way("boundary", -3 + 10j, 3 + 10j), way("boundary", 2.5 + 10j, 2.5 + 14j, -2.5 + 14j, -2.5 + 10j)], True),
    ],
)
def test_a_precautionary_area_is_found_and_an_inference_is_said(tmp_path, ways, said):
    waters = built(tmp_path, two_lanes() + ways)
    assert square_miles(waters, Kind.PRECAUTIONARY_AREA) == pytest.approx(20, rel=0.002)
    assert square_miles(waters) == pytest.approx(40, rel=0.002)
    assert ("precautionary area" in doubts(waters)) == said


def test_an_inshore_zone_is_closed_between_the_landward_ends_of_its_lines(tmp_path):
    east = [way("inshore_traffic_zone", 2.5, 6.5), way("inshore_traffic_zone", 6.5 + 10j, 2.5 + 10j)]
    waters = built(tmp_path, [*east, way("inshore_traffic_zone", -2.5, -6), *two_lanes()])
    assert square_miles(waters, Kind.INSHORE_ZONE) == pytest.approx(40, rel=0.002)
    assert "in place of the coast: way 1, way 2" in doubts(waters)
    assert "inshore zone not built, as its lines enclose no water beside a scheme: way 3" in doubts(waters)


def test_an_area_to_be_avoided_is_an_obstacle_and_a_withdrawn_zone_is_left_out(tmp_path):
    avoided = way("boundary", *circle(1, 15j), **{"seamark:name": "Area to be Avoided"})
    withdrawn = way("zone", *circle(1, 20j), **{"seamark:status": "historic"})
    waters = built(tmp_path, [avoided, withdrawn, *two_lanes()])
    assert is_in(waters, Kind.OBSTACLE, 15j)
    assert "no land or depths" in doubts(waters)
    assert not is_in(waters, Kind.SEPARATION_ZONE, 20j)
    assert "no longer in force: way 2" in doubts(waters)


def test_land_lies_to_the_left_of_the_coastline(tmp_path):
    east, west = [coast(8 + 12j, 5 + 6j), coast(5 + 6j, 8 - 2j)], [coast(-8 - 2j, -5 + 5j, -8 + 12j)]
    waters = built(tmp_path, [*two_lanes(), *east, *west, coast(*circle(0.3, 4 + 1j))])
    assert all(is_in(waters, Kind.OBSTACLE, point) for point in (7 + 6j, -7 + 5j, 4 + 1j))
    assert not any(is_in(waters, Kind.OBSTACLE, point) for point in (4.5 + 6j, 5j, -4.5 + 5j))
    assert "no land" not in doubts(waters)


def test_a_coast_that_contradicts_itself_is_still_a_barrier(tmp_path):
    waters = built(tmp_path, [coast(8 + 12j, 8 - 2j), coast(12 + 12j, 12 - 2j), *two_lanes()])
    assert is_in(waters, Kind.OBSTACLE, 8 + 5j)
    assert "coastline broken, so only the shore itself is an obstacle: way 1" in doubts(waters)


def test_a_box_cuts_a_lane_whose_arrow_is_outside_it_and_hides_the_doubts_of_other_waters(tmp_path):
    ways = [*two_lanes(northbound=(1.5 + 8j, 1.5 + 9j)), way("lane", 30, 31)]
    waters = built(tmp_path, ways, bbox=(19.9, 9.9, 20.1, 10.05))
    assert square_miles(waters) == pytest.approx(12, rel=0.01)
    assert "way 6" not in doubts(waters)


POINTS = st.builds(complex, st.integers(-4, 4), st.integers(-4, 4))
KINDS = st.sampled_from(["lane", "lane", "boundary", "line", "zone", "roundabout", "inshore_traffic_zone", "coast"])


@settings(max_examples=60)
@given(st.lists(st.tuples(KINDS, st.lists(POINTS, min_size=1, max_size=5), st.booleans()), min_size=1, max_size=8))
def test_any_tangle_of_seamarks_gives_a_valid_chart_or_a_refusal(tmp_path, tangle):
    lines = [(kind, points + points[:closed]) for kind, points, closed in tangle]
    try:
        chart = built(tmp_path, [coast(*line) if kind == "coast" else way(kind, *line) for kind, line in lines]).chart
    except InputError as error:
        assert "holds no lane" in str(error)
    else:
        assert all(part.geometry.is_valid and not part.geometry.is_empty for part in chart.parts)
        assert read_chart([saved(tmp_path, as_geojson(chart))]).parts == chart.parts


def test_boundaries_that_lead_off_to_the_coast_are_named_as_an_inshore_zone_or_built_if_they_say_so(tmp_path):
    bare = built(tmp_path, [way("boundary", 2.5, 6.5), way("boundary", 6.5 + 10j, 2.5 + 10j), *two_lanes()])
    assert re.search("inshore zone not built.*: way 1, way 2", doubts(bare))
    named = [way("boundary", 2.5 + north, 6.5 + north, name="Inshore Traffic Zone") for north in (0, 10j)]
    assert square_miles(built(tmp_path, named + two_lanes()), Kind.INSHORE_ZONE) == pytest.approx(40, rel=0.002)
