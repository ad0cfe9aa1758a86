import itertools
import pickle
import random

import pytest
from pytest import approx

from advisor.chart.model import Kind
from advisor.risk.assess import assess
from advisor.risk.conflict import Ending
from advisor.risk.settings import RiskSettings
from advisor.sea.units import NM
from ingest.reports import NavStatus, PositionReport
from tests.risk.traffic import BEND, PLANE, STRAIT, A, B, C, Sea, Vessel, box, crossing_pair, waters_of


def crowd(seed, count=60):
    chance = random.Random(seed)
    ships = []
    for k in range(count):
        place, course = complex(chance.uniform(-1.5, 2), chance.uniform(-3, 2)), chance.uniform(0, 360)
        if k % 3 == 0:
            place, course = complex(chance.uniform(-0.4, 0.4), chance.uniform(-2, 0)), chance.uniform(-8, 8)
        knots, length_m = chance.choice([0, 1.5, 5, 12, 22]), chance.choice([None, 12, 90, 330])
        ships.append(Vessel(A + k, place, course, knots, length_m, None, yaw_deg=chance.choice([0, 0, 15])))
    return ships


@pytest.mark.parametrize("seed", range(3))
def test_the_screen_lets_through_every_pair_that_a_look_at_all_pairs_finds(seed):
    sea = Sea(crowd(seed), BEND)
    for _ in range(2):
        pairs = itertools.combinations(sea.detector.ships.values(), 2)
        contexts = {(a, b): sea.detector.screen.context(a.key, b.key, False) for a, b in pairs if a.speed + b.speed}
        risks = {pair: assess(*pair, sea.now, sea.settings, context=context) for pair, context in contexts.items()}
        at_risk = {(a.key, b.key) for (a, b), risk in risks.items() if risk.level()}
        assert len(at_risk) > 30
        assert at_risk <= set(sea.detector.screen.suspects(sea.detector.ships, sea.now))
        sea.run(120, step_s=40)


def test_the_same_reports_give_the_same_encounters_in_whatever_order_they_come():
    first, second = Sea(crowd(0, 20)), Sea(crowd(0, 20))
    for ship in (*first.vessels, *second.vessels):
        ship.yaw_deg = 0
    second.vessels.reverse()
    assert first.run(60).raised == second.run(60).raised != []


def test_a_change_of_course_is_examined_at_the_report_that_shows_it():
    own = Vessel(A, 0, 70, 12, every_s=1)
    sea = Sea([own, Vessel(B, 2j, 180, 12)]).run(2, step_s=1)
    own.course = 0
    assert not sea.raised and sea.run(1, step_s=1).raised


@pytest.mark.parametrize("seconds", [-7200, 7200])
def test_a_step_of_utc_moves_the_times_of_messages_and_changes_nothing_else(seconds):
    sea = Sea(list(crossing_pair())).run(65)
    before = sea.encounter
    sea.core.set_utc_offset(seconds)
    (after,) = sea.core.tick(sea.now + 5)
    assert (after.id, after.level, after.time.timestamp()) == (before.id, before.level, sea.now + 5 + seconds)
    assert after.tcpa_s == approx(530, abs=2)


def test_nothing_is_kept_of_ships_that_have_gone():
    sea, sizes = Sea([], STRAIT), []
    for wave in range(4):
        first = A + 10 * wave
        sea.vessels = [
            Vessel(first, 0.75, 0, 12),
            Vessel(first + 1, 0.75 + 2j, 180, 12),
            Vessel(first + 2, 0.75 + 0.1j, 0, 12, length_m=30, ship_type=52),
        ]
        sea.run(120, step_s=20).vessels = []
        sea.run(1400, step_s=100)
        sizes.append(len(pickle.dumps((sea.detector.conflicts, sea.detector.screen))))
    assert len(sea.raised) == len(sea.ended) >= 4 and not sea.detector.ships
    assert sizes[-1] <= sizes[0] + 8


def test_only_ships_in_and_near_the_area_are_forecast():
    sea = Sea([Vessel(A, 0.75, 0, 12), Vessel(B, 8, 0, 12), Vessel(C, 40, 0, 12)], STRAIT).run(10)
    assert sea.detector.ships.keys() == {A, B}


def test_near_gives_the_ships_that_a_manoeuvre_could_meet():
    sea = Sea([Vessel(A, 0, 0, 12), Vessel(B, 1.2 + 2j), Vessel(C, 5 + 2j)])
    assert sea.detector.screen.near(A) == [B]


def test_the_box_holds_the_surroundings_and_a_chart_with_no_scheme_has_none():
    limits = Sea([], STRAIT).detector.area.box
    assert limits.holds(*PLANE.lat_lon(14 * NM)) and not limits.holds(*PLANE.lat_lon(16 * NM))
    assert Sea([], waters_of(box(Kind.OBSTACLE, 0, 0, 1, 1))).detector.area.box is None


@pytest.mark.parametrize("motion", [(None, None, None), (12.0, None, None), (None, 90.0, None), (102.2, 0.0, 359.0)])
def test_a_report_that_lacks_speed_or_course_still_makes_a_ship(motion):
    sea = Sea([Vessel(A, 0, 0, 12)])
    sea.picture.update(
        PositionReport(sea.now, B, *PLANE.lat_lon(NM * 1j), *motion, status=NavStatus.UNDER_WAY), sea.now
    )
    sea.core.tick(sea.now)
    assert sea.detector.ships[B].position == approx(NM * 1j, abs=1)


@pytest.mark.parametrize("setting", [{"look_ahead_s": 0}, {"margin_m": float("nan")}, {"domain_model": "square"}])
def test_a_bad_setting_is_refused_by_name(setting):
    with pytest.raises(ValueError, match=f"{next(iter(setting))} must be"):
        RiskSettings(**setting)


def test_in_a_full_table_the_least_urgent_conflict_makes_room_for_the_most_urgent(monkeypatch):
    """Fault 29."""
    monkeypatch.setattr("advisor.risk.conflicts.MOST_CONFLICTS", 1)
    sea = Sea(list(crossing_pair())).run(60)
    assert sea.encounter.mmsis == (A, B)
    sea.vessels.append(Vessel(C, -0.8 + 1j, 90, 12))
    assert sea.run(10).encounter.mmsis == (A, C) and sea.detector.conflicts.shed
    assert sea.reasons == [Ending.DISPLACED]
    assert sea.run(430).encounter.mmsis == (A, B)


def test_a_report_that_was_too_like_the_last_to_forecast_is_taken_up_once_the_ship_is_followed():
    sea = Sea([Vessel(A, 0j, 0, 12)]).run(30, step_s=10)
    while sea.detector.ships[A].reported == sea.now:
        sea.run(10, step_s=10)
    sea.detector.look(sea.picture, sea.now + 10, followed=[A])
    assert sea.detector.ships[A].reported == sea.now
