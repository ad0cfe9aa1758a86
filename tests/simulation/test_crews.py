from random import Random

import pytest

from advisor.messages.published import AdvisoryMessage, OrderEntry, utc
from advisor.sea.geometry import angle_between, heading_of
from advisor.sea.ship import Status
from advisor.sea.units import KNOT, NM
from advisor.simulation.listener import Listener
from advisor.simulation.seaman import Habits, Seaman
from advisor.simulation.vessel import Crew, Vessel
from tests.simulation.ships import PLANE, ship


def advisory(order_s=100, course_deg=40, heading_deg=None, speed_kn=None, **fields):
    order = OrderEntry(time=utc(order_s), course_deg=course_deg, heading_deg=heading_deg, speed_kn=speed_kn)
    times = dict.fromkeys(("time", "start_time", "valid_until"), utc(0))
    said = {"id": "a", "revision": 1, "mmsi": 1, "action": "alter_course", "urgency": "routine", "acceptable": True}
    rest = {"course_deg": 0, "speed_kn": 12, "rules": (), "encounters": (), "text": "", "waypoints": ()}
    return AdvisoryMessage(**times | said | rest | {"orders": (order,)} | fields)


def listen(crew, messages, seconds=900, current=0j):
    """Her course over the ground at each second, her replies by their times, and herself."""
    vessel, courses, replies = Vessel(ship(), crew, current), [], {}
    for now in range(seconds):
        if now in messages:
            crew.hear(messages[now], now)
        replies |= dict.fromkeys([now] * len(said := crew.replies(now)), said)
        vessel.sail(now)
        courses.append(angle_between(1j, vessel.hull.velocity))
    return courses, replies, vessel


def began(courses):
    return next((second for second, course in enumerate(courses) if course > 0.01), None)


def test_a_listener_replies_once_and_acts_late_however_often_the_order_is_renewed():
    courses, replies, _ = listen(Listener(PLANE, 60, 15), dict.fromkeys((0, 40, 120, 150), advisory()))
    assert replies == {15: [{"type": "reply", "advisory": "a", "revision": 1, "answer": "accepted"}]}
    assert 160 <= began(courses) < 165
    assert courses[-1] == pytest.approx(40, abs=0.2)


def test_an_order_that_is_due_when_it_is_heard_is_late_from_then():
    assert 260 <= began(listen(Listener(PLANE, 60, None), {200: advisory()})[0]) < 265


@pytest.mark.parametrize(
    ("by_compass", "heading_deg", "made_good"), [(False, None, 40), (True, 33, 40), (True, None, 47)]
)
def test_a_current_sets_only_the_ship_that_steers_a_course_as_a_heading(by_compass, heading_deg, made_good):
    crew = Listener(PLANE, 0, None, by_compass=by_compass)
    courses = listen(crew, {0: advisory(heading_deg=heading_deg)}, current=2 * KNOT)[0]
    assert courses[-1] == pytest.approx(made_good, abs=0.7)


def test_she_stops_when_told_and_goes_back_to_her_route_and_speed_when_the_advice_ends():
    messages = {0: advisory(speed_kn=0), 1000: advisory(state="ended", orders=())}
    assert listen(Listener(PLANE, 0, None), messages, 1000)[2].hull.speed < 0.1
    hull = listen(Listener(PLANE, 0, None), messages, 2600)[2].hull
    assert (hull.position.real, hull.speed) == pytest.approx((0, 12 * KNOT), abs=5, rel=0.01)


def test_a_ship_that_has_only_a_radio_waits_until_the_watch_has_passed_the_advice():
    messages = {0: advisory(), 300: advisory(receipt="passed")}
    assert 310 <= began(listen(Listener(PLANE, 10, None, by_radio=True), messages)[0]) < 315


def meet(course_deg, speed_kn=12, restricted=False, **other):
    """A seaman, bound north, meets a deaf ship after 900 s: the side and time of her turn, and the least distance."""
    own = Vessel(ship(run_m=30_000), Seaman(Habits(0.5 * NM, 600, 180), Random(1), restricted))
    start = 900 * KNOT * (12j - speed_kn * heading_of(course_deg))
    both, turns, distances = [own, Vessel(ship("B", start, course_deg, speed_kn, **other), Crew())], [], []
    for now in range(3600):
        for vessel in both:
            vessel.sail(now, both)
        turns.append(angle_between(1j, own.hull.heading))
        distances.append(abs(own.hull.position - both[1].hull.position))
    assert abs(own.hull.position.real) < 50, "she has not come back to her route"
    turned_s = next(second for second, turn in enumerate(turns) if abs(turn) > 5)
    return turns[turned_s] > 0, turned_s, min(distances)


@pytest.mark.parametrize(
    "meeting",
    [
        {"course_deg": 180},
        {"course_deg": 270},
        {"course_deg": 90, "status": Status.FISHING},
        {"course_deg": 120, "restricted": True},
    ],
)
def test_a_seaman_gives_way_early_and_to_starboard(meeting):
    to_starboard, turned_s, least_m = meet(**meeting)
    assert to_starboard and turned_s < 400 and least_m > 0.3 * NM


def test_a_seaman_keeps_clear_of_the_ship_that_she_overtakes():
    _, turned_s, least_m = meet(0, speed_kn=5)
    assert turned_s < 400 and least_m > 0.3 * NM


def test_a_seaman_stands_on_and_acts_late_when_the_other_does_not():
    to_starboard, turned_s, least_m = meet(90)
    assert to_starboard and turned_s > 700 and least_m > 200
