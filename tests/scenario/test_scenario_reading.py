import json
import math
import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor import InputError, read_scenario
from advisor.files.bundled import CONFIG
from advisor.planning.situation import Settings
from advisor.scenario.model import MOST_SHIPS, MOST_WAYPOINTS, ScenarioFile, ShipEntry
from advisor.scenario.reading import MOST_BYTES
from advisor.sea.domain import DOMAIN_MODELS, Domain
from advisor.sea.geometry import angle_between
from advisor.sea.ship import Status
from advisor.sea.units import KNOT, NM
from tests.scenario.samples import head_on, island, saved, ship


def only_ship(settings=None, **fields):
    return read_scenario({"ships": [ship(**fields)], "settings": settings}).situation().ships[0]


def refusal_of(scenario):
    with pytest.raises(InputError) as refused:
        read_scenario(scenario)
    return str(refused.value)


def test_the_defaults_are_those_of_the_manual():
    situation = read_scenario(head_on()).situation()
    first, second = situation.ships
    assert situation.settings == Settings()
    assert first.domain == pytest.approx((732, 468, 210, 390))
    assert (first.turn_radius_m, first.cooperative, first.priority) == (360, True, None)
    assert (first.speed, first.speed_change) == pytest.approx((12 * KNOT, KNOT / 60))
    assert first.position == 0
    assert second.position == pytest.approx(16_699j, abs=2)


def test_every_field_of_a_ship_reaches_the_planner():
    extents = {"ahead": 900, "astern": 500, "port": 300, "starboard": 400}
    fields = {"turn_radius_m": 800, "priority": 12, "cooperative": False, "dangerous_cargo": True}
    read = only_ship(domain_m=extents, speed_change_kn_min=2, status="Constrained by draught", **fields)
    assert {name: getattr(read, name) for name in fields} == fields
    assert (read.domain, read.status) == (Domain(**extents), Status.CONSTRAINED_BY_DRAUGHT)
    assert read.speed_change == pytest.approx(KNOT / 30)


def test_settings_reach_the_planner():
    given = {"decision_time_s": 60, "clearance_m": 300, "restricted_visibility": True, "population": 20}
    settings = read_scenario(head_on(settings=given | {"speed_steps": [0.6]})).situation().settings
    assert settings == Settings(**given, speed_steps=(0.6,))


@pytest.mark.parametrize("model", DOMAIN_MODELS)
def test_a_domain_model_is_chosen_for_the_scenario_or_for_one_ship(model):
    expected = DOMAIN_MODELS[model].scaled(120)
    assert only_ship({"domain_model": model}).domain == expected
    assert only_ship({"domain_model": "circle"}, domain_model=model.title()).domain == expected


@pytest.mark.parametrize("route", [..., [], [{"lat": 55.0, "lon": 3.0}], [{"lat": 55.1, "lon": 3.0}]])
def test_a_stopped_ship_stays_where_she_is(route):
    stopped = only_ship(speed_kn=0, course_deg=90, route=route)
    assert stopped.stopped
    assert stopped.track.at(600).position == 0
    assert stopped.heading == pytest.approx(1)


@pytest.mark.parametrize("course_deg", [3, 45, 170, 180, 275])
def test_a_ship_not_heading_for_her_first_waypoint_turns_towards_it(course_deg):
    turning = only_ship(course_deg=course_deg)
    assert angle_between(turning.heading, turning.route.points[1]) == pytest.approx(0, abs=1e-6)
    assert max(map(abs, turning.route.alterations)) <= 60 + 1e-6
    assert turning.route.points[-1] == only_ship().route.points[-1]


def test_waypoints_that_repeat_a_place_are_dropped():
    here, there = {"lat": 55.0, "lon": 3.0}, {"lat": 55.1, "lon": 3.0}
    assert len(only_ship(route=[here, there, there]).route.points) == 2


def test_a_ship_that_takes_no_advice_may_change_speed_along_her_route():
    route = [{"lat": 55.05, "lon": 3, "speed_kn": 6}, {"lat": 55.1, "lon": 3}, {"lat": 55.15, "lon": 3}]
    assert only_ship(route=route, cooperative=False).route.speeds / KNOT == pytest.approx([12, 6, 6, 6])


