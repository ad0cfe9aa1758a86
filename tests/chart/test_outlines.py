import math

import numpy as np
import pytest
import shapely

from advisor.chart.model import GROUND, Chart, Hazard, Kind, Part
from advisor.chart.outlines import CLEARANCE, OBSTACLE, contains, lay_out, next_edge, outlines_of, run_to_obstacle
from advisor.chart.pieces import line_through, off_plane, point_at
from advisor.chart.waters import Waters
from advisor.sea.geometry import as_pairs
from tests.chart.drawing import HERE


def archipelago(chance, count):
    """Islands of all sizes in a square of 20 km, some with lagoons."""
    middles = shapely.points(chance.uniform(0, 20_000, (count, 2)))
    islands = shapely.union_all(shapely.buffer(middles, chance.uniform(20, 900, count), quad_segs=5))
    return islands.difference(shapely.union_all(shapely.buffer(middles[::3], 15, quad_segs=1)))


@pytest.mark.parametrize("count", [1, 2, 7, 300])
def test_the_tree_finds_just_the_edges_and_the_insides_that_shapely_does(count):
    chance = np.random.default_rng(count)
    land = archipelago(chance, count)
    outlines = lay_out([(OBSTACLE, 0j, land)])
    (shape,) = outlines.shapes
    inland = complex(*land.representative_point().coords[0])
    ends = chance.uniform(-1000, 21_000, (60, 2)) + 1j * chance.uniform(-1000, 21_000, (60, 2))
    for start, end in [*ends, (inland, inland + 30_000), (inland - 30_000j, inland)]:
        line, shares = line_through([start, end]), [-0.5]
        while (found := next_edge(outlines, shape, start, end, shares[-1]))[1]:
            shares.append(found[0])
        met = shapely.get_parts(line.intersection(land.boundary))
        expected = sorted(line.project(met[~shapely.is_empty(met)], normalized=True))
        assert shares[1:] == pytest.approx(expected)
        inside = land.contains(point_at(start))
        assert contains(outlines, shape, start) == inside
        run_m = 0 if inside else expected[0] * line.length if expected else math.inf
        assert run_to_obstacle(outlines, np.array([start, (start + end) / 2, end])) == pytest.approx(run_m)


def obstacle(west, hazard):
    square = shapely.Polygon(as_pairs(west + np.array([-500j, 1000 - 500j, 1000 + 500j, 500j])))
    return Part(Kind.OBSTACLE, off_plane(square, HERE), hazard=hazard)


def test_the_run_to_land_can_leave_buoys_out():
    waters = Waters(Chart(parts=(obstacle(2000, Hazard.STRUCTURE), obstacle(6000, Hazard.SHOAL))), HERE)
    east = np.array([0, 10_000])
    assert run_to_obstacle(outlines_of(waters, 50), east) == pytest.approx(2000, abs=0.1)
    assert run_to_obstacle(outlines_of(waters, hazards=GROUND), east) == pytest.approx(6000, abs=0.1)
    assert run_to_obstacle(outlines_of(waters, hazards=(Hazard.LAND,)), east) == math.inf
    assert [waters.hazard_at(5900, within_m) for within_m in (0, 90, 110)] == [None, None, Hazard.SHOAL]


def test_any_number_of_obstacles_is_one_shape_prepared_once_and_dropped_when_far():
    waters = Waters(Chart(parts=tuple(obstacle(2000 * k, Hazard.LAND) for k in range(40))), HERE)
    outlines = outlines_of(waters, 50)
    assert outlines is outlines_of(waters, clearance_m=50.0)
    assert outlines.shapes["kind"].tolist() == [OBSTACLE, CLEARANCE]
    kinds = [outlines.near(np.array([1500j, 2000j]), margin_m).shapes["kind"].tolist() for margin_m in (900, 980, 1100)]
    assert kinds == [[], [CLEARANCE], [OBSTACLE, CLEARANCE]]
