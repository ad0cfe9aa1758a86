from advisor.planning import planner
from advisor.planning.situation import Situation
from tests.fleet import island, meeting_at, waters

SHIPS = meeting_at(0j, "A", 0, length=160), meeting_at(0j, "B", 225, length=160), meeting_at(0j, "C", 45, length=200)


def way_lost(chart, seed):
    found = planner.plan(Situation(SHIPS), chart, seed)
    assert found.acceptable
    return sum(passage.way_loss for passage in found.passages.values())


def test_other_ways_round_an_island_never_lose_more_and_mostly_lose_less(monkeypatch):
    chart = waters(island(1050 - 1800j, 560))
    with_them = [way_lost(chart, seed) for seed in range(4)]
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    without = [way_lost(chart, seed) for seed in range(4)]
    assert all(ours <= theirs for ours, theirs in zip(with_them, without, strict=True))
    assert sum(with_them) < 0.97 * sum(without)


def test_other_ways_round_are_not_tried_far_from_an_obstacle(monkeypatch):
    chart = waters(island(-9000 + 9000j, 560))
    with_them = way_lost(chart, 0)
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    assert way_lost(chart, 0) == with_them
