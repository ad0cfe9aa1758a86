import pytest

from advisor.advice.settings import AdviceSettings
from advisor.watch.memory import recall_picture, recall_watch, remember
from ingest.reports import NavStatus
from tests.alerts.rig import A, B, C, Sea, Vessel, seconds_in, unknown

MEET_S = 300


def meeting(make=Vessel, own=None, other=None, course=270, knots=12, miss_nm=0.0, **more):
    """A goes north at 12 knots, and B is at the origin with her after five minutes."""
    second = make(B, 0, course, knots, **more | (other or {}))
    second.sail(-MEET_S)
    second.place += miss_nm * 1j
    return make(A, -1j, 0, 12, **more | (own or {})), second


def slowing(ship, knots, within_s):
    loss = (ship.knots - knots) * Sea.STEP_S / within_s

    def helm():
        ship.knots = max(knots, ship.knots - loss)

    return helm


def collisions(sea):
    return {each.mmsi: each for each in sea.of_type("alert") if each.kind == "collision" and each.level == "alarm"}


@pytest.mark.parametrize("every_s", [5, 30, 60])
@pytest.mark.parametrize("make", [Vessel, unknown])
@pytest.mark.parametrize(("course", "knots"), [(270, 12), (180, 10), (45, 7)])
def test_two_ships_that_are_brought_up_together_have_collided(course, knots, make, every_s):
    own, other = meeting(make, course=course, knots=knots, every_s=every_s)
    sea = Sea([own, other]).run(MEET_S)
    assert not collisions(sea)
    own.knots = other.knots = 0.5
    assert collisions(sea.run(60)).keys() == {A, B}
    assert f"MMSI {B}" in sea.standing[A].text


def test_a_small_ship_is_thrown_aside_and_heard_no_more_while_the_large_one_goes_on():
    """As in the Bornholmsgat in 2021, where neither had given her size."""
    own, other = meeting(unknown, course=312, knots=6)
    sea = Sea([own, other], advice=AdviceSettings()).run(MEET_S - 5)
    assert sea.of_type("advisory")
    other.course, other.knots = 348, 10
    sea.run(5)
    other.silent = True
    sea.run(25, slowing(own, 3, 25))
    raised = collisions(sea)
    assert raised.keys() == {A, B} and all(seconds_in(each) <= MEET_S + 25 for each in raised.values())
    own.knots, said = 10, len(sea.messages)
    sea.run(900)
    assert not [each for each in sea.messages[said:] if each.type == "advisory" and not each.ended]
    assert sea.standing.keys() == {A, B} and B not in sea.core.picture


@pytest.mark.parametrize("size", [{"length_m": 18, "ship_type": 30}, {"length_m": None, "ship_type": None}])
@pytest.mark.parametrize("sunk", [True, False])
def test_a_boat_is_run_down_by_a_ship_that_never_feels_it(size, sunk):
    own, other = meeting(other=size, knots=8)
    sea = Sea([own, other]).run(MEET_S)
    other.silent, other.knots = sunk, 0.4
    assert collisions(sea.run(70)).keys() == {A, B}


def test_a_ship_runs_into_one_at_anchor():
    own, other = meeting(other={"status": NavStatus.AT_ANCHOR, "every_s": 180, "heading": 90}, knots=0)
    sea = Sea([own, other]).run(MEET_S - 10)
    assert collisions(sea.run(40, slowing(own, 1, 30))).keys() == {A, B}


def test_a_slow_overtaking_can_end_in_a_collision_long_before_the_closest_point():
    own, other = Vessel(A, -0.3j, 0, 14, length_m=300), Vessel(B, 0, 0, 11, length_m=120)
    sea = Sea([own, other]).run(225)
    assert collisions(sea.run(40, slowing(own, 9, 30))).keys() == {A, B}


def test_hulls_that_overlap_and_sail_on_are_a_warning_and_no_casualty():
    sea = Sea(meeting()).run(MEET_S + 60)
    assert [(each.kind, each.level) for each in sea.raised] == [("collision", "warning")] * 2
    assert not sea.core.alerts.casualties and not sea.run(600).standing


