import pytest

from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Hazard, Kind, Part, PlaceKind
from advisor.chart.reading import read_chart
from ingest.reports import NavStatus
from tests.alerts.rig import PLANE, STRAIT, A, B, Sea, Vessel, box, obstacle, place, polygon, replayed
from tests.chart.drawing import as_osm_geojson, saved, way

# One lane a mile wide, north to the origin and then north-east.
BEND = (
    Part(Kind.LANE, polygon(-0.5 - 10j, 0.5 - 10j, 0.5 - 0.207j, -0.5 + 0.207j), direction_deg=0),
    Part(Kind.LANE, polygon(-0.5 + 0.207j, 0.5 - 0.207j, 7.354 + 6.646j, 6.646 + 7.354j), direction_deg=45),
)


@pytest.mark.parametrize("every_s", [10, 60])
@pytest.mark.parametrize(
    ("where", "course", "kind", "rule", "level"),
    [
        (0.75, 180, "wrong_way", "10(b)(i)", "warning"),
        (0.3, 45, "askew", "10(c)", "caution"),
        (0, 0, "separation_zone", "10(e)", "caution"),
    ],
)
def test_a_breach_is_raised_once_with_its_rule(where, course, kind, rule, level, every_s):
    sea = Sea([Vessel(A, where, course, 12, every_s=every_s)], *STRAIT).run(130)
    assert sea.kinds == [kind] and (sea.standing[A].rules, sea.standing[A].level) == ((rule,), level)


LAWFUL = {
    "following": Vessel(A, 0.75, 0, 12),
    "crossing squarely": Vessel(A, -1.5, 80, 20),
    "joining at a small angle": Vessel(A, 1.3, 340, 20),
    "joining from the coast": Vessel(A, 1.4, 325, 12),
    "on the very edge": Vessel(A, 0.245, 0, 12),
    "outside": Vessel(A, 2, 180, 12),
    "a boat drifting": Vessel(A, 0.75, 180, 1, length_m=12),
    "heading square and set by the tide": Vessel(A, 0.3, 60, 8, heading=88),
    "fishing in the zone": Vessel(A, 0, 0, 4, status=NavStatus.FISHING),
    "trawling in the zone with no status": Vessel(A, 0, 0, 4, length_m=25, ship_type=30),
    "at work on a buoy": Vessel(A, 0.75, 180, 4, status=NavStatus.RESTRICTED_MANOEUVRABILITY),
}


@pytest.mark.parametrize("case", LAWFUL)
def test_lawful_ships_get_no_alert(case):
    assert not Sea([LAWFUL[case]], *STRAIT).run(360).kinds


def test_a_trawler_may_not_go_the_wrong_way_nor_run_home_along_the_zone():
    trawler = {"length_m": 25, "ship_type": 30, "status": NavStatus.FISHING}
    assert Sea([Vessel(A, 0.75, 180, 4, **trawler)], *STRAIT).run(180).kinds == ["wrong_way"]
    assert Sea([Vessel(A, 0, 0, 11, **trawler)], *STRAIT).run(180).kinds == ["separation_zone"]


def test_taking_a_bend_is_no_breach():
    own = Vessel(A, -0.5j, 0, 12)

    def helm():
        own.course = min(45, own.course + 2) if own.place.imag > -0.1 else 0

    assert not Sea([own], *BEND).run(400, helm).kinds


def test_cutting_the_corner_of_a_bend_is_no_breach():
    assert not Sea([Vessel(A, -0.4 - 0.9j, 40, 12)], *BEND).run(400).kinds
    assert Sea([Vessel(A, -0.4 - 5j, 40, 12)], *BEND).run(400).kinds == ["askew"]


def test_crossing_wide_lanes_askew_is_a_breach_from_the_first_of_them():
    lanes = (
        Part(Kind.LANE, box(0, -20, 5, 20), direction_deg=0),
        Part(Kind.LANE, box(-5, -20, 0, 20), direction_deg=180),
    )
    assert Sea([Vessel(A, 5.2, 315, 14)], *lanes).run(300).kinds == ["askew"]


@pytest.mark.parametrize(("course", "kinds"), [(50, []), (310, ["askew"])])
def test_she_may_leave_her_lane_by_its_outer_side_but_not_across_the_scheme(course, kinds):
    own = Vessel(A, 0.75, 0, 12)
    sea = Sea([own], *STRAIT).run(120)
    own.course = course
    assert sea.run(170).kinds == kinds


@pytest.mark.parametrize("port", [place(PlaceKind.HARBOUR, 2.5, 2, 3.5, 3), obstacle(Hazard.LAND, 3.3, -9, 9, 9)])
@pytest.mark.parametrize(("where", "course"), [(0.3, 45), (1.2 + 0.9j, 225)])
def test_crossing_to_or_from_a_port_is_no_breach(port, where, course):
    assert not Sea([Vessel(A, where, course, 12)], *STRAIT, port).run(130).kinds
    assert Sea([Vessel(A, where, course, 12)], *STRAIT).run(130).kinds


