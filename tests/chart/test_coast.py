import json
import sys
from types import SimpleNamespace

import pytest
import shapely

from advisor.chart.geojson import as_geojson
from advisor.chart.model import Kind
from advisor.chart.pieces import line_through
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.scenario.reading import read_scenario
from advisor.simulation.demo.timetable import TIMETABLE
from tests.chart.drawing import as_osm_geojson, doubts, saved, two_lanes
from tests.programs import tss_advisor

# A made-up world: a mainland with a bay east of the test scheme, and an island that the date line cuts in two.
MAINLAND = shapely.box(20.1, -30, 60, 40) - shapely.box(20, 10.05, 30, 10.1)
WORLD = shapely.MultiPolygon([MAINLAND, shapely.box(179.9, -17, 180, -16.9), shapely.box(-180, -17, -179.9, -16.9)])


@pytest.fixture
def small_world(monkeypatch):
    shapes, provider = SimpleNamespace(wkb=lambda _: WORLD.wkb), SimpleNamespace(Osm="osm")
    monkeypatch.setitem(sys.modules, "roaring_landmask", SimpleNamespace(Shapes=shapes, LandmaskProvider=provider))


def on_land(chart, *places):
    waters = Waters(chart)
    return [waters.is_in(Kind.OBSTACLE, waters.plane.point(lat, lon)) for lat, lon in places]


def test_the_real_coast_is_added_with_its_credit(tmp_path):
    pytest.importorskip("roaring_landmask", reason='the "land" extra is not installed')
    result = tss_advisor("chart", "--land", "--bbox=1.2,50.9,1.7,51.1")
    assert result.returncode == 0 and "the coast is generalised" in result.stderr
    assert "Coast: (c) OpenStreetMap contributors, ODbL" in json.loads(result.stdout)["attribution"]
    dover, calais, mid_channel = (51.14, 1.3), (50.93, 1.87), (51.0, 1.5)
    assert on_land(read_chart([saved(tmp_path, result.stdout)]), dover, calais, mid_channel) == [True, True, False]


def test_land_is_cut_twenty_miles_round_the_scheme_which_stays_as_it_was(tmp_path, small_world):
    extract = saved(tmp_path, as_osm_geojson(two_lanes()))
    bare, chart = read_chart([extract]), read_chart([extract], land=True)
    assert on_land(chart, (10, 20.3), (10.07, 20.3), (10, 20.5), (9.7, 20.3), (9.6, 20.3)) == [1, 0, 0, 1, 0]
    assert chart.parts[: len(bare.parts)] == bare.parts and chart.plane == bare.plane
    again = read_chart([saved(tmp_path, as_geojson(chart))], land=True)
    assert as_geojson(again) == as_geojson(chart)


def test_a_box_may_cross_the_date_line(small_world):
    chart = read_chart([], (179.95, -17.1, -179.95, -16.8), land=True)
    assert on_land(chart, (-16.95, 179.92), (-16.95, -179.92), (-16.95, -179.8)) == [True, True, False]


def test_an_ocean_chart_says_that_it_has_no_coast_and_too_wide_a_box_is_refused(small_world):
    assert "no coast lies within 20 NM" in doubts(read_chart(["gdansk"], land=True))
    with pytest.raises(InputError, match=r"wider than the limit of 600 NM.*--bbox"):
        read_chart([], (0, 0, 30, 5), land=True)


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "roaring_landmask", None)
    with pytest.raises(InputError, match=r'pip install "\.\[land\]"'):
        read_chart(["gdansk"], land=True)


@pytest.mark.parametrize(("name", "town"), [("gdansk", (54.61, 18.81)), ("bornholmsgat", (55.11, 14.72))])
def test_a_bundled_chart_has_its_coast_clear_of_its_lanes(name, town):
    waters = Waters(read_chart([name]))
    assert on_land(waters.chart, town) == [True]
    assert waters.area(Kind.LANE).distance(waters.area(Kind.OBSTACLE)) > 1000


def test_the_ships_of_the_demo_keep_well_off_the_land():
    waters = Waters(read_chart(["gdansk"]))
    for line in TIMETABLE:
        route = line_through(waters.plane.points(*zip(*line.route, strict=True)))
        assert route.distance(waters.area(Kind.OBSTACLE)) > 1000, line.name


@pytest.mark.parametrize("path", sorted((CONFIG / "scenarios").glob("*.json")), ids=lambda path: path.stem)
def test_the_ships_of_a_bundled_scenario_keep_to_the_water(path):
    scenario = read_scenario(path)
    for ship in scenario.situation().ships:
        assert line_through(ship.route.points).disjoint(scenario.waters.area(Kind.OBSTACLE)), ship.id
