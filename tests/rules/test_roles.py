import pytest

from advisor.rules.encounters import Meeting, Passing, role_of
from advisor.sea.geometry import Side
from advisor.sea.ship import Status
from tests.fleet import meeting_at, scheme, ship, waters


def roles(own, other, chart=None, **visibility):
    return [role_of(a, b, 1100, chart or waters(), **visibility) for a, b in ((own, other), (other, own))]


def test_of_two_crossing_ships_the_one_with_the_other_to_starboard_gives_way_and_passes_astern():
    own, other = roles(meeting_at(0j, "A", 0), meeting_at(0j, "B", 270))
    assert (own.meeting, own.gives_way, own.passing) == (Meeting.CROSSING, True, Passing.ASTERN)
    assert (other.gives_way, other.rules) == (False, ("15", "17"))


@pytest.mark.parametrize("course_deg", [180, 173, 187])
def test_ships_on_nearly_reciprocal_courses_both_alter_to_starboard(course_deg):
    for role in roles(meeting_at(0j, "A", 0), meeting_at(0j, "B", course_deg)):
        assert (role.meeting, role.gives_way, role.must_alter_to_starboard) == (Meeting.HEAD_ON, True, True)


def test_an_overtaking_ship_keeps_clear_on_either_side_whatever_she_is():
    own, other = roles(meeting_at(0j, "A", 20, 9.0, status=Status.FISHING), meeting_at(0j, "B", 0, 4.0))
    assert (own.meeting, own.gives_way, own.turns, other.gives_way) == (Meeting.OVERTAKING, True, Side.EITHER, False)


@pytest.mark.parametrize(
    "status", [each for each in Status if each not in (Status.POWER_DRIVEN, Status.CONSTRAINED_BY_DRAUGHT)]
)
def test_a_power_driven_ship_keeps_clear_of_a_hampered_one_on_her_port_side(status):
    own, other = roles(meeting_at(0j, "A", 0), meeting_at(0j, "B", 90, status=status))
    assert (own.gives_way, own.rules[0], other.gives_way) == (True, "18", False)


@pytest.mark.parametrize(
    ("craft", "rule"),
    [({"status": Status.FISHING}, "10(i)"), ({"status": Status.SAILING}, "10(j)"), ({"length": 12.0}, "10(j)")],
)
def test_fishing_sailing_and_small_craft_do_not_impede_a_ship_in_a_lane_but_she_still_gives_way(craft, rule):
    """Rule 8(f)(iii)."""
    in_lane, crossing = roles(meeting_at(1200, "A", 0), meeting_at(1200, "B", 270, **craft), scheme())
    assert (crossing.not_to_impede, crossing.keeps_clear, crossing.rules[:2]) == (True, True, ("8(f)", rule))
    assert (in_lane.gives_way, in_lane.turns, in_lane.not_to_impede) == (True, Side.STARBOARD, False)


def test_a_small_power_driven_craft_to_port_of_a_ship_in_a_lane_gives_way_as_well():
    in_lane, crossing = roles(meeting_at(1200, "A", 0), meeting_at(1200, "B", 90, length=12.0), scheme())
    assert (in_lane.keeps_clear, crossing.gives_way, crossing.not_to_impede) == (False, True, True)


@pytest.mark.parametrize(("course_deg", "deep_ship_gives_way"), [(270, True), (90, False)])
def test_her_draught_frees_no_ship_from_rule_15(course_deg, deep_ship_gives_way):
    deep, other = roles(meeting_at(0j, "A", 0, status=Status.CONSTRAINED_BY_DRAUGHT), meeting_at(0j, "B", course_deg))
    assert deep.gives_way is deep_ship_gives_way and other.gives_way is not deep_ship_gives_way
    assert other.not_to_impede and "18(d)" in other.rules and other.turns is Side.STARBOARD


def test_in_restricted_visibility_no_ship_stands_on():
    for role in roles(meeting_at(0j, "A", 0), meeting_at(0j, "B", 270), restricted_visibility=True):
        assert (role.gives_way, role.rules, role.turns) == (True, ("19",), Side.STARBOARD)


def test_a_ship_under_way_keeps_clear_of_a_stopped_one():
    own, other = roles(meeting_at(0j, "A", 0), ship("B", 0j, 1j, speed=0.0))
    assert (own.meeting, own.gives_way, other.gives_way) == (Meeting.STATIONARY, True, False)
