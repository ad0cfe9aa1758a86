import pytest

from advisor.chart.geojson import as_geojson
from advisor.chart.outlines import outlines_of
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.rules.scheme import ChartViolation, Tolerance, chart_violations
from advisor.sea.sailing import sail
from advisor.sea.track import Track
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import NM
from tests.chart.drawing import HERE, box, built, circle, collection, doubts, feature, places, saved, two_lanes, way


def lane(points, direction_deg, **more):
    return feature({"kind": "lane", "direction_deg": direction_deg, **more}, "Polygon", [places(points)])


def flags(folder, *lanes):
    chart = read_chart([saved(folder, collection(*lanes))])
    return [part.flow_in_doubt for part in chart.parts], doubts(chart)


def in_doubt(waters, point):
    return waters.lane_at(point * NM, 1j).flow_in_doubt


@pytest.mark.parametrize("flare", [-2, -2.5])
def test_a_ship_that_follows_a_side_round_a_bend_is_on_a_lane_in_doubt_and_the_rest_of_it_is_sure(tmp_path, flare):
    """As at the West Hinder: the lane's line runs straight, while the limit to port comes in at an angle."""
    ways = [way("lane", 1, 1 + 20j), way("line", flare, 3j, 20j), way("boundary", 2, 2 + 20j)]
    waters = built(tmp_path, ways)
    route = Trajectory.at_speed([(flare + 0.4 + 0.3j) * NM, (0.2 + 3j) * NM], 6.0)
    found = chart_violations(Track(*sail(route.points, route.speeds, 300.0, 1.0)), outlines_of(waters), Tolerance(20.0))
    assert [violation.kind for violation in found] == [ChartViolation.ASKEW]
    assert all(in_doubt(waters, point) for point in (flare / 2 + 0.3 + 1.5j, 0.2 + 3j, 0.2 + 5j))
    assert not in_doubt(waters, 1 + 15j)
    assert "flow in doubt in a stretch, as a side of the lane bends away from it: way 1" in doubts(waters)
    again = read_chart([saved(tmp_path, as_geojson(waters.chart), "again.geojson")])
    assert again.parts == waters.chart.parts and "its flow is marked as in doubt" in doubts(again)


@pytest.mark.parametrize("end", [way("boundary", *circle(2.6, 12j)), way("boundary", 0.5 + 8j, 2.5 + 10.5j)])
def test_a_round_or_skew_end_puts_no_flow_in_doubt(tmp_path, end):
    assert not any(each.flow_in_doubt for each in built(tmp_path, [*two_lanes(), end]).lanes)


def test_one_water_with_two_flows_is_in_doubt_but_lanes_that_touch_or_cross_are_not(tmp_path):
    north, crossing = lane(box(0, 0, 2, 10), 0), lane(box(-5, 4, 5, 6), 90)
    assert flags(tmp_path, north, lane(box(-2, 0, 0.001, 10), 180), crossing)[0] == [False, False, False]
    found, said = flags(tmp_path, north, lane(box(-1, 0, 1, 10), 180), crossing)
    assert found == [True, True, False]
    assert "flow in doubt, as an opposing lane covers the same water: the lane at longitude 20.017" in said


def test_a_flow_along_no_side_of_its_lane_is_in_doubt_but_a_short_wide_lane_is_not(tmp_path):
    found, said = flags(tmp_path, lane(box(0, 0, 2, 10), 40), lane(box(5, 0, 10, 0.5), 0))
    assert found == [True, False]
    assert "no side of the lane runs along it" in said


@pytest.mark.parametrize(("written", "flag"), [(True, True), ("TRUE", True), (1, True), (False, False), (None, False)])
def test_the_flag_is_read_as_a_gis_saves_it(tmp_path, written, flag):
    chart = read_chart([saved(tmp_path, collection(lane(box(0, 0, 2, 10), 0, flow_in_doubt=written)))])
    assert Waters(chart, HERE).lanes[0].flow_in_doubt is flag
