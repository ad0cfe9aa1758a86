from random import Random

import pytest
import shapely

from advisor.chart.model import Kind
from advisor.planning import planner
from advisor.planning.draft import Draft
from advisor.planning.evolution import Search
from advisor.planning.line import RouteLine
from advisor.planning.lookout import Lookout
from advisor.planning.mending import mend_by_speed
from advisor.planning.situation import Settings, Situation
from advisor.planning.sketch import Detour, Sketch
from tests.fleet import island, meeting_at, part, waters

SHIPS = meeting_at(0j, "A", 0, length=160), meeting_at(0j, "B", 225, length=160), meeting_at(0j, "C", 45, length=200)


def way_lost(chart, seed, **settings):
    found = planner.plan(Situation(SHIPS, Settings(**settings)), chart, seed)
    assert found.acceptable
    return sum(passage.way_loss for passage in found.passages.values())


def test_other_ways_round_an_island_never_lose_more_and_mostly_lose_less(monkeypatch):
    chart = waters(island(1050 - 1800j, 560))
    with_them = [way_lost(chart, seed) for seed in range(4)]
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    without = [way_lost(chart, seed) for seed in range(4)]
    assert all(ours <= theirs for ours, theirs in zip(with_them, without, strict=True))
    assert sum(with_them) < 0.97 * sum(without)


@pytest.mark.parametrize(("centre", "prompt"), [(-9000 + 9000j, False), (1050 - 1800j, True)])
def test_they_are_not_tried_far_from_an_obstacle_or_for_live_advice(monkeypatch, centre, prompt):
    chart = waters(island(centre, 560))
    with_them = way_lost(chart, 0, prompt=prompt)
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    assert way_lost(chart, 0, prompt=prompt) == with_them


def test_a_ship_whose_only_gap_was_taken_is_planned_before_the_ship_that_took_it():
    """Two ships meet head on in a channel. An earlier plan has sent B to port, into the room that A needs."""
    banks = [part(Kind.OBSTACLE, shapely.box(west, -9000, west + 1000, 9000)) for west in (-1450, 450)]
    own, other = meeting_at(0j, "A", 0), meeting_at(0j, "B", 180)
    settings = Settings(speed_steps=())
    lookout = Lookout(Situation((own, other), settings), waters(*banks))
    draft = Draft({own: [other], other: [own]}, lookout, Search(settings, Random(0)))
    line = RouteLine(other)
    draft._adopt({other: Sketch((Detour(2000.0, (line.point(3000, -300), line.point(10_000, -300)), 12_000.0),))})
    draft.replan([own])
    assert draft.judge().violations
    mend_by_speed(draft)
    assert not draft.now.violations