def test_a_route_over_the_date_line_is_the_short_way():
    crossing = only_ship(lat=-17.0, lon=179.95, course_deg=90, route=[{"lat": -17.0, "lon": -179.95}])
    assert crossing.track.length_m == pytest.approx(5.75 * NM, rel=0.01)


def test_a_found_route_holds_her_course_for_the_decision_time():
    bound = only_ship(route=..., destination={"lat": 55.0, "lon": 3.3})
    assert bound.track.at(179).heading == pytest.approx(1j)
    assert bound.track.at(240).heading.real > 0.5


def test_she_turns_at_once_where_holding_on_would_put_her_aground(tmp_path):
    chart = saved(tmp_path / "chart.geojson", island(2.99, 55.009, 3.01, 55.02))
    only = {"chart": str(chart), "ships": [ship(route=..., destination={"lat": 55.0, "lon": 3.3})]}
    bound = read_scenario(only).situation().ships[0]
    assert bound.track.points.imag.max() < 900


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"speed_kn": ..., "sped_kn": 12}, "'sped_kn': no such field. Did you mean speed_kn?"),
        ({"speed_kn": -3}, "speed_kn: should be greater than or equal to 0, not -3"),
        ({"speed_kn": math.nan}, "speed_kn: should be a finite number"),
        ({"speed_kn": True}, "speed_kn: should be a number, not true"),
        ({"speed_kn": "12,5"}, "speed_kn: write '12,5' with a decimal point"),
        ({"speed_kn": "12 kn"}, "speed_kn: should be a valid number, not '12 kn'"),
        ({"Speed_KN": 10}, "speed_kn: is given twice"),
        ({"length_m": ...}, "length_m: is missing"),
        ({"length_m": 0}, "length_m: should be greater"),
        ({"lat": 95}, "lat: should be less than or equal to 90"),
        ({"course_deg": 361}, "course_deg: should be less"),
        ({"status": "adrift"}, "status: should be 'power_driven', "),
        ({"priority": 100}, "priority: should be less"),
        ({"route": ...}, "route: a ship under way needs a route or a destination"),
        ({"route": [[55.1, 3.0]]}, "route[0]: should be an object"),
        ({"route": [{"lat": 55.1, "lng": 3}]}, "route[0]: 'lng': no such field"),
        ({"route": [{"lat": 55.15, "lon": 3.0}]}, "route[0]: she is there already"),
        ({"route": [{"lat": 55.1, "lon": 3, "speed_kn": 5}]}, "route: speed_kn may change along it only"),
        ({"route": [{"lat": 55.1, "lon": 3}] * (MOST_WAYPOINTS + 1)}, "route: has more than the limit of 200"),
        ({"destination": {"lat": 55, "lon": 3}}, "destination: give her a route or a destination, not both"),
        ({"domain_m": {"ahead": 9, "astern": 9, "port": 9}}, "domain_m.starboard: is missing"),
        ({"lat": 3.0, "lon": 55.0}, "lat, lon: is 4"),
    ],
)
def test_a_fault_is_named_by_its_file_ship_and_field(tmp_path, fields, told):
    faulty = ship(**{"id": "B", "lat": 55.15, "route": [{"lat": 55.3, "lon": 3.0}]} | fields)
    path = saved(tmp_path / "bad.json", {"ships": [ship(), faulty]})
    assert refusal_of(path).startswith(f"{path}: ship 'B': {told}")


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"ships": [ship(id=7.0), ship(id="7", lat=55.1)]}, "ship '7': id: 2 ships have this id"),
        ({"ships": [ship(), ship(id=...)]}, "ship number 2: id: is missing"),
        ({"ships": []}, "ships: is empty"),
        ({"ships": {"A": ship()}}, "ships: should be a list"),
        ({"ships": [ship(id=k) for k in range(MOST_SHIPS + 1)]}, "ships: has more than the limit of 1000"),
        ({"ships": [ship(id=k, speed_kn=-1) for k in range(25)]}, "and 15 more"),
        (
            {"settings": {"decision_time": 60}},
            "settings: 'decision_time': no such field. Did you mean decision_time_s?",
        ),
        ({"settings": {"speed_steps": [70]}}, "settings.speed_steps[0]: should be less than 1"),
        ({"settings": {"min_alteration_deg": 70}}, "settings: min_alteration_deg: is more than max_alteration_deg"),
        ({"chart": "nowhere.geojson"}, "chart: nowhere.geojson: no such file"),
        ({"chart": 5}, "chart: should be the name of a file"),
    ],
)
def test_a_fault_of_the_whole_scenario_is_named(fields, told):
    assert f"scenario: {told}" in refusal_of(head_on(**fields))


