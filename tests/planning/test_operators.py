"""Each operator is given the fault that it is for, as the fitness reports it, and must lessen it."""

from random import Random

import pytest

from advisor.planning.evolution import succession
from advisor.planning.fitness import Trouble
from advisor.planning.lookout import Lookout
from advisor.planning.operators import crossover, mutation, scheme, tidying
from advisor.planning.operators.avoidance import AVOID_OBSTACLE, AVOID_SHIP
from advisor.planning.operators.slowing import retime
from advisor.planning.rating import Holding, Rater
from advisor.planning.room import Room
from advisor.planning.situation import Situation
from advisor.planning.sketch import UNDISTURBED, Detour, Sketch, Slowing
from advisor.planning.variation import vary
from advisor.rules.scheme import Offence, survey
from tests import fleet
from tests.fleet import meeting_at, ship

NORTH = ship("A", -9000j, 9000j)
TRIES = 60


def rater_for(own, chart=None, *others):
    lookout = Lookout(Situation((own, *others)), chart or fleet.waters())
    room = Room(lookout.duty(own, {other: other.track for other in others}))
    return Rater([room], [Holding(other, other.track, {}) for other in others], lookout), lookout


def detour(leave_m, *nodes, rejoin_m):
    return Sketch((Detour(leave_m, nodes, rejoin_m),))


def mended(operator, sketch, rater):
    """The fault of a sketch, and what the operator makes of it in a number of tries."""
    (room,), chance = rater.rooms, Random(0)
    ((fault,),) = rater.rate([(sketch,)]).faults()
    return fault, [tidying.adjust(operator(sketch, room, fault, chance), room) for _ in range(TRIES)]


def shape(sketch):
    return sketch.detours[0].nodes


FIRST, SECOND = 220 - 1500j, 220 + 1500j
TOO_NARROW = detour(6750, FIRST, SECOND, rejoin_m=11_300)
RESHAPES = [
    ("segment insertion", lambda nodes: len(nodes) >= 3),
    ("segment shift", lambda nodes: len(nodes) == 2 and nodes[1] - nodes[0] == pytest.approx(SECOND - FIRST)),
    ("first node shift", lambda nodes: nodes[0] != FIRST and nodes[1:] == (SECOND,)),
    ("second node shift", lambda nodes: nodes[0] == FIRST and len(nodes) == 2 and nodes[1] != SECOND),
    ("node insertion", lambda nodes: len(nodes) == 3 and nodes[::2] == (FIRST, SECOND)),
]


@pytest.mark.parametrize("k", range(5), ids=[name for name, _ in RESHAPES])
@pytest.mark.parametrize("danger", ["ship", "obstacle"])
def test_an_avoiding_operator_reshapes_the_track_in_its_own_way_and_clears_the_danger(danger, k):
    if danger == "ship":
        operator, (rater, _) = AVOID_SHIP[k], rater_for(NORTH, None, ship("B", 100 + 0j, 100 + 1j, speed=0.0))
    else:
        operator, (rater, _) = AVOID_OBSTACLE[k], rater_for(NORTH, fleet.waters(fleet.island(0j, 300)))
    fault, tries = mended(operator, TOO_NARROW, rater)
    hazards = rater.rate([(each,) for each in tries]).ratings["hazard"][:, 0]
    assert fault.trouble == (Trouble.DOMAIN if danger == "ship" else Trouble.CHART)
    assert any(hazard == 0 and RESHAPES[k][1](shape(each)) for each, hazard in zip(tries, hazards, strict=True))


