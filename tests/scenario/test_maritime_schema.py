import pytest

from advisor import InputError, read_scenario
from advisor.sea.ship import Status
from advisor.sea.units import KNOT, NM
from tests.scenario.samples import saved


def waypoint(lat, lon, sog=None, **more):
    return {"position": {"lat": lat, "lon": lon}, **({} if sog is None else {"leg": {"sog": sog}}), **more}


def vessel(number, *waypoints, static=None, **initial):
    particulars = {"id": number, "name": "TEST", "dimensions": {"length": 100.0, "width": 15.0}} | (static or {})
    return {"static": particulars, "initial": initial, "waypoints": list(waypoints)}


OWN = vessel(1, waypoint(58.0, 10.0, 10), waypoint(58.1, 10.0, 10), heading=0.0, navStatus="Under way using engine")
SOUTHBOUND = waypoint(58.1, 10.01, 8), waypoint(58.0, 10.01, 8)


def situation_with(*targets, **more):
    return {"schemaVersion": "0.2.0", "title": "HO", "ownShip": OWN, "targetShips": list(targets)} | more


def target(*waypoints, **more):
    return read_scenario(situation_with(vessel(2, *waypoints, **more))).situation().ships[1]


def test_the_own_ship_takes_advice_and_the_targets_hold_on(tmp_path):
    scenario = read_scenario(saved(tmp_path / "situation_7.json", situation_with(vessel(2, *SOUTHBOUND))))
    own, other = scenario.situation().ships
    assert (scenario.name, own.id, other.id, own.length_m) == ("situation_7", "1", "2", 100)
    assert (own.takes_advice, other.takes_advice) == (True, False)
    assert (own.speed, other.speed, other.heading) == pytest.approx((10 * KNOT, 8 * KNOT, -1j), abs=1e-3)


def test_a_leg_belongs_to_the_waypoint_that_ends_it():
    slowing = target(waypoint(58.1, 10.1), waypoint(58.05, 10.1, 12), waypoint(58.0, 10.1, 6))
    assert slowing.route.speeds / KNOT == pytest.approx([12, 6, 6])


def test_a_legs_data_comes_before_its_plain_speed():
    end = waypoint(58.0, 10.1, leg={"sog": 5, "data": {"sog": {"value": 9}}})
    assert target(waypoint(58.1, 10.1), end).speed == pytest.approx(9 * KNOT)


def test_an_initial_state_comes_before_the_first_waypoint():
    moved = target(*SOUTHBOUND, position={"lat": 58.0, "lon": 10.1}, sog=5, cog=270)
    assert (moved.position.real, moved.speed, moved.heading.real) == pytest.approx((5913, 5 * KNOT, -1), rel=1e-3)


def test_a_ship_with_one_waypoint_lies_stopped_there():
    assert target(waypoint(58.05, 10.0), heading=90, navStatus="At anchor").stopped


@pytest.mark.parametrize(
    ("given", "status"),
    [
        ("Engaged in fishing", Status.FISHING),
        ("Restricted maneuverability", Status.RESTRICTED_MANOEUVRABILITY),
        (8, Status.SAILING),
        ("Undefined (default)", Status.POWER_DRIVEN),
    ],
)
def test_status_is_read_in_words_or_by_number(given, status):
    assert target(*SOUTHBOUND, navStatus=given).status is status


@pytest.mark.parametrize(("kind", "dangerous"), [("Tanker hazardous category A", True), (81, True), (31, False)])
def test_a_hazardous_cargo_is_read_from_the_ship_type(kind, dangerous):
    assert target(*SOUTHBOUND, static={"shipType": kind}).dangerous_cargo is dangerous


def test_length_may_be_given_from_the_antenna_and_the_turn_radius_in_miles():
    read = target(SOUTHBOUND[0], waypoint(58, 10.01, 8, turnRadius=0.5), static={"dimensions": {"a": 70, "b": 20}})
    assert (read.length_m, read.turn_radius_m) == (90, 0.5 * NM)


def test_fog_is_restricted_visibility():
    assert read_scenario(situation_with(environment={"visibility": 0.5})).situation().settings.restricted_visibility


def test_the_own_ships_changes_of_speed_are_not_dropped_silently():
    own = vessel(1, waypoint(58.0, 10.0), waypoint(58.1, 10.0, 10), waypoint(58.2, 10.0, 5))
    assert "planned at her first" in read_scenario(situation_with(ownShip=own)).doubts[0]


@pytest.mark.parametrize(
    ("faulty", "told"),
    [
        (vessel(2, *SOUTHBOUND, static={"initDelay": 30}), r"targetShips\[0\].static: initDelay"),
        (vessel(2, *SOUTHBOUND, static={"dimensions": {}}), r"targetShips\[0\].static: dimensions: needs her length"),
        (vessel(2, waypoint(58.1, 10), waypoint(58, 10)), "ship '2': speed_kn: is missing"),
        (vessel(2, waypoint(98, 10)), r"targetShips\[0\].waypoints\[0\].position.lat: should be less"),
    ],
)
def test_what_cannot_be_planned_is_refused_by_name(faulty, told):
    with pytest.raises(InputError, match=told):
        read_scenario(situation_with(faulty))
