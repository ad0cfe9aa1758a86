import pytest

from advisor.chart.model import Kind, Part, PlaceKind
from ingest.reports import NavStatus
from tests.alerts.rig import STRAIT, A, Sea, Vessel, box, place, replayed


def at_anchor(where, **more):
    return Vessel(A, where, **{"status": NavStatus.AT_ANCHOR, "every_s": 180} | more)


def test_a_ship_at_anchor_in_a_lane():
    (alert,) = replayed("50-anchored-in-a-lane.csv").raised
    assert (alert.kind, alert.level, alert.rules) == ("anchored", "warning", ("10(g)",))


def test_in_a_separation_zone_it_is_a_caution():
    (alert,) = Sea([at_anchor(0)], *STRAIT).run(200).raised
    assert (alert.kind, alert.level) == ("anchored", "caution")


@pytest.mark.parametrize(
    ("ship", "features"),
    [
        (at_anchor(2), STRAIT),
        (at_anchor(0.75), (*STRAIT, place(PlaceKind.ANCHORAGE, 0.5, -1, 2, 1))),
        (at_anchor(0, ship_type=30, length_m=20), STRAIT),
        (at_anchor(0.75, knots=12, every_s=10), STRAIT),
        (at_anchor(0), (Part(Kind.PRECAUTIONARY_AREA, box(-5, -5, 5, 5)),)),
    ],
    ids=["outside", "in an anchorage", "fishing in the zone", "under way with her old status", "precautionary area"],
)
def test_no_alert(ship, features):
    assert not Sea([ship], *features).run(400).kinds


def test_it_is_one_alert_while_she_swings_across_the_edge_and_ends_when_she_weighs():
    ship = at_anchor(1.22)
    sea = Sea([ship], *STRAIT).run(200)
    for where in (1.3, 1.22):
        ship.place = where
        sea.run(180)
    ship.status, ship.knots, ship.every_s = NavStatus.UNDER_WAY, 6, 10
    assert sea.kinds == ["anchored"] and not sea.run(30).standing


def test_a_ship_adrift_that_anchors_has_that_alert_instead():
    ship = Vessel(A, 0.75, 0, 1.5, status=NavStatus.NOT_UNDER_COMMAND, heading=90, every_s=60)
    sea = Sea([ship], *STRAIT).run(180)
    ship.status, ship.knots = NavStatus.AT_ANCHOR, 0
    assert sea.run(700).kinds == ["drifting", "anchored"] and not sea.core.alerts.casualties