def test_tracks_that_cross_with_no_sizes_and_sail_on_are_nothing():
    assert not Sea(meeting(unknown)).run(MEET_S + 200).kinds


def test_a_near_miss_with_a_crash_stop_is_no_collision():
    own, other = meeting(miss_nm=0.12)
    sea = Sea([own, other]).run(MEET_S - 90)
    assert "collision" not in sea.run(300, slowing(own, 0, 120)).kinds


@pytest.mark.parametrize("every_s", [10, 60])
@pytest.mark.parametrize("launch", [{"length_m": 15, "ship_type": 50}, {"length_m": None, "ship_type": None}])
@pytest.mark.parametrize("knots", [0, 9])
def test_a_launch_that_runs_up_and_goes_alongside_is_no_collision(knots, launch, every_s):
    own, other = meeting(other=launch, knots=22, every_s=every_s)
    own.knots, own.place = knots, -knots / 12 * 1j
    sea = Sea([own, other]).run(MEET_S)
    other.course, other.knots = 0, knots
    assert not sea.run(240).kinds


def test_a_ferry_that_berths_beside_another_is_no_collision():
    ferry = {"length_m": None, "ship_type": 60, "every_s": 60}
    own, other = meeting(other={"status": NavStatus.MOORED}, knots=0, **ferry)
    sea = Sea([own, other]).run(MEET_S - 10)
    own.knots = 0
    assert not sea.run(600).kinds


def collided(*more, **options):
    own, other = meeting()
    sea = Sea([own, other, *more], **options).run(MEET_S)
    own.knots = other.knots = 0
    return sea.run(30)


def test_a_third_ship_is_told_to_keep_clear_of_the_two_though_they_lie_together():
    third = Vessel(C, -3.4 + 0.03j, 90, 12)
    sea = collided(third, advice=AdviceSettings()).run(300)
    hers = [each for each in sea.core.current() if each.type == "encounter" and C in each.mmsis]
    assert len(hers) == 2 and all(each.give_way == (C,) for each in hers)
    assert [each.mmsi for each in sea.core.current() if each.type == "advisory" and each.orders] == [C]


def test_she_is_a_casualty_for_an_hour_and_then_for_as_long_as_she_lies_stopped():
    sea = collided()
    for vessel in sea.vessels:
        vessel.every_s = 60
    sea.vessels[0].knots = 6
    assert sea.run(3500).standing.keys() == {A, B}
    assert sea.run(200).standing.keys() == sea.core.alerts.casualties == {B}


def test_a_collision_outlives_a_restart():
    sea = collided()
    again = Sea([])
    again.vessels, again.elapsed = sea.vessels, sea.elapsed + 20
    memory = remember(sea.core, sea.now)
    recall_picture(again.core, memory, again.now)
    recall_watch(again.core, memory, again.now)
    again.run(20)
    assert {mmsi: each.id for mmsi, each in again.standing.items()} == {m: e.id for m, e in sea.standing.items()}
    assert again.core.alerts.casualties == {A, B}


def test_two_craft_of_unknown_size_that_slow_by_degrees_and_stop_side_by_side_have_not_collided():
    """Fault 64."""
    own, other = unknown(A, -0.55j, 0, 8, every_s=5), unknown(B, 0.55, 270, 8, every_s=5)
    sea, helms = Sea([own, other]).run(195), [slowing(own, 0, 90), slowing(other, 0, 90)]
    assert not collisions(sea.run(240, lambda: [helm() for helm in helms])) and abs(own.place - other.place) < 0.04


def test_a_report_that_a_thin_feed_drops_is_no_sign_of_a_collision_between_craft_of_unknown_size():
    """Fault 64."""
    own, other = meeting(unknown, every_s=60)
    sea = Sea([own, other]).run(MEET_S - 10)
    sea.vessels.remove(other)
    assert not collisions(sea.run(400))