def test_a_port_ahead_does_not_excuse_the_wrong_way():
    port = place(PlaceKind.HARBOUR, 0, -13, 2, -11)
    assert Sea([Vessel(A, 0.75 - 8j, 180, 12)], *STRAIT, port).run(130).kinds == ["wrong_way"]


@pytest.mark.parametrize(("others", "kinds"), [([Vessel(B, 1.0 - 2.2j, 0, 12)], []), ([], ["wrong_way"])])
def test_a_crossing_ship_may_turn_against_the_flow_to_pass_astern_of_another(others, kinds):
    own = Vessel(A, -0.3, 90, 7)
    sea = Sea([own, *others], *STRAIT).run(300)
    own.course = 135
    assert sea.run(200).kinds == kinds


def test_an_alteration_made_before_there_is_any_conflict_is_keeping_clear_too():
    own = Vessel(A, 0.3, 90, 6)
    sea = Sea([own, Vessel(B, 2.3 - 4.7j, 0, 14)], *STRAIT).run(60)
    own.course = 130
    assert not sea.run(240).kinds and not sea.of_type("encounter")


def test_the_wrong_way_is_a_breach_though_it_brings_her_into_a_conflict():
    advice = AdviceSettings(assume_received=True)
    sea = Sea([Vessel(A, 0.75, 180, 12), Vessel(B, 0.75 - 2.5j, 0, 12)], *STRAIT, advice=advice).run(60)
    assert sea.of_type("advisory") and [(each.mmsi, each.kind) for each in sea.raised] == [(A, "wrong_way")]


def test_following_advice_out_of_the_flow_is_no_breach():
    own = Vessel(A, 0.4, 0, 12)
    wreck = Vessel(B, 0.5 + 1.6j, status=NavStatus.RESTRICTED_MANOEUVRABILITY)
    sea, courses = Sea([own, wreck], *STRAIT, advice=AdviceSettings(assume_received=True)), set()

    def helm():
        for advisory in sea.core.current():
            for order in advisory.orders if advisory.type == "advisory" and advisory.mmsi == A else ():
                if order.course_deg is not None and order.time.timestamp() <= sea.now:
                    own.course = order.course_deg
        courses.add(round(own.course))

    assert not sea.run(600, helm).kinds and courses != {0}


def test_one_wild_report_is_no_breach():
    own = Vessel(A, 0.75, 0, 12)
    sea = Sea([own], *STRAIT).run(65)
    own.course = 170
    sea.run(5)
    own.course = 0
    assert not sea.run(120).kinds


def test_a_course_that_wobbles_about_the_limit_is_one_alert():
    own = Vessel(A, 0.3, 55, 6)
    sea = Sea([own], *STRAIT).run(200)

    def helm():
        own.course = 73 if sea.elapsed // 20 % 2 else 67

    assert sea.run(200, helm).kinds == ["askew"] and sea.standing


def test_an_alert_ends_soon_after_she_mends_her_course():
    own = Vessel(A, 0.75, 180, 12)
    sea = Sea([own], *STRAIT).run(60)
    own.course = 0
    assert sea.run(20).standing and not sea.run(30).standing
    assert sea.messages[-1].reason == "breach_ended"


def test_silence_neither_raises_an_alert_nor_mends_one():
    own = Vessel(A, 0.75, 180, 12)
    sea = Sea([own], *STRAIT)
    own.silent = True
    assert not sea.run(200).kinds
    own = Vessel(A, 0.75 - 9.5j, 180, 12)
    sea = Sea([own], *STRAIT).run(60)
    own.silent = True
    assert sea.run(500).standing and not sea.run(160).standing
    assert sea.messages[-1].reason == "ship_lost"


def test_no_alert_rests_on_a_flow_in_doubt(tmp_path):
    """As at the West Hinder: the lane's line runs straight, while the limit to port comes in at an angle."""
    ways = [way("lane", 1, 1 + 20j), way("line", -2.5, 3j, 20j), way("boundary", 2, 2 + 20j)]
    chart = read_chart([saved(tmp_path, as_osm_geojson(ways, PLANE))])
    assert not Sea([Vessel(A, -2.1 + 0.3j, 40, 12)], chart=chart).run(900).kinds
    assert Sea([Vessel(A, 0.2 + 14j, 40, 12)], chart=chart).run(300).kinds == ["askew"]


def test_nor_does_one_in_the_zone_beside_such_a_lane():
    doubted = Part(Kind.LANE, box(0.25, -10, 1.25, 10), direction_deg=0, flow_in_doubt=True)
    assert not Sea([Vessel(A, 0.15, 0, 12)], doubted, *STRAIT[1:]).run(200).kinds


def test_false_positions_are_doubted_and_give_no_breach_and_no_order():
    said = replayed("34-false-positions.nmea")
    assert said.kinds == ["doubtful_position"] * 4 and {each.level for each in said.raised} == {"caution"}
    assert not said.of_type("advisory")
