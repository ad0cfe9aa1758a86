from advisor.planning import planner
from advisor.planning.situation import Family, Settings, Situation
from advisor.planning.stages.priority import LARGEST_GROUP
from tests.fleet import island, meeting_at, waters

SHIPS = meeting_at(0j, "A", 0, length=160), meeting_at(0j, "B", 225, length=160), meeting_at(0j, "C", 45, length=200)
THREE_SHIPS = Situation(SHIPS)


def way_lost(chart, seed, situation=THREE_SHIPS):
    found = planner.plan(situation, chart, seed)
    assert found.acceptable
    return sum(passage.way_loss for passage in found.passages.values())


def test_other_ways_round_an_island_never_lose_more_and_mostly_lose_less(monkeypatch):
    chart = waters(island(1050 - 1800j, 560))
    with_them = [way_lost(chart, seed) for seed in range(4)]
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    without = [way_lost(chart, seed) for seed in range(4)]
    assert all(ours <= theirs for ours, theirs in zip(with_them, without, strict=True))
    assert sum(with_them) < 0.97 * sum(without)


def test_other_ways_round_are_not_tried_for_a_few_ships_far_from_an_obstacle(monkeypatch):
    chart = waters(island(-9000 + 9000j, 560))
    with_them = way_lost(chart, 0)
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    assert way_lost(chart, 0) == with_them


def test_other_ways_through_a_crowd_shorten_the_tracks_that_a_poor_first_search_has_left(monkeypatch):
    ships = tuple(
        meeting_at(complex(4000 * k, 4000 * k), f"{name}{k}", course_deg, length=200)
        for k in range(LARGEST_GROUP + 1)
        for name, course_deg in (("N", 0), ("W", 270))
    )
    hasty = Settings(population=10, generations=1, left_out=frozenset({Family.LOCAL_SEARCH}))
    with_them = way_lost(waters(), 0, Situation(ships, hasty))
    monkeypatch.setattr(planner, "try_other_ways_round", lambda _: None)
    assert with_them < 0.9 * way_lost(waters(), 0, Situation(ships, hasty))
