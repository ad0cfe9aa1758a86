from dataclasses import replace

from advisor.planning.analysis import Analysis
from advisor.planning.planner import plan
from advisor.planning.situation import Situation
from advisor.planning.stages.priority import groups, priority_of
from advisor.sea.ship import Status
from tests.fleet import meeting_at, scheme, waters


def test_priority_follows_cargo_status_and_lane_unless_it_is_given():
    in_lane, crossing = meeting_at(1200, "A", 0), meeting_at(0j, "B", 90)
    ships = [
        replace(in_lane, dangerous_cargo=True),
        replace(crossing, status=Status.CONSTRAINED_BY_DRAUGHT),
        in_lane,
        crossing,
        replace(in_lane, priority=35),
    ]
    assert [priority_of(each, scheme()) for each in ships] == [11, 12, 21, 22, 35]


def test_groups_are_planned_in_order_and_priority_excuses_no_ship_from_giving_way():
    ships = meeting_at(0j, "B", 270), meeting_at(0j, "A", 0, priority=11), meeting_at(0j, "C", 180)
    analysis = Analysis(Situation(ships), waters())
    all_constraints = [
        analysis.constraints(own, {other: other.track for other in ships if other is not own}) for own in ships
    ]
    assert [{each.id for each in group} for group in groups(all_constraints, waters())] == [{"A"}, {"B", "C"}]
    found = plan(Situation(ships), waters())
    assert found.acceptable
    assert found.passages["A"].manoeuvres
