import pytest

from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Hazard, PlaceKind
from advisor.sea.geometry import heading_of
from advisor.sea.units import NM
from ingest.reports import NavStatus
from tests.alerts.rig import STRAIT, A, B, C, Sea, Vessel, obstacle, place, replayed, unknown

NUC = NavStatus.NOT_UNDER_COMMAND


def adrift(where=0j, **more):
    return Vessel(A, where, **{"course": 120, "knots": 1.2, "heading": 215, "every_s": 30} | more)


def breaking_down(ship, *features, others=(), set_kn=0.8):
    """From 13 knots she loses her way in ten minutes, and then drifts beam on for twenty."""
    sea = Sea([ship, *others], *features).run(120)

    def helm():
        ship.knots = max(set_kn, ship.knots * 0.977)
        ship.course = ship.course if ship.knots > 2 else 90

    return sea.run(1800, helm)


def test_a_tanker_adrift_in_a_lane():
    said = replayed("50-adrift-in-a-lane.csv")
    (alert,) = said.raised
    assert (alert.kind, alert.level, f"{alert.time:%H:%M}") == ("drifting", "warning", "12:01")
    assert "in a traffic lane" in alert.text and not said.of_type("advisory")


@pytest.mark.parametrize("every_s", [10, 180])
@pytest.mark.parametrize(("status", "heading"), [(NUC, 0), (NUC, None), (NavStatus.UNDER_WAY, 0), (None, None)])
def test_a_ship_that_loses_her_way_in_open_water_is_one_alert_whatever_she_says(status, heading, every_s):
    sea = breaking_down(Vessel(A, 0, 0, 13, status=status, heading=heading, every_s=every_s))
    assert sea.kinds == ["drifting"] and sea.core.alerts.casualties == {A}


@pytest.mark.parametrize(
    "ship",
    [adrift(), adrift(knots=0.5), adrift(knots=1.5, heading=None), adrift(knots=3.2, length_m=None, ship_type=None)],
)
def test_a_ship_that_is_first_heard_adrift(ship):
    assert Sea([ship]).run(1200).kinds == ["drifting"]


def test_a_ship_that_drags_her_anchor_but_not_one_that_swings_to_it():
    assert Sea([adrift(status=NavStatus.AT_ANCHOR)]).run(600).kinds == ["drifting"]
    ship = Vessel(A, -430j / NM, 90, 0.9, length_m=250, heading=0, every_s=30)

    def swing():
        ship.heading = (ship.heading - 0.31) % 360
        ship.place, ship.course = -heading_of(ship.heading) * 430 / NM, ship.heading + 90

    assert not Sea([ship]).run(1500, swing).kinds


ON_PURPOSE = {
    "fishing": ([adrift(status=NavStatus.FISHING)], []),
    "a trawler with no status": ([adrift(ship_type=30, length_m=70)], []),
    "a yacht": ([adrift(length_m=12, ship_type=36)], []),
    "a dredger": ([adrift(ship_type=33)], []),
    "at work": ([adrift(status=NavStatus.RESTRICTED_MANOEUVRABILITY)], []),
    "slow ahead": ([adrift(heading=125)], []),
    "going astern to anchor": ([adrift(heading=305)], []),
    "waiting for orders": ([adrift(destination="SKAW FOR ORDERS")], []),
    "in an anchorage": ([adrift(status=NUC)], [place(PlaceKind.ANCHORAGE, -1, -1, 1, 1)]),
    "off a harbour": ([adrift()], [place(PlaceKind.HARBOUR, 1.5, -1, 2.5, 1)]),
    "among others that wait": ([adrift(), Vessel(B, 1, every_s=60), Vessel(C, -1.2j, every_s=60)], []),
    "with a pilot boat": ([adrift(), Vessel(B, 0.4j, length_m=15, ship_type=50, every_s=60)], []),
    "laid up": ([adrift(status=NUC, knots=0)], []),
    "under tow": ([adrift(status=NUC, knots=3.5, heading=122)], []),
}