IN_LANE = ship("A", 1200 - 9000j, 1200 + 9000j)
ASKEW = ship("A", -7000 - 4000j, 7000 + 4000j)
INSHORE = fleet.scheme(fleet.inshore_zone(4000, -1000, 5200, 1000))
BREACHES = [
    (scheme.skirt_inshore_zone, INSHORE, ship("A", 5000 - 9000j, 5000 + 9000j), UNDISTURBED, Offence.INSHORE_ZONE),
    (
        scheme.leave_separation_zone,
        fleet.scheme(),
        IN_LANE,
        detour(3000, 100 - 2000j, 100 + 0j, rejoin_m=13_000),
        Offence.SEPARATION_ZONE,
    ),
    (scheme.cross_zone_squarely, fleet.scheme(zone_m=3000, lane_m=200), ASKEW, UNDISTURBED, Offence.SEPARATION_ZONE),
    (scheme.cross_line_squarely, fleet.scheme(zone_m=0, lane_m=150), ASKEW, UNDISTURBED, Offence.SEPARATION_LINE),
    (
        scheme.change_to_right_lane,
        fleet.scheme(),
        ship("A", -1000 - 25_000j, -1000 + 25_000j),
        UNDISTURBED,
        Offence.WRONG_WAY,
    ),
    (scheme.cross_opposite_lane_squarely, fleet.scheme(), ASKEW, UNDISTURBED, Offence.WRONG_WAY),
    (scheme.cross_lane_squarely, fleet.scheme(), ship("A", 9000 - 6000j, 250 + 0j), UNDISTURBED, Offence.ASKEW),
    (
        scheme.join_at_small_angle,
        fleet.scheme(),
        ship("A", 7000 + 3000j, 700 + 9000j, 700 + 20_000j, turn_radius_m=100.0),
        UNDISTURBED,
        Offence.ASKEW,
    ),
    (
        scheme.leave_at_small_angle,
        fleet.scheme(),
        ship("A", 700 - 20_000j, 700 - 9500j, 7000 - 3000j, turn_radius_m=100.0),
        UNDISTURBED,
        Offence.ASKEW,
    ),
    (
        scheme.return_to_lane,
        fleet.scheme(),
        IN_LANE,
        detour(2000, 2600 - 3000j, 2600 + 2000j, rejoin_m=17_000),
        Offence.OUT_OF_LANE,
    ),
]


@pytest.mark.parametrize(
    ("operator", "chart", "own", "sketch", "offence"), BREACHES, ids=[b[0].__name__ for b in BREACHES]
)
def test_a_scheme_operator_mends_its_breach(operator, chart, own, sketch, offence):
    rater, lookout = rater_for(own, chart)
    (room,) = rater.rooms
    standard = room.duty.standard

    def offends(each):
        findings, in_lanes_m = survey(own.sail(room.line.trajectory(each)), lookout.outlines, standard.tolerance)
        findings[Offence.OUT_OF_LANE]["extent"] = standard.least_in_lanes_m - in_lanes_m
        return findings[offence]["extent"] > standard.allowed[offence]

    fault, tries = mended(operator, sketch, rater)
    assert (fault.trouble, fault.detail) == (Trouble.CHART, offence)
    assert operator in scheme.MEND_SCHEME[offence]
    assert offends(sketch)
    assert sum(not offends(each) for each in tries) >= TRIES / 10


@pytest.fixture
def room():
    return rater_for(NORTH, None, meeting_at(0j, "B", 180, seconds=1500))[0].rooms[0]


WIDE = detour(3000, 900 - 3000j, 900 + 3000j, rejoin_m=15_000)


def test_node_insertion_adds_a_node_and_begins_a_detour_where_there_is_none(room):
    nodes = shape(mutation.insert_node(WIDE, room, 100.0, Random(0)))
    assert len(nodes) == 3
    assert set(shape(WIDE)) < set(nodes)
    assert shape(mutation.insert_node(UNDISTURBED, room, 400.0, Random(0)))[0].real == pytest.approx(400)


def test_joining_makes_one_node_between_two(room):
    (node,) = shape(mutation.join_nodes(WIDE, room, 100.0, Random(0)))
    assert node.real == 900
    assert -3000 < node.imag < 3000


def test_a_shift_moves_one_node_or_one_end_and_any_of_them_in_time(room):
    def places(sketch):
        return room.line.corners(sketch.detours[0])

    shifted = [places(mutation.shift_node(WIDE, room, 100.0, Random(seed))) for seed in range(TRIES)]
    moved = {tuple(k for k in range(4) if each[k] != places(WIDE)[k]) for each in shifted}
    assert moved == {(0,), (1,), (2,), (3,)}


