import pytest

from advisor.chart.model import Hazard, Kind, Part, PlaceKind
from ingest.reports import NavStatus
from tests.alerts.rig import FAULTS, A, B, Sea, Vessel, box, obstacle, place, polygon, replayed, seconds_in, unknown

SHORE = obstacle(Hazard.LAND, -9, 3, 9, 9)  # a ship from the origin at 12 knots is ashore in 15 minutes
ASHORE_S = 900


def test_a_ship_that_stands_on_for_an_islet_is_warned_over_five_minutes_ahead():
    said = replayed("50-standing-into-danger.csv", FAULTS / "open-water.geojson")
    (alert,) = said.raised
    assert (alert.kind, alert.level) == ("grounding", "warning") and f"{alert.time:%H:%M:%S}" <= "12:03:00"
    assert said.of_type("alert")[-1].level == "alarm"


@pytest.mark.parametrize("every_s", [10, 180])
@pytest.mark.parametrize(
    ("danger", "words"),
    [
        (SHORE, "land"),
        (obstacle(Hazard.SHOAL, -1, 3, 1, 4), "shallow water"),
        (obstacle(Hazard.WRECK, -0.03, 3, 0.03, 3.06), "wreck"),
        (obstacle(Hazard.STRUCTURE, -1, 3, 1, 4), "installation"),
    ],
)
def test_each_kind_of_danger_gives_five_minutes_at_any_rate_of_reports(danger, words, every_s):
    (alert,) = Sea([Vessel(A, 0, 0, 12, every_s=every_s)], danger).run(ASHORE_S - 300).raised
    assert alert.kind == "grounding" and words in alert.text and seconds_in(alert) >= ASHORE_S - 500


BEND = (
    Part(Kind.LANE, polygon(-0.5 - 9j, 0.5 - 9j, 0.5 + 1.21j, -0.5 + 1.79j), direction_deg=0),
    Part(Kind.LANE, polygon(-0.5 + 1.79j, 0.5 + 1.21j, 2.23 + 2.21j, 1.23 + 2.79j), direction_deg=60),
)
NO_DANGER = {
    "making for a harbour": ([Vessel(A, 0, 0, 12)], [SHORE, place(PlaceKind.HARBOUR, 0.3, 2.9, 0.8, 3.4)]),
    "making for an anchorage": ([Vessel(A, 0, 0, 12)], [SHORE, place(PlaceKind.ANCHORAGE, -1, 1.2, 1, 1.8)]),
    "making for moored ships": ([Vessel(A, 0, 0, 12), Vessel(B, 0.8 + 2.98j, status=NavStatus.MOORED)], [SHORE]),
    "a ferry to her pier": ([Vessel(A, 0, 0, 12, ship_type=60)], [SHORE]),
    "of unknown type, from one shore to another": (
        [unknown(A, 0, 0, 12)],
        [SHORE, obstacle(Hazard.LAND, -9, -9, 9, -1.2)],
    ),
    "a boat": ([Vessel(A, 0, 0, 12, length_m=12, ship_type=37)], [SHORE]),
    "passing": ([Vessel(A, 0, 0, 12)], [obstacle(Hazard.LAND, 0.2, 2, 1, 4)]),
    "steering for a buoy": ([Vessel(A, 0, 0, 12)], [obstacle(Hazard.STRUCTURE, -0.02, 3, 0.02, 3.04)]),
    "in a channel": (
        [Vessel(A, 0, 0, 12)],
        [SHORE, obstacle(Hazard.LAND, -3, -1, -0.5, 3), obstacle(Hazard.LAND, 0.5, -1, 3, 2.2)],
    ),
    "a shoal charted in her lane": (
        [Vessel(A, 0, 0, 12)],
        [Part(Kind.LANE, box(-1, -9, 1, 9), direction_deg=0), obstacle(Hazard.SHOAL, -2, 3, 2, 4)],
    ),
}


@pytest.mark.parametrize("case", NO_DANGER)
def test_no_alert(case):
    vessels, features = NO_DANGER[case]
    assert not Sea(vessels, *features).run(ASHORE_S - 200).kinds


def test_a_ship_that_slows_as_she_closes_the_shore_has_no_alert():
    ship = Vessel(A, 0, 0, 12)
    sea = Sea([ship], SHORE).run(300)
    assert not sea.run(900, lambda: setattr(ship, "knots", ship.knots * 0.992)).kinds


def test_her_lane_turns_her_clear_until_she_misses_the_turn():
    sea = Sea([Vessel(A, 0, 0, 12)], obstacle(Hazard.LAND, -9, 3, 0.5, 9), *BEND).run(420)
    assert not sea.kinds
    assert "grounding" in sea.run(240).kinds


def test_a_ferry_is_warned_of_a_rock_in_good_time_and_of_the_shore_when_she_has_not_slowed():
    rock = obstacle(Hazard.LAND, -0.1, 3, 0.1, 3.2)
    assert Sea([Vessel(A, 0, 0, 12, ship_type=60)], rock).run(ASHORE_S - 300).kinds == ["grounding"]
    assert Sea([Vessel(A, 0, 0, 12, ship_type=60)], SHORE).run(ASHORE_S - 40).standing[A].level == "alarm"


def test_a_craft_that_may_be_a_launch_heading_for_the_shore_is_only_a_caution():
    assert Sea([unknown(A, 0, 0, 12)], SHORE).run(ASHORE_S - 300).standing[A].level == "caution"


def test_the_alert_ends_when_she_turns_clear():
    ship = Vessel(A, 0, 0, 12)
    sea = Sea([ship], SHORE).run(600)
    ship.course = 85
    assert sea.standing and not sea.run(10).standing


def test_a_ship_that_holds_on_and_strikes_is_a_casualty():
    ship = Vessel(A, 0, 0, 12)
    sea = Sea([ship], SHORE).run(ASHORE_S - 15)
    ship.knots = 0
    assert sea.run(60).standing[A].level == "alarm" and sea.core.alerts.casualties == {A}
    assert "no_longer_so" not in [each.reason for each in sea.messages]
    ship.status = NavStatus.AGROUND
    assert "aground" in sea.run(60).standing[A].text


def test_the_status_aground_counts_at_sea_but_not_at_a_berth():
    assert Sea([Vessel(A, 0, status=NavStatus.AGROUND)], SHORE).run(60).standing[A].level == "alarm"
    assert not Sea([Vessel(A, 2.98j, status=NavStatus.AGROUND)], SHORE).run(60).kinds