@pytest.mark.parametrize("case", ON_PURPOSE)
def test_ships_that_are_slow_on_purpose_raise_nothing(case):
    vessels, features = ON_PURPOSE[case]
    assert not Sea(vessels, *features).run(900).kinds


@pytest.mark.parametrize("heading", [0, None])
def test_a_ship_that_slows_and_stops_at_a_berth_that_no_chart_shows_raises_nothing(heading):
    assert not breaking_down(Vessel(A, 0, 0, 13, heading=heading, every_s=30), set_kn=0).kinds


def test_but_to_stop_in_a_lane_is_worth_a_call():
    sea = breaking_down(Vessel(A, 0.75, 0, 13, every_s=30), *STRAIT, set_kn=0)
    assert sea.kinds == ["drifting"] and "stopped in the traffic separation scheme" in sea.raised[0].text


@pytest.mark.parametrize(
    ("ship", "kinds"),
    [
        (Vessel(A, 0, 0, 13), ["drifting"]),
        (Vessel(A, 0, 0, 13, every_s=60), ["drifting"]),
        (Vessel(A, 0, 0, 13, ship_type=60, length_m=90), []),
        (unknown(A, 0, 0, 13), []),
    ],
)
def test_a_sudden_stop_is_an_alert_unless_she_may_be_a_ferry_or_a_boat(ship, kinds):
    sea = Sea([ship]).run(180)
    sea.run(180, lambda: setattr(ship, "knots", max(0, ship.knots - 1)))
    assert sea.kinds == kinds and all("stopped suddenly" in each.text for each in sea.raised)


def test_one_wild_speed_at_a_berth_is_no_sudden_stop():
    ship = Vessel(A, 0, 0, 0)
    sea = Sea([ship]).run(125)
    ship.knots = 14
    sea.run(5)
    ship.knots = 0
    assert not sea.run(120).kinds


def test_a_drift_towards_the_shore_is_an_alarm():
    sea = Sea([adrift(status=NUC, course=90, knots=2)], obstacle(Hazard.LAND, 1.3, -5, 5, 5)).run(300)
    assert sea.standing[A].level == "warning"
    assert sea.run(400).standing[A].level == "alarm" and "towards land" in sea.standing[A].text


def test_the_alert_stands_through_slack_water_and_silence_and_ends_when_she_is_under_way():
    ship = adrift(status=NUC)
    sea = Sea([ship]).run(300)
    ship.knots = 0
    sea.run(700)
    ship.silent = True
    sea.run(1300)
    ship.silent, ship.status, ship.knots, ship.heading = False, NavStatus.UNDER_WAY, 6, ship.course
    assert sea.standing and not sea.run(120).standing and not sea.core.alerts.casualties
    assert sea.kinds == ["drifting"] and sea.messages[-1].reason == "no_longer_so"


def test_it_ends_when_she_has_long_gone_unheard():
    ship = adrift(status=NUC)
    sea = Sea([ship]).run(300)
    ship.silent = True
    assert not sea.run(1830).standing and sea.messages[-1].reason == "ship_lost" and not sea.core.alerts.casualties


@pytest.mark.parametrize(("miles_off", "kinds"), [(28, ["drifting"]), (40, [])])
def test_a_disabled_ship_is_noticed_well_beyond_the_watched_area(miles_off, kinds):
    assert Sea([adrift(miles_off, status=NUC)], *STRAIT).run(400).kinds == kinds


def test_a_ship_adrift_is_given_way_to_though_she_would_have_had_to_give_way():
    casualty, other = adrift(course=0, knots=2.5, heading=80), Vessel(B, 3.6 + 0.75j, 270, 12)
    sea = Sea([casualty, other], advice=AdviceSettings()).run(720)
    (encounter,) = (each for each in sea.core.current() if each.type == "encounter")
    assert sea.kinds == ["drifting"] and encounter.give_way == (B,)
    assert [each.mmsi for each in sea.core.current() if each.type == "advisory" and each.orders] == [B]