def test_deletion_takes_a_node_away(room):
    assert shape(mutation.delete_node(WIDE, room, 100.0, Random(0))) in [(node,) for node in shape(WIDE)]


def test_the_less_fit_trajectory_of_a_set_is_the_likelier_to_be_mutated(room):
    ((sound,),) = rater_for(NORTH)[0].rate([(UNDISTURBED,)]).faults()
    chance = Random(0)
    varied = [vary((WIDE, WIDE), [room, room], [sound, sound], [0.99, 0.8], chance) for _ in range(200)]
    assert 0 < 5 * sum(first != WIDE for first, _ in varied) < sum(second != WIDE for _, second in varied)


def test_removing_nodes_takes_the_one_at_which_she_hardly_turns(room):
    assert tidying.remove_nodes(WIDE.with_nodes(0, 1, 1, 910 + 0j), room, Random(0)) == WIDE


def test_smoothing_makes_a_sharp_turn_in_two(room):
    sharp = detour(6000, 2500 + 0j, rejoin_m=12_000)
    turns = [
        max(map(abs, room.line.trajectory(each).alterations))
        for each in (sharp, tidying.smooth(sharp, room, Random(0)))
    ]
    assert turns[0] > 60 > turns[1]


@pytest.mark.parametrize(
    "sketch",
    [
        detour(0, 400 - 7000j, rejoin_m=9000),
        detour(2000, 300 + 0j, rejoin_m=15_000),
        detour(9000, 50 + 100j, rejoin_m=18_000),
    ],
    ids=["too soon", "too gentle", "too short"],
)
def test_adjusting_brings_a_departure_within_the_limits_of_the_helm(sketch):
    rater, _ = rater_for(NORTH)
    before, after = rater.rate([(sketch,), (tidying.adjust(sketch, rater.rooms[0]),)]).ratings["unsailable"][:, 0]
    assert before > 0 == after


OTHER = detour(4000, 1500 - 2000j, 1500 + 4000j, rejoin_m=17_000)


def test_an_offspring_inherits_whole_trajectories_from_either_parent(room):
    young = {
        crossover.inherit_trajectories((WIDE, WIDE), (OTHER, OTHER), [room] * 2, Random(seed)) for seed in range(30)
    }
    assert young == {(a, b) for a in (WIDE, OTHER) for b in (WIDE, OTHER)}


def test_a_spliced_offspring_begins_as_one_parent_and_ends_as_the_other(room):
    young = [crossover.splice_trajectories((WIDE,), (OTHER,), [room], Random(seed))[0] for seed in range(30)]
    assert detour(3000, 900 - 3000j, 1500 + 4000j, rejoin_m=17_000) in young


def test_a_blended_offspring_has_each_node_the_same_share_of_the_way_between_the_parents(room):
    (young,) = crossover.blend_nodes((WIDE,), (OTHER,), [room], Random(0))
    first, second = ((n - a) / (b - a) for n, a, b in zip(shape(young), shape(WIDE), shape(OTHER), strict=True))
    assert first == pytest.approx(second)
    assert 0 < first.real < 1


def test_retiming_moves_a_reduction_and_keeps_its_step(room):
    slowed = Sketch((), Slowing(0.7, 2000.0, 5000.0))
    retimed = retime(slowed, room, 100.0, Random(0)).slowing
    assert retimed.step == 0.7
    assert retimed != slowed.slowing


def test_a_drawn_sketch_is_traced_back(room):
    assert room.line.trace(room.line.draw(WIDE)[0]) == WIDE


def test_a_clean_set_outranks_any_with_a_violation_and_none_goes_on_twice():
    rater, _ = rater_for(NORTH, None, ship("B", 100 + 0j, 100 + 1j, speed=0.0))
    far_round = detour(1300, 4000 - 3000j, 4000 + 3000j, rejoin_m=18_000)
    survivors = succession(rater.rate([(TOO_NARROW,), (far_round,), (WIDE,), (WIDE,)]), 10)
    assert survivors.individuals == [(WIDE,), (far_round,), (TOO_NARROW,)]