def test_a_file_past_the_limit_is_refused(tmp_path):
    path = saved(tmp_path / "huge.json", head_on(description=" " * MOST_BYTES))
    assert "limit" in refusal_of(path)


def test_neither_a_ship_under_way_nor_her_destination_may_be_on_land(tmp_path):
    chart = str(saved(tmp_path / "land.geojson", island(2.9, 55.1, 3.1, 55.2)))
    told = refusal_of(head_on(chart=chart))
    assert "ship 'A': route[0]: her destination is on land" in told
    assert "ship 'B': lat, lon: she is on land" in told


def test_a_stopped_ship_may_lie_at_a_quay(tmp_path):
    chart = str(saved(tmp_path / "land.geojson", island(2.9, 54.9, 3.1, 55.1)))
    assert read_scenario({"chart": chart, "ships": [ship(speed_kn=0)]}).situation().ships[0].stopped


@pytest.mark.parametrize("named", ["../charts/isle.geojson", "..\\charts\\isle.geojson", ["../charts/isle.geojson"]])
def test_a_chart_is_found_beside_the_scenario(tmp_path, named):
    saved(tmp_path / "charts/isle.geojson", island(3.1, 55.0, 3.2, 55.1))
    scenario = read_scenario(saved(tmp_path / "cases/near.json", {"chart": named, "ships": [ship()]}))
    assert (scenario.name, len(scenario.waters.chart.parts)) == ("near", 1)


def test_a_chart_is_read_once_until_it_changes(tmp_path):
    chart = saved(tmp_path / "isle.geojson", island(3.1, 55.0, 3.2, 55.1))
    path = saved(tmp_path / "case.json", head_on(chart="isle.geojson"))
    first = read_scenario(path).waters.chart
    assert read_scenario(path).waters.chart is first
    os.utime(saved(chart, island(3.3, 55.0, 3.4, 55.1)), (0, 0))
    assert read_scenario(path).waters.chart.parts[0].geometry.bounds[0] == 3.3


def test_a_chart_of_other_waters_is_doubted():
    assert any("no part of the chart" in doubt for doubt in read_scenario(head_on(chart="gdansk")).doubts)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_scenario_is_read_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "saved.json"
    path.write_bytes(
        json.dumps(head_on(name="Gdańsk"), indent=1, ensure_ascii=False).replace("\n", "\r\n").encode(encoding)
    )
    assert read_scenario(path).file == read_scenario(head_on(name="Gdańsk")).file


def test_letter_case_quoted_numbers_and_nulls_change_nothing():
    typed = {name.upper(): value for name, value in ship(speed_kn=" 12 ", cooperative="TRUE", priority=None).items()}
    assert read_scenario({"Ships": [typed], "chart": None}).file == read_scenario({"ships": [ship()]}).file


@pytest.mark.parametrize("example", sorted(path.stem for path in (CONFIG / "scenarios").glob("*.json")))
def test_each_bundled_example_is_read_by_its_name(example):
    assert read_scenario(example).name == example


def test_an_unknown_example_gets_the_list():
    assert "crossing" in refusal_of("no-such-example")


def test_the_json_schema_states_every_bound_in_its_own_words():
    schema = ScenarioFile.model_json_schema()
    assert schema["$defs"]["Place"]["properties"]["lat"]["maximum"] == 90
    assert not re.search(r'"[gl][et]":', json.dumps(schema))


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["lat", "lon", "id"]), inner),
    max_leaves=4,
)


@given(st.sampled_from(sorted(ShipEntry.model_fields)), ANYTHING)
def test_any_value_of_any_field_is_sailed_or_refused_by_name(field, value):
    try:
        read = only_ship(**{field: value})
    except InputError as error:
        assert str(error).startswith("scenario: ship ")
    else:
        assert math.isfinite(read.track.duration_s)
