from random import Random

import shapely

from advisor.chart.model import Kind
from advisor.planning.analysis import Analysis
from advisor.planning.evolution import Search
from advisor.planning.situation import Settings, Situation
from advisor.planning.stages.repair import repair_by_speed
from advisor.planning.stages.working_plan import WorkingPlan
from advisor.planning.waypoints.genome import Detour, Genome
from advisor.planning.waypoints.route_frame import RouteFrame
from tests.fleet import meeting_at, part, waters


def test_a_ship_whose_only_gap_was_taken_is_planned_before_the_ship_that_took_it():
    """Two ships meet head on in a channel. An earlier plan has sent B to port, into the room that A needs."""
    banks = [part(Kind.OBSTACLE, shapely.box(west, -9000, west + 1000, 9000)) for west in (-1450, 450)]
    own, other = meeting_at(0j, "A", 0), meeting_at(0j, "B", 180)
    settings = Settings(speed_steps=())
    analysis = Analysis(Situation((own, other), settings), waters(*banks))
    working = WorkingPlan({own: [other], other: [own]}, analysis, Search(settings, Random(0)))
    frame = RouteFrame(other)
    working._adopt({other: Genome((Detour(2000.0, (frame.point(3000, -300), frame.point(10_000, -300)), 12_000.0),))})
    working.replan([own])
    assert working.validate().violations
    repair_by_speed(working)
    assert not working.current.violations
