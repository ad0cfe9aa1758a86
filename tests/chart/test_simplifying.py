import numpy as np
import pytest
import shapely

from advisor.chart import simplifying
from advisor.chart.model import Chart, Kind, Part
from advisor.chart.pieces import off_plane
from advisor.chart.simplifying import simplified_outwards
from advisor.chart.waters import Waters
from advisor.sea.geometry import as_pairs
from advisor.service.page.scheme import chart_for_page
from tests.chart.drawing import HERE

VERTICES = 20_000


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(simplifying, "VERTEX_BUDGET", VERTICES // 8)


def island(inland_m, radius_m=10_000.0, middle=0j):
    turns = np.exp(2j * np.pi * np.arange(len(inland_m)) / len(inland_m))
    return shapely.Polygon(as_pairs(middle + (radius_m - inland_m) * turns))


def simplified(*polygons):
    return simplified_outwards(np.array(polygons, object))


@pytest.mark.parametrize(
    ("inland_m", "moved_m"),
    [
        (np.zeros(VERTICES), 8),
        (np.random.default_rng(0).uniform(0, 4, VERTICES), 15),
        (np.random.default_rng(1).uniform(0, 70, VERTICES), 240),
        (30.0 * (np.arange(VERTICES) % 2), 120),
    ],
    ids=["smooth", "rough", "jagged", "saw-toothed"],
)
def test_a_coast_loses_most_of_its_vertices_and_no_land_and_moves_out_by_about_its_roughness(inland_m, moved_m):
    land = island(inland_m)
    (simple,) = simplified(land)
    assert simple.is_valid and simple.covers(land)
    assert shapely.get_num_coordinates(simple) < VERTICES / 5
    assert np.hypot(*shapely.get_coordinates(simple).T).max() < 10_000 + moved_m


def test_a_thin_spit_and_a_rock_are_kept_a_lagoon_stays_water_and_a_buoy_is_left_as_it_is():
    coast = island(np.zeros(VERTICES)) - island(np.zeros(500), 2000) | shapely.box(9000, -0.2, 13_000, 0.2)
    rock, buoy = island(np.zeros(60), 1.5, 20_000), shapely.Point(30_000, 0).buffer(20, quad_segs=2)
    result = simplified(coast, rock, buoy)
    assert shapely.covers(result, [coast, rock, buoy]).all()
    assert not shapely.contains_xy(result[0], 1950, 0)
    assert result[2] is buoy


def test_few_vertices_are_kept_exactly():
    land = island(np.random.default_rng(0).uniform(0, 40, 2000))
    assert simplified(land)[0] is land


def test_the_planner_and_the_page_get_the_simple_coast_but_a_ship_is_on_land_only_where_it_is_charted():
    land = island(30.0 * (np.arange(VERTICES) % 2))
    waters = Waters(Chart(parts=(Part(Kind.OBSTACLE, off_plane(land, HERE)),)), HERE)
    assert shapely.contains_xy(waters.area(Kind.OBSTACLE), 10_002, 0)
    assert waters.is_in(Kind.OBSTACLE, 9900) and not waters.is_in(Kind.OBSTACLE, 10_002)
    (drawn,) = chart_for_page(waters, None, None)["features"]
    assert drawn["properties"] == {"kind": "obstacle", "hazard": "land"}
    assert len(drawn["geometry"]["coordinates"][0]) < VERTICES / 8
