from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.sea.units import KNOT
from advisor.simulation.hull import Hull
from advisor.simulation.radio import Radio, transponder_of
from advisor.simulation.transponder import Transponder, report_interval_s
from ingest.decoder import LineDecoder
from ingest.reports import NavStatus, PositionReport
from ingest.tally import Tally
from tests.simulation.ships import PLANE, ship

ALFA = Transponder(200_000_001, "Test Alfa", 181, 25)


def decoded(*sentences):
    decoder = LineDecoder(Tally())
    return [report for sentence in sentences for report in decoder.decode(sentence.encode())]


def test_what_is_unknown_goes_out_as_not_available_and_never_as_zero_or_as_own_ship():
    sentence = Transponder(200_000_001, status=None).position(None, None, None)
    assert sentence.startswith("!AIVDM")
    assert decoded(sentence) == [PositionReport(None, 200_000_001, None, None)]


@given(
    st.floats(1, 89) | st.floats(-89, -1),
    st.floats(-179, 179),
    st.floats(0, 60),
    st.floats(0, 360),
    st.integers(-200, 200),
)
def test_a_position_comes_back_as_it_was_sent(lat, lon, sog_kn, course_deg, turn_deg_min):
    (report,) = decoded(ALFA.position(61, lat, lon, sog_kn, course_deg, course_deg, turn_deg_min))
    assert (report.lat, report.lon) == pytest.approx((lat, lon), abs=2e-6)
    assert (report.sog_kn, report.cog_deg) == pytest.approx((round(sog_kn, 1), round(course_deg, 1) % 360))
    assert (report.heading_deg, report.second) == (round(course_deg) % 360, 1)
    assert report.turn_deg_min == pytest.approx(turn_deg_min, abs=4)


def test_a_name_is_cut_to_what_ais_can_carry():
    (report,) = decoded(*Transponder(200_000_001, "Żuraw @ the end of the quay", 181, 25).static())
    assert (report.name, report.length_m, report.beam_m) == ("?URAW ? THE END OF T", 181, 25)


def test_reports_come_at_the_rates_of_the_standard():
    assert [report_interval_s(knots) for knots in (12, 20, 30)] == [10, 6, 2]
    assert [report_interval_s(knots, 20) for knots in (12, 20)] == [10 / 3, 2]
    assert report_interval_s(0.1, status=NavStatus.AT_ANCHOR) == 180


def test_the_radio_loses_its_share_of_reports():
    radio, hull = Radio(ALFA, PLANE, Random(1), lost_share=0.1), Hull(ship())
    heard = decoded(*(line for now in range(10_000) for line in radio.sentences(now, hull)))
    assert 870 < sum(isinstance(report, PositionReport) for report in heard) < 930


def test_a_ship_in_a_current_reports_her_antenna_her_heading_and_her_track_over_the_ground():
    own = ship(length_m=200)
    radio, hull = Radio(transponder_of(own, 200_000_001), PLANE, Random(1)), Hull(own, current=2 * KNOT)
    static, position = decoded(*radio.sentences(0, hull), *radio.sentences(10, hull))[:2]
    assert static.antenna_ahead_m == -70
    assert abs(PLANE.point(position.lat, position.lon) + 70 * hull.heading) < 20
    assert position.heading_deg == 351
    assert abs((position.cog_deg + 180) % 360 - 180) < 2
