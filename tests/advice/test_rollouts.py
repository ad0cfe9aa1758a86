"""Crews that keep the rules by themselves, as the live planner imagines them."""

import numpy as np
import pytest

from advisor.planning.live import broad_phase, planner
from advisor.planning.live.rollout import SAILOR, STATE, STEP_S, STEPS, draw, follow, give_habits, sail
from advisor.risk.settings import RiskSettings
from advisor.rules.encounters import RANK
from advisor.sea.geometry import angle_between
from advisor.sea.sailing import FIX
from advisor.sea.ship import Status
from advisor.sea.track import Track
from advisor.sea.units import KNOT, NM
from ingest.reports import NavStatus
from tests.advice.watch import ALFA, BRAVO, CHARLIE, Watch, crossing, listener

SPEED = 12 * KNOT
TIMES = np.arange(STEPS) * STEP_S


def line(start, course, speed=SPEED):
    return Track.through([0, 3000], [start, start + course * speed * 3000])


def rolled_out(path, other, rollout, start=None, ordered=0j, ranks=(0, 0), fog=False):
    """The positions and headings of a crew bound along `path`, beside a ship that holds on."""
    states, wakes, sailors = np.zeros((STEPS, 2), STATE), np.zeros((1, STEPS), FIX), np.zeros(1, SAILOR)
    follow(states[:, 0], (start or path).fixes)
    follow(states[:, 1], other.fixes)
    give_habits(sailors[0], rollout, ALFA)
    sailors[["speed", "length_m", "end", "altered_s", "ordered"]] = SPEED, 120.0, 2, -np.inf, ordered
    sailors[["rank", "restricted_visibility"]], states["rank"] = (ranks[0], fog), ranks
    sail(sailors, states, wakes, path.fixes)
    return wakes[0]["position"], wakes[0]["heading"]


def first_turn(headings):
    """When it begins, and to which side."""
    turns = [angle_between(headings[0], heading) for heading in headings]
    return next(((time, np.sign(turn)) for time, turn in zip(TIMES, turns, strict=True) if abs(turn) > 1), None)


@pytest.mark.parametrize("rollout", range(8))
def test_a_give_way_crew_turns_to_starboard_and_passes_astern(rollout):
    other = line(2.5 * NM, -1)
    positions, headings = rolled_out(line(-2.5j * NM, 1j), other, rollout)
    apart = positions - other.positions(TIMES)
    assert first_turn(headings)[1] == 1 and abs(apart).min() > 150 and apart[abs(apart).argmin()].real > 0


@pytest.mark.parametrize("rollout", range(8))
def test_a_stand_on_crew_waits_until_the_last_minutes(rollout):
    time, side = first_turn(rolled_out(line(-2.5j * NM, 1j), line(-2.5 * NM, 1), rollout)[1])
    assert side == 1 and 750 - 240 <= time < 750


def turn_times(other, **more):
    return [first_turn(rolled_out(line(-2.5j * NM, 1j), other, rollout, **more)[1])[0] for rollout in range(8)]


def test_rule_18_has_a_crew_give_way_to_a_trawler_on_either_bow_and_a_trawler_stand_on():
    trawler, to_port, to_starboard = RANK[Status.FISHING], line(-2.5 * NM, 1), line(2.5 * NM, -1)
    assert turn_times(to_port, ranks=(0, trawler)) == turn_times(to_starboard)
    assert turn_times(to_starboard, ranks=(trawler, 0)) == turn_times(to_port) != turn_times(to_starboard)
    assert turn_times(to_port, ranks=(trawler, trawler)) == turn_times(to_port)


def test_in_fog_no_crew_stands_on_whatever_her_rank():
    assert turn_times(line(-2.5 * NM, 1), ranks=(RANK[Status.FISHING], 0), fog=True) == turn_times(line(2.5 * NM, -1))


