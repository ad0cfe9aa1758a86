import pytest

from advisor.rules.scheme import Offence
from advisor.sea.trajectory import Trajectory
from ingest.reports import NavStatus
from tests.risk.traffic import BEND, STRAIT, A, Sea, Vessel


def offences(vessel, seconds=180):
    return Sea([vessel], STRAIT).run(seconds).offences


@pytest.mark.parametrize("every_s", [10, 60])
@pytest.mark.parametrize(
    ("place", "course", "offence", "rule"),
    [
        (0.75, 180, Offence.WRONG_WAY, "10(b)(i)"),
        (0.3, 45, Offence.ASKEW, "10(c)"),
        (0, 0, Offence.SEPARATION_ZONE, "10(e)"),
    ],
)
def test_a_breach_is_raised_once_with_its_rule(place, course, offence, rule, every_s):
    sea = Sea([Vessel(A, place, course, 12, every_s=every_s)], STRAIT).run(130)
    assert sea.offences == [offence] and sea.outlook.breaches[A].offence.rule == rule


@pytest.mark.parametrize(
    "vessel",
    [
        Vessel(A, 0.75, 0, 12),
        Vessel(A, -1.5, 80, 20),
        Vessel(A, 1.3, 340, 20),
        Vessel(A, 0.245, 0, 12),
        Vessel(A, 2, 180, 12),
        Vessel(A, 0.75, 180, 1),
        Vessel(A, 0.3, 60, 8, heading=88),
        Vessel(A, 0, 0, 4, status=NavStatus.FISHING),
        Vessel(A, 0.75, 180, 4, status=NavStatus.RESTRICTED_MANOEUVRABILITY),
    ],
    ids=[
        "following",
        "crossing squarely",
        "joining at a small angle",
        "on the very edge",
        "outside",
        "drifting",
        "heading square and set by the tide",
        "fishing in the zone",
        "at work on a buoy",
    ],
)
def test_lawful_ships_get_no_alert(vessel):
    assert not offences(vessel, 360)


def test_taking_a_bend_is_no_breach():
    own = Vessel(A, -0.5j, 0, 12)

    def helm():
        own.course = min(45, own.course + 2) if own.place.imag > -0.1 else 0

    assert not Sea([own], BEND).run(400, helm).offences


def test_cutting_the_corner_of_a_bend_is_no_breach():
    assert not Sea([Vessel(A, -0.4 - 0.9j, 40, 12)], BEND).run(400).offences
    assert Sea([Vessel(A, -0.4 - 5j, 40, 12)], BEND).run(400).offences == [Offence.ASKEW]


def test_one_wild_report_is_no_breach():
    own = Vessel(A, 0.75, 0, 12)
    sea = Sea([own], STRAIT).run(60)
    own.yaw_deg = 500
    sea.run(10)
    own.yaw_deg = 0
    assert not sea.run(120).offences


def test_a_course_that_wobbles_about_the_limit_is_one_alert():
    own = Vessel(A, 0.3, 55, 6)
    sea = Sea([own], STRAIT).run(200)

    def helm():
        own.course = 73 if sea.elapsed // 20 % 2 else 67

    assert sea.run(200, helm).offences == [Offence.ASKEW] and sea.outlook.breaches


def test_an_alert_ends_soon_after_she_mends_her_course():
    own = Vessel(A, 0.75, 180, 12)
    sea = Sea([own], STRAIT).run(60)
    own.course = 0
    assert sea.run(20).outlook.breaches and not sea.run(30).outlook.breaches


def test_silence_neither_raises_an_alert_nor_mends_one():
    own = Vessel(A, 0.75, 180, 12)
    sea = Sea([own], STRAIT)
    own.silent = True
    assert not sea.run(200).offences
    own = Vessel(A, 0.75 - 9.5j, 180, 12)
    sea = Sea([own], STRAIT).run(60)
    own.silent = True
    assert sea.run(500).outlook.breaches and not sea.run(160).outlook.breaches


def test_an_advised_turn_is_not_crossing_askew():
    sea = Sea([Vessel(A, 0.3, 45, 12)], STRAIT)
    sea.intentions[A] = Trajectory.at_speed([0, 1 + 1j], 6)
    assert not sea.run(180).offences