@pytest.mark.parametrize("side", [-1, 1])
def test_in_fog_a_crew_turns_away_from_a_ship_abaft_her_beam(side):
    start = complex(2 * side, -3) * NM
    other = line(start, -start / abs(start), abs(start) / 750)
    assert first_turn(rolled_out(line(-2.5j * NM, 1j), other, 0, fog=True)[1])[1] == -side


def test_a_crew_leaves_alone_a_ship_that_passes_clear():
    assert first_turn(rolled_out(line(-2.5j * NM, 1j), line(NM + 2.5j * NM, -1j), 0)[1]) is None


def test_a_crew_goes_back_to_her_passage_only_once_that_is_clear():
    passage, off = line(0j, 1j), line(0.8 * NM, 1j)
    alone, _ = rolled_out(passage, line(50 * NM, 1j), 0, off, 1j)
    meeting, _ = rolled_out(passage, line(5j * NM, -1j), 0, off, 1j)
    assert abs(alone[-1].real) < 100 and alone[20].real < 0.4 * NM and meeting[20].real > 0.6 * NM


def test_habits_spread_over_their_range_and_differ_between_ships():
    for habit in range(7):
        shares = np.sort([draw(rollout, BRAVO, habit) for rollout in range(16)])
        assert np.diff([0, *shares, 1]).max() < 0.25
    assert draw(0, ALFA, 1) != draw(0, BRAVO, 1)


def exposure(third_at, third_course, third_is=NavStatus.UNDER_WAY, fog=False):
    """Of a listener that holds on, on the starboard side of a ship that is to meet a third."""
    watch = Watch(risk=RiskSettings(restricted_visibility=fog))
    watch.add(BRAVO, -2.5j, 0).add(CHARLIE, third_at, third_course, status=third_is)
    watch.add(ALFA, 0.6 - 2.4j, 0, crew=listener()).sail()
    watch.core.tick(watch.now)
    adviser = watch.core.advising.adviser
    adviser.waiting.clear()
    adviser.waiting[ALFA] = 0, 0.0
    return planner.evaluate(adviser.next_job(watch.now).problem, watch.core.waters).exposure


def test_a_plan_is_exposed_to_a_ship_that_must_turn_towards_it_for_a_third():
    assert exposure(2.5, 270) > 1 > 10 * exposure(2.5, 90)


def test_a_plan_is_more_exposed_to_a_ship_that_would_stand_on_but_for_rule_18_or_19():
    plain = exposure(-2.5, 90)
    assert exposure(-2.5, 90, NavStatus.RESTRICTED_MANOEUVRABILITY) > 2 * plain
    assert exposure(-2.5, 90, fog=True) > 2 * plain


def test_the_passage_that_a_ship_has_turned_off_is_remembered_beyond_her_track():
    watch = crossing().run(200)
    passages, ships = watch.core.advising.adviser.view(watch.now).passages, watch.core.detector.ships
    assert passages.left_by(ships[ALFA]) is None
    passage = passages.left_by(watch.turn(ALFA, 40).run(700).core.detector.ships[ALFA])
    assert abs(passage.points.real).max() < 50 and abs(ships[ALFA].position.real) > NM


@pytest.mark.parametrize("seed", range(20))
def test_the_broad_phase_never_rules_out_ships_that_come_near(seed):
    chance, tracks, boxes = np.random.default_rng(seed), [], np.empty((2, broad_phase.SLOTS), broad_phase.BOX)
    for hers in boxes:
        times = np.array([0, *np.sort(chance.uniform(0, 1500, 4)), 1500])
        runs = np.diff(times) * chance.uniform(0, 10, 5) * np.exp(1j * chance.uniform(0, 7, 5))
        tracks.append(Track.through(times, np.cumsum([complex(*chance.normal(0, 3000, 2)), *runs])))
        broad_phase.clear_boxes(hers)
        broad_phase.cover(hers, tracks[-1].fixes)
    least_m = abs(tracks[0].positions(np.arange(1501)) - tracks[1].positions(np.arange(1501))).min()
    assert broad_phase.may_come_within(least_m + 0.01, *boxes)
    assert not broad_phase.may_come_within(max(0.0, least_m - 1600), *boxes)
